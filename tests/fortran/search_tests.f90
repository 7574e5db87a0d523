! Each option of a search reaches the library with its meaning intact.
module search_tests
    use, intrinsic :: iso_fortran_env, only: int64, sp => real32
    use checks, only: check, dp, lists, near, same, scattered
    use nearkin, only: NEARKIN_BOUNDED, NEARKIN_COMBINE_MAX, NEARKIN_COUNT_ONLY, NEARKIN_DISTANCES, &
        NEARKIN_ENGINE_KDTREE, NEARKIN_ROW_RANGE, NEARKIN_SHAPE_BOX, &
        NEARKIN_SHIFTS, NEARKIN_TRIM, NEARKIN_VECTORS, NEARKIN_VERSION_MAJOR, NEARKIN_VERSION_MINOR, &
        NEARKIN_VERSION_PATCH, nearkin_box, nearkin_chunk, nearkin_create, nearkin_family_search, &
        nearkin_family_stream, nearkin_get_count, nearkin_get_info, nearkin_get_order, nearkin_index, &
        nearkin_info, nearkin_insert, nearkin_list, nearkin_query_nearest, nearkin_query_range, &
        nearkin_search, nearkin_set_box, nearkin_update, nearkin_version
    implicit none
    private
    public :: test_searches

    integer, parameter :: n = 90
    real(dp), parameter :: horizon = 0.25_dp
    real(dp) :: x(3, n)

    type :: tally
        logical :: pairs(n, n) = .false., once = .false.
        integer :: chunks = 0
    end type tally

