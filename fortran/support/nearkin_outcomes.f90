! How a call ends: with stat and errmsg set, or, without stat, by stopping with the message.
!
!     type(outcome) :: ending
!     if (wrong) call ending%refuse("why")
!     if (ending%ok()) call ending%check(c_nearkin_something(...))
!     call ending%report("nearkin_something", stat, errmsg)
module nearkin_outcomes
    use, intrinsic :: iso_fortran_env, only: error_unit, int16, int32, int64
    use nearkin_c, only: c_nearkin_last_error
    use nearkin_c_constants, only: NEARKIN_INVALID_ARGUMENT, NEARKIN_OK, NEARKIN_OUT_OF_MEMORY
    use nearkin_messages, only: count_from_one, from_c
    implicit none
    private
    public :: halt

    ! It keeps the first failure, so a call may run all its checks before it asks for ok().
    type, public :: outcome
        integer(int32) :: status = NEARKIN_OK
        character(len=:), allocatable :: message
    contains
        procedure :: ok, refuse, check, check_allocation, report
    end type outcome

contains

    pure logical function ok(self)
        class(outcome), intent(in) :: self

        ok = self%status == NEARKIN_OK
    end function ok

    ! The status is NEARKIN_INVALID_ARGUMENT unless given.
    pure subroutine refuse(self, message, status)
        class(outcome), intent(inout) :: self
        character(len=*), intent(in) :: message
        integer(int32), intent(in), optional :: status

        if (.not. self%ok()) return
        self%status = NEARKIN_INVALID_ARGUMENT
        if (present(status)) self%status = status
        self%message = message
    end subroutine refuse

    ! Takes the status of a C call.
    subroutine check(self, status)
        class(outcome), intent(inout) :: self
        integer(int32), intent(in) :: status
        character(len=:), allocatable :: original, message

        if (status == NEARKIN_OK) return
        call from_c(c_nearkin_last_error(), original)
        call count_from_one(original, message)
        call self%refuse(message, status)
    end subroutine check

    ! Takes the stat of an allocate statement.
    pure subroutine check_allocation(self, stat, name)
        class(outcome), intent(inout) :: self
        integer, intent(in) :: stat
        character(len=*), intent(in) :: name

        if (stat /= 0) call self%refuse("out of memory for "//name, NEARKIN_OUT_OF_MEMORY)
    end subroutine check_allocation

    subroutine report(self, caller, stat, errmsg)
        class(outcome), intent(in) :: self
        character(len=*), intent(in) :: caller
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg

        if (.not. self%ok()) then
            if (.not. present(stat)) call halt(caller//": "//self%message)
            if (present(errmsg)) errmsg = caller//": "//self%message
        end if
        if (.not. present(stat)) return
        select type (stat)
        type is (integer(int16))
            stat = int(self%status, int16)
        type is (integer(int32))
            stat = self%status
        type is (integer(int64))
            stat = self%status
        class default
            call halt(caller//": stat must be an integer")
        end select
    end subroutine report

    ! Fortran 2008 lets error stop print only a constant.
    subroutine halt(message)
        character(len=*), intent(in) :: message

        write (error_unit, "(a)") message
        flush (error_unit)
        error stop 1
    end subroutine halt
end module nearkin_outcomes
