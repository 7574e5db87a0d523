    ! The calls across ranks that take integers of kind ik.
    use, intrinsic :: iso_c_binding, only: c_loc, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, int64
    use nearkin_c, only: c_nearkin_mpi_remove
    use nearkin_mpi_exchanges, only: exchange
    use nearkin_mpi_indexes, only: is_ready, nearkin_mpi_index, open_ranks, opened_ranks
    use nearkin_numbers, only: narrow
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: nearkin_mpi_remove, nearkin_mpi_copy_to_ghosts

    interface nearkin_mpi_remove
        module procedure remove
    end interface nearkin_mpi_remove

    interface nearkin_mpi_copy_to_ghosts
        module procedure copy_one, copy_many
    end interface nearkin_mpi_copy_to_ghosts

contains

    subroutine remove(index, ids, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        integer(ik), intent(in) :: ids(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        integer(int32), allocatable, target :: narrowed(:)
        type(opened_ranks) :: opened
        type(c_ptr) :: start
        type(outcome) :: ending

        call open_ranks(index, opened, ending)
        call narrow(ids, "ids", narrowed, ending)
        start = c_null_ptr
        if (ending%ok() .and. size(ids) > 0) start = c_loc(narrowed)
        if (is_ready(opened, ending)) then
            call ending%check(c_nearkin_mpi_remove(opened%handle, size(ids, kind=int64), start))
        end if
        call ending%report("nearkin_mpi_remove", stat, errmsg)
    end subroutine remove

    subroutine copy_one(index, values, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        integer(ik), intent(inout) :: values(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg

        call copy_packed(index, [1_int64, shape(values, int64)], values, stat, errmsg)
    end subroutine copy_one

    subroutine copy_many(index, values, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        integer(ik), intent(inout) :: values(:, :)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg

        call copy_packed(index, shape(values, int64), values, stat, errmsg)
    end subroutine copy_many

    ! The explicit shape has the compiler pack a section that has gaps.
    subroutine copy_packed(index, extents, values, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        integer(int64), intent(in) :: extents(2)
        integer(ik), intent(inout), target :: values(extents(1)*extents(2))
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(c_ptr) :: start

        start = c_null_ptr
        if (all(extents > 0)) start = c_loc(values)
        call exchange(index, .false., extents, storage_size(values, int64)/8, start, stat, errmsg)
    end subroutine copy_packed
