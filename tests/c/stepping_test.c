/* The options for time-stepping codes, as C passes them, and what a stream's callback may expect. */
#include "support.h"

#include <fenv.h>

#define SEARCH(...) ((nearkin_search){.size = sizeof(nearkin_search), __VA_ARGS__})

static nearkin_index *subject;
static nearkin_list *list;

static nearkin_status family(nearkin_search search) {
    return nearkin_family_search(subject, &search, list);
}

static int64_t entries(nearkin_search search) {
    OK(family(search));
    return view_of(list).entries;
}

/* The corners of a unit cube: 12 edges, 12 diagonals of faces and 4 of the cube. */
static void start(void) {
    subject = cube_index(2, 1);
    list = new_list();
}

static void each_option_arrives(void) {
    start();
    CHECK_EQ(entries(SEARCH(.horizon = 1, .skin = 0.5)), 48);
    CHECK_EQ(view_of(list).rebuilt, 1);
    CHECK_EQ(entries(SEARCH(.horizon = 1, .skin = 0.5)), 48);
    CHECK_EQ(view_of(list).rebuilt, 0);
    CHECK_EQ(entries(SEARCH(.horizon = 1, .skin = 0.5, .flags = NEARKIN_TRIM)), 24);
    CHECK_EQ(entries(SEARCH(.horizon = 1, .excluded = (int32_t[]){0, 1, 7, 6}, .excluded_count = 2)), 20);
    /* One face with its diagonals, the other without, and nothing between them. */
    const int32_t types[8] = {1, 1, 1, 1, 2, 2, 2, 2};
    const double table[4] = {1.5, -1, -1, 1};
    CHECK_EQ(entries(SEARCH(.types = types, .type_horizons = table, .type_count = 2, .first_type = 1)), 20);
    CHECK_EQ(entries(SEARCH(.horizon = 1, .shape = NEARKIN_SHAPE_BOX)), 56);
    /* A needle along (1, 1, 0) holds one diagonal of each of those faces. */
    const double s = 0.70710678118654752, turned[9] = {s, s, 0, -s, s, 0, 0, 0, 1};
    CHECK_EQ(entries(SEARCH(.horizon = 2, .shape = NEARKIN_SHAPE_ELLIPSOID,
                            .semi_axes = (double[]){1, 0.1, 0.1}, .orientation = turned)), 4);
}

static void half_given_options_are_refused(void) {
    start();
    const int32_t types[8] = {0};
    const double one[3] = {1, 1, 1};
    REFUSED(family(SEARCH(.types = types)), "type_count");
    REFUSED(family(SEARCH(.types = types, .type_count = 1)), "type_horizons", "NULL");
    REFUSED(family(SEARCH(.type_horizons = one, .type_count = 1)), "types", "NULL");
    REFUSED(family(SEARCH(.type_count = -2)), "type_count", "-2");
    REFUSED(family(SEARCH(.types = types, .type_horizons = one, .type_count = INT32_MAX)), "type_horizons");
    REFUSED(family(SEARCH(.types = types, .type_horizons = one, .type_count = 1, .horizons = one)), "both");
    REFUSED(family(SEARCH(.excluded_count = 1)), "excluded", "NULL");
    REFUSED(family(SEARCH(.excluded = types, .excluded_count = -1)), "excluded_count", "-1");
    REFUSED(family(SEARCH(.excluded = types, .excluded_count = INT64_MAX)), "excluded");
    REFUSED(family(SEARCH(.shape = 3)), "shape", "3");
    REFUSED(family(SEARCH(.semi_axes = one)), "semi_axes", "NEARKIN_SHAPE_SPHERE");
    REFUSED(family(SEARCH(.reserved = 1)), "reserved");
}

typedef struct {
    int64_t rows, entries, chunks, stop_after;
} tally;

static int32_t add_chunk(const nearkin_view *rows, void *sum) {
    tally *so_far = sum;
    CHECK_EQ(fegetround(), FE_UPWARD);
    CHECK(rows->ids[0] == so_far->rows && rows->entries <= 10000);
    CHECK_EQ(bonds(subject, 0.5), 0);
    so_far->rows += rows->rows;
    so_far->entries += rows->entries;
    feraiseexcept(FE_DIVBYZERO);
    return ++so_far->chunks == so_far->stop_after;
}

static void a_callback_runs_in_the_hosts_mode_and_may_search(void) {
    subject = cube_index(10, 2);
    nearkin_search search = within(CUBE_HORIZON, 0);
    tally all = {0}, two = {.stop_after = 2};
    fesetround(FE_UPWARD);
    OK(nearkin_family_stream(subject, &search, 10000, add_chunk, &all));
    CHECK(all.rows == 1000 && all.entries == BONDS_OF_CUBE_10 && all.chunks == 9);
    CHECK(fegetround() == FE_UPWARD && fetestexcept(FE_DIVBYZERO));
    OK(nearkin_family_stream(subject, &search, 10000, add_chunk, &two));
    CHECK_EQ(two.chunks, 2);
    REFUSED(nearkin_family_stream(subject, &search, 0, NULL, NULL), "callback", "NULL");
    REFUSED(nearkin_family_stream(subject, &search, -1, add_chunk, &all), "chunk_entries", "-1");
}

static void the_order_follows_a_line(void) {
    enum { COUNT = 1024 };
    static double x[COUNT][3];
    static int32_t order[COUNT];
    for (int i = 0; i < COUNT; i++) x[i][0] = i * 389 % COUNT;
    nearkin_objects line = points(COUNT, x);
    subject = new_index(1);
    OK(nearkin_insert(subject, &line));
    OK(nearkin_get_order(subject, COUNT, order));
    for (int k = 0; k < COUNT; k++) CHECK_EQ((int)x[order[k]][0] / 32, k / 32);
    REFUSED(nearkin_get_order(subject, COUNT - 1, order), "count", "1023");
    REFUSED(nearkin_get_order(subject, COUNT, NULL), "ids", "NULL");
}

int main(void) {
    RUN_ON_EACH_ENGINE(each_option_arrives);
    RUN(half_given_options_are_refused);
    RUN(a_callback_runs_in_the_hosts_mode_and_may_search);
    RUN(the_order_follows_a_line);
    return finish();
}
