! What the Fortran tests share: reports, seeded points, and the double loop that is their oracle.
module checks
    use, intrinsic :: iso_fortran_env, only: dp => real64, int64
    use nearkin, only: nearkin_find_families, nearkin_get_count, nearkin_index, nearkin_list, nearkin_view
    implicit none
    private
    public :: dp, check, refused, scattered, near, lists, same, has_ended

    ! Whether the handle behind a sourced copy has been destroyed. Such a copy does not keep it alive.
    interface has_ended
        module procedure index_has_ended, list_has_ended
    end interface has_ended

    integer, public, protected :: failures = 0
    ! For stat and errmsg.
    integer, public :: stat = 0
    character(len=300), public :: why = ""

contains

    subroutine check(name, passed)
        character(len=*), intent(in) :: name
        logical, intent(in) :: passed

        if (.not. passed) failures = failures + 1
        print "(4a)", "test ", name, " ... ", trim(merge("ok    ", "FAILED", passed))
    end subroutine check

    ! Checks the latest stat and why, and clears them.
    subroutine refused(name, status, words)
        use, intrinsic :: iso_fortran_env, only: int32
        character(len=*), intent(in) :: name, words
        integer(int32), intent(in) :: status

        if (index(why, words) == 0) print "(2a)", "    the message is: ", trim(why)
        call check("refuses "//name, stat == status .and. index(why, words) > 0)
        stat = 0
        why = ""
    end subroutine refused

    ! Points in the unit cube, on a grid of 1/1024 so that both precisions hold them exactly.
    function scattered(axes, n) result(x)
        integer, intent(in) :: axes, n
        real(dp) :: x(axes, n)
        integer(int64) :: state
        integer :: a, i

        state = 2024
        do i = 1, n
            do a = 1, axes
                state = mod(48271*state, 2147483647_int64)
                x(a, i) = real(mod(state, 1024_int64), dp)/1024
            end do
        end do
    end function scattered

    ! Whether point j is within the horizon of point i, as element (j, i).
    function near(x, horizon) result(pairs)
        real(dp), intent(in) :: x(:, :), horizon
        logical :: pairs(size(x, 2), size(x, 2))
        integer :: i, j

        do i = 1, size(x, 2)
            do j = 1, size(x, 2)
                pairs(j, i) = j /= i .and. sum((x(:, j) - x(:, i))**2) <= horizon**2
            end do
        end do
    end function near

    ! Whether row i holds each j of pairs(j, i) once, and nothing else. No pairs at all is a failure.
    logical function lists(view, pairs)
        class(nearkin_view), intent(in) :: view
        logical, intent(in) :: pairs(:, :)
        integer :: times(size(pairs, 1)), i
        integer(int64) :: k

        lists = view%rows == size(pairs, 2) .and. view%entries == count(pairs) .and. any(pairs)
        do i = 1, size(pairs, 2)
            if (.not. lists) return
            times = 0
            do k = view%first(i), view%first(i) + view%count(i) - 1
                times(view%members(k)) = times(view%members(k)) + 1
            end do
            lists = all(times == merge(1, 0, pairs(:, i)))
        end do
    end function lists

    logical function same(found, expected)
        integer, intent(in) :: found(:), expected(:)

        same = size(found) == size(expected)
        if (same) same = all(found == expected)
    end function same

    logical function index_has_ended(copy)
        type(nearkin_index), intent(in) :: copy
        character(len=200) :: message
        integer :: objects, status

        message = ""
        call nearkin_get_count(copy, objects, status, message)
        index_has_ended = index(message, "original has gone") > 0
    end function index_has_ended

    logical function list_has_ended(copy)
        type(nearkin_list), intent(in) :: copy
        character(len=200) :: message
        integer, allocatable :: numfam(:), pointfam(:), nodefam(:)
        integer :: status

        message = ""
        call nearkin_find_families(copy, numfam, pointfam, nodefam, status, message)
        list_has_ended = index(message, "original has gone") > 0
    end function list_has_ended
end module checks
