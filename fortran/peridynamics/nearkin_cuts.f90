! Cracks, blocks and damage.
module nearkin_cuts
    use, intrinsic :: iso_c_binding, only: c_loc, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int8, int32, int64, real64
    use nearkin_bond_arrays, only: address_of, allocate_reals, families, open_families
    use nearkin_c, only: c_nearkin_cracks, c_nearkin_damage, c_nearkin_mark_bonds, c_nearkin_remove_bonds
    use nearkin_indexes, only: nearkin_index
    use nearkin_lists, only: check_unshared, nearkin_list, refresh_list
    use nearkin_numbers, only: check_size, give, narrow
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: nearkin_mark_bonds, nearkin_remove_bonds, nearkin_damage

    ! The fields mean what those of C's nearkin_cracks mean, with one column for each crack, vertex
    ! or triangle. Vertices and blocks count from 1.
    type, public :: nearkin_cracks
        real(real64), allocatable :: segments(:, :), disks(:, :), rectangles(:, :), vertices(:, :)
        integer(int64), allocatable :: triangles(:, :), blocks(:)
        logical, allocatable :: may_bond(:, :)
        real(real64) :: tolerance = 0
        logical :: keep_marks = .false.
        ! It bars the compiler's own constructor, as in nearkin_search.
        logical, private :: bar
    end type nearkin_cracks

    ! Cracks as C takes them. It points into itself and into the cracks that it was read from.
    type :: request
        type(c_nearkin_cracks) :: raw
        integer(int32), allocatable :: triangles(:), blocks(:), may_bond(:, :)
    end type request

