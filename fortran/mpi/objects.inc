    ! The calls across ranks that take objects or queries, for reals of kind wp.
    use, intrinsic :: iso_c_binding, only: c_loc, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, int64
    use nearkin_c, only: c_nearkin_mpi_insert, c_nearkin_mpi_query_range, c_nearkin_mpi_update
    use nearkin_lists, only: list_to_write, nearkin_list, refresh_list
    use nearkin_mpi_indexes, only: agree, is_ready, nearkin_mpi_index, open_ranks, opened_ranks
    use nearkin_numbers, only: check_size
    use nearkin_outcomes, only: outcome
    use nearkin_searches, only: read_search, request
    implicit none
    private
    public :: nearkin_mpi_insert, nearkin_mpi_update, nearkin_mpi_query_range

    interface nearkin_mpi_insert
        module procedure insert
    end interface nearkin_mpi_insert

    interface nearkin_mpi_update
        module procedure update
    end interface nearkin_mpi_update

    interface nearkin_mpi_query_range
        module procedure query_range
    end interface nearkin_mpi_query_range

contains

    subroutine insert(index, x, global_ids, radii, half_widths, layout, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        real(wp), intent(in), target :: x(:, :)
        integer(int64), intent(in), optional :: global_ids(:)
        real(wp), intent(in), target, optional :: radii(:), half_widths(:, :)
        class(*), intent(in), optional :: layout
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        integer(int64), allocatable, target :: packed(:)
        type(opened_ranks) :: opened
        type(batch), target :: objects
        type(c_ptr) :: ids
        type(outcome) :: ending
        integer :: failure

        call read_batch(index, x, radii, half_widths, layout, opened, objects, ending)
        ids = c_null_ptr
        if (present(global_ids)) then
            call check_size(shape(global_ids, int64), [objects%raw%count], "global_ids", ending)
            allocate (packed(size(global_ids, kind=int64)), source=global_ids, stat=failure)
            call ending%check_allocation(failure, "a copy of global_ids")
            if (ending%ok() .and. size(global_ids) > 0) ids = c_loc(packed)
        end if
        if (is_ready(opened, ending)) call ending%check(c_nearkin_mpi_insert(opened%handle, objects%raw, ids))
        call ending%report("nearkin_mpi_insert", stat, errmsg)
    end subroutine insert

    subroutine update(index, x, ids, radii, half_widths, layout, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        real(wp), intent(in), target :: x(:, :)
        integer(int32), intent(in), optional :: ids(:)
        real(wp), intent(in), target, optional :: radii(:), half_widths(:, :)
        class(*), intent(in), optional :: layout
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_ranks) :: opened
        type(batch), target :: objects
        type(outcome) :: ending

        call read_batch(index, x, radii, half_widths, layout, opened, objects, ending)
        call read_ids(ids, objects, ending)
        if (is_ready(opened, ending)) call ending%check(c_nearkin_mpi_update(opened%handle, objects%raw))
        call ending%report("nearkin_mpi_update", stat, errmsg)
    end subroutine update

    subroutine query_range(index, x, horizon, list, radii, half_widths, layout, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        real(wp), intent(in), target :: x(:, :)
        class(*), intent(in), target :: horizon
        type(nearkin_list), intent(inout) :: list
        real(wp), intent(in), target, optional :: radii(:), half_widths(:, :)
        class(*), intent(in), optional :: layout
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_ranks) :: opened
        type(batch), target :: queries
        type(request), target :: asked
        type(c_ptr) :: rows
        type(outcome) :: ending
        logical :: has_searched

        call read_batch(index, x, radii, half_widths, layout, opened, queries, ending)
        call read_search(horizon, queries%raw%count, opened%dimension, asked, ending)
        rows = list_to_write(list, ending)
        if (is_ready(opened, ending)) then
            call ending%check(c_nearkin_mpi_query_range(opened%handle, queries%raw, asked%raw, rows))
        end if
        has_searched = ending%ok()
        call refresh_list(list, opened%dimension, ending)
        if (has_searched) call agree(opened%handle, ending)
        call ending%report("nearkin_mpi_query_range", stat, errmsg)
    end subroutine query_range

    subroutine read_batch(index, x, radii, half_widths, layout, opened, objects, ending)
        type(nearkin_mpi_index), intent(in) :: index
        real(wp), intent(in), target :: x(:, :)
        real(wp), intent(in), target, optional :: radii(:), half_widths(:, :)
        class(*), intent(in), optional :: layout
        type(opened_ranks), intent(out) :: opened
        type(batch), intent(inout), target :: objects
        type(outcome), intent(inout) :: ending

        call open_ranks(index, opened, ending)
        objects%dimension = opened%dimension
        objects%layout = opened%layout
        call read_positions(x, layout, objects, ending)
        call read_sizes(radii, half_widths, objects, ending)
    end subroutine read_batch
