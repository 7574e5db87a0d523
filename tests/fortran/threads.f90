! OpenMP threads share one index, while each makes, copies and ends lists, and fails calls.
program threads
    use checks, only: check, dp, failures, lists, near, scattered
    use nearkin, only: nearkin_create, nearkin_family_search, nearkin_index, nearkin_insert, nearkin_list
    implicit none
    type(nearkin_index) :: shared
    logical :: pairs(20, 20), good
    integer :: round

    pairs = near(scattered(3, 20), 0.5_dp)
    call nearkin_create(shared, threads=1)
    call nearkin_insert(shared, scattered(3, 20))
    good = .true.
    !$omp parallel do num_threads(4) reduction(.and.:good)
    do round = 1, 8000
        good = works(round) .and. good
    end do
    call check("threads share an index", good)
    if (failures > 0) error stop 1

contains

    logical function works(round)
        integer, intent(in) :: round
        type(nearkin_index) :: mine
        type(nearkin_list) :: list, copy
        character(len=200) :: why, words
        integer :: stat

        mine = shared
        call nearkin_family_search(mine, 0.5, list)
        copy = list
        call nearkin_family_search(mine, -round, list, stat, why)
        write (words, "(a,i0,a)") "horizon is ", -round, ".0;"
        works = lists(copy, pairs) .and. index(why, trim(words)) > 0
    end function works
end program threads
