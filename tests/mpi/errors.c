/* A mistake on the last rank comes back on every rank, and nothing is lost. */
#include "harness.h"

#define INVALID(call, text) REFUSED(call, NEARKIN_INVALID_ARGUMENT, text)
#define ON_THE_LAST(bad, good) (rank == ranks - 1 ? (bad) : (good))

static void mistakes_on_one_rank(void) {
    model m = lattice(10, 1);
    nearkin_mpi_index *index = spread(&m, false), *other;
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = 3.015;
    nearkin_list *list;
    OK(nearkin_list_create(&list));
    OK(nearkin_mpi_family_search(index, &search, list));
    double x[3] = {0.5, ON_THE_LAST(NAN, 0.5), 0.5}, values[1000] = {0};
    nearkin_objects one = NEARKIN_INIT(nearkin_objects);
    one.count = 1;
    one.x = x;

    char text[80];
    snprintf(text, sizeof text, "rank %d: objects: object 0 (counting from 0): y is NaN", ranks - 1);
    INVALID(nearkin_mpi_insert(index, &one, NULL), text);
    INVALID(nearkin_mpi_query_range(index, &one, &search, list), "y is NaN");
    x[1] = 0.5;
    INVALID(nearkin_mpi_create(MPI_COMM_WORLD, NULL, ON_THE_LAST(NULL, &other)), "index is NULL");
    INVALID(nearkin_mpi_create(MPI_COMM_NULL, NULL, &other), "the communicator is null");
    INVALID(nearkin_mpi_set_box(index, ON_THE_LAST(NULL, m.cell), m.periodic), "cell is NULL");
    INVALID(nearkin_mpi_insert(index, ON_THE_LAST(NULL, &one), NULL), "objects is NULL");
    INVALID(nearkin_mpi_remove(index, ON_THE_LAST(1, 0), NULL), "ids is NULL");
    INVALID(nearkin_mpi_migrate(index, 1, ON_THE_LAST(NULL, values), 0), "data is NULL");
    INVALID(nearkin_mpi_family_search(index, &search, ON_THE_LAST(NULL, list)), "list is NULL");
    INVALID(nearkin_mpi_copy_to_ghosts(index, 1000, 8, ON_THE_LAST(NULL, values)), "values is NULL");
    INVALID(nearkin_mpi_copy_to_ghosts(index, ON_THE_LAST(9, 1000), 8, values), "room for 9 objects");
    INVALID(nearkin_mpi_sum_to_owners(index, 1000, 1, ON_THE_LAST(7, 0), values), "precision is 7");
    REFUSED(nearkin_mpi_migrate(index, 0, NULL, ON_THE_LAST(100, 0)), NEARKIN_LIMIT_EXCEEDED, "full");
    REFUSED(ON_THE_LAST(nearkin_mpi_agree(index, NEARKIN_OUT_OF_MEMORY, "no room for forces"),
                        nearkin_mpi_family_search(index, &search, list)),
            NEARKIN_OUT_OF_MEMORY, ": no room for forces");
    nearkin_mpi_view view = NEARKIN_INIT(nearkin_mpi_view);
    OK(nearkin_mpi_get_view(index, &view));
    INVALID(nearkin_insert(view.local, &one), "only the nearkin_mpi_ calls may change it");
    nearkin_destroy(view.local);
    if (ranks > 1) {
        const double cell[9] = {ON_THE_LAST(11, 10), 0, 0, 0, 10, 0, 0, 0, 10};
        INVALID(nearkin_mpi_set_box(index, cell, (int32_t[]){1, 1, 1}), "cell: vector 0 differs");
        nearkin_search odd = search;
        odd.horizon = ON_THE_LAST(2, 3);
        INVALID(nearkin_mpi_family_search(index, &odd, list), "horizon differs");
        INVALID(ON_THE_LAST(nearkin_mpi_balance(index, 1), nearkin_mpi_remove(index, 0, NULL)),
                "different calls");
    }
    CHECK(check_pairs(index, &m, search) == 84288);

    const int64_t owned = held_by(index).owned;
    int32_t numbers[1000];
    CHECK(owned <= 1000);
    for (int32_t k = 0; k < owned; k++) numbers[k] = k;
    OK(nearkin_mpi_remove(index, owned, numbers));
    CHECK(held_by(index).owned == 0 && held_by(index).ghosts == 0);
    nearkin_list_destroy(list);
    nearkin_mpi_destroy(index);
    free_model(&m);
}

static void long_messages_are_split(void) {
    nearkin_transport transport = nearkin_mpi_transport_(MPI_COMM_WORLD);
    transport.message_limit = 1001;
    model m = lattice(10, 1);
    nearkin_objects objects = NEARKIN_INIT(nearkin_objects);
    objects.count = rank == 0 ? m.count : 0;
    objects.x = m.x;
    int64_t ids[1000];
    for (int64_t k = 0; k < 1000; k++) ids[k] = k * ID_STEP;
    nearkin_mpi_index *index;
    OK(nearkin_mpi_connect(&transport, NULL, &index));
    OK(nearkin_mpi_insert(index, &objects, ids));
    OK(nearkin_mpi_migrate(index, 0, NULL, 0));
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = 3.015;
    CHECK(check_pairs(index, &m, search) == 84288);
    nearkin_mpi_destroy(index);
    free_model(&m);
}

/* A receive that would match any message stays open while the library talks. */
static void the_solvers_own_messages_are_left_alone(void) {
    int got = -1, is_done;
    MPI_Request request;
    MPI_Irecv(&got, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);
    model m = lattice(5, 1);
    nearkin_mpi_destroy(spread(&m, true));
    MPI_Test(&request, &is_done, MPI_STATUS_IGNORE);
    CHECK(!is_done);
    MPI_Send(&rank, 1, MPI_INT, rank, 0, MPI_COMM_WORLD);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    CHECK(got == rank);
    free_model(&m);
}

void test_errors(void) {
    RUN(mistakes_on_one_rank);
    RUN(long_messages_are_split);
    RUN(the_solvers_own_messages_are_left_alone);
}
