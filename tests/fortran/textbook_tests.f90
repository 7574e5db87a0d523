! The three arrays and the padded table, against the textbook's double loop.
module textbook_tests
    use, intrinsic :: iso_fortran_env, only: int32, int64, sp => real32
    use checks, only: check, dp, refused, same, stat, why
    use nearkin, only: NEARKIN_CSR, NEARKIN_HALF, NEARKIN_LIMIT_EXCEEDED, NEARKIN_SORTED, nearkin_box, &
        nearkin_create, nearkin_family_search, nearkin_fill_families, nearkin_fill_table, &
        nearkin_find_families, nearkin_find_table, nearkin_index, nearkin_insert, nearkin_list, &
        nearkin_search
    implicit none
    private
    public :: test_textbook

    integer, parameter :: n = 9*8*7
    real(dp), parameter :: dx = 0.001_dp, delta = 3.015_dp*dx
    real(dp) :: coord(n, 3)
    ! The double loop's arrays, as the paper names them.
    integer :: nfmem(n), indx(n), fmem(122*n), total

contains

    subroutine test_textbook()
        integer :: i

        do i = 0, n - 1
            coord(i + 1, :) = dx*([mod(i, 9), mod(i/9, 8), i/72] - 3.5_dp)
        end do
        call single_precision()
        call double_precision()
        call fixed_arrays()
        call tables()
        call from_a_list()
        call with_options()
    end subroutine test_textbook

    subroutine double_loop(within)
        logical, intent(in) :: within(n, n)
        integer :: i, j

        total = 0
        do i = 1, n
            indx(i) = total + 1
            do j = 1, n
                if (j == i .or. .not. within(j, i)) cycle
                total = total + 1
                fmem(total) = j
            end do
            nfmem(i) = total + 1 - indx(i)
        end do
    end subroutine double_loop

    logical function agree(numfam, pointfam, nodefam)
        integer, intent(in) :: numfam(:), pointfam(:), nodefam(:)

        agree = same(numfam, nfmem) .and. same(pointfam, indx) .and. same(nodefam, fmem(:total))
    end function agree

    subroutine single_precision()
        real(sp) :: x(n, 3)
        logical, allocatable :: within(:, :)
        integer, allocatable :: numfam(:), pointfam(:), nodefam(:)
        integer :: i

        x = real(coord, sp)
        allocate (within(n, n))
        do i = 1, n
            within(:, i) = sqrt((x(:, 1) - x(i, 1))**2 + (x(:, 2) - x(i, 2))**2 + &
                                (x(:, 3) - x(i, 3))**2) <= real(delta, sp)
        end do
        call double_loop(within)
        call nearkin_find_families(x, real(delta, sp), numfam, pointfam, nodefam)
        call check("real32 coord(n,3) gives the loop's arrays", agree(numfam, pointfam, nodefam))
        call nearkin_find_families(transpose(x), real(delta, sp), numfam, pointfam, nodefam)
        call check("real32 x(3,n) gives the loop's arrays", agree(numfam, pointfam, nodefam))
    end subroutine single_precision

    subroutine double_precision()
        logical, allocatable :: within(:, :)
        integer, allocatable :: numfam(:), pointfam(:), nodefam(:)
        integer(int32), allocatable :: short_count(:), short_members(:)
        integer(int64), allocatable :: long_count(:), long_first(:), long_members(:)
        integer :: i

        allocate (within(n, n))
        do i = 1, n
            within(:, i) = sqrt((coord(:, 1) - coord(i, 1))**2 + (coord(:, 2) - coord(i, 2))**2 + &
                                (coord(:, 3) - coord(i, 3))**2) <= delta
        end do
        call double_loop(within)
        call nearkin_find_families(coord, delta, numfam, pointfam, nodefam)
        call check("real64 coord(n,3) gives the loop's arrays", agree(numfam, pointfam, nodefam))
        call check("an inner point has the paper's 122 members", maxval(numfam) == 122)
        call nearkin_find_families(transpose(coord), delta, numfam, pointfam, nodefam, threads=2)
        call check("real64 x(3,n) gives the loop's arrays", agree(numfam, pointfam, nodefam))
        call nearkin_find_families(coord, delta, short_count, long_first, short_members)
        call check("offsets of 64 bits", agree(int(short_count), int(long_first), int(short_members)))
        call nearkin_find_families(coord, 3.015d-3, long_count, long_first, long_members)
        call check("all of 64 bits", agree(int(long_count), int(long_first), int(long_members)))
    end subroutine double_precision

    ! Declared as the textbook's programs declare them, with room to spare.
    subroutine fixed_arrays()
        integer, allocatable :: numfam(:, :), pointfam(:, :), nodefam(:, :)
        integer :: needed
        character(len=40) :: words

        allocate (numfam(2, n + 1), pointfam(n + 2, 1), nodefam(total + 1, 1), source=-7)
        call nearkin_fill_families(coord, delta, numfam(1, :), pointfam(:, 1), nodefam(:total - 1, 1), &
                                   needed=needed, stat=stat, errmsg=why)
        write (words, "(i0,a,i0,a)") total - 1, ", but ", total, " is needed"
        call refused("a short nodefam", NEARKIN_LIMIT_EXCEEDED, "size(nodefam) is "//trim(words))
        call check("and says what is needed", needed == total)
        call nearkin_fill_families(coord, delta, numfam(1, :), pointfam(:, 1), nodefam(:0, 1), stat=stat, errmsg=why)
        call refused("an empty nodefam", NEARKIN_LIMIT_EXCEEDED, "size(nodefam) is 0")
        call nearkin_fill_families(coord, delta, numfam(1, :9), pointfam(:, 1), nodefam(:, 1), stat=stat, errmsg=why)
        call refused("a short numfam", NEARKIN_LIMIT_EXCEEDED, "size(numfam) is 9, but 504")
        call nearkin_fill_families(coord, delta, numfam(1, :), pointfam(:9, 1), nodefam(:, 1), stat=stat, errmsg=why)
        call refused("a short pointfam", NEARKIN_LIMIT_EXCEEDED, "size(pointfam) is 9, but 504")
        call check("a refusal writes nothing", all(numfam == -7) .and. all(pointfam == -7) .and. all(nodefam == -7))

        call nearkin_fill_families(coord, nearkin_search(delta, NEARKIN_CSR), numfam(1, :), pointfam(:, 1), nodefam(:, 1))
        call check("fixed arrays are filled", agree(numfam(1, :n), pointfam(:n, 1), nodefam(:total, 1)))
        call check("pointfam gets the end of the last family", pointfam(n + 1, 1) == total + 1)
        call check("and no further", all([numfam(2, :), numfam(1, n + 1), pointfam(n + 2, :), nodefam(total + 1, :)] == -7))
        pointfam = -7
        call nearkin_fill_families(coord, delta, numfam(1, :), pointfam(:n, 1), nodefam(:, 1))
        call check("a pointfam with no room for the end", same(pointfam(:, 1), [indx, -7, -7]))
        pointfam = -7
        call nearkin_fill_families(coord(:0, :), delta, numfam(1, :), pointfam(:, 1), nodefam(:, 1))
        call check("with no points, the end is 1", same(pointfam(:2, 1), [1, -7]))
    end subroutine fixed_arrays

    logical function table_agrees(count, neighbors)
        integer, intent(in) :: count(:), neighbors(:, :)

        table_agrees = same(count, nfmem) .and. same(pack(neighbors, neighbors /= 0), fmem(:total))
        if (table_agrees) table_agrees = all(neighbors(1, :) == fmem(indx))
    end function table_agrees

    subroutine tables()
        integer, allocatable :: count(:), neighbors(:, :), roomy(:, :)
        integer :: needed

        call nearkin_find_table(coord, delta, count, neighbors)
        call check("a new table", table_agrees(count, neighbors) .and. size(neighbors, 1) == 122)
        allocate (roomy(130, n + 1), source=-7)
        call nearkin_fill_table(real(coord, sp), delta, count, roomy)
        call check("a fixed table", table_agrees(count, roomy(:, :n)) .and. all(roomy(:, n + 1) == -7))
        call nearkin_fill_table(coord, delta, count, roomy(:121, :), needed=needed, stat=stat, errmsg=why)
        call refused("a narrow table", NEARKIN_LIMIT_EXCEEDED, "size(neighbors,1) is 121, but 122")
        call check("and says what width is needed", needed == 122)
        call nearkin_fill_table(coord, delta, count, roomy(:, :n - 1), stat=stat, errmsg=why)
        call refused("a short table", NEARKIN_LIMIT_EXCEEDED, "size(neighbors,2) is 503, but 504")
        call nearkin_find_table(coord, 0.0, count, neighbors)
        call check("a table with no members", all(count == 0) .and. all(shape(neighbors) == [0, n]))
    end subroutine tables

    subroutine from_a_list()
        type(nearkin_index) :: index
        type(nearkin_list) :: list
        integer, allocatable :: numfam(:), pointfam(:), nodefam(:), neighbors(:, :)
        integer(int64) :: wide(n + 1)

        call nearkin_create(index)
        call nearkin_insert(index, coord)
        call nearkin_family_search(index, nearkin_search(delta, NEARKIN_SORTED + NEARKIN_CSR), list)
        call check("a sorted CSR list is the arrays", agree(int(list%count), int(list%first(:n)), int(list%members)))
        call check("and first has its end", list%first(n + 1) == total + 1)
        call nearkin_find_families(list, numfam, pointfam, nodefam)
        call check("a list into new arrays", agree(numfam, pointfam, nodefam))
        call nearkin_family_search(index, nearkin_search(delta, NEARKIN_SORTED), list)
        nodefam = 0
        wide = 0
        call nearkin_fill_families(list, numfam, wide, nodefam)
        call check("a list into fixed arrays", agree(numfam, int(wide(:n)), nodefam) .and. wide(n + 1) == total + 1)
        call nearkin_find_table(list, numfam, neighbors)
        call check("a list into a new table", table_agrees(numfam, neighbors))
        neighbors = -7
        call nearkin_fill_table(list, numfam, neighbors)
        call check("a list into a fixed table", table_agrees(numfam, neighbors))
    end subroutine from_a_list

    subroutine with_options()
        integer, allocatable :: numfam(:), pointfam(:), nodefam(:)

        call nearkin_find_families(coord, nearkin_search(delta, NEARKIN_HALF), numfam, pointfam, nodefam)
        call check("half families", 2*size(nodefam) == total .and. numfam(n) == 0)
        call nearkin_find_families(coord, delta, numfam, pointfam, nodefam, box=nearkin_box(dx*[9, 8, 7]))
        call check("in a periodic box every family is whole", size(numfam) == n .and. all(numfam == 122))
        call nearkin_find_families(coord(:0, :), delta, numfam, pointfam, nodefam)
        call check("no points", size(numfam) + size(pointfam) + size(nodefam) == 0)
    end subroutine with_options
end module textbook_tests
