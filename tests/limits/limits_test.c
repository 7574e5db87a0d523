/* Each limit of docs/limits.md: just inside it a call works, and past it the refusal names it. */
#define _POSIX_C_SOURCE 200809L
#include "../c/support.h"

#include <math.h>
#include <sys/resource.h>

#define EXCEEDS(call, ...) FAILS(NEARKIN_LIMIT_EXCEEDED, call, __VA_ARGS__)

static const int32_t ALONG_X[3] = {1, 0, 0}, ALONG_XY[3] = {1, 1, 0};
static const double UNIT[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1}, ORIGIN[3];

static nearkin_status insert_at(nearkin_index *index, double x) {
    const double at[3] = {x, 0, 0};
    nearkin_objects one = points(1, at);
    return nearkin_insert(index, &one);
}

static nearkin_index *heap_on_a_ring(int count) {
    nearkin_index *index = new_index(1);
    OK(nearkin_set_box(index, UNIT, ALONG_X));
    for (int i = 0; i < count; i++) OK(insert_at(index, 0));
    return index;
}

/* Work that should have been refused then fails for want of memory, with another status. */
static void cap_memory(void) {
    const struct rlimit cap = {1 << 28, 1 << 28};
    CHECK(setrlimit(RLIMIT_AS, &cap) == 0);
}

static void objects_and_queries(void) {
    nearkin_index *index = new_index(1);
    nearkin_objects many = points(1LL << 31, ORIGIN);
    nearkin_search search = within(1, 0);
    EXCEEDS(nearkin_insert(index, &many), "count", "2147483647");
    EXCEEDS(nearkin_query_range(index, &many, &search, new_list()), "count", "2147483647");
}

static void automatic_ids(void) {
    nearkin_options options = options_with(1);
    nearkin_index *index;
    options.first_id = INT32_MAX;
    OK(nearkin_create(&options, &index));
    OK(insert_at(index, 0));
    EXCEEDS(insert_at(index, 0), "objects", "automatic ids", "2147483647");

    const double xyz[6] = {0};
    nearkin_objects one = points(1, xyz), two = points(2, xyz);
    nearkin_list *list = new_list();
    OK(nearkin_query_nearest(index, &one, 1, NULL, list));
    CHECK_EQ(view_of(list).ids[0], INT32_MAX);
    EXCEEDS(nearkin_query_nearest(index, &two, 1, NULL, list), "queries", "automatic ids",
            "2147483647");
}

static void lengths(void) {
    const double past = nextafter(1e150, INFINITY), wide[9] = {past};
    nearkin_index *index = new_index(1);
    for (int i = -1; i <= 1; i++) OK(insert_at(index, i * 1e150));
    CHECK_EQ(bonds(index, 1e150), 4);
    EXCEEDS(insert_at(index, -past), "x", "1e150");
    EXCEEDS(nearkin_set_box(index, wide, ALONG_X), "cell", "1e150");
    nearkin_search search = within(past, 0);
    EXCEEDS(nearkin_family_search(index, &search, new_list()), "horizon", "1e150");
    search.horizon = search.skin = 6e149;
    EXCEEDS(nearkin_family_search(index, &search, new_list()), "horizon + skin", "1e150");
}

static void height_of_a_cell(void) {
    const double thin[9] = {2e-150}, thinner[9] = {0.5e-150};
    nearkin_index *index = heap_on_a_ring(1);
    OK(nearkin_set_box(index, thin, ALONG_X));
    EXCEEDS(nearkin_set_box(index, thinner, ALONG_X), "thinner", "1e-150");
    CHECK_EQ(bonds(index, 5e-150), 4);
}

static void shear_of_a_cell(void) {
    const double sheared[9] = {1, 0, 0, 1 << 20, 1}, more[9] = {1, 0, 0, (1 << 20) + 1, 1};
    nearkin_index *index = heap_on_a_ring(1);
    OK(nearkin_set_box(index, sheared, ALONG_XY));
    EXCEEDS(nearkin_set_box(index, more, ALONG_XY), "sheared", "1048576");
    CHECK_EQ(bonds(index, 1.5), 8);
}

