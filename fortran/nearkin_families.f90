! Each object's neighbours, in a list or a chunk at a time.
module nearkin_families
    use, intrinsic :: iso_c_binding, only: c_f_pointer, c_funloc, c_int32_t, c_loc, c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, int64
    use nearkin_c, only: c_nearkin_family_search, c_nearkin_family_stream, c_nearkin_view
    use nearkin_indexes, only: nearkin_index, open_index, opened_index
    use nearkin_lists, only: list_to_write, nearkin_list, refresh_list
    use nearkin_numbers, only: take
    use nearkin_outcomes, only: outcome
    use nearkin_searches, only: read_search, request
    use nearkin_views, only: nearkin_view, point_at
    implicit none
    private
    public :: nearkin_family_search, nearkin_family_stream, nearkin_rows_callback

    ! Rows that last until the callback returns. It sets done to end the search early.
    type, public, extends(nearkin_view) :: nearkin_chunk
        logical :: done = .false.
    end type nearkin_chunk

    abstract interface
        subroutine nearkin_rows_callback(chunk, context)
            import :: nearkin_chunk
            implicit none
            type(nearkin_chunk), intent(inout) :: chunk
            class(*), intent(inout) :: context
        end subroutine nearkin_rows_callback
    end interface

    type :: stream
        procedure(nearkin_rows_callback), pointer, nopass :: callback => null()
        class(*), pointer :: context => null()
        integer(int32) :: dimension = 3
        integer(int64), allocatable :: first(:)
        type(outcome) :: ending
    end type stream

contains

    subroutine nearkin_family_search(index, horizon, list, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        class(*), intent(in), target :: horizon
        type(nearkin_list), intent(inout) :: list
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_index) :: opened
        type(request), target :: asked
        type(c_ptr) :: rows
        type(outcome) :: ending

        call open_index(index, opened, ending)
        call read_search(horizon, opened%count, opened%dimension, asked, ending)
        rows = list_to_write(list, ending)
        if (ending%ok()) call ending%check(c_nearkin_family_search(opened%handle, asked%raw, rows))
        call refresh_list(list, opened%dimension, ending)
        call ending%report("nearkin_family_search", stat, errmsg)
    end subroutine nearkin_family_search

    recursive subroutine nearkin_family_stream(index, horizon, callback, context, chunk_entries, &
                                               stat, errmsg)
        type(nearkin_index), intent(in) :: index
        class(*), intent(in), target :: horizon
        procedure(nearkin_rows_callback) :: callback
        class(*), intent(inout), target :: context
        class(*), intent(in), optional :: chunk_entries
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_index) :: opened
        type(request), target :: asked
        type(stream), target :: flow
        integer(int64) :: entries
        integer(int32) :: status

        entries = 0
        call open_index(index, opened, flow%ending)
        call read_search(horizon, opened%count, opened%dimension, asked, flow%ending)
        call take(chunk_entries, "chunk_entries", entries, flow%ending)
        if (flow%ending%ok()) then
            flow%callback => callback
            flow%context => context
            flow%dimension = opened%dimension
            status = c_nearkin_family_stream(opened%handle, asked%raw, entries, c_funloc(hand_over), &
                                             c_loc(flow))
            call flow%ending%check(status)
        end if
        call flow%ending%report("nearkin_family_stream", stat, errmsg)
    end subroutine nearkin_family_stream

    recursive integer(c_int32_t) function hand_over(rows, context) result(halted) bind(c, name="")
        type(c_nearkin_view), intent(in) :: rows
        type(c_ptr), value, intent(in) :: context
        type(stream), pointer :: flow
        type(nearkin_chunk) :: chunk

        call c_f_pointer(context, flow)
        call point_at(rows, flow%dimension, flow%first, chunk%nearkin_view, flow%ending)
        if (flow%ending%ok()) call flow%callback(chunk, flow%context)
        halted = merge(1_c_int32_t, 0_c_int32_t, chunk%done .or. .not. flow%ending%ok())
    end function hand_over
end module nearkin_families
