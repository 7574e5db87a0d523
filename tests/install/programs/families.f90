! Prints "VERSION: 0 2", the family of the second point of a row, counted from 0.
program families
    use, intrinsic :: iso_fortran_env, only: real64
    use nearkin, only: nearkin_fill_families, nearkin_version
    implicit none

    real(real64) :: x(3, 4)
    integer :: numfam(4), pointfam(4), nodefam(12)

    x = 0
    x(1, :) = [0, 1, 2, 9]
    call nearkin_fill_families(x, 1.5_real64, numfam, pointfam, nodefam)
    print "(2a,*(1x,i0))", nearkin_version(), ":", nodefam(pointfam(2):pointfam(3) - 1) - 1
end program families
