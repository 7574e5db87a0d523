! An index across ranks, and the calls on it that take no arrays. Nothing here needs MPI.
module nearkin_mpi_indexes
    use, intrinsic :: iso_c_binding, only: c_associated, c_char, c_loc, c_null_char, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, int64, real64
    use nearkin_boxes, only: nearkin_box, read_box
    use nearkin_c, only: c_nearkin_mpi_agree, c_nearkin_mpi_balance, c_nearkin_mpi_connect, &
        c_nearkin_mpi_destroy, c_nearkin_mpi_family_search, c_nearkin_mpi_get_view, &
        c_nearkin_mpi_migrate, c_nearkin_mpi_set_box, c_nearkin_mpi_view, c_nearkin_options, &
        c_nearkin_transport
    use nearkin_holds, only: acquire, handle_in, hold, release, share
    use nearkin_lists, only: list_to_write, nearkin_list, refresh_list
    use nearkin_numbers, only: take
    use nearkin_outcomes, only: outcome
    use nearkin_searches, only: read_search, request
    implicit none
    private
    public :: nearkin_mpi_destroy, nearkin_mpi_set_box, nearkin_mpi_balance, nearkin_mpi_migrate, &
        nearkin_mpi_family_search, nearkin_mpi_agree, connect, open_ranks, is_ready, agree

    ! Assignment gives another name to the same index, which ends with the last of its names.
    type, public :: nearkin_mpi_index
        type(hold), private :: handle
        integer(int32), private :: dimension = 3, layout = 0
    contains
        procedure, private :: assign
        generic :: assignment(=) => assign
    end type nearkin_mpi_index

    ! What the calls of other modules need of an index.
    type, public :: opened_ranks
        type(c_ptr) :: handle = c_null_ptr
        integer(int32) :: dimension = 3, layout = 0
        type(c_nearkin_mpi_view) :: held
    end type opened_ranks

    interface nearkin_mpi_migrate
        module procedure migrate_without_data
    end interface nearkin_mpi_migrate

