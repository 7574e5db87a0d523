! nearkin across MPI ranks. MIT licence. Compile this file with the solver's own MPI.

! The callbacks through which the library, which links no MPI, uses a communicator.
module nearkin_mpi_transports
    use, intrinsic :: iso_c_binding, only: c_f_pointer, c_funloc, c_int32_t, c_int64_t, c_int8_t, &
        c_intptr_t, c_null_ptr, c_ptr
    use mpi_f08, only: MPI_Allgather, MPI_Allreduce, MPI_Alltoall, MPI_BYTE, MPI_Comm, MPI_Comm_dup, &
        MPI_Comm_free, MPI_COMM_NULL, MPI_Comm_rank, MPI_Comm_size, MPI_Comm_split_type, &
        MPI_Comm_test_inter, MPI_COMM_TYPE_SHARED, MPI_Finalized, MPI_IN_PLACE, MPI_INFO_NULL, &
        MPI_Initialized, MPI_INTEGER, MPI_INTEGER8, MPI_Irecv, MPI_Isend, MPI_MAX, MPI_MIN, &
        MPI_Request, MPI_STATUS_IGNORE, MPI_SUCCESS, MPI_SUM, MPI_Wait
    use nearkin_c, only: c_nearkin_transport
    implicit none
    private
    public :: transport_over

    ! The kind of MPI's integers and logicals, which a compiler flag may part from the default.
    integer, parameter, public :: mpi_kind = kind(MPI_SUCCESS)

contains

    ! If the communicator is of no use, the transport has no ranks, and the library says so.
    type(c_nearkin_transport) function transport_over(comm) result(transport)
        type(MPI_Comm), intent(in) :: comm
        type(MPI_Comm) :: own, here
        integer(mpi_kind) :: rank, ranks, node, error
        logical(mpi_kind) :: has_begun, has_ended, is_inter

        transport = c_nearkin_transport()
        call MPI_Initialized(has_begun)
        call MPI_Finalized(has_ended)
        if (.not. has_begun .or. has_ended .or. comm%MPI_VAL == MPI_COMM_NULL%MPI_VAL) return
        call MPI_Comm_test_inter(comm, is_inter, error)
        if (error /= MPI_SUCCESS .or. is_inter) return
        call MPI_Comm_dup(comm, own, error)
        if (error /= MPI_SUCCESS) return
        transport%context = transfer(int(own%MPI_VAL, c_intptr_t), c_null_ptr)
        transport%reduce = c_funloc(reduce)
        transport%gather = c_funloc(gather)
        transport%start = c_funloc(start)
        transport%wait = c_funloc(complete)
        transport%release = c_funloc(release)
        call MPI_Comm_rank(own, rank)
        call MPI_Comm_size(own, ranks)
        ! A node goes by the lowest rank on it.
        call MPI_Comm_split_type(own, MPI_COMM_TYPE_SHARED, 0_mpi_kind, MPI_INFO_NULL, here, error)
        if (error /= MPI_SUCCESS) return
        call MPI_Allreduce(rank, node, 1_mpi_kind, MPI_INTEGER, MPI_MIN, here, error)
        call MPI_Comm_free(here)
        if (error /= MPI_SUCCESS) return
        transport%rank = int(rank, c_int32_t)
        transport%ranks = int(ranks, c_int32_t)
        transport%node = int(node, c_int32_t)
    end function transport_over

    type(MPI_Comm) function comm_in(context)
        type(c_ptr), intent(in) :: context

        comm_in%MPI_VAL = int(transfer(context, 0_c_intptr_t), mpi_kind)
    end function comm_in

    integer(c_int32_t) function reduce(sums, count, values, context) bind(c, name="")
        type(c_ptr), value, intent(in) :: context
        integer(c_int32_t), value, intent(in) :: sums, count
        integer(c_int64_t), intent(inout) :: values(count)
        integer(mpi_kind) :: error

        call MPI_Allreduce(MPI_IN_PLACE, values, int(count, mpi_kind), MPI_INTEGER8, &
                           merge(MPI_SUM, MPI_MAX, sums /= 0), comm_in(context), error)
        reduce = int(error, c_int32_t)
    end function reduce

    integer(c_int32_t) function gather(each, count, from, into, context) bind(c, name="")
        type(c_ptr), value, intent(in) :: context, from, into
        integer(c_int32_t), value, intent(in) :: each, count
        integer(c_int64_t), pointer, contiguous :: given(:), got(:)
        integer(mpi_kind) :: ranks, n, error

        n = count
        call MPI_Comm_size(comm_in(context), ranks)
        call c_f_pointer(from, given, [merge(n*ranks, n, each /= 0)])
        call c_f_pointer(into, got, [n*ranks])
        if (each /= 0) then
            call MPI_Alltoall(given, n, MPI_INTEGER8, got, n, MPI_INTEGER8, comm_in(context), error)
        else
            call MPI_Allgather(given, n, MPI_INTEGER8, got, n, MPI_INTEGER8, comm_in(context), error)
        end if
        gather = int(error, c_int32_t)
    end function gather

    integer(c_int32_t) function start(sends, rank, bytes, data, request, context) bind(c, name="")
        type(c_ptr), value, intent(in) :: context
        integer(c_int32_t), value, intent(in) :: sends, rank, bytes
        integer(c_int8_t), intent(inout), asynchronous :: data(bytes)
        integer(c_int64_t), intent(out) :: request
        type(MPI_Request) :: started
        integer(mpi_kind) :: n, other, error

        n = bytes
        other = rank
        if (sends /= 0) then
            call MPI_Isend(data, n, MPI_BYTE, other, 0_mpi_kind, comm_in(context), started, error)
        else
            call MPI_Irecv(data, n, MPI_BYTE, other, 0_mpi_kind, comm_in(context), started, error)
        end if
        request = started%MPI_VAL
        start = int(error, c_int32_t)
    end function start

    integer(c_int32_t) function complete(request, context) bind(c, name="")
        type(c_ptr), value, intent(in) :: context
        integer(c_int64_t), intent(inout) :: request
        type(MPI_Request) :: started
        integer(mpi_kind) :: error

        ! A request names its own communicator.
        associate (unused => context)
        end associate
        started%MPI_VAL = int(request, mpi_kind)
        call MPI_Wait(started, MPI_STATUS_IGNORE, error)
        complete = int(error, c_int32_t)
    end function complete

    ! An index may outlive MPI, as one that is finalized with its scope does.
    subroutine release(context) bind(c, name="")
        type(c_ptr), value, intent(in) :: context
        type(MPI_Comm) :: comm
        logical(mpi_kind) :: has_ended

        comm = comm_in(context)
        call MPI_Finalized(has_ended)
        if (.not. has_ended) call MPI_Comm_free(comm)
    end subroutine release
