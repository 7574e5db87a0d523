    ! Exports rows into a table padded with zeros, for integers of kind ik.
    use, intrinsic :: iso_c_binding, only: c_loc
    use, intrinsic :: iso_fortran_env, only: int64
    use nearkin_c, only: c_nearkin_arrays
    use nearkin_messages, only: text
    use nearkin_numbers, only: give
    use nearkin_outcomes, only: outcome
    use nearkin_sources, only: check_room, destination, export, source
    implicit none
    private
    public :: into_new, into_given

    ! The pointers are to the caller's arrays, or else to the new ones.
    type, extends(destination) :: table
        integer(ik), pointer, contiguous :: count(:) => null(), neighbors(:, :) => null()
        integer(ik), allocatable :: new_count(:), new_neighbors(:, :)
        logical :: given = .false.
    contains
        procedure :: prepare
    end type table

contains

    subroutine into_new(from, count, neighbors, ending)
        type(source), intent(in), target :: from
        integer(ik), allocatable, intent(inout) :: count(:), neighbors(:, :)
        type(outcome), intent(inout) :: ending
        type(table), target :: to
        type(c_nearkin_arrays) :: arrays

        call export(from, to, arrays, ending)
        if (.not. ending%ok()) return
        call move_alloc(to%new_count, count)
        call move_alloc(to%new_neighbors, neighbors)
    end subroutine into_new

    subroutine into_given(from, count, neighbors, needed, ending)
        type(source), intent(in), target :: from
        integer(ik), intent(inout), contiguous, target :: count(:), neighbors(:, :)
        class(*), intent(inout), optional :: needed
        type(outcome), intent(inout) :: ending
        type(table), target :: to
        type(c_nearkin_arrays) :: arrays

        to%given = .true.
        to%count => count
        to%neighbors => neighbors
        call export(from, to, arrays, ending)
        call give(arrays%longest, "needed", needed, ending)
    end subroutine into_given

    subroutine prepare(self, arrays, ending)
        class(table), intent(inout), target :: self
        type(c_nearkin_arrays), intent(inout) :: arrays
        type(outcome), intent(inout) :: ending
        integer :: stat

        if (self%given) then
            call check_room(size(self%count, kind=int64), arrays%rows, "size(count)", ending)
            call check_room(size(self%neighbors, 2, int64), arrays%rows, "size(neighbors,2)", ending)
            call check_room(size(self%neighbors, 1, int64), arrays%longest, "size(neighbors,1)", ending)
        else
            allocate (self%new_count(arrays%rows), stat=stat)
            if (stat == 0) allocate (self%new_neighbors(arrays%longest, arrays%rows), stat=stat)
            call ending%check_allocation(stat, "neighbors"//text([arrays%longest, arrays%rows]))
            if (ending%ok()) self%count => self%new_count
            if (ending%ok()) self%neighbors => self%new_neighbors
        end if
        if (.not. ending%ok()) return
        arrays%width = size(self%neighbors, 1, int64)
        arrays%count_capacity = arrays%rows
        arrays%members_capacity = arrays%rows*arrays%width
        if (arrays%rows > 0) arrays%count = c_loc(self%count)
        if (arrays%members_capacity > 0) arrays%members = c_loc(self%neighbors)
        arrays%count_bits = storage_size(0_ik, kind(arrays%count_bits))
        arrays%members_bits = arrays%count_bits
    end subroutine prepare
