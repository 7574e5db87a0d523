/* The families of an N x N x N unit cube across MPI ranks: mpirun -n R mpi_families N.
 * Each rank makes a share of the points, and the library divides them by space. */
#include "mpi_example.h"

int main(int argc, char **argv) {
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const char *usage = "usage: mpirun -n RANKS mpi_families N, with N from 1 to 10000";
    int64_t n = whole_argument(argc == 2 ? argv[1] : "", 10000, usage);

    int64_t first = n * n * n * rank / ranks, count = n * n * n * (rank + 1) / ranks - first;
    double(*x)[3] = resized(NULL, count, sizeof *x);
    for (int64_t k = first; k < first + count; k++) {
        x[k - first][0] = (double)(k / n / n);
        x[k - first][1] = (double)(k / n % n);
        x[k - first][2] = (double)(k % n);
    }
    nearkin_objects points = NEARKIN_INIT(nearkin_objects);
    points.count = count;
    points.x = x;

    nearkin_mpi_index *index;
    check(nearkin_mpi_create(MPI_COMM_WORLD, NULL, &index));
    check(nearkin_mpi_insert(index, &points, NULL)); /* point k gets the global id k */
    check(nearkin_mpi_migrate(index, 0, NULL, 0));   /* leave this out to keep your own division */
    free(x);

    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = 3.015;
    nearkin_list *list = NULL;
    nearkin_list_create(&list); /* should it fail, the search tells all ranks that list is NULL */
    check(nearkin_mpi_family_search(index, &search, list));

    /* Member j of a row is the point held.global_ids[j], and a ghost if j >= held.owned. */
    nearkin_view families = NEARKIN_INIT(nearkin_view);
    nearkin_mpi_view held = NEARKIN_INIT(nearkin_mpi_view);
    check(nearkin_list_view(list, &families));
    check(nearkin_mpi_get_view(index, &held));
    int64_t own[3] = {held.owned, held.ghosts, families.entries}, all[3];
    MPI_Reduce(own, all, 3, MPI_INT64_T, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 0)
        printf("ranks: %d\npoints: %lld\nghosts: %lld\nbonds: %lld\n", ranks, (long long)all[0],
               (long long)all[1], (long long)all[2]);

    nearkin_list_destroy(list);
    nearkin_mpi_destroy(index);
    MPI_Finalize();
    return 0;
}
