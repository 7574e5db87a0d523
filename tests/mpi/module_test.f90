! The Fortran module, under the older `use mpi`. The example uses mpi_f08.
program module_test
    use, intrinsic :: iso_fortran_env, only: int32, int64, real32, real64
    use mpi, only: MPI_Abort, MPI_Comm_rank, MPI_Comm_size, MPI_COMM_NULL, MPI_COMM_WORLD, MPI_Finalize, MPI_Init
    use nearkin, only: NEARKIN_AXES_FIRST, nearkin_box, nearkin_get_count, NEARKIN_GHOST_IMAGES, NEARKIN_HALF, &
        NEARKIN_INVALID_ARGUMENT, NEARKIN_LIMIT_EXCEEDED, nearkin_list, nearkin_search
    ! allow(use-all)
    use nearkin_mpi
    implicit none

    integer, parameter :: side = 6, points = side**3
    integer(int64), parameter :: id_step = 3000000007_int64
    type(nearkin_mpi_index) :: index
    type(nearkin_mpi_view) :: held
    type(nearkin_list) :: list
    integer :: rank, ranks, error, stat
    character(len=200) :: message

    call MPI_Init(error)
    call MPI_Comm_rank(MPI_COMM_WORLD, rank, error)
    call MPI_Comm_size(MPI_COMM_WORLD, ranks, error)
    call nearkin_mpi_create(index, MPI_COMM_WORLD, layout=NEARKIN_AXES_FIRST)
    call data_travels_with_its_objects()
    call report("data_travels_with_its_objects")
    call mistakes_on_one_rank()
    call report("mistakes_on_one_rank")
    call ghosts_and_exchanges()
    call report("ghosts_and_exchanges")
    call queries_updates_and_removals()
    call report("queries_updates_and_removals")
    call an_index_ends_with_its_variable()
    call report("an_index_ends_with_its_variable")
    call MPI_Finalize(error)
    call nearkin_mpi_destroy(index)
    if (rank == 0) print "(a,i0,a)", "test an_index_may_outlive_mpi on ", ranks, " ranks ... ok"

