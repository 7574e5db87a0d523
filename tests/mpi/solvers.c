/* What a solver does with the families: steps with migration, forces, and surface correction. */
#include "harness.h"

static void the_pairs_after_each_of_100_steps_with_migration(void) {
    typedef struct {
        double x[3];
        int64_t point;
    } particle;
    model m = lattice(7, 1);
    make_cube(&m, 7);
    m.cell[3] = 2.5;
    nearkin_mpi_index *index = spread(&m, false);
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = 1.4;
    particle *own = zeros(m.count, sizeof *own);
    nearkin_mpi_view held = held_by(index);
    for (int64_t i = 0; i < held.owned; i++) own[i].point = held.global_ids[i] / ID_STEP;
    int64_t arrivals = 0;

    for (int step = 0; step < 100; step++) {
        for (int64_t k = 0; k < m.count; k++)
            for (int a = 0; a < 3; a++) m.x[k][a] += 0.4 * uniform() - 0.15;
        nearkin_objects objects = NEARKIN_INIT(nearkin_objects);
        objects.count = held_by(index).owned;
        objects.x = own;
        objects.stride = sizeof *own;
        for (int64_t i = 0; i < objects.count; i++) memcpy(own[i].x, m.x[own[i].point], sizeof own->x);
        OK(nearkin_mpi_update(index, &objects));
        if (step == 50) OK(nearkin_mpi_balance(index, 1 + rank));
        OK(nearkin_mpi_migrate(index, sizeof *own, own, m.count));

        held = held_by(index);
        arrivals += llabs(held.owned - objects.count);
        if (held.owned) memcpy(own, held.data, (size_t)held.owned * sizeof *own);
        for (int64_t i = 0; i < held.owned; i++) {
            CHECK(own[i].point * ID_STEP == held.global_ids[i] && held.owners[i] == rank);
            CHECK(!memcmp(own[i].x, &held.positions[3 * i], sizeof own->x));
        }
        search.flags = step % 2 ? NEARKIN_HALF : 0;
        CHECK(check_pairs(index, &m, search) > m.count);
    }
    CHECK(ranks == 1 || sum_over_ranks(arrivals) > 100);
    nearkin_mpi_destroy(index);
    free(own);
    free_model(&m);
}

/* Adds the force on a particle from one that lies `d` away, times `sign`. */
static void add_force(double force[3], const double d[3], double sign) {
    double square = d[0] * d[0] + d[1] * d[1] + d[2] * d[2], r6 = pow(square, -3);
    for (int a = 0; a < 3 && square <= 2.5 * 2.5; a++)
        force[a] -= sign * 24 * r6 * (2 * r6 - 1) / square * d[a];
}

static void lennard_jones_forces(void) {
    const double side = 7 * 1.1;
    model m = lattice(7, 1.1);
    make_cube(&m, side);
    for (int64_t k = 0; k < m.count; k++)
        for (int a = 0; a < 3; a++) m.x[k][a] += 0.2 * uniform();
    nearkin_mpi_index *index = spread(&m, true);
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = 2.5;
    search.flags = NEARKIN_HALF | NEARKIN_GHOST_IMAGES;
    nearkin_list *list;
    OK(nearkin_list_create(&list));
    OK(nearkin_mpi_family_search(index, &search, list));
    nearkin_view rows = rows_of(list);
    nearkin_mpi_view held = held_by(index);

    int64_t all = held.owned + held.ghosts;
    double(*x)[3] = zeros(all, sizeof *x), (*forces)[3] = zeros(all, sizeof *forces);
    float *pairs = zeros(all, sizeof *pairs);
    memcpy(x, held.positions, (size_t)held.owned * sizeof *x);
    OK(nearkin_mpi_copy_to_ghosts(index, all, sizeof *x, x));
    for (int64_t i = 0; i < rows.rows; i++)
        for (int64_t k = rows.first[i]; k < rows.first[i] + rows.count[i]; k++) {
            int32_t j = rows.members[k];
            double d[3];
            for (int a = 0; a < 3; a++) d[a] = x[j][a] - x[i][a] + held.shifts[3 * j + a] * side;
            add_force(forces[i], d, 1), add_force(forces[j], d, -1);
            pairs[i]++, pairs[j]++;
        }
    OK(nearkin_mpi_sum_to_owners(index, all, 3, NEARKIN_F64, forces));
    OK(nearkin_mpi_sum_to_owners(index, all, 1, NEARKIN_F32, pairs));

    /* Against a double loop over the nearest images. */
    for (int64_t i = 0; i < held.owned; i++) {
        double expected[3] = {0}, d[3];
        for (int64_t k = 0; k < m.count; k++) {
            for (int a = 0; a < 3; a++) d[a] = remainder(m.x[k][a] - x[i][a], side);
            if (k * ID_STEP == held.global_ids[i]) continue;
            add_force(expected, d, 1);
            pairs[i] -= d[0] * d[0] + d[1] * d[1] + d[2] * d[2] <= 2.5 * 2.5;
        }
        for (int a = 0; a < 3; a++) CHECK(fabs(forces[i][a] - expected[a]) < 1e-10);
        CHECK(pairs[i] == 0 && expected[0] != 0);
    }
    free(x), free(forces), free(pairs);
    nearkin_list_destroy(list);
    nearkin_mpi_destroy(index);
    free_model(&m);
}

