! Bad input sets stat, and a message that counts from 1.
module error_tests
    use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
    use, intrinsic :: iso_fortran_env, only: int64
    use checks, only: check, dp, lists, near, refused, scattered, stat, why
    use nearkin, only: NEARKIN_ON_DEVICE, &
        INVALID => NEARKIN_INVALID_ARGUMENT, NEARKIN_LIMIT_EXCEEDED, NEARKIN_OK, &
        NEARKIN_OUT_OF_MEMORY, NEARKIN_ROW_RANGE, NEARKIN_SHAPE_BOX, nearkin_box, nearkin_create, &
        nearkin_family_search, nearkin_find_families, nearkin_index, nearkin_insert, nearkin_list, &
        nearkin_query_range, nearkin_remove, nearkin_search, nearkin_set_box
    implicit none
    private
    public :: test_errors

contains

    subroutine test_errors()
        type(nearkin_index) :: index
        type(nearkin_list) :: list
        real(dp) :: x(3, 5)

        x = scattered(3, 5)
        call nearkin_insert(index, x, stat=stat, errmsg=why)
        call refused("an index that was never created", INVALID, "nearkin_insert: index has not been created")
        call nearkin_create(index, dimension=4, stat=stat, errmsg=why)
        call refused("four dimensions", INVALID, "dimension is 4")
        call nearkin_create(index, threads=1.5, stat=stat, errmsg=why)
        call refused("a real for an integer", INVALID, "threads must be an integer")
        call nearkin_create(index, device=-2, stat=stat, errmsg=why)
        call refused("a negative device", INVALID, "device is -2")
        stat = -1
        why = "untouched"
        call nearkin_create(index, stat=stat, errmsg=why)
        call check("success clears stat and leaves errmsg", stat == NEARKIN_OK .and. why == "untouched")

        call bad_objects(index, x)
        call nearkin_insert(index, x)
        call nearkin_family_search(index, 2, list)
        call bad_searches(index, list)
        call nearkin_family_search(index, nearkin_search(2, NEARKIN_ON_DEVICE), list, stat, why)
        call refused("a list on a device", INVALID, "raw layer")
        call check("refusals leave the list", lists(list, near(x, 2.0_dp)))
        call bad_boxes(index)

        call nearkin_create(index, memory_limit=1000)
        call nearkin_insert(index, scattered(3, 200))
        call nearkin_family_search(index, 2, list, stat, why)
        call refused("a result above memory_limit", NEARKIN_OUT_OF_MEMORY, "memory_limit")
        call check("and leaves the list whole or empty", size(list%count) == list%rows .and. sum(list%count) == list%entries)
    end subroutine test_errors

    subroutine bad_objects(index, x)
        type(nearkin_index), intent(inout) :: index
        real(dp), intent(in) :: x(3, 5)
        real(dp) :: bad(3, 5)
        type(nearkin_list) :: list
        integer, allocatable :: numfam(:), pointfam(:), nodefam(:)

        bad = x
        bad(2, 4) = ieee_value(x(1, 1), ieee_quiet_nan)
        call nearkin_insert(index, bad, stat=stat, errmsg=why)
        call refused("a NaN", INVALID, "object 4: y is NaN")
        call nearkin_insert(index, bad, [10, 20, 30, 40, 50], stat=stat, errmsg=why)
        call refused("a NaN with an id", INVALID, "object 4 (id 40): y")
        call nearkin_query_range(index, bad, 1, list, stat=stat, errmsg=why)
        call refused("a NaN in a query", INVALID, "query 4: y")
        call nearkin_find_families(bad, 1, numfam, pointfam, nodefam, stat=stat, errmsg=why)
        call refused("a NaN with no handle", INVALID, "nearkin_find_families: objects: object 4")
        call check("and allocates nothing", .not. (allocated(numfam) .or. allocated(nodefam)))
        call nearkin_insert(index, x, [1, 7, 3, 4, 7], stat=stat, errmsg=why)
        call refused("a repeated id", INVALID, "ids(5) is 7, a repeated id: so is ids(2)")
        call nearkin_insert(index, x(:, :2), [1_int64, 2_int64**32 + 2], stat=stat, errmsg=why)
        call refused("an id past 32 bits", NEARKIN_LIMIT_EXCEEDED, "ids(2) is 4294967298")
        call nearkin_remove(index, [-2_int64**32], stat, why)
        call refused("removing an id past 32 bits", NEARKIN_LIMIT_EXCEEDED, "ids(1) is -4294967296")
        call nearkin_insert(index, x, [1, 2], stat=stat, errmsg=why)
        call refused("too few ids", INVALID, "ids has the shape (2); it must be (5)")
        call nearkin_insert(index, x, radii=x(1, :4), stat=stat, errmsg=why)
        call refused("too few radii", INVALID, "radii has the shape (4); it must be (5)")
        call nearkin_insert(index, x, half_widths=transpose(x), stat=stat, errmsg=why)
        call refused("half widths the other way round", INVALID, "(5,3); it must be (3,5)")
        call nearkin_insert(index, x(:2, :), stat=stat, errmsg=why)
        call refused("too few axes", INVALID, "x has the shape (2,5)")
        call nearkin_insert(index, x, layout=3, stat=stat, errmsg=why)
        call refused("an unknown layout", INVALID, "layout is 3")
    end subroutine bad_objects

    subroutine bad_searches(index, list)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list), intent(inout) :: list
        type(nearkin_search) :: search

        call nearkin_family_search(index, "near", list, stat, why)
        call refused("a horizon that is no number", INVALID, "horizon must be a number")
        search%horizons = [1, 1, 1, 1]
        call fails("too few horizons", "horizons has the shape (4); it must be (5)")
        search%horizons = [1, 1, -1, 1, 1]
        call fails("a negative horizon", "horizons(3) is -1")
        search%types = [1, 1, 1, 1, 1]
        call fails("types alone", "must be set together")
        search%types = [1, 1, 1, 0, 1]
        search%type_horizons = reshape([1], [1, 1])
        call fails("a type of 0", "types(4) is 0")
        search%types = [1, 1, 1, 1, 1]
        search%type_horizons = reshape([1, 2, 3, 1], [2, 2])
        call fails("an asymmetric table", "3.0 for types 2 and 1")
        search%excluded = reshape([1, 2, 3], [3, 1])
        call fails("triples to exclude", "excluded has the shape (3,1); it must be (2,1)")
        search%excluded = reshape([1, 2, 3, 9], [2, 2])
        call fails("an unknown id to exclude", "excluded pair 2 is [3, 9]")
        search%shape = NEARKIN_SHAPE_BOX
        search%semi_axes = [1, 1]
        call fails("too few semi-axes", "semi_axes has the shape (2); it must be (3)")
        search%shape = NEARKIN_SHAPE_BOX
        search%orientation = reshape([1, 0, 0, 0, 1, 0, 0, 1, 0], [3, 3])
        call fails("a skewed orientation", "vectors 2 and 3")
        search%first_row = 0
        call fails("row 0", "first_row is 0; rows count from 1")
        search%first_row = 2
        call fails("a first row without its flag", "first_row is 2")
        search%flags = NEARKIN_ROW_RANGE
        search%first_row = 5
        search%row_count = 2
        call fails("rows past the end", "first_row 5 and row_count 2")
    contains
        subroutine fails(name, words)
            character(len=*), intent(in) :: name, words

            call nearkin_family_search(index, search, list, stat, why)
            call refused(name, INVALID, words)
            search = nearkin_search()
        end subroutine fails
    end subroutine bad_searches

    subroutine bad_boxes(index)
        type(nearkin_index), intent(inout) :: index

        call nearkin_set_box(index, nearkin_box([1.0, 1.0]), stat, why)
        call refused("a box of two axes", INVALID, "cell has the shape (2,2); it must be (3,3)")
        call nearkin_set_box(index, nearkin_box([1.0, 1.0, 1.0], [.true.]), stat, why)
        call refused("too few periodic flags", INVALID, "periodic has the shape (1)")
        call nearkin_set_box(index, nearkin_box([1.0, 0.0, 1.0]), stat, why)
        call refused("a flat box", INVALID, "vector 2")
    end subroutine bad_boxes
end module error_tests
