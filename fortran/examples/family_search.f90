! The families of a peridynamic cube: first by the textbook's double loop, then by the one call that
! replaces it. The two leave the same arrays.
!
!     family_search_fortran [POINTS_PER_SIDE]
program family_search
    use, intrinsic :: iso_fortran_env, only: dp => real64, int64
    use nearkin, only: nearkin_fill_families
    implicit none

    integer, parameter :: maxfam = 122
    real(dp), parameter :: dx = 0.001_dp, delta = 3.015_dp*dx
    real(dp), allocatable :: coord(:, :)
    integer, allocatable :: numfam(:), pointfam(:), nodefam(:), expected(:)
    integer :: side, totnode, i, j, k
    real(dp) :: start, loop_seconds, call_seconds

    side = points_per_side()
    totnode = side**3
    allocate (coord(totnode, 3), numfam(totnode), pointfam(totnode), nodefam(maxfam*totnode))
    do i = 0, totnode - 1
        coord(i + 1, :) = dx*[mod(i, side), mod(i/side, side), i/side**2]
    end do
    nodefam = 0

    ! Before.
    start = now()
    k = 0
    do i = 1, totnode
        pointfam(i) = k + 1
        do j = 1, totnode
            if (j /= i .and. sqrt(sum((coord(j, :) - coord(i, :))**2)) <= delta) then
                k = k + 1
                nodefam(k) = j
            end if
        end do
        numfam(i) = k + 1 - pointfam(i)
    end do
    loop_seconds = now() - start

    expected = [numfam, pointfam, nodefam]
    numfam = 0
    pointfam = 0
    nodefam = 0

    ! After.
    start = now()
    call nearkin_fill_families(coord, delta, numfam, pointfam, nodefam)
    call_seconds = now() - start

    print "(a,i0)", "points: ", totnode
    print "(a,i0)", "bonds: ", sum(numfam)
    print "(a,i0)", "differences: ", count([numfam, pointfam, nodefam] /= expected)
    print "(a,f9.2,a)", "double loop:", 1000*loop_seconds, " ms"
    print "(a,f9.2,a)", "nearkin:    ", 1000*call_seconds, " ms"

contains

    integer function points_per_side() result(points)
        character(len=20) :: argument
        integer :: stat

        points = 24
        if (command_argument_count() == 0) return
        call get_command_argument(1, argument)
        read (argument, "(i20)", iostat=stat) points
        if (stat /= 0 .or. points < 2 .or. points > 100) error stop "points per side must be 2 to 100"
    end function points_per_side

    real(dp) function now()
        integer(int64) :: ticks, rate

        call system_clock(ticks, rate)
        now = real(ticks, dp)/real(rate, dp)
    end function now
end program family_search
