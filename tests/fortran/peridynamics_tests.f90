! Each argument of the peridynamic calls reaches the library with its meaning intact.
module peridynamics_tests
    use, intrinsic :: iso_fortran_env, only: int8, int64
    use checks, only: check, dp, refused, same, stat, why
    use nearkin, only: NEARKIN_AXES_FIRST, NEARKIN_MODEL_BOND_BASED, NEARKIN_CSR, NEARKIN_INVALID_ARGUMENT, &
        NEARKIN_PARTIAL_EXACT, NEARKIN_SORTED, NEARKIN_MODEL_STATE_BASED, NEARKIN_SURFACE_ENERGY, nearkin_check_mesh, &
        nearkin_cracks, nearkin_create, nearkin_damage, nearkin_family_search, nearkin_index, nearkin_insert, &
        nearkin_list, nearkin_mark_bonds, nearkin_mesh_report, nearkin_partial, nearkin_partial_search, &
        nearkin_partial_volumes, nearkin_remove_bonds, nearkin_reverse_bonds, nearkin_search, &
        nearkin_stiffness_pattern, nearkin_surface, nearkin_surface_correction, nearkin_surface_weights, &
        nearkin_transpose
    implicit none
    private
    public :: test_peridynamics

contains

    subroutine test_peridynamics()
        type(nearkin_index) :: index

        call nearkin_create(index, layout=NEARKIN_AXES_FIRST)
        call nearkin_insert(index, reshape([0, -1, 0, 0, 1, 0, 0, 3, 0]*0.5_dp, [3, 3]))
        call volumes_and_surfaces(index)
        call every_kind_of_crack(index)
        call a_second_crack(index)
        call structures(index)
        call no_bonds(index)
    end subroutine test_peridynamics

    ! The entries are 1-2, 2-1, 2-3 and 3-2.
    subroutine search(index, list)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list), intent(inout) :: list

        call nearkin_family_search(index, nearkin_search(1.25, flags=NEARKIN_SORTED + NEARKIN_CSR), list)
    end subroutine search

    logical function near(found, expected)
        real(dp), intent(in) :: found(:), expected(:)

        near = size(found) == size(expected)
        if (near) near = all(abs(found - expected) < 1e-14_dp)
    end function near

    subroutine volumes_and_surfaces(index)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list) :: list
        type(nearkin_partial) :: partial
        type(nearkin_surface) :: surface
        real(dp), allocatable :: fractions(:), factors(:), weights(:, :)
        real(dp), parameter :: pi = acos(-1.0_dp)
        character(len=200) :: warning

        call search(index, list)
        call nearkin_partial_volumes(index, list, 1, fractions)
        call check("one spacing", near(fractions, [3, 3, 3, 3]/4.0_dp))
        partial%spacings = [1.0, 2.0, 0.5]
        call nearkin_partial_volumes(index, list, partial, fractions)
        call check("a spacing for each point", near(fractions, [5, 6, 8, 5]/8.0_dp))
        call nearkin_partial_volumes(index, list, -1.0, fractions, stat, why)
        call refused("a negative spacing", NEARKIN_INVALID_ARGUMENT, "spacing is -1")
        call check("a refusal leaves the result as it was", near(fractions, [5, 6, 8, 5]/8.0_dp))

        call nearkin_surface_correction(index, list, 2.0, factors, warning=warning)
        call check("a warning of too few dimensions", warning(:31) == "the points span fewer dimension")
        call check("one volume", near(factors, [1, 1, 1, 1]*4*pi/9*1.25_dp**3))
        surface%volumes = [1, 2, 4]
        surface%bulk = 3
        call nearkin_surface_weights(index, list, surface, weights, fractions, warning=warning)
        call check("a warning of a poor bulk", warning(:35) == "the families are far more than full")
        call check("weights against the bulk", size(weights, 1) == 1 .and. near(weights(1, :), [1.0_dp, 3.8_dp, 1.0_dp]))
        call nearkin_surface_correction(index, list, surface, factors, fractions(:3), stat, why)
        call refused("too few fractions", NEARKIN_INVALID_ARGUMENT, "fractions has the shape (3)")
        deallocate (surface%bulk)
        surface%method = NEARKIN_SURFACE_ENERGY
        surface%full = [7, 10, 7]
        call nearkin_surface_weights(index, list, surface, weights)
        call check("a weight for each axis", near([weights], [1, 5, 1, 1, 2, 1, 1, 5, 1]*1.0_dp))
        weights(2, 3) = 4
        surface%weights = weights
        call nearkin_surface_correction(index, list, surface, factors, warning=warning)
        call check("no warning", warning == "")
        call check("given weights", near(factors, [7, 7, 6, 6]/2.0_dp))

        partial%rule = NEARKIN_PARTIAL_EXACT
        call nearkin_partial_search(index, nearkin_search(0.25, flags=NEARKIN_SORTED + NEARKIN_CSR), partial, list)
        call nearkin_partial_volumes(index, list, partial, fractions)
        call check("half of a small sphere in a cube", near(fractions, [1, 0, 0, 1]*2*pi/3/64/8))
    end subroutine volumes_and_surfaces

    subroutine every_kind_of_crack(index)
        type(nearkin_index), intent(in) :: index
        type(nearkin_cracks) :: kinds(5), bad
        type(nearkin_list) :: list, copy
        integer(int8), allocatable :: marks(:)
        real(dp), allocatable :: damage(:)
        integer :: k, cut, removed

        kinds(1)%disks = reshape([0, 0, 0, 0, 1, 0, 1], [7, 1])
        kinds(2)%rectangles = reshape([-1, 0, -1, 2, 0, 0, 0, 0, 2], [9, 1])
        kinds(3)%vertices = reshape([1, 0, 0, 100, 0, 0, 100, 0, 100]/100.0, [3, 3])
        kinds(3)%triangles = reshape([3, 1, 2], [3, 1])
        kinds(3)%tolerance = 0.02_dp
        kinds(4)%blocks = [6, 5, 5]
        kinds(5)%blocks = [1, 2, 3]
        kinds(5)%may_bond = reshape([1, 0, 0, 0, 1, 1, 0, 1, 1] == 1, [3, 3])
        do k = 1, size(kinds)
            call search(index, list)
            call nearkin_mark_bonds(index, list, kinds(k), marks, cut)
            call nearkin_damage(index, list, marks, damage, volumes=[1.0_dp, 1.0_dp, 3.0_dp])
            call nearkin_remove_bonds(index, list, kinds(k), removed)
            call check("a crack of kind "//achar(48 + k), cut == 2 .and. removed == 2 .and. same(int(marks), [1, 1, 0, 0]) &
                       .and. near(damage, [4, 1, 0]/4.0_dp) .and. same(int(list%members), [3, 2]) &
                       .and. same(int(list%first), [1, 1, 2, 3]))
        end do

        call search(index, list)
        bad%disks = reshape([0, 0, 0, 0, 1, 0, 0], [7, 1])
        call nearkin_remove_bonds(index, list, bad, stat=stat, errmsg=why)
        call refused("a disk of no size", NEARKIN_INVALID_ARGUMENT, "disks(1)")
        bad%disks = reshape([0, 0, 0, 0, 1, 0, 1], [1, 7])
        call nearkin_remove_bonds(index, list, bad, stat=stat, errmsg=why)
        call refused("disks in rows", NEARKIN_INVALID_ARGUMENT, "disks has the shape (1,7)")
        copy = list
        call nearkin_remove_bonds(index, list, kinds(1), stat=stat, errmsg=why)
        call refused("to remove bonds from two lists at once", NEARKIN_INVALID_ARGUMENT, "shares its rows")
        call check("refusals remove nothing", list%entries == 4 .and. copy%entries == 4)
    end subroutine every_kind_of_crack

    subroutine a_second_crack(index)
        type(nearkin_index), intent(in) :: index
        type(nearkin_cracks) :: crack
        type(nearkin_list) :: list
        integer(int8), allocatable :: marks(:), own(:)
        integer :: cut

        call search(index, list)
        crack%keep_marks = .true.
        crack%disks = reshape([0, 0, 0, 0, 1, 0, 1], [7, 1])
        call nearkin_mark_bonds(index, list, crack, marks)
        marks(3) = -7_int8
        crack%disks(2, 1) = 1
        call nearkin_mark_bonds(index, list, crack, marks, cut)
        call check("a second crack keeps the marks", cut == 1 .and. same(int(marks), [1, 1, -7, 1]))
        allocate (own(0:3), source=0_int8)
        call nearkin_mark_bonds(index, list, crack, own)
        call check("kept marks keep their bounds", lbound(own, 1) == 0 .and. same(int(own), [0, 0, 1, 1]))
        deallocate (own)
        allocate (own(3), source=5_int8)
        call nearkin_mark_bonds(index, list, crack, own, stat=stat, errmsg=why)
        call refused("to keep the marks of another list", NEARKIN_INVALID_ARGUMENT, "marks has the shape (3)")
        crack%keep_marks = .false.
        call nearkin_mark_bonds(index, list, crack, marks)
        call check("without keep_marks all are set anew", same(int(marks), [0, 0, 1, 1]))
    end subroutine a_second_crack

    subroutine structures(index)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list) :: list, other
        type(nearkin_search) :: unequal
        type(nearkin_mesh_report) :: report
        integer(int64), allocatable :: places(:)

        ! The entries are 1-2, 1-3 and 2-1, 2-3.
        unequal = nearkin_search(flags=NEARKIN_SORTED + NEARKIN_CSR)
        unequal%horizons = [2.5, 1.5, 0.5]
        call nearkin_family_search(index, unequal, list)
        call nearkin_reverse_bonds(index, list, places)
        call check("reverse bonds count from 1", same(int(places), [3, 0, 1, 0]))
        call nearkin_transpose(index, list, other)
        call nearkin_transpose(index, list, other, places)
        call check("the transposed list", same(int(other%members), [2, 1, 1, 2]) .and. same(int(places), [3, 1, 2, 4]))

        call search(index, list)
        call nearkin_stiffness_pattern(index, list, NEARKIN_MODEL_STATE_BASED, 1, other)
        call check("a state-based pattern", same(int(other%members), [1, 2, 3, 1, 2, 3, 1, 2, 3]))
        call nearkin_stiffness_pattern(index, list, NEARKIN_MODEL_BOND_BASED, 2, other)
        call check("unknowns count from 1", same(int(other%first), [1, 5, 9, 15, 21, 25, 29]) &
                   .and. same(int(other%row(6)), [3, 4, 5, 6]))
        call nearkin_check_mesh(index, 0.999, report, margin=0.005)
        call check("the mesh check", report%isolated == 3 .and. report%first_isolated == 1 .and. report%borderline == 4)
        call check("the points are in a line", report%dimension == 1)
    end subroutine structures

    subroutine no_bonds(index)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list) :: list
        type(nearkin_cracks) :: none
        integer(int8), allocatable :: marks(:)
        real(dp), allocatable :: fractions(:), damage(:)

        call nearkin_partial_volumes(index, list, 1, fractions, stat, why)
        call refused("a list that was never filled", NEARKIN_INVALID_ARGUMENT, "list")
        call nearkin_family_search(index, 0.1, list)
        call nearkin_partial_volumes(index, list, 1, fractions)
        call nearkin_mark_bonds(index, list, none, marks)
        call nearkin_damage(index, list, marks, damage, fractions=fractions)
        call check("no bonds", size(fractions) == 0 .and. near(damage, [0, 0, 0]*1.0_dp))
    end subroutine no_bonds
end module peridynamics_tests
