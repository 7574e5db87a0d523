! Partial volumes.
module nearkin_partials
    use, intrinsic :: iso_c_binding, only: c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, int64, real64
    use nearkin_bond_arrays, only: address_of, allocate_reals, families, open_families
    use nearkin_c, only: c_nearkin_partial, c_nearkin_partial_search, c_nearkin_partial_volumes
    use nearkin_c_constants, only: NEARKIN_PARTIAL_LINEAR
    use nearkin_indexes, only: nearkin_index, open_index, opened_index
    use nearkin_lists, only: list_to_write, nearkin_list, refresh_list
    use nearkin_numbers, only: take
    use nearkin_outcomes, only: outcome
    use nearkin_searches, only: read_search, request
    implicit none
    private
    public :: nearkin_partial_search, nearkin_partial_volumes

    ! The fields mean what those of C's nearkin_partial mean.
    type, public :: nearkin_partial
        real(real64) :: spacing = 0
        real(real64), allocatable :: spacings(:)
        integer(int32) :: rule = NEARKIN_PARTIAL_LINEAR
        ! It bars the compiler's own constructor, as in nearkin_search.
        logical, private :: bar
    end type nearkin_partial

contains

    subroutine nearkin_partial_search(index, horizon, partial, list, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        class(*), intent(in), target :: horizon, partial
        type(nearkin_list), intent(inout) :: list
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_index) :: opened
        type(request), target :: asked
        type(c_nearkin_partial) :: raw
        type(c_ptr) :: handle
        type(outcome) :: ending

        call open_index(index, opened, ending)
        call read_search(horizon, opened%count, opened%dimension, asked, ending)
        call read_partial(partial, opened%count, raw, ending)
        handle = list_to_write(list, ending)
        if (ending%ok()) then
            call ending%check(c_nearkin_partial_search(opened%handle, asked%raw, raw, handle))
            call refresh_list(list, opened%dimension, ending)
        end if
        call ending%report("nearkin_partial_search", stat, errmsg)
    end subroutine nearkin_partial_search

    subroutine nearkin_partial_volumes(index, list, partial, fractions, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list), intent(in) :: list
        class(*), intent(in), target :: partial
        real(real64), allocatable, intent(inout) :: fractions(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        real(real64), allocatable, target :: new(:)
        type(families) :: opened
        type(c_nearkin_partial) :: raw
        type(c_ptr) :: output
        type(outcome) :: ending

        call open_families(index, list, opened, ending)
        call read_partial(partial, opened%count, raw, ending)
        call allocate_reals(new, opened%extent, "fractions", ending)
        output = address_of(new, opened%extent, "fractions", ending)
        if (ending%ok()) call ending%check(c_nearkin_partial_volumes(opened%handle, opened%list, raw, opened%extent, output))
        if (ending%ok()) call move_alloc(new, fractions)
        call ending%report("nearkin_partial_volumes", stat, errmsg)
    end subroutine nearkin_partial_volumes

    ! `partial` is a spacing or a nearkin_partial.
    subroutine read_partial(partial, objects, raw, ending)
        class(*), intent(in), target :: partial
        integer(int64), intent(in) :: objects
        type(c_nearkin_partial), intent(out) :: raw
        type(outcome), intent(inout) :: ending

        select type (partial)
        type is (nearkin_partial)
            raw = c_nearkin_partial(spacing=partial%spacing, rule=partial%rule)
            raw%spacings = address_of(partial%spacings, objects, "partial: spacings", ending)
            ! With no objects, an empty array is passed as no array.
            if (objects == 0) raw%spacing = 1
        class default
            call take(partial, "partial", raw%spacing, ending)
        end select
    end subroutine read_partial
end module nearkin_partials
