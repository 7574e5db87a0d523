    ! The queries, for reals of kind wp. Row i answers query i.
    use, intrinsic :: iso_c_binding, only: c_ptr
    use, intrinsic :: iso_fortran_env, only: int32
    use nearkin_c, only: c_nearkin_query_nearest, c_nearkin_query_range
    use nearkin_indexes, only: nearkin_index, open_index, opened_index
    use nearkin_lists, only: list_to_write, nearkin_list, refresh_list
    use nearkin_numbers, only: take
    use nearkin_outcomes, only: outcome
    use nearkin_searches, only: nearkin_search, read_search, request
    implicit none
    private
    public :: nearkin_query_range, nearkin_query_nearest

    interface nearkin_query_range
        module procedure query_range
    end interface nearkin_query_range

    interface nearkin_query_nearest
        module procedure query_nearest
    end interface nearkin_query_nearest

contains

    subroutine query_range(index, x, horizon, list, radii, half_widths, layout, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        real(wp), intent(in), target :: x(:, :)
        class(*), intent(in), target :: horizon
        type(nearkin_list), intent(inout) :: list
        real(wp), intent(in), target, optional :: radii(:), half_widths(:, :)
        class(*), intent(in), optional :: layout
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_index) :: opened
        type(batch), target :: queries
        type(request), target :: asked
        type(c_ptr) :: rows
        type(outcome) :: ending

        call read_queries(index, x, layout, opened, queries, ending)
        call read_sizes(radii, half_widths, queries, ending)
        call read_search(horizon, queries%raw%count, opened%dimension, asked, ending)
        rows = list_to_write(list, ending)
        if (ending%ok()) call ending%check(c_nearkin_query_range(opened%handle, queries%raw, asked%raw, rows))
        call refresh_list(list, opened%dimension, ending)
        call ending%report("nearkin_query_range", stat, errmsg)
    end subroutine query_range

    subroutine query_nearest(index, x, k, list, search, layout, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        real(wp), intent(in), target :: x(:, :)
        class(*), intent(in) :: k
        type(nearkin_list), intent(inout) :: list
        type(nearkin_search), intent(in), target, optional :: search
        class(*), intent(in), optional :: layout
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_index) :: opened
        type(batch), target :: queries
        type(request), target :: asked
        type(c_ptr) :: rows
        type(outcome) :: ending
        integer(int32) :: wanted

        wanted = 0
        call read_queries(index, x, layout, opened, queries, ending)
        call take(k, "k", wanted, ending)
        if (present(search)) call read_search(search, queries%raw%count, opened%dimension, asked, ending)
        rows = list_to_write(list, ending)
        if (ending%ok()) then
            call ending%check(c_nearkin_query_nearest(opened%handle, queries%raw, wanted, asked%raw, rows))
        end if
        call refresh_list(list, opened%dimension, ending)
        call ending%report("nearkin_query_nearest", stat, errmsg)
    end subroutine query_nearest

    subroutine read_queries(index, x, layout, opened, queries, ending)
        type(nearkin_index), intent(in) :: index
        real(wp), intent(in), target :: x(:, :)
        class(*), intent(in), optional :: layout
        type(opened_index), intent(out) :: opened
        type(batch), intent(inout) :: queries
        type(outcome), intent(inout) :: ending

        call open_index(index, opened, ending)
        queries%dimension = opened%dimension
        queries%layout = opened%layout
        call read_positions(x, layout, queries, ending)
    end subroutine read_queries
