! Runs every test. With an argument, it makes a call that fails without stat.
program main
    use array_tests, only: test_arrays
    use checks, only: failures, scattered
    use error_tests, only: test_errors
    use lifetime_tests, only: test_lifetimes
    use nearkin, only: nearkin_find_families
    use ownership_tests, only: test_ownership
    use peridynamics_tests, only: test_peridynamics
    use search_tests, only: test_searches
    use textbook_tests, only: test_textbook
    implicit none
    integer, allocatable :: numfam(:), pointfam(:), nodefam(:)

    if (command_argument_count() > 0) then
        call nearkin_find_families(scattered(3, 5), -1.0, numfam, pointfam, nodefam)
        stop
    end if
    call test_textbook()
    call test_arrays()
    call test_searches()
    call test_errors()
    call test_ownership()
    call test_lifetimes()
    call test_peridynamics()
    if (failures > 0) error stop 1
end program main