contains

    ! A rank whose `ending` has failed already takes part all the same, to tell the others.
    subroutine connect(index, transport, options, layout, ending)
        type(nearkin_mpi_index), intent(inout) :: index
        type(c_nearkin_transport), intent(in) :: transport
        type(c_nearkin_options), intent(in) :: options
        integer(int32), intent(in) :: layout
        type(outcome), intent(inout) :: ending
        type(c_ptr) :: handle

        handle = c_null_ptr
        call ending%check(c_nearkin_mpi_connect(transport, options, handle))
        call agree(handle, ending)
        if (ending%ok()) then
            call acquire(index%handle, handle, c_nearkin_mpi_destroy)
            index%dimension = merge(3_int32, options%dimension, options%dimension == 0)
            index%layout = layout
        else
            call c_nearkin_mpi_destroy(handle)
        end if
    end subroutine connect

    impure elemental subroutine nearkin_mpi_destroy(index)
        type(nearkin_mpi_index), intent(inout) :: index

        call release(index%handle)
    end subroutine nearkin_mpi_destroy

    impure elemental subroutine assign(self, other)
        class(nearkin_mpi_index), intent(inout) :: self
        type(nearkin_mpi_index), intent(in) :: other

        call share(self%handle, other%handle)
        self%dimension = other%dimension
        self%layout = other%layout
    end subroutine assign

    subroutine open_ranks(index, opened, ending)
        type(nearkin_mpi_index), intent(in) :: index
        type(opened_ranks), intent(out) :: opened
        type(outcome), intent(inout) :: ending

        opened%handle = handle_in(index%handle, "index", ending)
        opened%dimension = index%dimension
        opened%layout = index%layout
        if (ending%ok()) call ending%check(c_nearkin_mpi_get_view(opened%handle, opened%held))
    end subroutine open_ranks

    ! Makes `ending` the same on all ranks.
    subroutine agree(handle, ending)
        type(c_ptr), intent(in) :: handle
        type(outcome), intent(inout) :: ending
        character(kind=c_char, len=1), target :: letters(1024)
        type(outcome) :: shared
        integer :: k

        if (.not. c_associated(handle)) return
        letters = c_null_char
        if (.not. ending%ok()) then
            do k = 1, min(len(ending%message), size(letters) - 1)
                letters(k) = ending%message(k:k)
            end do
        end if
        call shared%check(c_nearkin_mpi_agree(handle, ending%status, c_loc(letters)))
        ending = shared
    end subroutine agree

    ! Whether to make the collective call. If not, it has been made to fail on the other ranks.
    logical function is_ready(opened, ending)
        type(opened_ranks), intent(in) :: opened
        type(outcome), intent(inout) :: ending

        is_ready = ending%ok()
        if (.not. is_ready) call agree(opened%handle, ending)
    end function is_ready

    subroutine nearkin_mpi_agree(index, status, message, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        class(*), intent(in) :: status
        character(len=*), intent(in) :: message
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_ranks) :: opened
        type(outcome) :: ending
        integer(int32) :: own

        own = 0
        call open_ranks(index, opened, ending)
        call take(status, "status", own, ending)
        if (own /= 0) call ending%refuse(trim(message), own)
        call agree(opened%handle, ending)
        call ending%report("nearkin_mpi_agree", stat, errmsg)
    end subroutine nearkin_mpi_agree

    subroutine nearkin_mpi_set_box(index, box, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        type(nearkin_box), intent(in) :: box
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        real(real64), target :: cell(9)
        integer(int32), target :: periodic(3)
        type(opened_ranks) :: opened
        type(outcome) :: ending

        call open_ranks(index, opened, ending)
        call read_box(box, opened%dimension, cell, periodic, ending)
        if (is_ready(opened, ending)) then
            call ending%check(c_nearkin_mpi_set_box(opened%handle, c_loc(cell), c_loc(periodic)))
        end if
        call ending%report("nearkin_mpi_set_box", stat, errmsg)
    end subroutine nearkin_mpi_set_box

    subroutine nearkin_mpi_balance(index, weight, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        class(*), intent(in), optional :: weight
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_ranks) :: opened
        type(outcome) :: ending
        real(real64) :: share

        share = 1
        call open_ranks(index, opened, ending)
        call take(weight, "weight", share, ending)
        if (is_ready(opened, ending)) call ending%check(c_nearkin_mpi_balance(opened%handle, share))
        call ending%report("nearkin_mpi_balance", stat, errmsg)
    end subroutine nearkin_mpi_balance

    subroutine migrate_without_data(index, capacity, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        class(*), intent(in), optional :: capacity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_ranks) :: opened
        type(outcome) :: ending
        integer(int64) :: most

        most = 0
        call open_ranks(index, opened, ending)
        call take(capacity, "capacity", most, ending)
        if (is_ready(opened, ending)) then
            call ending%check(c_nearkin_mpi_migrate(opened%handle, 0_int64, c_null_ptr, most))
        end if
        call ending%report("nearkin_mpi_migrate", stat, errmsg)
    end subroutine migrate_without_data

    subroutine nearkin_mpi_family_search(index, horizon, list, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        class(*), intent(in), target :: horizon
        type(nearkin_list), intent(inout) :: list
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_ranks) :: opened
        type(request), target :: asked
        type(c_ptr) :: rows
        type(outcome) :: ending
        logical :: has_searched

        call open_ranks(index, opened, ending)
        call read_search(horizon, opened%held%owned, opened%dimension, asked, ending)
        rows = list_to_write(list, ending)
        if (is_ready(opened, ending)) then
            call ending%check(c_nearkin_mpi_family_search(opened%handle, asked%raw, rows))
        end if
        has_searched = ending%ok()
        call refresh_list(list, opened%dimension, ending)
        if (has_searched) call agree(opened%handle, ending)
        call ending%report("nearkin_mpi_family_search", stat, errmsg)
    end subroutine nearkin_mpi_family_search
end module nearkin_mpi_indexes