/* The factor of each entry of the first `rows` rows, with partly covered members and their exact
 * partial volumes. With `across`, `index` is its local index. */
static double *surface_factors(nearkin_index *index, nearkin_mpi_index *across, int64_t rows,
                               int32_t method, nearkin_list *list) {
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = 2.015;
    search.flags = NEARKIN_ROW_RANGE | NEARKIN_SORTED;
    search.row_count = rows;
    nearkin_partial partial = NEARKIN_INIT(nearkin_partial);
    partial.spacing = 1;
    partial.rule = NEARKIN_PARTIAL_EXACT;
    OK(nearkin_partial_search(index, &search, &partial, list));
    int64_t extent = rows_of(list).extent, all, width = method == NEARKIN_SURFACE_ENERGY ? 3 : 1;
    OK(nearkin_get_count(index, &all));
    double *fractions = zeros(extent, sizeof(double)), *factors = zeros(extent, sizeof(double));
    double *weights = zeros(all * width, sizeof(double));
    OK(nearkin_partial_volumes(index, list, &partial, extent, fractions));

    nearkin_surface surface = NEARKIN_INIT(nearkin_surface), exchanged = surface;
    surface.volume = 1;
    surface.fractions = fractions;
    surface.method = exchanged.method = method;
    exchanged.weights = weights;
    if (across) {
        OK(nearkin_surface_weights(index, list, &surface, all * width, weights));
        OK(nearkin_mpi_copy_to_ghosts(across, all, width * (int64_t)sizeof(double), weights));
    }
    OK(nearkin_surface_correction(index, list, across ? &exchanged : &surface, extent, factors));
    free(fractions), free(weights);
    return factors;
}

/* Each bond of this rank's list has the factor that it has in the serial one. */
static void check_factors(nearkin_mpi_view held, const nearkin_list *own, const double *got,
                          const nearkin_list *all, const double *expected) {
    nearkin_view rows = rows_of(own), serial_rows = rows_of(all);
    for (int64_t i = 0; i < rows.rows; i++) {
        int64_t row = held.global_ids[i] / ID_STEP;
        CHECK(rows.count[i] == serial_rows.count[row]);
        for (int64_t k = rows.first[i]; k < rows.first[i] + rows.count[i]; k++) {
            int64_t same = serial_rows.first[row];
            while (serial_rows.members[same] * ID_STEP != held.global_ids[rows.members[k]])
                CHECK(++same < serial_rows.first[row] + serial_rows.count[row]);
            CHECK(fabs(got[k] / expected[same] - 1) < 1e-12);
        }
    }
}

static void surface_correction_across_borders(void) {
    model m = lattice(8, 1);
    nearkin_mpi_index *index = spread(&m, true);
    nearkin_index *whole = serial(&m);
    nearkin_list *own, *all;
    OK(nearkin_list_create(&own));
    OK(nearkin_list_create(&all));
    /* This search only fetches the ghosts. */
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = 2.015 + 0.87;
    search.flags = NEARKIN_COUNT_ONLY;
    OK(nearkin_mpi_family_search(index, &search, own));
    nearkin_mpi_view held = held_by(index);

    for (int32_t method = NEARKIN_SURFACE_VOLUME; method <= NEARKIN_SURFACE_ENERGY; method++) {
        double *got = surface_factors(held.local, index, held.owned, method, own);
        double *expected = surface_factors(whole, NULL, m.count, method, all);
        check_factors(held, own, got, all, expected);
        free(got), free(expected);
    }
    nearkin_list_destroy(own);
    nearkin_list_destroy(all);
    nearkin_destroy(whole);
    nearkin_mpi_destroy(index);
    free_model(&m);
}

