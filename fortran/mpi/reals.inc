    ! Reals of kind wp that travel between ranks. The last index of an array is the local number.
    use, intrinsic :: iso_c_binding, only: c_f_pointer, c_loc, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int64
    use nearkin_c, only: c_nearkin_mpi_migrate
    use nearkin_mpi_exchanges, only: exchange
    use nearkin_mpi_indexes, only: agree, is_ready, nearkin_mpi_index, open_ranks, opened_ranks
    use nearkin_numbers, only: check_size, take
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: nearkin_mpi_copy_to_ghosts, nearkin_mpi_sum_to_owners, nearkin_mpi_migrate

    interface nearkin_mpi_copy_to_ghosts
        module procedure copy_one, copy_many
    end interface nearkin_mpi_copy_to_ghosts

    interface nearkin_mpi_sum_to_owners
        module procedure sum_one, sum_many
    end interface nearkin_mpi_sum_to_owners

    interface nearkin_mpi_migrate
        module procedure migrate
    end interface nearkin_mpi_migrate

contains

    subroutine copy_one(index, values, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        real(wp), intent(inout) :: values(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg

        call exchange_packed(index, .false., [1_int64, shape(values, int64)], values, stat, errmsg)
    end subroutine copy_one

    subroutine copy_many(index, values, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        real(wp), intent(inout) :: values(:, :)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg

        call exchange_packed(index, .false., shape(values, int64), values, stat, errmsg)
    end subroutine copy_many

    subroutine sum_one(index, values, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        real(wp), intent(inout) :: values(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg

        call exchange_packed(index, .true., [1_int64, shape(values, int64)], values, stat, errmsg)
    end subroutine sum_one

    subroutine sum_many(index, values, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        real(wp), intent(inout) :: values(:, :)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg

        call exchange_packed(index, .true., shape(values, int64), values, stat, errmsg)
    end subroutine sum_many

    ! The explicit shape has the compiler pack a section that has gaps.
    subroutine exchange_packed(index, sums, extents, values, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        logical, intent(in) :: sums
        integer(int64), intent(in) :: extents(2)
        real(wp), intent(inout), target :: values(extents(1)*extents(2))
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(c_ptr) :: start

        start = c_null_ptr
        if (all(extents > 0)) start = c_loc(values)
        call exchange(index, sums, extents, storage_size(values, int64)/8, start, stat, errmsg)
    end subroutine exchange_packed

    ! data(:,i) travels with object i. The array is allocated anew if the rank's count changes.
    subroutine migrate(index, data, capacity, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        real(wp), allocatable, intent(inout), target :: data(:, :)
        class(*), intent(in), optional :: capacity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_ranks) :: opened
        type(c_ptr) :: start
        type(outcome) :: ending
        integer(int64) :: most, width

        most = 0
        width = 0
        start = c_null_ptr
        call open_ranks(index, opened, ending)
        call take(capacity, "capacity", most, ending)
        if (allocated(data)) then
            width = size(data, 1, int64)
            call check_size(shape(data, int64), [width, opened%held%owned], "data", ending)
            if (size(data, kind=int64) > 0) start = c_loc(data)
        else
            call ending%refuse("data is not allocated")
        end if
        if (is_ready(opened, ending)) then
            call ending%check(c_nearkin_mpi_migrate(opened%handle, width*storage_size(data)/8, start, most))
        end if
        if (ending%ok()) then
            call open_ranks(index, opened, ending)
            call take_data(opened, data, ending)
            call agree(opened%handle, ending)
        end if
        call ending%report("nearkin_mpi_migrate", stat, errmsg)
    end subroutine migrate

    subroutine take_data(opened, data, ending)
        type(opened_ranks), intent(in) :: opened
        real(wp), allocatable, intent(inout) :: data(:, :)
        type(outcome), intent(inout) :: ending
        real(wp), pointer, contiguous :: arrived(:, :)
        integer(int64) :: first, last
        integer :: failure

        if (size(data, 2, int64) /= opened%held%owned) then
            first = lbound(data, 1, int64)
            last = ubound(data, 1, int64)
            deallocate (data)
            allocate (data(first:last, opened%held%owned), stat=failure)
            call ending%check_allocation(failure, "data, after the objects had moved")
            if (failure /= 0) return
        end if
        if (size(data, kind=int64) == 0) return
        call c_f_pointer(opened%held%data, arrived, shape(data, int64))
        data(:, :) = arrived
    end subroutine take_data
