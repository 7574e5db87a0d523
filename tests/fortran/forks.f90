! A child can use handles, although another thread was copying one at the fork.
program forks
    use, intrinsic :: iso_c_binding, only: c_int
    use checks, only: check, dp, failures, lists, near, scattered
    use nearkin, only: nearkin_create, nearkin_family_search, nearkin_index, nearkin_insert, nearkin_list
    implicit none

    interface
        integer(c_int) function fork() bind(c)
            import :: c_int
            implicit none
        end function fork

        integer(c_int) function waitpid(child, status, options) bind(c)
            import :: c_int
            implicit none
            integer(c_int), value, intent(in) :: child, options
            integer(c_int), intent(out) :: status
        end function waitpid

        integer(c_int) function alarm(seconds) bind(c)
            import :: c_int
            implicit none
            integer(c_int), value, intent(in) :: seconds
        end function alarm

        subroutine exit_at_once(status) bind(c, name="_exit")
            import :: c_int
            implicit none
            integer(c_int), value, intent(in) :: status
        end subroutine exit_at_once
    end interface

    type(nearkin_index) :: idle, busy
    logical :: good, is_over

    call nearkin_create(busy)
    call nearkin_create(idle, threads=1)
    call nearkin_insert(idle, scattered(3, 20))
    is_over = .false.
    !$omp parallel sections num_threads(2)
    call fork_repeatedly()
    !$omp section
    call copy_until_it_is_over()
    !$omp end parallel sections
    call check("a child uses handles after a fork beside a busy thread", good)
    if (failures > 0) error stop 1

contains

    subroutine fork_repeatedly()
        integer(c_int) :: child, status
        integer :: round

        do round = 1, 100
            child = fork()
            if (child == 0) call search_and_exit()
            good = child > 0
            if (good) good = waitpid(child, status, 0_c_int) == child
            if (good) good = status == 0
            if (.not. good) exit
        end do
        !$omp critical
        is_over = .true.
        !$omp end critical
    end subroutine fork_repeatedly

    ! The alarm ends a child that waits for a lock which nobody will release.
    subroutine search_and_exit()
        type(nearkin_list) :: list
        integer(c_int) :: ignored

        ignored = alarm(30_c_int)
        call nearkin_family_search(idle, 0.5, list)
        call exit_at_once(merge(0_c_int, 1_c_int, lists(list, near(scattered(3, 20), 0.5_dp))))
    end subroutine search_and_exit

    subroutine copy_until_it_is_over()
        type(nearkin_index) :: copy
        logical :: has_ended

        has_ended = .false.
        do while (.not. has_ended)
            copy = busy
            !$omp critical
            has_ended = is_over
            !$omp end critical
        end do
    end subroutine copy_until_it_is_over
end program forks