static void periods_from_the_origin(void) {
    const double half[9] = {0.5};
    nearkin_index *index = heap_on_a_ring(0);
    OK(insert_at(index, (1 << 29) - 2));
    OK(insert_at(index, 2.25 - (1 << 29)));
    CHECK_EQ(bonds(index, 0.25), 2);
    EXCEEDS(insert_at(index, (1 << 29) + 1), "periods", "536870912");
    EXCEEDS(nearkin_set_box(index, half, ALONG_X), "periods", "536870912");
}

static void images(void) {
    nearkin_index *index = heap_on_a_ring(2);
    nearkin_list *list = new_list();
    CHECK_EQ(bonds(index, 1e4), 2 * (20000 + 20001));
    nearkin_search search = within(1 << 23, NEARKIN_COUNT_ONLY);
    EXCEEDS(nearkin_family_search(index, &search, list), "images", "16777216");
    search = within(1e150, NEARKIN_NEAREST_IMAGE);
    OK(nearkin_family_search(index, &search, list));
    CHECK_EQ(view_of(list).entries, 2);
}

static void semi_axes(void) {
    double axes[3] = {1e6, 1e-6, 1};
    nearkin_index *index = cube_index(2, 1);
    nearkin_list *list = new_list();
    nearkin_search search = within(0.5, 0);
    search.shape = NEARKIN_SHAPE_BOX;
    search.semi_axes = axes;
    OK(nearkin_family_search(index, &search, list));
    CHECK_EQ(view_of(list).entries, 8);
    axes[1] = 0.9e-6;
    EXCEEDS(nearkin_family_search(index, &search, list), "semi_axes[1]", "1e-6");
    axes[0] = 1.1e6;
    EXCEEDS(nearkin_family_search(index, &search, list), "semi_axes[0]", "1e6");
}

/* 20,000 objects in 120,001 images: for one row, and on one engine for a group. */
static void members_of_one_row(void) {
    nearkin_index *index = heap_on_a_ring(20000);
    nearkin_objects query = points(1, ORIGIN);
    nearkin_search search = within(60000, NEARKIN_COUNT_ONLY);
    cap_memory();
    EXCEEDS(nearkin_query_range(index, &query, &search, new_list()), "one row", "candidates");
    if (info_of(index).engine == NEARKIN_ENGINE_GRID)
        EXCEEDS(nearkin_family_search(index, &search, new_list()), "one row", "candidates");
}

static void entries_go_past_32_bits(void) {
    static double heap[70000][3];
    nearkin_options options = options_with(1);
    nearkin_index *index;
    options.memory_limit = 1LL << 32;
    OK(nearkin_create(&options, &index));
    nearkin_objects objects = points(LENGTH(heap), heap);
    OK(nearkin_insert(index, &objects));
    nearkin_search search = within(1, 0);
    FAILS(NEARKIN_OUT_OF_MEMORY, nearkin_family_search(index, &search, new_list()), "4899930000");
}

/* All 6 million images of these boxes pass, and would not fit the cap. */
static void nearest_images_take_memory_for_the_objects_alone(void) {
    const double half_widths[3] = {1500, 0, 0};
    nearkin_index *index = heap_on_a_ring(2000);
    nearkin_list *list = new_list();
    nearkin_objects query = points(1, ORIGIN);
    query.half_widths = half_widths;
    nearkin_search search = within(0, NEARKIN_NEAREST_IMAGE | NEARKIN_SHIFTS);
    cap_memory();
    OK(nearkin_query_range(index, &query, &search, list));
    nearkin_view view = view_of(list);
    CHECK_EQ(view.entries, 2000);
    for (int m = 0; m < 2000; m++) CHECK_EQ(view.shifts[3 * (view.first[0] + m)], 0);
}

