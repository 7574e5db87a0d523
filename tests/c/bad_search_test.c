/* A search that is refused names the cause, and leaves the list as it was or empty. */
#include "support.h"

#include <math.h>

static nearkin_index *subject;
static nearkin_list *list;
static uint64_t before;

static void start(void) {
    subject = cube_index(10, 1);
    list = new_list();
    nearkin_search search = within(CUBE_HORIZON, 0);
    OK(nearkin_family_search(subject, &search, list));
    before = digest(list);
}

static nearkin_status list_intact(nearkin_status status) {
    CHECK(digest(list) == before || (view_of(list).rows == 0 && view_of(list).entries == 0));
    return status;
}

static nearkin_status family(nearkin_search search) {
    return list_intact(nearkin_family_search(subject, &search, list));
}

static nearkin_status range(nearkin_objects queries, nearkin_search search) {
    return list_intact(nearkin_query_range(subject, &queries, &search, list));
}

static nearkin_status nearest(nearkin_objects queries, int32_t k, nearkin_search search) {
    return list_intact(nearkin_query_nearest(subject, &queries, k, &search, list));
}

#define SEARCH(...) ((nearkin_search){.size = sizeof(nearkin_search), __VA_ARGS__})

static void numbers(void) {
    start();
    static double horizons[1000] = {[617] = -2.5};
    REFUSED(family(SEARCH(.horizon = -1.5)), "horizon", "-1.5");
    REFUSED(family(SEARCH(.horizon = NAN)), "horizon", "nan");
    REFUSED(family(SEARCH(.horizon = INFINITY)), "horizon", "inf");
    FAILS(NEARKIN_LIMIT_EXCEEDED, family(SEARCH(.horizon = 1e200)), "horizon", "1e200");
    REFUSED(family(SEARCH(.horizons = horizons)), "horizons", "617", "-2.5");
    REFUSED(family(SEARCH(.tolerance = -0.25)), "tolerance", "-0.25");
    REFUSED(family(SEARCH(.tolerance = 1.5)), "tolerance", "1.5");
    REFUSED(family(SEARCH(.tolerance = NAN)), "tolerance", "nan");
    REFUSED(family(SEARCH(.skin = -0.5)), "skin", "-0.5");
    REFUSED(family(SEARCH(.combine = 9)), "combine", "9");
    CHECK_EQ(bonds(subject, CUBE_HORIZON), BONDS_OF_CUBE_10);
}

static void flags(void) {
    start();
    static const double horizons[1000];
    REFUSED(family(within(1, 1 << 20)), "flags", "1048576");
    REFUSED(family(within(1, NEARKIN_WITHIN)), "NEARKIN_WITHIN");
    REFUSED(family(within(1, NEARKIN_BOUNDED)), "NEARKIN_BOUNDED");
    REFUSED(family(within(1, NEARKIN_COUNT_ONLY | NEARKIN_SHIFTS)), "NEARKIN_SHIFTS");
    REFUSED(family(SEARCH(.horizons = horizons, .flags = NEARKIN_HALF)), "NEARKIN_HALF");
}

static void row_ranges(void) {
    start();
    const uint32_t ranged = NEARKIN_ROW_RANGE;
    REFUSED(family(SEARCH(.row_count = 5)), "row_count", "NEARKIN_ROW_RANGE");
    REFUSED(family(SEARCH(.first_row = 5)), "first_row", "NEARKIN_ROW_RANGE");
    REFUSED(family(SEARCH(.flags = ranged, .first_row = -5)), "first_row", "-5");
    REFUSED(family(SEARCH(.flags = ranged, .row_count = -5)), "row_count", "-5");
    REFUSED(family(SEARCH(.flags = ranged, .first_row = 998, .row_count = 3)), "998", "1000");
    REFUSED(family(SEARCH(.flags = ranged, .first_row = INT64_MAX, .row_count = INT64_MAX)),
            "first_row");
}

static void queries(void) {
    start();
    const double xyz[6] = {0, 0, 0, 0, 0, NAN};
    nearkin_objects one = points(1, xyz), sphere = one;
    sphere.radii = xyz;
    REFUSED(range(points(2, xyz), within(1, 0)), "query 1", "nan");
    REFUSED(range(points(-2, xyz), within(1, 0)), "count", "-2");
    REFUSED(range(one, within(1, NEARKIN_HALF)), "NEARKIN_HALF");
    REFUSED(range(one, SEARCH(.horizons = xyz, .combine = NEARKIN_COMBINE_MAX)), "combine");
    REFUSED(nearest(one, 0, within(0, 0)), "k", "0");
    REFUSED(nearest(one, 1, SEARCH(.skin = 0.5)), "skin", "nearest");
    REFUSED(nearest(one, -3, within(0, 0)), "k", "-3");
    REFUSED(nearest(one, 1, within(1, 0)), "NEARKIN_BOUNDED");
    REFUSED(nearest(sphere, 1, within(0, 0)), "radii");
}

int main(void) {
    RUN(numbers);
    RUN(flags);
    RUN(row_ranges);
    RUN(queries);
    return finish();
}