contains

    subroutine check(holds, what)
        logical, intent(in) :: holds
        character(len=*), intent(in) :: what

        if (holds) return
        print "(3a)", "test ", what, " ... FAILED"
        call MPI_Abort(MPI_COMM_WORLD, 1, error)
    end subroutine check

    subroutine report(test)
        character(len=*), intent(in) :: test

        call nearkin_mpi_agree(index, 0, "")
        if (rank == 0) print "(3a,i0,a)", "test ", test, " on ", ranks, " ranks ... ok"
    end subroutine report

    pure function site(id)
        integer(int64), intent(in) :: id
        real(real64) :: site(3)
        integer :: k

        k = int(id/id_step)
        site = [k/side**2, mod(k/side, side), mod(k, side)]
    end function site

    subroutine data_travels_with_its_objects()
        integer(int64), allocatable :: ids(:)
        real(real32), allocatable :: x(:, :)
        integer :: k

        allocate (ids, source=[(k*id_step, k=rank, points - 1, ranks)])
        allocate (x(3, size(ids)))
        do k = 1, size(ids)
            x(:, k) = real(site(ids(k)), real32)
        end do
        call nearkin_mpi_set_box(index, nearkin_box(real([side, side, side], real64)))
        call nearkin_mpi_insert(index, x, ids)
        call nearkin_mpi_balance(index, rank + 1)
        call nearkin_mpi_migrate(index, x)
        call nearkin_mpi_get_view(index, held)
        call check(held%owned*ranks*(ranks + 1) == 2*points*(rank + 1), "shares")
        call check(size(x, 2) == held%owned .and. all(held%owners == rank), "the data's shape")
        do k = 1, held%owned
            call check(all(nint(x(:, k)) == nint(site(held%global_ids(k)))), "the data")
        end do
    end subroutine data_travels_with_its_objects

    subroutine refused(status, text)
        integer, intent(in) :: status
        character(len=*), intent(in) :: text
        integer :: k

        call check(stat == status .and. any([(message(k:k + len(text) - 1) == text, k=1, 201 - len(text))]), message)
    end subroutine refused

    subroutine mistakes_on_one_rank()
        type(nearkin_mpi_index) :: other
        real(real64) :: x(3, 2)
        logical :: is_last

        is_last = rank == ranks - 1
        x = 0.5_real64
        call nearkin_mpi_insert(index, x, radii=x(1, :merge(1, 2, is_last)), stat=stat, errmsg=message)
        call refused(NEARKIN_INVALID_ARGUMENT, "radii has the shape")
        call nearkin_mpi_insert(index, x, radii=[1.0_real64, merge(-1.0_real64, 1.0_real64, is_last)], &
                                stat=stat, errmsg=message)
        call refused(NEARKIN_INVALID_ARGUMENT, "objects: object 2")
        call nearkin_mpi_migrate(index, capacity=merge(5, 0, is_last), stat=stat, errmsg=message)
        call refused(NEARKIN_LIMIT_EXCEEDED, "it is full")
        call nearkin_mpi_create(other, MPI_COMM_WORLD, layout=merge(7, 1, is_last), stat=stat, errmsg=message)
        call refused(NEARKIN_INVALID_ARGUMENT, "layout is 7")
        call nearkin_mpi_create(other, MPI_COMM_NULL, stat=stat, errmsg=message)
        call refused(NEARKIN_INVALID_ARGUMENT, "there are no ranks")
        call nearkin_mpi_agree(index, merge(NEARKIN_LIMIT_EXCEEDED, 0, is_last), "too hot", stat, message)
        call refused(NEARKIN_LIMIT_EXCEEDED, ": too hot")
    end subroutine mistakes_on_one_rank

    ! In the periodic lattice, each point has 6 members at one spacing.
    subroutine ghosts_and_exchanges()
        integer(int64), allocatable :: ids(:)
        real(real64), allocatable :: x(:, :)
        real(real32), allocatable :: bonds(:, :)
        integer(int32), pointer :: members(:)
        integer :: i, j, k, count

        call nearkin_mpi_family_search(index, nearkin_search(1, NEARKIN_HALF + NEARKIN_GHOST_IMAGES), list)
        call nearkin_mpi_get_view(index, held)
        call nearkin_get_count(held%local, count)
        call check(list%rows == held%owned .and. count >= held%owned, "the rows")
        count = held%owned + held%ghosts
        allocate (ids(count), x(3, count), bonds(2, count))
        ids(:held%owned) = held%global_ids(:held%owned)
        x(:, :held%owned) = held%positions(:, :held%owned)
        call nearkin_mpi_copy_to_ghosts(index, ids)
        call nearkin_mpi_copy_to_ghosts(index, x)
        call check(all(ids == held%global_ids), "the ghosts' ids")
        x = x + side*held%shifts
        bonds = 0
        do i = 1, held%owned
            members => list%row(i)
            do k = 1, size(members)
                j = members(k)
                call check(nint(sum((x(:, j) - x(:, i))**2)) == 1, "a bond's length")
                bonds(2, [i, j]) = bonds(2, [i, j]) + 1
            end do
        end do
        call nearkin_mpi_sum_to_owners(index, bonds(2, :))
        call check(all(nint(bonds(2, :held%owned)) == 6) .and. all(nint(bonds(1, :)) == 0), "the sums")
        call nearkin_mpi_copy_to_ghosts(index, ids(:merge(1, count, rank == 0)), stat, message)
        call refused(NEARKIN_INVALID_ARGUMENT, "rank 0: values has room for 1 objects")
    end subroutine ghosts_and_exchanges

    subroutine queries_updates_and_removals()
        real(real64), allocatable :: x(:, :)
        real(real64) :: query(3, 1)
        integer :: k

        call nearkin_mpi_get_view(index, held)
        allocate (x(3, held%owned))
        x(:, :) = held%positions(:, :held%owned) + 0.5_real64
        call nearkin_mpi_update(index, x)
        query = 0
        call nearkin_mpi_query_range(index, query, 0.9_real64, list)
        call nearkin_mpi_get_view(index, held)
        call check(all(held%found_ids(list%row(1)) == id_step*[0, 5, 30, 35, 180, 185, 210, 215]), "the corners")
        call nearkin_mpi_remove(index, pack([(k, k=1, held%owned)], held%global_ids(:held%owned) < 100*id_step))
        call nearkin_mpi_query_range(index, query, 0.9_real64, list)
        call check(list%count(1) == 4, "the corners that are left")
    end subroutine queries_updates_and_removals

    ! A sourced copy does not keep an index alive, so it shows whether the index has ended.
    subroutine an_index_ends_with_its_variable()
        type(nearkin_mpi_index), allocatable :: copy

        block
            type(nearkin_mpi_index) :: original

            call nearkin_mpi_create(original, MPI_COMM_WORLD)
            allocate (copy, source=original)
        end block
        call nearkin_mpi_agree(copy, 0, "", stat, message)
        call refused(NEARKIN_INVALID_ARGUMENT, "original has gone")
    end subroutine an_index_ends_with_its_variable
end program module_test
