! What the peridynamic calls share: their two handles, and arrays that lie beside a list.
module nearkin_bond_arrays
    use, intrinsic :: iso_c_binding, only: c_loc, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use nearkin_indexes, only: nearkin_index, open_index, opened_index
    use nearkin_lists, only: list_to_read, nearkin_list
    use nearkin_numbers, only: check_size
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: open_families, address_of, allocate_reals

    type, public, extends(opened_index) :: families
        type(c_ptr) :: list = c_null_ptr
        ! The size of an array beside the members.
        integer(int64) :: extent = 0, rows = 0
    end type families

contains

    subroutine open_families(index, list, opened, ending)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list), intent(in) :: list
        type(families), intent(out) :: opened
        type(outcome), intent(inout) :: ending

        call open_index(index, opened%opened_index, ending)
        opened%list = list_to_read(list, ending)
        if (.not. (ending%ok() .and. associated(list%members))) return
        opened%extent = size(list%members, kind=int64)
        opened%rows = list%rows
    end subroutine open_families

    ! Null if the array is absent or empty. The caller's own must be contiguous and a target.
    type(c_ptr) function address_of(numbers, expected, name, ending) result(address)
        real(real64), intent(in), optional, contiguous, target :: numbers(:)
        integer(int64), intent(in) :: expected
        character(len=*), intent(in) :: name
        type(outcome), intent(inout) :: ending

        address = c_null_ptr
        if (.not. present(numbers)) return
        call check_size(shape(numbers, int64), [expected], name, ending)
        if (size(numbers, kind=int64) > 0) address = c_loc(numbers)
    end function address_of

    ! A result is made in a new array, and moved to the caller's only on success.
    subroutine allocate_reals(numbers, length, name, ending)
        real(real64), allocatable, intent(out) :: numbers(:)
        integer(int64), intent(in) :: length
        character(len=*), intent(in) :: name
        type(outcome), intent(inout) :: ending
        integer :: stat

        allocate (numbers(length), stat=stat)
        call ending%check_allocation(stat, name)
    end subroutine allocate_reals
end module nearkin_bond_arrays