/* The recipe in docs/mpi.md. With `across`, `local` is its local index. */
static double *graded_factors(nearkin_index *local, nearkin_mpi_index *across, nearkin_list *list,
                              double *volumes) {
    int64_t extent = rows_of(list).extent, all;
    OK(nearkin_get_count(local, &all));
    double *weights = zeros(all, sizeof(double)), *factors = zeros(extent, sizeof(double));
    const char *warning;
    if (across) OK(nearkin_mpi_copy_to_ghosts(across, all, sizeof(double), volumes));
    nearkin_surface surface = NEARKIN_INIT(nearkin_surface);
    surface.volumes = volumes;
    surface.warning = &warning;
    OK(nearkin_surface_correction(local, list, &surface, extent, factors));
    CHECK(across && ranks > 1 ? warning && strstr(warning, "ghosts") : !warning);
    if (across) {
        OK(nearkin_surface_weights(local, list, &surface, all, weights));
        CHECK(!warning);
        OK(nearkin_mpi_copy_to_ghosts(across, all, sizeof(double), weights));
        surface.weights = weights;
        OK(nearkin_surface_correction(local, list, &surface, extent, factors));
        CHECK(!warning);
    }
    free(weights);
    return factors;
}

static void surface_correction_of_a_graded_mesh(void) {
    model m = lattice(9, 1);
    double *volumes = zeros(m.count, sizeof(double)), *horizons = zeros(m.count, sizeof(double));
    for (int64_t k = 0; k < m.count; k++) {
        volumes[k] = 1;
        for (int a = 0; a < 3; a++) volumes[k] *= 0.1 * (m.x[k][a] = exp(0.1 * m.x[k][a]));
        horizons[k] = 2.5 * cbrt(volumes[k]);
    }
    nearkin_mpi_index *index = spread(&m, true);
    nearkin_index *whole = serial(&m);
    nearkin_list *own, *all;
    OK(nearkin_list_create(&own));
    OK(nearkin_list_create(&all));
    double *own_volumes = zeros(m.count, sizeof(double));
    double *own_horizons = zeros(m.count, sizeof(double));
    nearkin_mpi_view held = held_by(index);
    for (int64_t i = 0; i < held.owned; i++) {
        own_volumes[i] = volumes[held.global_ids[i] / ID_STEP];
        own_horizons[i] = horizons[held.global_ids[i] / ID_STEP];
    }

    nearkin_search search = NEARKIN_INIT(nearkin_search);
    const int32_t rules[] = {NEARKIN_COMBINE_OWN, NEARKIN_COMBINE_MAX, NEARKIN_COMBINE_MIN,
                             NEARKIN_COMBINE_MEAN};
    for (int rule = 0; rule < 4; rule++) {
        search.combine = rules[rule];
        search.horizons = horizons;
        OK(nearkin_family_search(whole, &search, all));
        search.horizons = own_horizons;
        OK(nearkin_mpi_family_search(index, &search, own));
        held = held_by(index);
        double *got = graded_factors(held.local, index, own, own_volumes);
        double *expected = graded_factors(whole, NULL, all, volumes);
        check_factors(held, own, got, all, expected);
        free(got), free(expected);
    }

    /* A search of the local index gives the ghosts rows, but not their whole families. */
    const char *warning;
    nearkin_search local = {.size = sizeof local, .horizon = 0.35};
    nearkin_surface surface = {.size = sizeof surface, .volumes = own_volumes, .warning = &warning};
    OK(nearkin_family_search(held.local, &local, own));
    double *factors = zeros(rows_of(own).extent, sizeof(double));
    OK(nearkin_surface_correction(held.local, own, &surface, rows_of(own).extent, factors));
    CHECK(ranks > 1 ? warning && strstr(warning, "ghosts") : !warning);

    free(volumes), free(horizons), free(own_volumes), free(own_horizons), free(factors);
    nearkin_list_destroy(own);
    nearkin_list_destroy(all);
    nearkin_destroy(whole);
    nearkin_mpi_destroy(index);
    free_model(&m);
}

void test_solvers(void) {
    RUN(the_pairs_after_each_of_100_steps_with_migration);
    RUN(lennard_jones_forces);
    RUN(surface_correction_across_borders);
    RUN(surface_correction_of_a_graded_mesh);
}
