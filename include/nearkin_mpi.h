/* nearkin across MPI ranks. MIT licence.
 *
 * The library links no MPI. This header compiles with the solver's own, and hands the library a few
 * callbacks. It adds one call, nearkin_mpi_create; the other nearkin_mpi_ calls are in nearkin.h.
 * Names that end in an underscore are not part of the interface. */

#ifndef NEARKIN_MPI_H
#define NEARKIN_MPI_H

#include <mpi.h>
#include <string.h>

#include "nearkin.h"

/* A communicator travels in the context, and a request in 64 bits, as their own bytes. */
typedef char nearkin_mpi_handles_fit_[sizeof(MPI_Comm) <= sizeof(void *) &&
                                      sizeof(MPI_Request) <= sizeof(int64_t) ? 1 : -1];

#ifdef __cplusplus
extern "C" {
#endif

static inline MPI_Comm nearkin_mpi_comm_(void *context) {
    MPI_Comm comm;
    memcpy(&comm, &context, sizeof(MPI_Comm));
    return comm;
}

static inline int32_t nearkin_mpi_reduce_(int32_t sum, int32_t count, int64_t *values,
                                          void *context) {
    return MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_INT64_T, sum ? MPI_SUM : MPI_MAX,
                         nearkin_mpi_comm_(context));
}

static inline int32_t nearkin_mpi_gather_(int32_t each, int32_t count, const int64_t *from,
                                          int64_t *into, void *context) {
    MPI_Comm comm = nearkin_mpi_comm_(context);
    return each ? MPI_Alltoall(from, count, MPI_INT64_T, into, count, MPI_INT64_T, comm)
                : MPI_Allgather(from, count, MPI_INT64_T, into, count, MPI_INT64_T, comm);
}

static inline int32_t nearkin_mpi_start_(int32_t send, int32_t rank, int32_t bytes, void *data,
                                         int64_t *request, void *context) {
    MPI_Comm comm = nearkin_mpi_comm_(context);
    MPI_Request started = MPI_REQUEST_NULL;
    int error = send ? MPI_Isend(data, bytes, MPI_BYTE, rank, 0, comm, &started)
                     : MPI_Irecv(data, bytes, MPI_BYTE, rank, 0, comm, &started);
    memcpy(request, &started, sizeof(MPI_Request));
    return error;
}

static inline int32_t nearkin_mpi_wait_(int64_t *request, void *context) {
    MPI_Request started;
    (void)context;
    memcpy(&started, request, sizeof(MPI_Request));
    return MPI_Wait(&started, MPI_STATUS_IGNORE);
}

/* An index may outlive MPI, as one in a destructor does. */
static inline void nearkin_mpi_release_(void *context) {
    MPI_Comm comm = nearkin_mpi_comm_(context);
    int has_ended = 1;
    MPI_Finalized(&has_ended);
    if (!has_ended) MPI_Comm_free(&comm);
}

/* If the communicator is of no use, the transport has no ranks, and the library says so. */
static inline nearkin_transport nearkin_mpi_transport_(MPI_Comm comm) {
    nearkin_transport transport;
    int has_begun = 0, has_ended = 1, is_inter = 1, rank = 0, ranks = 0, node = 0;
    MPI_Comm own, here;
    memset(&transport, 0, sizeof transport);
    transport.size = sizeof transport;
    MPI_Initialized(&has_begun);
    MPI_Finalized(&has_ended);
    if (!has_begun || has_ended || comm == MPI_COMM_NULL || MPI_Comm_test_inter(comm, &is_inter) ||
        is_inter || MPI_Comm_dup(comm, &own))
        return transport;
    memcpy(&transport.context, &own, sizeof(MPI_Comm));
    transport.reduce = nearkin_mpi_reduce_;
    transport.gather = nearkin_mpi_gather_;
    transport.start = nearkin_mpi_start_;
    transport.wait = nearkin_mpi_wait_;
    transport.release = nearkin_mpi_release_;
    /* A node goes by the lowest rank on it. */
    if (MPI_Comm_rank(own, &rank) || MPI_Comm_size(own, &ranks) ||
        MPI_Comm_split_type(own, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &here) ||
        MPI_Allreduce(&rank, &node, 1, MPI_INT, MPI_MIN, here) || MPI_Comm_free(&here))
        return transport;
    transport.rank = rank;
    transport.ranks = ranks;
    transport.node = node;
    return transport;
}

/* Makes an empty index in open space across the ranks of `comm`, which the caller must destroy with
 * `nearkin_mpi_destroy`. The index owns a duplicate of `comm`, so its messages never meet the solver's.
 * `options` may be NULL. Unless they set `threads`, ranks that share CPUs divide them.
 *
 * Collective. It duplicates and splits the communicator, and gathers a few numbers from each rank. */
static inline nearkin_status nearkin_mpi_create(MPI_Comm comm, const nearkin_options *options,
                                                nearkin_mpi_index **index) {
    nearkin_transport transport = nearkin_mpi_transport_(comm);
    return nearkin_mpi_connect(&transport, options, index);
}

#ifdef __cplusplus
}
#endif

#endif /* NEARKIN_MPI_H */
