! Built with -ffpe-trap=invalid,zero,overflow, so that any such operation in a call would end it.
program trapping_host
    use, intrinsic :: iso_c_binding, only: c_int, c_int32_t, c_funptr, c_null_funptr
    use, intrinsic :: ieee_exceptions, only: ieee_usual, ieee_get_halting_mode, ieee_support_halting, &
                                             ieee_invalid
    implicit none

    interface
        subroutine run_every_trial(side, threads, around) bind(c)
            import :: c_int, c_int32_t, c_funptr
            implicit none
            integer(c_int), value, intent(in) :: side
            integer(c_int32_t), value, intent(in) :: threads
            type(c_funptr), value, intent(in) :: around
        end subroutine run_every_trial
    end interface

    call check_traps()
    call run_every_trial(17_c_int, 2_c_int32_t, c_null_funptr)
    call check_traps()

contains

    subroutine check_traps()
        logical :: halts(size(ieee_usual))

        call ieee_get_halting_mode(ieee_usual, halts)
        if (ieee_support_halting(ieee_invalid) .and. .not. all(halts)) error stop "the traps are off"
    end subroutine check_traps

end program trapping_host