contains

    subroutine test_searches()
        type(nearkin_index) :: index

        x = scattered(3, n)
        call nearkin_create(index, engine=NEARKIN_ENGINE_KDTREE, threads=1)
        call nearkin_insert(index, x)
        call rows_and_counts(index)
        call rules(index)
        call queries(index)
        call streams(index)
        call inspection(index)
        call skin(index)
        call periodic_cell()
    end subroutine test_searches

    subroutine rows_and_counts(index)
        type(nearkin_index), intent(in) :: index
        type(nearkin_search) :: search
        type(nearkin_list) :: list
        logical :: pairs(n, n)

        pairs = near(x, horizon)
        search = nearkin_search(horizon, flags=NEARKIN_ROW_RANGE)
        search%first_row = 5
        search%row_count = 3
        call nearkin_family_search(index, search, list)
        call check("a row range counts from 1", lists(list, pairs(:, 5:7)) .and. same(int(list%ids), [5, 6, 7]))
        call check("row gives a row", size(list%row(2)) == count(pairs(:, 6)) .and. all(pairs(list%row(2_int64), 6)))
        call nearkin_family_search(index, nearkin_search(horizon, NEARKIN_COUNT_ONLY), list)
        call check("counts alone", same(int(list%count), count(pairs, 1)) .and. size(list%members) == 0)
        call nearkin_family_search(index, nearkin_search(horizon, tolerance=0.5), list)
        call check("a tolerance", lists(list, near(x, 1.5_dp*horizon)))
    end subroutine rows_and_counts

    subroutine rules(index)
        type(nearkin_index), intent(in) :: index
        type(nearkin_search) :: each, typed, boxed
        type(nearkin_list) :: list
        logical :: pairs(n, n)
        real(dp) :: squares(n, n), d(3)
        integer :: i, j

        squares = reshape([((sum((x(:, j) - x(:, i))**2), j=1, n), i=1, n)], [n, n])
        each%horizons = real(x(1, :)/4, sp)
        each%combine = NEARKIN_COMBINE_MAX
        call nearkin_family_search(index, each, list)
        pairs = near(x, 9.0_dp) .and. squares <= (max(spread(x(1, :), 1, n), spread(x(1, :), 2, n))/4)**2
        call check("a horizon for each object", lists(list, pairs))

        typed%types = [(1 + mod(i, 2), i=1, n)]
        typed%type_horizons = reshape([0.5, 0.25, 0.25, -1.0], [2, 2])
        typed%excluded = reshape([(2, i, i=3, n)], [2, n - 2])
        call nearkin_family_search(index, typed, list)
        pairs = near(x, 0.25_dp)
        pairs(1::2, 1::2) = .false.
        pairs(2::2, 2::2) = near(x(:, 2::2), 0.5_dp)
        pairs(2, 3:) = .false.
        pairs(3:, 2) = .false.
        call check("types from 1, and exclusions", lists(list, pairs))

        boxed = nearkin_search(horizon)
        boxed%shape = NEARKIN_SHAPE_BOX
        boxed%semi_axes = [2.0, 1.0, 0.5]
        boxed%orientation = reshape([0, 1, 0, 0, 0, 1, 1, 0, 0], [3, 3])
        call nearkin_family_search(index, boxed, list)
        do i = 1, n
            do j = 1, n
                d = abs(x(:, j) - x(:, i))
                pairs(j, i) = j /= i .and. all(d <= horizon*[0.5_dp, 2.0_dp, 1.0_dp])
            end do
        end do
        call check("a shape, oriented by columns", lists(list, pairs))
    end subroutine rules

    subroutine queries(index)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list) :: list
        logical :: pairs(n, n)
        integer :: i

        pairs = near(x, horizon)
        do i = 1, n
            pairs(i, i) = .true.
        end do
        call nearkin_query_range(index, x(:, :5), horizon/2, list, radii=[(horizon/2, i=1, 5)])
        call check("a range query", lists(list, pairs(:, :5)))
        call nearkin_query_nearest(index, real(x(:, :5), sp), n, list, nearkin_search(horizon, NEARKIN_BOUNDED))
        call check("bounded nearest neighbours", lists(list, pairs(:, :5)))
        call nearkin_query_nearest(index, x(:, 7:7), 2, list)
        i = 7 + minloc(sum((cshift(x, 7, 2) - spread(x(:, 7), 2, n))**2, 1), 1, mask=[(i < n, i=1, n)])
        call check("the two nearest", same(int(list%row(1)), [7, 1 + mod(i - 1, n)]))
    end subroutine queries

    subroutine streams(index)
        type(nearkin_index), intent(in) :: index
        type(tally), allocatable :: whole, cut

        allocate (whole, cut)
        call nearkin_family_stream(index, horizon, note, whole, chunk_entries=40)
        call check("a stream gives every pair", whole%chunks > 1 .and. all(whole%pairs .eqv. near(x, horizon)))
        cut%once = .true.
        call nearkin_family_stream(index, horizon, note, cut, chunk_entries=40)
        call check("a stream stops when asked", cut%chunks == 1)
    end subroutine streams

    subroutine note(chunk, context)
        type(nearkin_chunk), intent(inout) :: chunk
        class(*), intent(inout) :: context
        integer :: r

        select type (context)
        type is (tally)
            context%chunks = context%chunks + 1
            do r = 1, chunk%rows
                context%pairs(chunk%row(r), chunk%ids(r)) = .true.
            end do
            chunk%done = context%once
        end select
    end subroutine note

    subroutine inspection(index)
        type(nearkin_index), intent(in) :: index
        type(nearkin_info) :: info
        integer, allocatable :: order(:)
        character(len=20) :: version
        integer :: objects, i

        call nearkin_get_count(index, objects)
        call nearkin_get_info(index, info)
        call check("count and info", objects == n .and. info%engine == NEARKIN_ENGINE_KDTREE .and. info%threads == 1)
        call nearkin_get_order(index, order)
        call check("the order permutes the ids", all([(count(order == i) == 1, i=1, n)]) .and. size(order) == n)
        write (version, "(i0,2('.',i0))") NEARKIN_VERSION_MAJOR, NEARKIN_VERSION_MINOR, NEARKIN_VERSION_PATCH
        call check("the version", nearkin_version() == version)
    end subroutine inspection

    subroutine skin(index)
        type(nearkin_index), intent(inout) :: index
        type(nearkin_list) :: list

        call nearkin_family_search(index, nearkin_search(horizon, NEARKIN_TRIM, skin=0.1), list)
        call check("a first search builds", logical(list%rebuilt))
        call nearkin_update(index, 0.96875_dp*x)
        call nearkin_family_search(index, nearkin_search(horizon, NEARKIN_TRIM, skin=0.1), list)
        call check("a skin keeps the list", lists(list, near(0.96875_dp*x, horizon)) .and. .not. list%rebuilt)
    end subroutine skin

    ! The second point's image at minus the second lattice vector, (1, 4), is (0.25, -0.5) away.
    subroutine periodic_cell()
        real, parameter :: cell(2, 2) = reshape([8, 0, 1, 4], [2, 2])
        type(nearkin_index) :: index
        type(nearkin_list) :: list
        integer(int64) :: k

        call nearkin_create(index, dimension=2)
        call nearkin_insert(index, reshape([0.0, 0.0, 1.25, 3.5, 7.5, 0.0], [2, 3]))
        call nearkin_set_box(index, nearkin_box(cell, [.false., .true.]))
        call nearkin_family_search(index, nearkin_search(0.6, NEARKIN_SHIFTS + NEARKIN_DISTANCES + NEARKIN_VECTORS), list)
        call check("a cell's columns are its vectors", same(int(list%count), [1, 1, 0]))
        k = list%first(1)
        call check("shifts", same(int(list%shifts(:, k)), [0, -1]))
        call check("vectors", maxval(abs(list%vectors(:, k) - [0.25_dp, -0.5_dp])) <= 0)
        call check("distances", abs(list%distances(k)**2 - 0.3125_dp) < 1e-15_dp)
        call nearkin_set_box(index, nearkin_box([8.0, 4.0], [.true., .false.]))
        call nearkin_family_search(index, 0.6, list)
        call check("a box of lengths", same(int(list%count), [1, 0, 1]) .and. .not. associated(list%shifts))
    end subroutine periodic_cell
end module search_tests
