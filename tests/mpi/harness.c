#include "harness.h"

int rank, ranks;
nearkin_options options = NEARKIN_INIT(nearkin_options);

void fail(const char *file, int line, const char *what) {
    printf("    rank %d, %s:%d: %s; the last error is \"%s\"\n", rank, file, line, what,
           nearkin_last_error());
    printf("test %s:%d ... FAILED\n", file, line);
    fflush(stdout);
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    exit(EXIT_FAILURE);
}

void report(const char *test, const char *outcome) {
    sum_over_ranks(0);
    if (rank == 0) printf("test %s on %d ranks ... %s\n", test, ranks, outcome);
    fflush(stdout);
}

void *zeros(int64_t count, size_t bytes) {
    void *array = calloc((size_t)count + 1, bytes);
    CHECK(array);
    return array;
}

int64_t sum_over_ranks(int64_t own) {
    MPI_Allreduce(MPI_IN_PLACE, &own, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
    return own;
}

double uniform(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (double)(state >> 11) / 9007199254740992.0;
}

model lattice(int side, double spacing) {
    model m = {.count = side * side * side};
    m.x = zeros(m.count, sizeof *m.x);
    for (int k = 0; k < m.count; k++) {
        m.x[k][0] = k / side / side * spacing;
        m.x[k][1] = k / side % side * spacing;
        m.x[k][2] = k % side * spacing;
    }
    return m;
}

model plummer(int64_t count) {
    model m = {.count = count, .x = zeros(count, sizeof *m.x)};
    for (int64_t k = 0; k < count; k++) {
        double radius = 1 / sqrt(pow(uniform(), -2.0 / 3) - 1);
        double z = 2 * uniform() - 1, turn = 2 * acos(-1) * uniform();
        m.x[k][0] = radius * sqrt(1 - z * z) * cos(turn);
        m.x[k][1] = radius * sqrt(1 - z * z) * sin(turn);
        m.x[k][2] = radius * z;
    }
    return m;
}

void make_cube(model *m, double side) {
    for (int a = 0; a < 3; a++) m->cell[4 * a] = side, m->periodic[a] = 1;
}

void free_model(model *m) { free(m->x), free(m->radii), free(m->horizons); }

static nearkin_objects part_of(const model *m, int64_t first, int64_t end) {
    nearkin_objects objects = NEARKIN_INIT(nearkin_objects);
    objects.count = end - first;
    objects.x = m->x + first;
    objects.radii = m->radii ? m->radii + first : NULL;
    return objects;
}

nearkin_mpi_index *spread(const model *m, bool migrates) {
    int64_t first = m->count * rank / ranks;
    nearkin_objects objects = part_of(m, first, m->count * (rank + 1) / ranks);
    int64_t *ids = zeros(objects.count, sizeof *ids);
    for (int64_t i = 0; i < objects.count; i++) ids[i] = (first + i) * ID_STEP;
    nearkin_mpi_index *index;
    OK(nearkin_mpi_create(MPI_COMM_WORLD, &options, &index));
    OK(nearkin_mpi_set_box(index, m->cell, m->periodic));
    OK(nearkin_mpi_insert(index, &objects, ids));
    if (migrates) OK(nearkin_mpi_migrate(index, 0, NULL, 0));
    free(ids);
    return index;
}

nearkin_index *serial(const model *m) {
    nearkin_options alone = NEARKIN_INIT(nearkin_options);
    alone.threads = 1;
    nearkin_objects objects = part_of(m, 0, m->count);
    nearkin_index *index;
    OK(nearkin_create(&alone, &index));
    OK(nearkin_set_box(index, m->cell, m->periodic));
    OK(nearkin_insert(index, &objects));
    return index;
}

nearkin_mpi_view held_by(const nearkin_mpi_index *index) {
    nearkin_mpi_view view = NEARKIN_INIT(nearkin_mpi_view);
    OK(nearkin_mpi_get_view(index, &view));
    return view;
}

nearkin_view rows_of(const nearkin_list *list) {
    nearkin_view view = NEARKIN_INIT(nearkin_view);
    OK(nearkin_list_view(list, &view));
    return view;
}

static uint64_t hash_of(int64_t i, int64_t j, const int32_t *shift, int64_t sign) {
    const int64_t words[5] = {i, j, sign * shift[0], sign * shift[1], sign * shift[2]};
    uint64_t hash = 0;
    for (int k = 0; k < 5; k++) {
        hash = (hash + (uint64_t)words[k] + 1) * 0x9e3779b97f4a7c15u;
        hash ^= hash >> 29;
    }
    return hash >> 32;
}

/* A sum over the entries, in which a half list's count both ways round. `held` is NULL in serial. */
static int64_t checksum(const nearkin_view *rows, const nearkin_mpi_view *held, bool is_half) {
    uint64_t sum = 0;
    for (int64_t r = 0; r < rows->rows; r++)
        for (int64_t k = rows->first[r]; k < rows->first[r] + rows->count[r]; k++) {
            int64_t i = rows->ids[r], j = rows->members[k];
            const int32_t *shift = rows->shifts ? &rows->shifts[3 * k] : &held->shifts[3 * j];
            if (held) i = held->global_ids[i] / ID_STEP, j = held->global_ids[j] / ID_STEP;
            sum += hash_of(i, j, shift, 1) + (is_half ? hash_of(j, i, shift, -1) : 0);
        }
    return (int64_t)sum;
}

int64_t check_pairs(nearkin_mpi_index *index, const model *m, nearkin_search search) {
    nearkin_list *list;
    OK(nearkin_list_create(&list));
    nearkin_mpi_view held = held_by(index);
    double *horizons = zeros(held.owned, sizeof *horizons);
    for (int64_t i = 0; m->horizons && i < held.owned; i++)
        horizons[i] = m->horizons[held.global_ids[i] / ID_STEP];
    search.horizons = m->horizons && held.owned ? horizons : NULL;
    if (!(search.flags & NEARKIN_GHOST_IMAGES)) search.flags |= NEARKIN_SHIFTS;
    OK(nearkin_mpi_family_search(index, &search, list));
    nearkin_view rows = rows_of(list);
    held = held_by(index);
    bool is_half = search.flags & NEARKIN_HALF;
    int64_t sum = checksum(&rows, &held, is_half), entries = rows.entries;
    CHECK(rows.rows == held.owned && sum_over_ranks(held.owned) == m->count);

    /* Each rank takes its turn at some rows of the serial list. */
    nearkin_index *whole = serial(m);
    search.horizons = m->horizons;
    search.flags = NEARKIN_SHIFTS | NEARKIN_ROW_RANGE;
    search.first_row = m->count * rank / ranks;
    search.row_count = m->count * (rank + 1) / ranks - search.first_row;
    OK(nearkin_family_search(whole, &search, list));
    rows = rows_of(list);
    CHECK(sum_over_ranks(entries * (1 + is_half) - rows.entries) == 0);
    CHECK(sum_over_ranks(sum - checksum(&rows, NULL, false)) == 0);
    nearkin_destroy(whole);
    nearkin_list_destroy(list);
    free(horizons);
    return sum_over_ranks(entries);
}

int main(int argc, char **argv) {
    nearkin_mpi_index *index;
    CHECK(nearkin_mpi_create(MPI_COMM_WORLD, NULL, &index) == NEARKIN_INVALID_ARGUMENT);
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (argc == 2 && !strcmp(argv[1], "cuda")) {
        test_cuda();
    } else {
        test_families();
        test_solvers();
        test_errors();
    }
    OK(nearkin_mpi_create(MPI_COMM_WORLD, NULL, &index));
    sum_over_ranks(0);
    MPI_Finalize();
    nearkin_mpi_destroy(index);
    /* Some launchers exit with 0 after a rank has crashed, so the stage looks for this line. */
    if (rank == 0) printf("test an_index_may_outlive_mpi on %d ranks ... ok\n", ranks);
    return 0;
}
