! A result. Passing it to another search reuses its memory.
module nearkin_lists
    use, intrinsic :: iso_c_binding, only: c_f_pointer, c_loc, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, int64
    use nearkin_c, only: c_nearkin_list_create, c_nearkin_list_destroy, c_nearkin_list_view, &
        c_nearkin_view
    use nearkin_holds, only: acquire, check_unexpired, handle_in, hold, is_sole, release, share
    use nearkin_outcomes, only: outcome
    use nearkin_views, only: nearkin_view, point_at
    implicit none
    private
    public :: nearkin_list_destroy, list_to_read, list_to_write, check_unshared, refresh_list

    ! Assignment copies nothing, yet acts as a copy: a search into a list that has another name
    ! leaves the rows to that name, and starts afresh.
    type, public, extends(nearkin_view) :: nearkin_list
        type(hold), private :: handle
    contains
        procedure, private :: assign
        generic :: assignment(=) => assign
    end type nearkin_list

    ! What the hold keeps alive.
    type :: storage
        type(c_ptr) :: list = c_null_ptr
        integer(int32) :: dimension = 3
        integer(int64), allocatable :: first(:)
    end type storage

contains

    impure elemental subroutine nearkin_list_destroy(list)
        type(nearkin_list), intent(inout) :: list

        call release(list%handle)
        list%nearkin_view = nearkin_view()
    end subroutine nearkin_list_destroy

    impure elemental subroutine assign(self, other)
        class(nearkin_list), intent(inout) :: self
        type(nearkin_list), intent(in) :: other
        type(outcome) :: ending

        call check_unexpired(other%handle, "the list", ending)
        call ending%report("nearkin: assignment")
        self%nearkin_view = other%nearkin_view
        call share(self%handle, other%handle)
    end subroutine assign

    ! The C handle, for a call that only reads the list.
    type(c_ptr) function list_to_read(list, ending) result(handle)
        type(nearkin_list), intent(in) :: list
        type(outcome), intent(inout) :: ending
        type(storage), pointer :: stored

        handle = handle_in(list%handle, "list", ending)
        if (.not. ending%ok()) return
        call c_f_pointer(handle, stored)
        handle = stored%list
    end function list_to_read

    ! The C handle, for a call that fills or changes the list. Call refresh_list after that call.
    type(c_ptr) function list_to_write(list, ending) result(handle)
        type(nearkin_list), intent(inout) :: list
        type(outcome), intent(inout) :: ending
        type(storage), pointer :: stored

        handle = c_null_ptr
        if (.not. ending%ok()) return
        if (.not. is_sole(list%handle)) then
            call ending%check(c_nearkin_list_create(handle))
            if (.not. ending%ok()) return
            allocate (stored)
            stored%list = handle
            list%nearkin_view = nearkin_view()
            call acquire(list%handle, c_loc(stored), destroy_storage)
        end if
        handle = list_to_read(list, ending)
    end function list_to_write

    ! For a call that changes the rows in place, which another name must not see.
    subroutine check_unshared(list, ending)
        type(nearkin_list), intent(in) :: list
        type(outcome), intent(inout) :: ending

        if (is_sole(list%handle)) return
        call ending%refuse("list shares its rows with one that was assigned to or from it; search into it first")
    end subroutine check_unshared

    ! Points the list's arrays at what it now holds, which a failed call may have changed too.
    subroutine refresh_list(list, dimension, ending)
        type(nearkin_list), intent(inout) :: list
        integer(int32), intent(in) :: dimension
        type(outcome), intent(inout) :: ending
        type(storage), pointer :: stored
        type(c_nearkin_view) :: raw

        if (.not. is_sole(list%handle)) return
        call c_f_pointer(handle_in(list%handle, "list", ending), stored)
        if (ending%ok()) stored%dimension = dimension
        call ending%check(c_nearkin_list_view(stored%list, raw))
        call point_at(raw, stored%dimension, stored%first, list%nearkin_view, ending)
    end subroutine refresh_list

    subroutine destroy_storage(handle) bind(c, name="")
        type(c_ptr), value, intent(in) :: handle
        type(storage), pointer :: stored

        call c_f_pointer(handle, stored)
        call c_nearkin_list_destroy(stored%list)
        deallocate (stored)
    end subroutine destroy_storage
end module nearkin_lists
