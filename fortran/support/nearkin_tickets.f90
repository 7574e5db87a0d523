! Tickets to C handles. A handle is destroyed when the last ticket that was issued for it ends.
!
! Counting is not enough, as compilers copy variables without calling defined assignment (source=,
! array constructors, temporaries) and then finalize the copies. So a handle's record lists the
! addresses of its tickets. A copy lies elsewhere: it can use the handle while that lives, and
! never frees it.
!
! A reference holds numbers and no pointer, so that it can be checked whatever its bits are:
! gfortran skips the default initialization of a variable in OpenMP's private clause.
module nearkin_tickets
    use, intrinsic :: iso_c_binding, only: c_associated, c_int64_t, c_intptr_t, c_loc, c_null_ptr, c_ptr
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

    ! A spare record has the serial number 0.
    type :: record
        type(c_ptr) :: handle = c_null_ptr
        procedure(destructor), pointer, nopass :: destroy => null()
        integer(c_int64_t) :: serial = 0, next_spare = 0
        integer(c_intptr_t), allocatable :: addresses(:)
    end type record

    ! Names a handle without keeping it alive: its place among the records, and its serial number.
    type, public :: reference
        integer(c_int64_t), private :: place = 0, serial = 0
    end type reference

    type, public :: ticket
        type(reference), private :: for
    contains
        final :: hand_back
    end type ticket

    ! The library's lock guards all records, since a solver's threads may each make and end lists.
    type(record), allocatable :: records(:)
    integer(c_int64_t) :: places_used = 0, first_spare = 0
    ! It starts far from the numbers that uninitialized memory is likely to hold.
    integer(c_int64_t) :: last_serial = 3141592653589793238_c_int64_t

contains

    type(reference) function register(handle, destroy) result(new)
        type(c_ptr), intent(in) :: handle
        procedure(destructor) :: destroy

        call lock()
        if (first_spare == 0) call add_spare()
        last_serial = last_serial + 1
        new = reference(first_spare, last_serial)
        first_spare = records(new%place)%next_spare
        records(new%place)%serial = new%serial
        records(new%place)%handle = handle
        records(new%place)%destroy => destroy
        call unlock()
    end function register

    subroutine add_spare()
        type(record), allocatable :: more(:)

        if (.not. allocated(records)) allocate (records(16))
        if (places_used == size(records, kind=c_int64_t)) then
            allocate (more(2*places_used))
            more(:places_used) = records
            call move_alloc(more, records)
        end if
        places_used = places_used + 1
        first_spare = places_used
        allocate (records(first_spare)%addresses(0))
    end subroutine add_spare

    ! Makes a ticket good for another handle, or for none, and gives up its share in the last one.
    subroutine issue(self, for)
        type(ticket), intent(inout), target :: self
        type(reference), intent(in) :: for
        ! Not a bare procedure pointer, which ifx would share between threads.
        type(record) :: ended

        call lock()
        if (is_live(self%for)) call strike(records(self%for%place), address_of(self))
        if (is_live(for)) call list(records(for%place), address_of(self))
        if (is_live(self%for)) call retire_if_unheld(self%for%place, ended)
        self%for = for
        call unlock()
        if (c_associated(ended%handle)) call ended%destroy(ended%handle)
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
        if (is_live(self)) handle_behind = records(self%place)%handle
        call unlock()
    end function handle_behind

    logical function has_expired(self)
        type(reference), intent(in) :: self

        has_expired = self%place /= 0
        if (has_expired) has_expired = .not. c_associated(handle_behind(self))
    end function has_expired

    ! Whether this ticket is good for that handle, and no other ticket is.
    logical function is_only_ticket(self, for)
        type(ticket), intent(in), target :: self
        type(reference), intent(in) :: for

        call lock()
        is_only_ticket = is_live(for) .and. self%for%serial == for%serial
        if (is_only_ticket) is_only_ticket = all(records(for%place)%addresses == address_of(self))
        call unlock()
    end function is_only_ticket

    subroutine retire_if_unheld(place, ended)
        integer(c_int64_t), intent(in) :: place
        type(record), intent(inout) :: ended

        if (size(records(place)%addresses) > 0) return
        ended%handle = records(place)%handle
        ended%destroy => records(place)%destroy
        records(place)%serial = 0
        records(place)%next_spare = first_spare
        first_spare = place
    end subroutine retire_if_unheld

    pure subroutine list(self, address)
        type(record), intent(inout) :: self
        integer(c_intptr_t), intent(in) :: address

        self%addresses = [self%addresses, address]
    end subroutine list

    pure subroutine strike(self, address)
        type(record), intent(inout) :: self
        integer(c_intptr_t), intent(in) :: address

        self%addresses = pack(self%addresses, self%addresses /= address)
    end subroutine strike

    pure logical function is_live(self)
        type(reference), intent(in) :: self

        is_live = 1 <= self%place .and. self%place <= places_used .and. self%serial /= 0
        if (is_live) is_live = records(self%place)%serial == self%serial
    end function is_live

    integer(c_intptr_t) function address_of(self)
        type(ticket), intent(in), target :: self

        address_of = transfer(c_loc(self), 0_c_intptr_t)
    end function address_of
end module nearkin_tickets
