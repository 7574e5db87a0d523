! The Fortran call that is timed, with arrays that C++ can read.
module textbook
    use, intrinsic :: iso_c_binding, only: c_double, c_int32_t, c_loc, c_ptr
    use nearkin, only: nearkin_fill_families, nearkin_find_families
    implicit none
    private
    public :: textbook_search, textbook_discard, textbook_arrays

    integer(c_int32_t), allocatable, target :: numfam(:), pointfam(:), nodefam(:)

contains

    ! Fills the arrays of the last search if there are any, and else allocates them.
    subroutine textbook_search(n, x, horizon) bind(c)
        integer(c_int32_t), value, intent(in) :: n
        real(c_double), intent(in) :: x(3, n)
        real(c_double), value, intent(in) :: horizon

        if (allocated(nodefam)) then
            call nearkin_fill_families(x, horizon, numfam, pointfam, nodefam, threads=1)
        else
            call nearkin_find_families(x, horizon, numfam, pointfam, nodefam, threads=1)
        end if
    end subroutine textbook_search

    subroutine textbook_discard() bind(c)
        if (allocated(nodefam)) deallocate (numfam, pointfam, nodefam)
    end subroutine textbook_discard

    subroutine textbook_arrays(count, first, members) bind(c)
        type(c_ptr), intent(out) :: count, first, members

        count = c_loc(numfam)
        first = c_loc(pointfam)
        members = c_loc(nodefam)
    end subroutine textbook_arrays
end module textbook
