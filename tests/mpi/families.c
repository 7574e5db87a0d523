/* The pairs by global id are the serial ones, under both divisions of the objects. */
#include "harness.h"

#include "mesh/mesh.h"

/* Returns the entries of the full list. */
static int64_t check_model(model *m, double horizon) {
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = horizon;
    search.combine = m->horizons ? NEARKIN_COMBINE_MAX : NEARKIN_COMBINE_OWN;
    int64_t entries = 0;
    for (int migrates = 0; migrates < 2; migrates++) {
        nearkin_mpi_index *index = spread(m, migrates);
        search.flags = migrates ? 0 : NEARKIN_GHOST_IMAGES;
        entries = check_pairs(index, m, search);
        search.flags ^= NEARKIN_HALF | NEARKIN_GHOST_IMAGES;
        CHECK(2 * check_pairs(index, m, search) == entries);
        nearkin_mpi_destroy(index);
    }
    free_model(m);
    return entries;
}

static void lattices(void) {
    model m = lattice(10, 1);
    CHECK(check_model(&m, 3.015) == 84288);
    m = lattice(10, 0.1);
    CHECK(check_model(&m, 0.3) == 74016);
}

/* Rounding decides which of the 30 members at three spacings each point keeps. */
static void ties_in_a_periodic_lattice(void) {
    model m = lattice(10, 0.1);
    make_cube(&m, 1);
    int64_t entries = check_model(&m, 0.3);
    CHECK(entries > 92 * 1000 && entries < 122 * 1000);
}

static void a_clustered_cloud_with_a_horizon_for_each_point(void) {
    model m = plummer(3000);
    CHECK(check_model(&m, 0.3) > 3000);
    m = plummer(3000);
    m.horizons = zeros(m.count, sizeof(double));
    for (int64_t k = 0; k < m.count; k++) m.horizons[k] = 0.1 + 0.2 * fabs(m.x[k][0]) * uniform();
    CHECK(check_model(&m, 0) > 3000);
}

static model skewed(int64_t count) {
    model m = {count, zeros(count, sizeof *m.x), {4, 0, 0, 9, 3, 0, -1, 2, -5}, {1, 1, 1}, NULL, NULL};
    for (int64_t k = 0; k < count; k++)
        for (int a = 0; a < 3; a++) m.x[k][a] = 20 * uniform() - 10;
    return m;
}

static void spheres_in_a_skewed_cell(void) {
    model m = skewed(1000);
    m.radii = zeros(m.count, sizeof(double));
    for (int64_t k = 0; k < m.count; k++) m.radii[k] = 0.5 * pow(uniform(), 4);
    CHECK(check_model(&m, 0.3) > 1000);
}

static void a_horizon_wider_than_the_cell_and_empty_ranks(void) {
    model m = skewed(2);
    CHECK(check_model(&m, 9) > 100);
    m = skewed(0);
    CHECK(check_model(&m, 9) == 0);
}

static void the_peridigm_bar(const char *folder) {
    char path[4096];
    mesh bar;
    snprintf(path, sizeof path, "%s/peridigm-bar.txt", folder);
    CHECK(mesh_read(path, &bar));
    model m = {.count = (int64_t)bar.count, .x = zeros((int64_t)bar.count, sizeof *m.x)};
    memcpy(m.x, bar.xyz, bar.count * sizeof *m.x);
    mesh_free(&bar);
    CHECK(check_model(&m, 0.000301) == 943608);
}

static void weights_give_their_shares_of_a_plummer_sphere(void) {
    /* With 8 ranks, two have each weight. */
    const double weights[4] = {6, 12, 6, 4};
    model m = plummer(28000);
    nearkin_mpi_index *index = spread(&m, false);
    OK(nearkin_mpi_balance(index, weights[rank % 4]));
    OK(nearkin_mpi_migrate(index, 0, NULL, 0));
    double share = 28000 * weights[rank % 4] / (double)sum_over_ranks((int64_t)weights[rank % 4]);
    CHECK(fabs((double)held_by(index).owned - share) <= 1);
    nearkin_mpi_destroy(index);
    free_model(&m);
}

static void range_queries(void) {
    model m = skewed(1000);
    nearkin_mpi_index *index = spread(&m, true);
    nearkin_index *whole = serial(&m);
    nearkin_list *merged, *expected;
    OK(nearkin_list_create(&merged));
    OK(nearkin_list_create(&expected));
    nearkin_objects queries = NEARKIN_INIT(nearkin_objects);
    queries.count = rank == 1 ? 0 : 20;
    queries.x = m.x + 20 * rank;
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = 0.8;
    search.flags = NEARKIN_SORTED | NEARKIN_CSR | NEARKIN_DISTANCES;
    OK(nearkin_mpi_query_range(index, &queries, &search, merged));
    OK(nearkin_query_range(whole, &queries, &search, expected));
    nearkin_view got = rows_of(merged), want = rows_of(expected);
    nearkin_mpi_view held = held_by(index);
    CHECK(got.rows == queries.count && got.entries == want.entries && got.entries >= got.rows);
    CHECK(!memcmp(got.first, want.first, (size_t)(got.rows + 1) * sizeof *got.first));
    for (int64_t k = 0; k < got.entries; k++) {
        CHECK(got.members[k] < held.found && got.distances[k] == want.distances[k]);
        CHECK(held.found_ids[got.members[k]] == want.members[k] * ID_STEP);
    }
    nearkin_list_destroy(merged);
    nearkin_list_destroy(expected);
    nearkin_destroy(whole);
    nearkin_mpi_destroy(index);
    free_model(&m);
}

void test_families(void) {
    RUN(lattices);
    RUN(ties_in_a_periodic_lattice);
    RUN(a_clustered_cloud_with_a_horizon_for_each_point);
    RUN(spheres_in_a_skewed_cell);
    RUN(a_horizon_wider_than_the_cell_and_empty_ranks);
    RUN(weights_give_their_shares_of_a_plummer_sphere);
    RUN(range_queries);
    const char *folder = getenv("NEARKIN_REFERENCE_DATA"), *ci = getenv("CI");
    bool has_data = folder && *folder;
    CHECK(has_data || !ci || strcmp(ci, "true"));
    if (has_data) the_peridigm_bar(folder);
    report("the_peridigm_bar", has_data ? "ok" : "ignored, NEARKIN_REFERENCE_DATA is not set");
}