end module nearkin_mpi_transports

! The calls across ranks, to be used beside the module nearkin, under either mpi or mpi_f08.
! Each costs what its namesake in nearkin.h does, and all but nearkin_mpi_get_view are collective. So is
! the end of an index's last variable, which destroys it. A view points into the index's own arrays.
module nearkin_mpi
    use, intrinsic :: iso_fortran_env, only: int32
    use mpi_f08, only: MPI_Comm
    use nearkin_c, only: c_nearkin_options
    use nearkin_indexes, only: read_options
    use nearkin_mpi_indexes, only: connect, nearkin_mpi_agree, nearkin_mpi_balance, &
        nearkin_mpi_destroy, nearkin_mpi_family_search, nearkin_mpi_index, nearkin_mpi_migrate, &
        nearkin_mpi_set_box
    use nearkin_mpi_int32, only: nearkin_mpi_copy_to_ghosts, nearkin_mpi_remove
    use nearkin_mpi_int64, only: nearkin_mpi_copy_to_ghosts, nearkin_mpi_remove
    use nearkin_mpi_objects_real32, only: nearkin_mpi_insert, nearkin_mpi_query_range, nearkin_mpi_update
    use nearkin_mpi_objects_real64, only: nearkin_mpi_insert, nearkin_mpi_query_range, nearkin_mpi_update
    use nearkin_mpi_real32, only: nearkin_mpi_copy_to_ghosts, nearkin_mpi_migrate, nearkin_mpi_sum_to_owners
    use nearkin_mpi_real64, only: nearkin_mpi_copy_to_ghosts, nearkin_mpi_migrate, nearkin_mpi_sum_to_owners
    use nearkin_mpi_transports, only: mpi_kind, transport_over
    use nearkin_mpi_views, only: nearkin_mpi_get_view, nearkin_mpi_view
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: nearkin_mpi_index, nearkin_mpi_view, nearkin_mpi_create, nearkin_mpi_destroy, &
        nearkin_mpi_set_box, nearkin_mpi_insert, nearkin_mpi_update, nearkin_mpi_remove, &
        nearkin_mpi_balance, nearkin_mpi_migrate, nearkin_mpi_family_search, nearkin_mpi_query_range, &
        nearkin_mpi_copy_to_ghosts, nearkin_mpi_sum_to_owners, nearkin_mpi_get_view, nearkin_mpi_agree

    interface nearkin_mpi_create
        module procedure create, create_from_integer
    end interface nearkin_mpi_create

contains

    subroutine create(index, comm, dimension, layout, engine, threads, first_id, memory_limit, &
                      expansion, device, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        type(MPI_Comm), intent(in) :: comm
        class(*), intent(in), optional :: dimension, layout, engine, threads, first_id, &
            memory_limit, expansion, device
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(c_nearkin_options) :: options
        type(outcome) :: ending
        integer(int32) :: usual_layout

        call read_options(dimension, layout, engine, threads, first_id, memory_limit, expansion, &
                          device, options, usual_layout, ending)
        call connect(index, transport_over(comm), options, usual_layout, ending)
        call ending%report("nearkin_mpi_create", stat, errmsg)
    end subroutine create

    subroutine create_from_integer(index, comm, dimension, layout, engine, threads, first_id, &
                                   memory_limit, expansion, device, stat, errmsg)
        type(nearkin_mpi_index), intent(inout) :: index
        integer(mpi_kind), intent(in) :: comm
        class(*), intent(in), optional :: dimension, layout, engine, threads, first_id, &
            memory_limit, expansion, device
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg

        call create(index, MPI_Comm(comm), dimension, layout, engine, threads, first_id, &
                    memory_limit, expansion, device, stat, errmsg)
    end subroutine create_from_integer
end module nearkin_mpi
