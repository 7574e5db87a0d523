/* Times a step of the lattice across the ranks, and the same processes working apart, in turns:
 * mpiexec -n RANKS mpi_ranks SIDE ROUNDS. A step is an update and a full list, on one thread a rank.
 *
 * Rank 0 prints a line for each way of working: the best time of the slowest process, the entries
 * of all, and the mean time that a rank spent in MPI during that step, waiting included. */
#include <nearkin_mpi.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { ACROSS_RANKS, WITH_MIGRATION, EACH_THE_WHOLE, EACH_ITS_PART, WAYS };

static double in_mpi;

#define TIMED(call)                                                                                \
    double began = MPI_Wtime();                                                                    \
    int32_t error = call;                                                                          \
    in_mpi += MPI_Wtime() - began;                                                                 \
    return error

static int32_t reduce(int32_t sum, int32_t count, int64_t *values, void *context) {
    TIMED(nearkin_mpi_reduce_(sum, count, values, context));
}

static int32_t gather(int32_t each, int32_t n, const int64_t *from, int64_t *into, void *context) {
    TIMED(nearkin_mpi_gather_(each, n, from, into, context));
}

static int32_t start(int32_t send, int32_t rank, int32_t bytes, void *data,
                     int64_t *request, void *context) {
    TIMED(nearkin_mpi_start_(send, rank, bytes, data, request, context));
}

static int32_t complete(int64_t *request, void *context) {
    TIMED(nearkin_mpi_wait_(request, context));
}

static void check(nearkin_status status) {
    if (status == NEARKIN_OK) return;
    fprintf(stderr, "%s\n", nearkin_last_error());
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    if (argc != 3) MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    int rank, ranks;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const int64_t side = atoi(argv[1]), count = side * side * side;
    const int64_t first = count * rank / ranks;

    double(*x)[3] = malloc((size_t)count * sizeof *x), *now = malloc((size_t)count * sizeof *x);
    if (!x || !now) MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    for (int64_t k = 0; k < count; k++) {
        x[k][0] = (double)(k % side);
        x[k][1] = (double)(k / side % side);
        x[k][2] = (double)(k / side / side);
    }
    nearkin_objects whole = NEARKIN_INIT(nearkin_objects), part = whole;
    whole.count = count, whole.x = x;
    part.count = count * (rank + 1) / ranks - first, part.x = x + first;
    nearkin_options options = NEARKIN_INIT(nearkin_options);
    options.threads = 1;
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = 3.015;

    nearkin_mpi_index *across[EACH_THE_WHOLE];
    nearkin_index *apart[WAYS];
    nearkin_list *list;
    check(nearkin_list_create(&list));
    for (int way = 0; way < EACH_THE_WHOLE; way++) {
        nearkin_transport transport = nearkin_mpi_transport_(MPI_COMM_WORLD);
        transport.reduce = reduce, transport.gather = gather;
        transport.start = start, transport.wait = complete;
        check(nearkin_mpi_connect(&transport, &options, &across[way]));
        check(nearkin_mpi_insert(across[way], &part, NULL));
    }
    for (int way = EACH_THE_WHOLE; way < WAYS; way++) {
        check(nearkin_create(&options, &apart[way]));
        check(nearkin_insert(apart[way], way == EACH_THE_WHOLE ? &whole : &part));
    }

    /* The first three rounds warm up. */
    double best[WAYS][3] = {{0}};
    for (int round = -3; round < atoi(argv[2]); round++)
        for (int way = 0; way < WAYS; way++) {
            nearkin_objects moved = way == EACH_THE_WHOLE ? whole : part;
            if (way < EACH_THE_WHOLE) {
                nearkin_mpi_view held = NEARKIN_INIT(nearkin_mpi_view);
                check(nearkin_mpi_get_view(across[way], &held));
                moved.count = held.owned, moved.x = held.positions;
            }
            /* Every point sways, by too little to change a family. */
            for (int64_t k = 0; k < 3 * moved.count; k++)
                now[k] = rint(((const double *)moved.x)[k]) + 1e-4 * (double)((k + 3 + round) % 7);
            moved.x = now;
            MPI_Barrier(MPI_COMM_WORLD);
            in_mpi = 0;
            double seconds = -MPI_Wtime();
            if (way < EACH_THE_WHOLE) {
                check(nearkin_mpi_update(across[way], &moved));
                if (way == WITH_MIGRATION) check(nearkin_mpi_migrate(across[way], 0, NULL, 0));
                check(nearkin_mpi_family_search(across[way], &search, list));
            } else {
                check(nearkin_update(apart[way], &moved));
                check(nearkin_family_search(apart[way], &search, list));
            }
            seconds += MPI_Wtime();
            nearkin_view view = NEARKIN_INIT(nearkin_view);
            check(nearkin_list_view(list, &view));
            double sums[2] = {(double)view.entries, in_mpi / ranks};
            MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
            MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
            if (round <= 0 || seconds < best[way][0])
                best[way][0] = seconds, best[way][1] = sums[0], best[way][2] = sums[1];
        }
    for (int way = 0; way < WAYS && rank == 0; way++)
        printf("%.6f %.0f %.6f\n", best[way][0], best[way][1], best[way][2]);

    for (int way = EACH_THE_WHOLE; way < WAYS; way++) nearkin_destroy(apart[way]);
    for (int way = 0; way < EACH_THE_WHOLE; way++) nearkin_mpi_destroy(across[way]);
    nearkin_list_destroy(list);
    free(x), free(now);
    MPI_Finalize();
    return 0;
}
