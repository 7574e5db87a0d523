! The component in which a hold keeps its ticket. No one declaration of it works with all compilers.
!
! ifx does not finalize an allocatable component that lies two types deep, unless the inner type has
! a final procedure. gfortran 12 crashes on that procedure when an array of indexes or lists is part
! of another type. So there are two types, and nearkin_holds picks one.
module nearkin_holders
    use nearkin_tickets, only: ticket
    implicit none
    private

    type, public :: plain_holder
        type(ticket), allocatable :: ticket
    end type plain_holder

    ! For Intel's compilers.
    type, public :: holder
        type(ticket), allocatable :: ticket
    contains
        final :: empty
    end type holder

contains

    impure elemental subroutine empty(self)
        type(holder), intent(inout) :: self

        if (allocated(self%ticket)) deallocate (self%ticket)
    end subroutine empty
end module nearkin_holders
