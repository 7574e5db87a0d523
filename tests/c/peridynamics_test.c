/* The peridynamic calls through C: each field and pointer, and PeriPy's surface correction. */
#include "support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK_NEAR(got, expected, within)                                                          \
    (fabs((got) - (expected)) <= (within) ? (void)0 : FAIL("%s is %.17g", #got, got))

static nearkin_index *body;
static nearkin_list *list;

static void search_among(int32_t dimension, int64_t count, const double *x, double horizon) {
    nearkin_options options = options_with(0);
    options.dimension = dimension;
    options.first_id = 1;
    OK(nearkin_create(&options, &body));
    list = new_list();
    nearkin_objects objects = points(count, x);
    nearkin_search search = within(horizon, NEARKIN_SORTED | NEARKIN_CSR);
    OK(nearkin_insert(body, &objects));
    OK(nearkin_family_search(body, &search, list));
}

/* The entries are 1-2, 2-1, 2-3 and 3-2. */
static void three_in_a_line(void) {
    static const double x[3][3] = {{0, -0.5, 0}, {0, 0.5, 0}, {0, 1.5, 0}};
    search_among(3, 3, x[0], 1.25);
}

static void the_plate_has_peripys_factors(void) {
    enum { POINTS = 2113, BONDS = 131420 };
    static double xy[POINTS][2], areas[POINTS], factors[BONDS];
    FILE *file = fopen(reference_file("peripy-plate.txt"), "r");
    CHECK(file && fscanf(file, "%*[^\n]") == 0);
    for (int i = 0; i < POINTS; i++)
        CHECK_EQ(fscanf(file, "%lf %lf %*f %*d %lf", &xy[i][0], &xy[i][1], &areas[i]), 3);
    search_among(2, POINTS, xy[0], 0.1);
    CHECK_EQ(view_of(list).extent, BONDS);

    nearkin_surface surface = NEARKIN_INIT(nearkin_surface);
    surface.volumes = areas;
    OK(nearkin_surface_correction(body, list, &surface, BONDS, factors));
    double least = INFINITY, greatest = 0, sum = 0;
    for (int k = 0; k < BONDS; k++) {
        least = fmin(least, factors[k]);
        greatest = fmax(greatest, factors[k]);
        sum += factors[k];
    }
    CHECK_NEAR(least, 0.9461737874317245, 1e-14);
    CHECK_NEAR(greatest, 3.190404175810353, 1e-14);
    CHECK_NEAR(sum, 137930.7044325037, 1e-6);
}

static void partial_volumes_and_weights(void) {
    three_in_a_line();
    double fractions[6] = {0, 0, 0, 0, 7, 7}, weights[3], factors[4];
    const double spacings[] = {1, 2, 0.5}, full = 2;
    nearkin_partial partial = NEARKIN_INIT(nearkin_partial);
    partial.spacings = spacings;
    OK(nearkin_partial_volumes(body, list, &partial, 6, fractions));
    CHECK(fractions[0] == 0.625 && fractions[1] == 0.75 && fractions[2] == 1 && fractions[4] == 7);

    nearkin_surface surface = NEARKIN_INIT(nearkin_surface);
    surface.volume = 2;
    surface.fractions = fractions;
    surface.full = &full;
    surface.weights = weights;
    OK(nearkin_surface_weights(body, list, &surface, 3, weights));
    CHECK(weights[0] == 0.625 && weights[1] == 1.75 && weights[2] == 0.625);
    OK(nearkin_surface_correction(body, list, &surface, 4, factors));
    CHECK_NEAR(factors[3], 2 / 2.375, 1e-15);

    const int32_t middle = 2;
    surface.full = surface.weights = NULL;
    surface.bulk = &middle;
    OK(nearkin_surface_correction(body, list, &surface, 4, factors));
    CHECK_NEAR(factors[0], 2 * 1.75 / 2.375, 1e-15);
    REFUSED(nearkin_surface_correction(body, list, &surface, 4, fractions + 1), "overlaps");

    /* Only the cube of side 2 reaches within 0.25 of another point, and both ends list that. */
    nearkin_search search = within(0.25, NEARKIN_SORTED | NEARKIN_CSR);
    partial.rule = NEARKIN_PARTIAL_EXACT;
    OK(nearkin_partial_search(body, &search, &partial, list));
    OK(nearkin_partial_volumes(body, list, &partial, 4, fractions));
    CHECK_NEAR(fractions[0], 2 * acos(-1) / 3 / 64 / 8, 1e-15);
    CHECK(view_of(list).entries == 4 && fractions[1] == 0);
}

/* The cracks cut the bond 1-2 alone. */
static void cuts_the_first_bond(const nearkin_cracks *cracks) {
    int8_t marks[4];
    int64_t cut = 0;
    double damage[3];
    const double volumes[] = {1, 1, 3};
    OK(nearkin_mark_bonds(body, list, cracks, 4, marks, &cut));
    CHECK(cut == 2 && marks[0] == 1 && marks[1] == 1 && marks[2] == 0 && marks[3] == 0);
    OK(nearkin_damage(body, list, marks, volumes, NULL, 3, damage));
    CHECK(damage[0] == 1 && damage[1] == 0.25 && damage[2] == 0);
    OK(nearkin_remove_bonds(body, list, cracks, NULL));
    nearkin_view view = view_of(list);
    CHECK(view.entries == 2 && view.extent == 2 && view.first[3] == 2 && view.members[0] == 3);
}

static void every_kind_of_crack(void) {
    const double disk[] = {0, 0, 0, 0, 1, 0, 1}, rectangle[] = {-1, 0, -1, 2, 0, 0, 0, 0, 2};
    const double vertices[] = {0.01, 0, 0, 1, 0, 0, 1, 0, 1}, segment[] = {-1, 0, 0, 0};
    const int32_t triangle[] = {3, 1, 2}, blocks[] = {6, 5, 5}, may_bond[] = {1, 0, 0, 1};
    const size_t size = sizeof(nearkin_cracks);
    const nearkin_cracks kinds[] = {
        {.size = size, .disks = disk, .disk_count = 1},
        {.size = size, .rectangles = rectangle, .rectangle_count = 1},
        {.size = size, .vertices = vertices, .vertex_count = 3, .triangles = triangle,
         .triangle_count = 1, .first_vertex = 1, .tolerance = 0.02},
        {.size = size, .blocks = blocks},
        {.size = size, .blocks = blocks, .may_bond = may_bond, .block_count = 2, .first_block = 5},
    };
    for (int k = 0; k < LENGTH(kinds); k++) {
        context("kind %d", k);
        three_in_a_line();
        cuts_the_first_bond(&kinds[k]);
    }
    search_among(2, 3, (const double[]){0, -0.5, 0, 0.5, 0, 1.5}, 1.25);
    cuts_the_first_bond(&(nearkin_cracks){.size = size, .segments = segment, .segment_count = 1});
}

static void a_second_crack_keeps_the_marks(void) {
    three_in_a_line();
    int8_t marks[4] = {9, 9, 9, 9};
    int64_t cut;
    nearkin_cracks cracks = NEARKIN_INIT(nearkin_cracks);
    cracks.disks = (const double[]){0, 0, 0, 0, 1, 0, 1};
    cracks.disk_count = 1;
    OK(nearkin_mark_bonds(body, list, &cracks, 4, marks, NULL));
    CHECK(marks[0] == 1 && marks[1] == 1 && marks[2] == 0 && marks[3] == 0);
    marks[2] = -7;
    cracks.disks = (const double[]){0, 1, 0, 0, 1, 0, 1};
    cracks.keep_marks = 1;
    OK(nearkin_mark_bonds(body, list, &cracks, 4, marks, &cut));
    CHECK(cut == 1 && marks[0] == 1 && marks[1] == 1 && marks[2] == -7 && marks[3] == 1);
    REFUSED(nearkin_remove_bonds(body, list, &cracks, NULL), "only for marking");
    cracks.keep_marks = 2;
    REFUSED(nearkin_mark_bonds(body, list, &cracks, 4, marks, NULL), "keep_marks is 2");
}

static void likely_mistakes_get_a_warning(void) {
    search_among(2, 4, (const double[]){0, 0, 0, 0.5, 0.5, 0, 0.5, 0.5}, 0.6);
    double out[8];
    const char *warning = "unset";
    nearkin_surface surface = NEARKIN_INIT(nearkin_surface);
    surface.warning = &warning;
    REFUSED(nearkin_surface_correction(body, list, &surface, 8, out), "volume is 0");
    CHECK_CONTAINS(warning, "unset");
    surface.volume = 0.125;
    OK(nearkin_surface_weights(body, list, &surface, 4, out));
    CHECK_CONTAINS(warning, "thickness");
    surface.thickness = 0.25;
    OK(nearkin_surface_correction(body, list, &surface, 8, out));
    CHECK(!warning);

    /* Only the correction needs the weights of members without rows. */
    nearkin_search owned = within(0.6, NEARKIN_ROW_RANGE);
    owned.row_count = 2;
    OK(nearkin_family_search(body, &owned, list));
    OK(nearkin_surface_correction(body, list, &surface, 8, out));
    CHECK_CONTAINS(warning, "ghosts");
    OK(nearkin_surface_weights(body, list, &surface, 4, out));
    CHECK(!warning);
}

static void structures_and_the_mesh_check(void) {
    three_in_a_line();
    int64_t places[4];
    nearkin_list *other = new_list();
    OK(nearkin_reverse_bonds(body, list, 4, places));
    CHECK(places[0] == 1 && places[1] == 0 && places[2] == 3 && places[3] == 2);
    places[0] = 7;
    OK(nearkin_transpose(body, list, other, 4, places));
    CHECK(digest(other) == digest(list) && places[0] == 1);
    OK(nearkin_transpose(body, list, other, 0, NULL));
    OK(nearkin_stiffness_pattern(body, list, NEARKIN_MODEL_STATE_BASED, 1, other));
    CHECK_EQ(view_of(other).entries, 9);
    OK(nearkin_stiffness_pattern(body, list, NEARKIN_MODEL_BOND_BASED, 3, other));
    nearkin_view matrix = view_of(other);
    CHECK(matrix.rows == 9 && matrix.entries == 7 * 9 && matrix.ids[0] == 1 && matrix.ids[8] == 9);
    CHECK(matrix.members[0] == 1 && matrix.members[matrix.first[8]] == 4);

    nearkin_search search = within(1, NEARKIN_STRICT);
    nearkin_mesh_report report = NEARKIN_INIT(nearkin_mesh_report);
    OK(nearkin_check_mesh(body, &search, 0, &report));
    CHECK(report.points == 3 && report.bonds == 0 && report.isolated == 3 && report.borderline == 4);
    CHECK(report.first_isolated == 1 && report.first_coincident == -1 && report.tolerance == 1e-9);
    CHECK_EQ(report.dimension, 1);
}

static void bad_arguments_change_nothing(void) {
    three_in_a_line();
    const uint64_t before = digest(list);
    double out[4] = {7, 7, 7, 7};
    int64_t cut = 7;
    nearkin_partial partial = NEARKIN_INIT(nearkin_partial);
    nearkin_surface surface = NEARKIN_INIT(nearkin_surface);
    nearkin_cracks cracks = NEARKIN_INIT(nearkin_cracks);
    REFUSED(nearkin_partial_volumes(body, list, &partial, 4, out), "spacing is 0");
    REFUSED(nearkin_surface_correction(body, list, &surface, 4, out), "volume is 0");
    partial.spacing = surface.volume = 1;
    REFUSED(nearkin_partial_volumes(NULL, list, &partial, 4, out), "index is NULL");
    REFUSED(nearkin_partial_volumes(body, NULL, &partial, 4, out), "list is NULL");
    REFUSED(nearkin_partial_volumes(body, list, NULL, 4, out), "partial is NULL");
    REFUSED(nearkin_partial_volumes(body, list, &partial, 4, NULL), "fractions is NULL");
    REFUSED(nearkin_partial_volumes(body, list, &partial, 3, out), "capacity is 3", "needs 4");
    REFUSED(nearkin_partial_volumes(body, list, &partial, -1, out), "capacity is -1");
    REFUSED(nearkin_partial_volumes(new_index(0), list, &partial, 4, out), "no longer matches");
    REFUSED(nearkin_damage(body, list, NULL, NULL, NULL, 4, out), "marks is NULL");
    partial.rule = surface.method = 2;
    REFUSED(nearkin_partial_volumes(body, list, &partial, 4, out), "rule is 2");
    REFUSED(nearkin_surface_weights(body, list, &surface, 4, out), "method is 2");
    surface.method = NEARKIN_SURFACE_ENERGY;
    REFUSED(nearkin_surface_weights(body, list, &surface, 4, out), "needs 9");
    surface.thickness = 2;
    REFUSED(nearkin_surface_correction(body, list, &surface, 4, out), "dimension 3");
    REFUSED(nearkin_transpose(body, list, list, 0, NULL), "another list");
    REFUSED(nearkin_stiffness_pattern(body, list, 0, 1, list), "another list");
    REFUSED(nearkin_stiffness_pattern(body, list, 2, 1, new_list()), "model is 2");
    cracks.disk_count = 1;
    REFUSED(nearkin_remove_bonds(body, list, &cracks, &cut), "disks is NULL");
    cracks.disk_count = -1;
    REFUSED(nearkin_remove_bonds(body, list, &cracks, &cut), "disk_count is -1");
    cracks.disk_count = 0;
    cracks.may_bond = (const int32_t[]){1};
    REFUSED(nearkin_remove_bonds(body, list, &cracks, &cut), "block_count is 0");
    cracks.block_count = 1;
    REFUSED(nearkin_remove_bonds(body, list, &cracks, &cut), "blocks is NULL");
    CHECK(digest(list) == before && cut == 7 && out[0] == 7 && out[3] == 7);
}

int main(void) {
    RUN_ON_EACH_ENGINE(the_plate_has_peripys_factors);
    RUN(partial_volumes_and_weights);
    RUN(every_kind_of_crack);
    RUN_ON_EACH_ENGINE(a_second_crack_keeps_the_marks);
    RUN(likely_mistakes_get_a_warning);
    RUN(structures_and_the_mesh_check);
    RUN(bad_arguments_change_nothing);
    return finish();
}
