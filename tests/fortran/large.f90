! Families with more members than 32 bits can count are refused, before any memory is taken for them.
program large
    use, intrinsic :: iso_fortran_env, only: int32, int64
    use checks, only: check, failures, refused, scattered, stat, why
    use nearkin, only: NEARKIN_LIMIT_EXCEEDED, nearkin_fill_families, nearkin_find_families
    implicit none
    ! All are neighbours, and n(n - 1) is just above 2**31.
    integer, parameter :: n = 46342
    integer(int32), allocatable :: numfam(:), pointfam(:), nodefam(:)
    integer(int64), allocatable :: offsets(:)
    integer(int64) :: needed

    call nearkin_find_families(scattered(3, n), 2, numfam, pointfam, nodefam, stat=stat, errmsg=why)
    call refused("offsets past 32 bits", NEARKIN_LIMIT_EXCEEDED, "pointfam needs 64 bits")
    allocate (numfam(n), offsets(n), nodefam(n))
    call nearkin_fill_families(scattered(3, n), 2, numfam, offsets, nodefam, needed=needed, stat=stat)
    call check("needed counts past 32 bits", needed == n*(n - 1_int64))
    if (failures > 0) error stop 1
end program large
