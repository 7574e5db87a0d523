! Tickets to C handles. A handle is destroyed when the last ticket that was issued for it ends.
!
! Counting is not enough, as compilers copy variables without calling defined assignment (source=,
! array constructors, temporaries) and then finalize the copies. So a handle's record lists the
! addresses of its tickets. A copy lies elsewhere: it can use the handle while that lives, and
! never frees it. Records are reused but never freed, so any ticket can be checked at any time.
module nearkin_tickets
    use, intrinsic :: iso_c_binding, only: c_associated, c_f_procpointer, c_funloc, c_funptr, &
        c_int64_t, c_intptr_t, c_loc, c_null_funptr, c_null_ptr, c_ptr
    use nearkin_c, only: lock => c_nearkin_fortran_lock_, unlock => c_nearkin_fortran_unlock_
    implicit none
    private
    public :: destructor, register, issue, handle_behind, has_expired, is_only_ticket

    abstract interface
        subroutine destructor(handle) bind(c)
            import :: c_ptr
            implicit none
            type(c_ptr), value, intent(in) :: handle
        end subroutine destructor
    end interface

    type :: record
        type(c_ptr) :: handle = c_null_ptr
        type(c_funptr) :: destroy = c_null_funptr
        integer(c_int64_t) :: generation = 0
        integer(c_intptr_t), allocatable :: addresses(:)
        type(record), pointer :: next_spare => null()
    end type record

    ! Names a handle without keeping it alive.
    type, public :: reference
        type(record), pointer, private :: to => null()
        integer(c_int64_t), private :: generation = 0
    end type reference

    type, public :: ticket
        type(reference), private :: for
    contains
        final :: hand_back
    end type ticket

    ! The library's lock guards all records, since a solver's threads may each make and end lists.
    type(record), pointer :: spares => null()

contains

    type(reference) function register(handle, destroy) result(new)
        type(c_ptr), intent(in) :: handle
        procedure(destructor) :: destroy

        call lock()
        if (.not. associated(spares)) allocate (spares)
        new%to => spares
        spares => new%to%next_spare
        new%generation = new%to%generation
        new%to%handle = handle
        new%to%destroy = c_funloc(destroy)
        call unlock()
    end function register

    ! Makes a ticket good for another handle, or for none, and gives up its share in the last one.
    subroutine issue(self, for)
        type(ticket), intent(inout), target :: self
        type(reference), intent(in) :: for
        type(record) :: ended
        procedure(destructor), pointer :: destroy

        call lock()
        if (is_live(self%for)) call strike(self%for%to, address_of(self))
        if (is_live(for)) call list(for%to, address_of(self))
        if (is_live(self%for)) call retire_if_unheld(self%for%to, ended)
        self%for = for
        call unlock()
        if (.not. c_associated(ended%handle)) return
        call c_f_procpointer(ended%destroy, destroy)
        call destroy(ended%handle)
    end subroutine issue

    ! Elemental, or gfortran 12 passes a target argument the wrong address.
    impure elemental subroutine hand_back(self)
        type(ticket), intent(inout), target :: self
        type(reference) :: nothing

        call issue(self, nothing)
    end subroutine hand_back

    ! NULL once the handle has been destroyed.
    type(c_ptr) function handle_behind(self)
        type(reference), intent(in) :: self

        handle_behind = c_null_ptr
        call lock()
        if (is_live(self)) handle_behind = self%to%handle
        call unlock()
    end function handle_behind

    logical function has_expired(self)
        type(reference), intent(in) :: self

        has_expired = associated(self%to)
        if (has_expired) has_expired = .not. c_associated(handle_behind(self))
    end function has_expired

    logical function is_only_ticket(self)
        type(ticket), intent(in), target :: self

        call lock()
        is_only_ticket = is_live(self%for)
        if (is_only_ticket) is_only_ticket = all(self%for%to%addresses == address_of(self))
        call unlock()
    end function is_only_ticket

    subroutine retire_if_unheld(self, ended)
        type(record), pointer, intent(in) :: self
        type(record), intent(inout) :: ended

        if (size(self%addresses) > 0) return
        ended%handle = self%handle
        ended%destroy = self%destroy
        self%handle = c_null_ptr
        self%generation = self%generation + 1
        self%next_spare => spares
        spares => self
    end subroutine retire_if_unheld

    pure subroutine list(self, address)
        type(record), intent(inout) :: self
        integer(c_intptr_t), intent(in) :: address

        if (.not. allocated(self%addresses)) allocate (self%addresses(0))
        self%addresses = [self%addresses, address]
    end subroutine list

    pure subroutine strike(self, address)
        type(record), intent(inout) :: self
        integer(c_intptr_t), intent(in) :: address

        self%addresses = pack(self%addresses, self%addresses /= address)
    end subroutine strike

    pure logical function is_live(self)
        type(reference), intent(in) :: self

        is_live = associated(self%to)
        if (is_live) is_live = self%to%generation == self%generation
    end function is_live

    integer(c_intptr_t) function address_of(self)
        type(ticket), intent(in), target :: self

        address_of = transfer(c_loc(self), 0_c_intptr_t)
    end function address_of
end module nearkin_tickets
