! The families of an N x N x N unit cube across MPI ranks, and a value for each point that needs its
! members' values: the mean size of their families.
!
!     mpirun -n RANKS mpi_families_fortran N
program mpi_families
    use, intrinsic :: iso_fortran_env, only: dp => real64, int64
    use mpi_f08, only: MPI_Allreduce, MPI_Comm_rank, MPI_Comm_size, MPI_COMM_WORLD, MPI_Finalize, &
        MPI_IN_PLACE, MPI_Init, MPI_INTEGER8, MPI_MAX, MPI_REAL8, MPI_SUM
    use nearkin, only: NEARKIN_AXES_FIRST, nearkin_list
    use nearkin_mpi, only: nearkin_mpi_copy_to_ghosts, nearkin_mpi_create, nearkin_mpi_destroy, &
        nearkin_mpi_family_search, nearkin_mpi_get_view, nearkin_mpi_index, nearkin_mpi_insert, &
        nearkin_mpi_migrate, nearkin_mpi_view
    implicit none

    type(nearkin_mpi_index) :: index
    type(nearkin_mpi_view) :: held
    type(nearkin_list) :: families
    real(dp), allocatable :: x(:, :), sizes(:)
    real(dp) :: greatest
    integer(int64) :: n, first, k, totals(2)
    integer :: rank, ranks, i

    call MPI_Init()
    call MPI_Comm_rank(MPI_COMM_WORLD, rank)
    call MPI_Comm_size(MPI_COMM_WORLD, ranks)
    n = points_per_side()

    ! Each rank makes a share of the points, and the library divides them by space.
    first = n**3*rank/ranks
    allocate (x(3, n**3*(rank + 1)/ranks - first))
    do k = first, first + size(x, 2) - 1
        x(:, k - first + 1) = real([k/n**2, mod(k/n, n), mod(k, n)], dp)
    end do
    call nearkin_mpi_create(index, MPI_COMM_WORLD, layout=NEARKIN_AXES_FIRST)
    call nearkin_mpi_insert(index, x)
    call nearkin_mpi_migrate(index, x)

    ! Members above held%owned are ghosts.
    call nearkin_mpi_family_search(index, 3.015_dp, families)
    call nearkin_mpi_get_view(index, held)
    allocate (sizes(held%owned + held%ghosts))
    sizes(:held%owned) = families%count
    call nearkin_mpi_copy_to_ghosts(index, sizes)
    greatest = 0
    do i = 1, held%owned
        greatest = max(greatest, sum(sizes(families%row(i)))/max(sizes(i), 1.0_dp))
    end do

    totals = [int(held%owned, int64), families%entries]
    call MPI_Allreduce(MPI_IN_PLACE, totals, 2, MPI_INTEGER8, MPI_SUM, MPI_COMM_WORLD)
    call MPI_Allreduce(MPI_IN_PLACE, greatest, 1, MPI_REAL8, MPI_MAX, MPI_COMM_WORLD)
    if (rank == 0) print "(2(a,i0/),a,f0.3)", "points: ", totals(1), "bonds: ", totals(2), &
        "greatest mean family of a point's members: ", greatest
    call nearkin_mpi_destroy(index)
    call MPI_Finalize()

contains

    integer(int64) function points_per_side()
        character(len=32) :: argument
        integer :: stat

        call get_command_argument(1, argument)
        read (argument, "(i32)", iostat=stat) points_per_side
        if (stat == 0 .and. 1 <= points_per_side .and. points_per_side <= 10000) return
        error stop "usage: mpirun -n RANKS mpi_families_fortran N, with N from 1 to 10000"
    end function points_per_side
end program mpi_families