contains

    ! With keep_marks, marks that are allocated keep their bounds and every value but 0.
    subroutine nearkin_mark_bonds(index, list, cracks, marks, cut, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list), intent(in) :: list
        type(nearkin_cracks), intent(in), target :: cracks
        integer(int8), allocatable, intent(inout) :: marks(:)
        class(*), intent(inout), optional :: cut, stat
        character(len=*), intent(inout), optional :: errmsg
        integer(int8), allocatable, target :: new(:)
        integer(int64), target :: entries
        type(families) :: opened
        type(request), target :: asked
        type(c_ptr) :: output
        type(outcome) :: ending
        integer :: failure
        logical :: keeps

        call open_families(index, list, opened, ending)
        call read_cracks(cracks, opened%count, asked, ending)
        keeps = cracks%keep_marks .and. allocated(marks)
        if (keeps) call check_size(shape(marks, int64), [opened%extent], "marks", ending)
        allocate (new(opened%extent), stat=failure)
        call ending%check_allocation(failure, "marks")
        if (ending%ok()) then
            if (keeps) new(:) = marks
            if (.not. keeps) asked%raw%keep_marks = 0
            output = c_null_ptr
            if (opened%extent > 0) output = c_loc(new)
            call ending%check(c_nearkin_mark_bonds(opened%handle, opened%list, asked%raw, opened%extent, output, c_loc(entries)))
        end if
        if (ending%ok()) call give(entries, "cut", cut, ending)
        if (ending%ok() .and. keeps) marks(:) = new
        if (ending%ok() .and. .not. keeps) call move_alloc(new, marks)
        call ending%report("nearkin_mark_bonds", stat, errmsg)
    end subroutine nearkin_mark_bonds

    subroutine nearkin_remove_bonds(index, list, cracks, cut, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        type(nearkin_cracks), intent(in), target :: cracks
        type(nearkin_list), intent(inout) :: list
        class(*), intent(inout), optional :: cut, stat
        character(len=*), intent(inout), optional :: errmsg
        integer(int64), target :: entries
        type(families) :: opened
        type(request), target :: asked
        type(outcome) :: ending

        call open_families(index, list, opened, ending)
        call check_unshared(list, ending)
        call read_cracks(cracks, opened%count, asked, ending)
        if (ending%ok()) then
            call ending%check(c_nearkin_remove_bonds(opened%handle, opened%list, asked%raw, c_loc(entries)))
            call refresh_list(list, opened%dimension, ending)
        end if
        if (ending%ok()) call give(entries, "cut", cut, ending)
        call ending%report("nearkin_remove_bonds", stat, errmsg)
    end subroutine nearkin_remove_bonds

    subroutine nearkin_damage(index, list, marks, damage, volumes, fractions, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list), intent(in) :: list
        integer(int8), intent(in), contiguous, target :: marks(:)
        real(real64), allocatable, intent(inout) :: damage(:)
        real(real64), intent(in), optional, contiguous, target :: volumes(:), fractions(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        real(real64), allocatable, target :: new(:)
        type(families) :: opened
        type(c_ptr) :: at_marks, at_volumes, at_fractions, output
        type(outcome) :: ending

        call open_families(index, list, opened, ending)
        call check_size(shape(marks, int64), [opened%extent], "marks", ending)
        at_marks = c_null_ptr
        if (size(marks, kind=int64) > 0) at_marks = c_loc(marks)
        at_volumes = address_of(volumes, opened%count, "volumes", ending)
        at_fractions = address_of(fractions, opened%extent, "fractions", ending)
        call allocate_reals(new, opened%rows, "damage", ending)
        output = address_of(new, opened%rows, "damage", ending)
        if (ending%ok()) then
            call ending%check(c_nearkin_damage(opened%handle, opened%list, at_marks, at_volumes, at_fractions, opened%rows, output))
        end if
        if (ending%ok()) call move_alloc(new, damage)
        call ending%report("nearkin_damage", stat, errmsg)
    end subroutine nearkin_damage

    subroutine read_cracks(cracks, objects, asked, ending)
        type(nearkin_cracks), intent(in), target :: cracks
        integer(int64), intent(in) :: objects
        type(request), intent(out), target :: asked
        type(outcome), intent(inout) :: ending
        integer(int64), pointer :: corners(:)
        integer(int64) :: n

        asked%raw = c_nearkin_cracks(tolerance=cracks%tolerance, first_vertex=1, first_block=1)
        if (cracks%keep_marks) asked%raw%keep_marks = 1
        call read_columns(cracks%segments, 4_int64, "segments", asked%raw%segments, asked%raw%segment_count, ending)
        call read_columns(cracks%disks, 7_int64, "disks", asked%raw%disks, asked%raw%disk_count, ending)
        call read_columns(cracks%rectangles, 9_int64, "rectangles", asked%raw%rectangles, asked%raw%rectangle_count, ending)
        call read_columns(cracks%vertices, 3_int64, "vertices", asked%raw%vertices, asked%raw%vertex_count, ending)
        if (allocated(cracks%triangles)) then
            n = size(cracks%triangles, 2, int64)
            call check_size(shape(cracks%triangles, int64), [3_int64, n], "cracks: triangles", ending)
            if (ending%ok() .and. n > 0) then
                corners(1:3*n) => cracks%triangles
                call narrow(corners, "cracks: triangles", asked%triangles, ending)
                if (ending%ok()) asked%raw%triangles = c_loc(asked%triangles)
                asked%raw%triangle_count = n
            end if
        end if
        if (allocated(cracks%blocks)) then
            call check_size(shape(cracks%blocks, int64), [objects], "cracks: blocks", ending)
            call narrow(cracks%blocks, "cracks: blocks", asked%blocks, ending)
            if (ending%ok() .and. objects > 0) asked%raw%blocks = c_loc(asked%blocks)
        end if
        if (allocated(cracks%may_bond)) then
            n = max(size(cracks%may_bond, 1, int64), 1_int64)
            call check_size(shape(cracks%may_bond, int64), [n, n], "cracks: may_bond", ending)
            ! ifx does not allocate the left side for this expression.
            allocate (asked%may_bond(size(cracks%may_bond, 1), size(cracks%may_bond, 2)))
            asked%may_bond = merge(1_int32, 0_int32, cracks%may_bond)
            if (ending%ok()) asked%raw%may_bond = c_loc(asked%may_bond)
            asked%raw%block_count = n
        end if
    end subroutine read_cracks

    subroutine read_columns(numbers, height, name, address, columns, ending)
        real(real64), allocatable, intent(in), target :: numbers(:, :)
        integer(int64), intent(in) :: height
        character(len=*), intent(in) :: name
        type(c_ptr), intent(inout) :: address
        integer(int64), intent(inout) :: columns
        type(outcome), intent(inout) :: ending

        if (.not. allocated(numbers)) return
        columns = size(numbers, 2, int64)
        call check_size(shape(numbers, int64), [height, columns], "cracks: "//name, ending)
        if (ending%ok() .and. columns > 0) address = c_loc(numbers)
    end subroutine read_columns
end module nearkin_cuts
