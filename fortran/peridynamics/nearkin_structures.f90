! For state-based and implicit solvers: reverse bonds, the transposed list, the stiffness pattern.
module nearkin_structures
    use, intrinsic :: iso_c_binding, only: c_loc, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, int64
    use nearkin_bond_arrays, only: families, open_families
    use nearkin_c, only: c_nearkin_reverse_bonds, c_nearkin_stiffness_pattern, c_nearkin_transpose
    use nearkin_indexes, only: nearkin_index
    use nearkin_lists, only: list_to_write, nearkin_list, refresh_list
    use nearkin_numbers, only: take
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: nearkin_reverse_bonds, nearkin_transpose, nearkin_stiffness_pattern

contains

    ! A bond whose reverse is not listed gets the place 0.
    subroutine nearkin_reverse_bonds(index, list, places, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list), intent(in) :: list
        integer(int64), allocatable, intent(inout) :: places(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        integer(int64), allocatable, target :: new(:)
        type(families) :: opened
        type(c_ptr) :: output
        type(outcome) :: ending

        call open_families(index, list, opened, ending)
        call allocate_places(new, opened%extent, output, ending)
        if (ending%ok()) call ending%check(c_nearkin_reverse_bonds(opened%handle, opened%list, opened%extent, output))
        if (ending%ok()) call count_from_one(new, places)
        call ending%report("nearkin_reverse_bonds", stat, errmsg)
    end subroutine nearkin_reverse_bonds

    subroutine nearkin_transpose(index, list, transposed, places, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list), intent(in) :: list
        type(nearkin_list), intent(inout) :: transposed
        integer(int64), allocatable, intent(inout), optional :: places(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        integer(int64), allocatable, target :: new(:)
        type(families) :: opened
        type(c_ptr) :: handle, output
        type(outcome) :: ending

        call open_families(index, list, opened, ending)
        call allocate_places(new, merge(list%entries, 0_int64, present(places)), output, ending)
        handle = list_to_write(transposed, ending)
        if (ending%ok()) then
            call ending%check(c_nearkin_transpose(opened%handle, opened%list, handle, list%entries, output))
            call refresh_list(transposed, opened%dimension, ending)
        end if
        if (ending%ok() .and. present(places)) call count_from_one(new, places)
        call ending%report("nearkin_transpose", stat, errmsg)
    end subroutine nearkin_transpose

    subroutine nearkin_stiffness_pattern(index, list, model, unknowns, pattern, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list), intent(in) :: list
        class(*), intent(in) :: model, unknowns
        type(nearkin_list), intent(inout) :: pattern
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        integer(int32) :: raw_model, raw_unknowns
        type(families) :: opened
        type(c_ptr) :: handle
        type(outcome) :: ending

        raw_model = 0
        raw_unknowns = 0
        call open_families(index, list, opened, ending)
        call take(model, "model", raw_model, ending)
        call take(unknowns, "unknowns", raw_unknowns, ending)
        handle = list_to_write(pattern, ending)
        if (ending%ok()) then
            call ending%check(c_nearkin_stiffness_pattern(opened%handle, opened%list, raw_model, raw_unknowns, handle))
            call refresh_list(pattern, opened%dimension, ending)
        end if
        call ending%report("nearkin_stiffness_pattern", stat, errmsg)
    end subroutine nearkin_stiffness_pattern

    subroutine allocate_places(places, length, address, ending)
        integer(int64), allocatable, intent(out), target :: places(:)
        integer(int64), intent(in) :: length
        type(c_ptr), intent(out) :: address
        type(outcome), intent(inout) :: ending
        integer :: stat

        allocate (places(length), stat=stat)
        call ending%check_allocation(stat, "places")
        address = c_null_ptr
        if (stat == 0 .and. length > 0) address = c_loc(places)
    end subroutine allocate_places

    subroutine count_from_one(new, places)
        integer(int64), allocatable, intent(inout) :: new(:), places(:)

        new(:) = new + 1
        call move_alloc(new, places)
    end subroutine count_from_one
end module nearkin_structures
