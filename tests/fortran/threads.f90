! OpenMP threads share one index, while each makes, copies and ends lists, and fails calls.
! Then each way of giving a thread its own list.
program threads
    use, intrinsic :: iso_fortran_env, only: compiler_version
    use checks, only: check, dp, failures, has_ended, lists, near, scattered
    use nearkin, only: nearkin_create, nearkin_destroy, nearkin_family_search, nearkin_index, nearkin_insert, &
        nearkin_list, nearkin_list_destroy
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
    call a_list_in_a_block()
    call private_variables()
    call a_firstprivate_index()
    if (index(compiler_version(), "Intel") == 0) then
        call a_firstprivate_list()
    else
        print "(a)", "test a firstprivate list ... ignored, left out: ifx gives all threads the same list"
    end if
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

    ! The form that the manual shows. Each list ends with its block.
    subroutine a_list_in_a_block()
        type(nearkin_list), allocatable :: borrowed
        logical :: is_right
        integer :: k

        is_right = .true.
        !$omp parallel do num_threads(4) reduction(.and.:is_right)
        do k = 1, 100
            block
                type(nearkin_list) :: list

                call nearkin_family_search(shared, 0.5, list)
                is_right = lists(list, pairs) .and. is_right
                if (k == 100) allocate (borrowed, source=list)
            end block
        end do
        call check("a list in a block", is_right)
        call check("and it ends with the block", has_ended(borrowed))
    end subroutine a_list_in_a_block

    ! gfortran does not initialize private copies. The first turn makes them of unused variables,
    ! and the later ones of variables that are in use, which must come to no harm.
    subroutine private_variables()
        type(nearkin_index) :: index
        type(nearkin_list) :: list
        logical :: is_right
        integer :: turn, k

        is_right = .true.
        do turn = 1, 20
            !$omp parallel do num_threads(4) private(index, list) reduction(.and.:is_right)
            do k = 1, 100
                call nearkin_create(index, threads=1)
                call nearkin_insert(index, scattered(3, 20))
                call nearkin_family_search(index, 0.5, list)
                is_right = lists(list, pairs) .and. is_right
                if (mod(turn, 3) == 0) call nearkin_destroy(index)
                if (mod(turn, 3) == 0) call nearkin_list_destroy(list)
            end do
            if (turn > 1) is_right = lists(list, near(scattered(3, 20), 0.75_dp)) .and. is_right
            if (turn == 1) index = shared
            call nearkin_family_search(index, 0.75, list)
        end do
        call check("a private index and list", is_right)
    end subroutine private_variables

    subroutine a_firstprivate_index()
        type(nearkin_index) :: index
        logical :: is_right

        index = shared
        is_right = .true.
        !$omp parallel num_threads(4) firstprivate(index) reduction(.and.:is_right)
        is_right = finds_the_pairs(index)
        !$omp end parallel
        call check("a firstprivate index", is_right)
        call check("leaves the original its objects", finds_the_pairs(index))
    end subroutine a_firstprivate_index

    logical function finds_the_pairs(index)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list) :: list

        call nearkin_family_search(index, 0.5, list)
        finds_the_pairs = lists(list, pairs)
    end function finds_the_pairs

    subroutine a_firstprivate_list()
        type(nearkin_list) :: list
        logical :: wide(20, 20), is_right
        integer :: k

        call nearkin_family_search(shared, 0.75, list)
        wide = near(scattered(3, 20), 0.75_dp)
        is_right = .true.
        !$omp parallel num_threads(4) firstprivate(list) reduction(.and.:is_right)
        is_right = lists(list, wide)
        !$omp do
        do k = 1, 100
            call nearkin_family_search(shared, 0.5, list)
            is_right = lists(list, pairs) .and. is_right
        end do
        call nearkin_list_destroy(list)
        !$omp end parallel
        call check("a firstprivate list", is_right)
        call check("leaves the original its rows", lists(list, wide))
    end subroutine a_firstprivate_list
end program threads
