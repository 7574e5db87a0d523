/* MPICH spins while it waits, which takes minutes where ranks outnumber cores. Through MPI's
 * profiling interface, the calls that the tests make most wait here instead, and yield. */
#define _POSIX_C_SOURCE 200809L
#include <mpi.h>
#include <sched.h>

#ifdef MPICH_VERSION

int MPI_Wait(MPI_Request *request, MPI_Status *status) {
    int is_done = 0, error;
    while (!(error = PMPI_Test(request, &is_done, status)) && !is_done) sched_yield();
    return error;
}

#define STARTED_BY(call, ...)                                                                      \
    MPI_Request request;                                                                           \
    int error = call(__VA_ARGS__, &request);                                                       \
    return error ? error : MPI_Wait(&request, MPI_STATUS_IGNORE)

int MPI_Allreduce(const void *from, void *into, int n, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
    STARTED_BY(PMPI_Iallreduce, from, into, n, type, op, comm);
}

int MPI_Allgather(const void *from, int n, MPI_Datatype type, void *into, int m, MPI_Datatype other,
                  MPI_Comm comm) {
    STARTED_BY(PMPI_Iallgather, from, n, type, into, m, other, comm);
}

int MPI_Alltoall(const void *from, int n, MPI_Datatype type, void *into, int m, MPI_Datatype other,
                 MPI_Comm comm) {
    STARTED_BY(PMPI_Ialltoall, from, n, type, into, m, other, comm);
}

int MPI_Comm_dup(MPI_Comm comm, MPI_Comm *copy) { STARTED_BY(PMPI_Comm_idup, comm, copy); }

#endif
