! A share in a C handle, as a component of a type that users see.
!
! The ticket is allocatable for two reasons: it keeps its address when its variable moves, and
! gfortran before 13, which does not finalize a function's result, does finalize such a component.
! The reference stands beside it, as gfortran's temporaries point to the original's ticket.
module nearkin_holds
    use, intrinsic :: iso_c_binding, only: c_associated, c_ptr
    ! allow(use-all)
    use nearkin_holders
    ! Intel's compilers obey the directive and skip the renaming. To all others it is a comment.
    !DEC$ IF (.NOT. DEFINED(__INTEL_COMPILER))
    use nearkin_holders, only: unused_holder => holder, holder => plain_holder
    !DEC$ ENDIF
    use nearkin_outcomes, only: outcome
    use nearkin_tickets, only: destructor, handle_behind, has_expired, is_only_ticket, issue, &
        reference, register
    implicit none
    private
    public :: acquire, release, share, handle_in, is_sole, check_unexpired

    ! A type with such a component must call share in a defined assignment of its own.
    type, public :: hold
        type(reference), private :: named
        type(holder), private :: held
    end type hold

contains

    ! Takes over a new handle, and ends any earlier share.
    subroutine acquire(self, handle, destroy)
        type(hold), intent(inout) :: self
        type(c_ptr), intent(in) :: handle
        procedure(destructor) :: destroy

        call point(self, register(handle, destroy))
    end subroutine acquire

    subroutine release(self)
        type(hold), intent(inout) :: self
        type(reference) :: nothing

        self%named = nothing
        if (allocated(self%held%ticket)) deallocate (self%held%ticket)
    end subroutine release

    subroutine share(self, other)
        type(hold), intent(inout) :: self
        type(hold), intent(in) :: other

        call point(self, other%named)
    end subroutine share

    ! Refuses if there is none. `name` is that of the argument.
    type(c_ptr) function handle_in(self, name, ending)
        type(hold), intent(in) :: self
        character(len=*), intent(in) :: name
        type(outcome), intent(inout) :: ending

        handle_in = handle_behind(self%named)
        if (c_associated(handle_in)) return
        call check_unexpired(self, name, ending)
        call ending%refuse(name//" has not been created, or has been destroyed")
    end function handle_in

    subroutine check_unexpired(self, name, ending)
        type(hold), intent(in) :: self
        character(len=*), intent(in) :: name
        type(outcome), intent(inout) :: ending

        if (.not. has_expired(self%named)) return
        call ending%refuse(name//" is a copy whose original has gone; only a plain assignment "// &
                           "keeps it alive")
    end subroutine check_unexpired

    ! Whether this is the only share in a live handle.
    logical function is_sole(self)
        type(hold), intent(in) :: self

        is_sole = allocated(self%held%ticket)
        if (is_sole) is_sole = is_only_ticket(self%held%ticket, self%named)
    end function is_sole

    subroutine point(self, named)
        type(hold), intent(inout) :: self
        type(reference), intent(in) :: named

        if (.not. allocated(self%held%ticket)) allocate (self%held%ticket)
        call issue(self%held%ticket, named)
        self%named = named
    end subroutine point
end module nearkin_holds
