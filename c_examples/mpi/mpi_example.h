/* What the MPI examples share. */
#ifndef MPI_EXAMPLE_H
#define MPI_EXAMPLE_H

#include <nearkin_mpi.h>

#include <stdio.h>
#include <stdlib.h>

/* Every rank must come here with the same message, so one prints it and all end in good order. */
static inline void stop(const char *message) {
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank == 0) fprintf(stderr, "%s\n", message);
    MPI_Finalize();
    exit(EXIT_FAILURE);
}

/* A collective call fails on all ranks or on none. */
static inline void check(nearkin_status status) {
    if (status != NEARKIN_OK) stop(nearkin_last_error());
}

/* What fails on one rank alone must end the others too. */
static inline void require(int holds, const char *message) {
    if (holds) return;
    fprintf(stderr, "%s\n", message);
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

static inline void *resized(void *array, int64_t count, size_t bytes) {
    array = realloc(array, (size_t)(count + 1) * bytes);
    require(array != NULL, "out of memory");
    return array;
}

static inline int64_t whole_argument(const char *text, long long most, const char *usage) {
    char *end;
    long long value = strtoll(text, &end, 10);
    if (end == text || *end || value < 1 || value > most) stop(usage);
    return value;
}

#endif