/* Even ids lie at x = 0 and odd ones at x = 10, in falling order. One more lies at x = 1. */
static void nearest_among_heaps(void) {
    enum { OBJECTS = 40001, QUERIES = 1200, K = 3 };
    static double xyz[OBJECTS][3], at[QUERIES][3];
    static int32_t ids[OBJECTS];
    for (int i = 0; i < OBJECTS; i++) {
        ids[i] = OBJECTS - 1 - i;
        xyz[i][0] = i == 0 ? 1 : 10 * (ids[i] % 2);
    }
    for (int q = 0; q < QUERIES; q++) at[q][0] = (q + 0.5) / 100 - 1;
    nearkin_index *index = new_index(2);
    nearkin_list *list = new_list();
    nearkin_objects objects = points(OBJECTS, xyz), queries = points(QUERIES, at);
    objects.ids = ids;
    OK(nearkin_insert(index, &objects));
    OK(nearkin_query_nearest(index, &queries, K, NULL, list));

    const int32_t expected[4][K] = {{0, 2, 4}, {OBJECTS - 1, 0, 2}, {OBJECTS - 1, 1, 3}, {1, 3, 5}};
    nearkin_view view = view_of(list);
    CHECK_EQ(view.entries, QUERIES * K);
    for (int q = 0; q < QUERIES; q++) {
        int zone = (at[q][0] > 0.5) + (at[q][0] > 5) + (at[q][0] > 5.5);
        for (int m = 0; m < K; m++) CHECK_EQ(view.members[view.first[q] + m], expected[zone][m]);
    }
}

static int32_t nearest_to(nearkin_index *index, double x) {
    const double at[3] = {x, 0, 0};
    nearkin_objects query = points(1, at);
    nearkin_list *list = new_list();
    OK(nearkin_query_nearest(index, &query, 1, NULL, list));
    nearkin_view view = view_of(list);
    return view.members[view.first[0]];
}

/* It is removed or brought back, before the cell is set or after. */
static void a_runaway_object_leaves_no_trace(void) {
    const double far[3] = {0, 0, 1e38}, back[3] = {0.5, 0, 0};
    const int32_t id = 2;
    for (int way = 0; way < 4; way++) {
        nearkin_index *index = new_index(1);
        if (way < 2) OK(nearkin_set_box(index, UNIT, ALONG_X));
        OK(insert_at(index, 0.1));
        OK(insert_at(index, 0.7));
        nearkin_objects runaway = points(1, far);
        runaway.ids = &id;
        OK(nearkin_insert(index, &runaway));
        runaway.x = back;
        OK(way % 2 ? nearkin_update(index, &runaway) : nearkin_remove(index, 1, &id));
        OK(nearkin_set_box(index, UNIT, ALONG_X));
        CHECK_EQ(nearest_to(index, 0.95), 0);
    }
}

/* A radius of a hundredth of this cell's length would span too many images. */
static void a_near_neighbour_in_a_very_long_cell(void) {
    const double cell[9] = {1, 0, 0, 0, 1e15}, remote[3] = {0, 4e14, 0};
    nearkin_index *index = new_index(1);
    OK(nearkin_set_box(index, cell, ALONG_XY));
    nearkin_objects far = points(1, remote);
    OK(nearkin_insert(index, &far));
    OK(insert_at(index, 0.1));
    OK(insert_at(index, 0.7));
    CHECK_EQ(nearest_to(index, 0.95), 1);

    /* The third nearest lies across the seam. Within the cell, it is the whole length away. */
    const double behind[3] = {0.9, -1000, 0};
    nearkin_objects across = points(1, behind), query = points(1, ORIGIN);
    nearkin_list *list = new_list();
    OK(nearkin_insert(index, &across));
    cap_memory();
    OK(nearkin_query_nearest(index, &query, 3, NULL, list));
    nearkin_view view = view_of(list);
    for (int m = 0; m < 3; m++) CHECK_EQ(view.members[view.first[0] + m], m + 1);
}

int main(void) {
    RUN(objects_and_queries);
    RUN(automatic_ids);
    RUN_ON_EACH_ENGINE(lengths);
    RUN_ON_EACH_ENGINE(height_of_a_cell);
    RUN_ON_EACH_ENGINE(shear_of_a_cell);
    RUN_ON_EACH_ENGINE(periods_from_the_origin);
    RUN_ON_EACH_ENGINE(images);
    RUN(semi_axes);
    RUN_ON_EACH_ENGINE(members_of_one_row);
    RUN(entries_go_past_32_bits);
    RUN(nearest_images_take_memory_for_the_objects_alone);
    RUN_ON_EACH_ENGINE(nearest_among_heaps);
    RUN(a_runaway_object_leaves_no_trace);
    RUN_ON_EACH_ENGINE(a_near_neighbour_in_a_very_long_cell);
    return finish();
}
