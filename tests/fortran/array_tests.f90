! Arrays as solvers have them: either way round, sections, parts of derived types, empty, ambiguous.
module array_tests
    use, intrinsic :: iso_fortran_env, only: int64, sp => real32
    use checks, only: check, dp, lists, near, refused, same, scattered, stat, why
    use nearkin, only: NEARKIN_AXES_FIRST, NEARKIN_AXES_LAST, NEARKIN_INVALID_ARGUMENT, nearkin_create, &
        nearkin_family_search, nearkin_find_families, nearkin_get_ids, nearkin_get_objects, &
        nearkin_index, nearkin_insert, nearkin_list, nearkin_query_range, nearkin_remove, &
        nearkin_search, nearkin_update
    implicit none
    private
    public :: test_arrays

    integer, parameter :: n = 60
    real(dp), parameter :: horizon = 0.3_dp

    type :: atom
        integer :: tag = -1, id = 0
        real(dp) :: mass = -1, radius = 0
    end type atom

contains

    subroutine test_arrays()
        real(dp) :: x(3, n), big(7, 2*n)
        type(atom) :: cells(3, n)

        x = scattered(3, n)
        big = -1
        big(1:5:2, 2::2) = x
        cells%radius = x
        call finds("x(3,n)", x, x)
        call finds("coord(n,3)", transpose(x), x)
        call finds("every other element", big(1:5:2, 2::2), x)
        call finds("a reversed section", x(3:1:-1, n:1:-1), x(:, n:1:-1))
        call finds("a part of a derived type", cells%radius, x)
        call finds("two axes", x(:2, :), x(:2, :), 2)
        call finds("one axis, last", transpose(x(:1, :)), x(:1, :), 1)
        call sizes_and_ids(x)
        call ambiguous_shapes()
        call empty_arrays()
    end subroutine test_arrays

    subroutine finds(name, given, x, dimension)
        character(len=*), intent(in) :: name
        real(dp), intent(in) :: given(:, :), x(:, :)
        integer, intent(in), optional :: dimension
        type(nearkin_index) :: index
        type(nearkin_list) :: list

        call nearkin_create(index, dimension)
        call nearkin_insert(index, given)
        call nearkin_family_search(index, horizon, list)
        call check(name, lists(list, near(x, horizon)))
        call nearkin_update(index, real(given/2, sp))
        call nearkin_family_search(index, horizon, list)
        call check(name//", updated in real32", lists(list, near(x/2, horizon)))
    end subroutine finds

    subroutine sizes_and_ids(x)
        real(dp), intent(in) :: x(3, n)
        type(atom), target :: atoms(n)
        real(dp), pointer :: radius(:)
        real(dp), allocatable :: centres(:, :), radii(:), widths(:, :)
        integer, allocatable :: ids(:)
        type(nearkin_index) :: index
        integer :: i

        atoms%id = [(10*i, i=1, n)]
        atoms%radius = x(1, :)
        call nearkin_create(index)
        call nearkin_insert(index, transpose(x), atoms%id, radii=atoms%radius, half_widths=transpose(x/4))
        call nearkin_get_ids(index, ids)
        call nearkin_get_objects(index, centres, radii, widths)
        call check("ids from a derived type", same(ids, [(10*i, i=1, n)]))
        call check("radii from a derived type", maxval(abs(radii - x(1, :))) <= 0)
        call check("half widths lie as positions do", maxval(abs(widths - x/4) + abs(centres - x)) <= 0)
        atoms%radius = x(2, :)
        radius => atoms(n:1:-1)%radius
        call nearkin_update(index, x, radii=radius)
        call nearkin_get_objects(index, radii=radii)
        call check("radii through a pointer", maxval(abs(radii - x(2, n:1:-1))) <= 0)
        call nearkin_update(index, x(:, 5:6), [30_int64, 10_int64], half_widths=x(:, 1:3:2))
        call nearkin_get_objects(index, [10, 30], centres, half_widths=widths)
        call check("an update by id", maxval(abs(centres - x(:, [6, 5])) + abs(widths - x(:, [3, 1]))) <= 0)
        call nearkin_remove(index, atoms(3:)%id)
        call nearkin_get_ids(index, ids)
        call check("a removal", same(ids, [10, 20]))
    end subroutine sizes_and_ids

    subroutine ambiguous_shapes()
        ! By columns, the first two points touch; by rows, the last two.
        real(dp), parameter :: x(3, 3) = reshape([0, 5, 5, 0, 5, 5, 0, 9, 9], [3, 3])
        integer, allocatable :: numfam(:), pointfam(:), nodefam(:)
        type(nearkin_index) :: index
        type(nearkin_list) :: list
        integer :: rows, columns

        do rows = 1, 3
            do columns = max(1, 3 - rows), 3
                call nearkin_find_families(x(:rows, :columns), 1, numfam, pointfam, nodefam, stat=stat, errmsg=why)
                call refused("a small shape with no handle", NEARKIN_INVALID_ARGUMENT, "can be read both ways")
            end do
        end do
        call nearkin_find_families(x, 1, numfam, pointfam, nodefam, layout=NEARKIN_AXES_FIRST)
        call check("x(3,3) by columns", same(nodefam, [2, 1]))
        call nearkin_find_families(x, 1, numfam, pointfam, nodefam, layout=NEARKIN_AXES_LAST)
        call check("x(3,3) by rows", same(nodefam, [3, 2]))

        call nearkin_create(index)
        call nearkin_insert(index, x, stat=stat, errmsg=why)
        call refused("x(3,3)", NEARKIN_INVALID_ARGUMENT, "shape (3,3), which can be read both ways")
        call nearkin_insert(index, x(:2, :), layout=NEARKIN_AXES_FIRST, stat=stat, errmsg=why)
        call refused("a layout that does not fit", NEARKIN_INVALID_ARGUMENT, "first extent counts the axes, and must be 3")
        call nearkin_insert(index, x(2:, :))
        call nearkin_family_search(index, 1, list)
        call check("the index's dimension settles (2,3)", same(int(list%count), [1, 1]))

        call nearkin_create(index, dimension=2, layout=NEARKIN_AXES_LAST)
        call nearkin_insert(index, x(2:, 2:))
        call nearkin_family_search(index, 1, list)
        call check("the index's layout settles (2,2)", same(int(list%count), [1, 1]))
    end subroutine ambiguous_shapes

    subroutine empty_arrays()
        real(dp) :: x(3, 0), radii(0)
        integer, allocatable :: ids(:)
        type(nearkin_index) :: index
        type(nearkin_list) :: list
        type(nearkin_search) :: search

        call nearkin_create(index)
        call nearkin_get_ids(index, ids)
        call nearkin_insert(index, x, ids, radii, x)
        call nearkin_update(index, transpose(x))
        call nearkin_remove(index, ids)
        search%horizons = radii
        call nearkin_family_search(index, search, list)
        call check("an empty index", list%rows + size(list%members) + size(list%count) + size(ids) == 0)
        call nearkin_insert(index, scattered(3, 1))
        call nearkin_query_range(index, x, 1.0, list)
        call check("no queries", list%rows == 0)
        call nearkin_family_search(index, 1.0, list)
        call check("an empty row", size(list%row(1)) == 0)
    end subroutine empty_arrays
end module array_tests
