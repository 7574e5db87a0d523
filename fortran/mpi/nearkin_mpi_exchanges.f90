! The exchanges between owners and ghosts, for numbers of any kind.
module nearkin_mpi_exchanges
    use, intrinsic :: iso_c_binding, only: c_ptr
    use, intrinsic :: iso_fortran_env, only: int64
    use nearkin_c, only: c_nearkin_mpi_copy_to_ghosts, c_nearkin_mpi_sum_to_owners
    use nearkin_c_constants, only: NEARKIN_F32, NEARKIN_F64
    use nearkin_mpi_indexes, only: nearkin_mpi_index, open_ranks, opened_ranks
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: exchange

contains

    ! `values` has extents(1) numbers of `bytes` each, for each of extents(2) local numbers.
    subroutine exchange(index, sums, extents, bytes, values, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        logical, intent(in) :: sums
        integer(int64), intent(in) :: extents(2), bytes
        type(c_ptr), intent(in) :: values
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_ranks) :: opened
        type(outcome) :: ending

        call open_ranks(index, opened, ending)
        if (sums) then
            if (ending%ok()) call ending%check(c_nearkin_mpi_sum_to_owners( &
                opened%handle, extents(2), extents(1), merge(NEARKIN_F32, NEARKIN_F64, bytes == 4), values))
            call ending%report("nearkin_mpi_sum_to_owners", stat, errmsg)
        else
            if (ending%ok()) call ending%check(c_nearkin_mpi_copy_to_ghosts( &
                opened%handle, extents(2), extents(1)*bytes, values))
            call ending%report("nearkin_mpi_copy_to_ghosts", stat, errmsg)
        end if
    end subroutine exchange
end module nearkin_mpi_exchanges
