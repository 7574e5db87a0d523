/* The AVX-512 kernel against double loops, at sizes that an emulator gets
 * through. bochs.sh runs it. Each test fails unless the library has itself chosen AVX-512. */
#include "oracle.h"
#include "support.h"

#include <math.h>

enum { DETAILS = NEARKIN_SHIFTS | NEARKIN_DISTANCES | NEARKIN_VECTORS };
/* 729 objects, which is enough for the library to look for a lattice. */
enum { SIDE = 9, COUNT = SIDE * SIDE * SIDE };

static nearkin_index *index_of(World world) {
    const double cell[9] = {world.period, 0, 0, 0, world.period, 0, 0, 0, world.period};
    nearkin_index *index = new_index(1);
    nearkin_objects objects = batch_of(world, world.kind != LATTICE);
    if (world.period > 0) OK(nearkin_set_box(index, cell, (int32_t[]){1, 1, 1}));
    OK(nearkin_insert(index, &objects));
    CHECK_EQ(info_of(index).simd, NEARKIN_SIMD_AVX512);
    return index;
}

static World open_cloud(void) {
    World world = make_world(LIQUID, SIDE);
    world.period = 0;
    return world;
}

static void check_list(const nearkin_list *list, uint32_t flags, uint64_t expected) {
    nearkin_view view = view_of(list);
    CHECK(view.entries > view.rows);
    CHECK(print_of_view(&view, flags) == expected);
}

/* A list's first search counts before it fills, and its later ones need not. */
static void check_families(World world, nearkin_search search) {
    context("horizon %g, flags %u", search.horizon, (unsigned)search.flags);
    nearkin_index *index = index_of(world);
    nearkin_list *list = new_list();
    uint64_t expected = plain_search(world, NULL, &search);
    for (int turn = 0; turn < 2; turn++) {
        OK(nearkin_family_search(index, &search, list));
        check_list(list, search.flags, expected);
    }
}

static void check_queries(World world, World queries, nearkin_search search) {
    nearkin_objects batch = batch_of(queries, false);
    nearkin_list *list = new_list();
    OK(nearkin_query_range(index_of(world), &batch, &search, list));
    check_list(list, search.flags, plain_search(world, &queries, &search));
}

static void points_in_open_space(void) {
    check_families(open_cloud(), within(1.6, 0));
    check_families(open_cloud(), within(1.6, NEARKIN_HALF | NEARKIN_SORTED));
}

static void points_in_a_periodic_box(void) {
    check_families(make_world(LIQUID, SIDE), within(1.6, NEARKIN_HALF | DETAILS));
}

static void many_images(void) {
    check_families(every(make_world(LIQUID, SIDE), 16), within(1.1 * SIDE, NEARKIN_SHIFTS));
}

static void counts_alone(void) {
    check_families(make_world(LIQUID, SIDE), within(1.6, NEARKIN_COUNT_ONLY));
}

static void boxes(void) {
    check_families(make_world(GRAINS, SIDE), within(0.5, NEARKIN_SORTED));
    check_families(make_world(GRAINS, SIDE), within(0.5, NEARKIN_HALF));
}

/* Under the greater of two horizons, the kernel treats points as spheres. */
static void unequal_horizons(void) {
    static double horizons[COUNT];
    for (int i = 0; i < COUNT; i++) horizons[i] = i % 100 ? 0.8 + 0.1 * (i % 7) : 3;
    nearkin_search search = within(0, 0);
    search.horizons = horizons;
    check_families(open_cloud(), search);
    search.combine = NEARKIN_COMBINE_MAX;
    check_families(open_cloud(), search);
    search.flags = NEARKIN_HALF | NEARKIN_SORTED;
    search.excluded = (int32_t[]){open_cloud().objects[0].id, open_cloud().objects[1].id};
    search.excluded_count = 1;
    check_families(open_cloud(), search);
}

static void types_and_exclusions(void) {
    static int32_t types[COUNT], excluded[COUNT];
    World world = make_world(LIQUID, SIDE);
    for (int i = 0; i < COUNT; i++) {
        types[i] = i % 3 == 0;
        excluded[i] = world.objects[i].id;
    }
    nearkin_search search = within(0, NEARKIN_HALF);
    search.types = types;
    search.type_horizons = (double[]){1.1, 1.6, 1.6, 0.7};
    search.type_count = 2;
    search.excluded = excluded;
    search.excluded_count = 20;
    check_families(world, search);
}

static void a_box_as_the_horizon(void) {
    nearkin_search search = within(1.2, 0);
    search.shape = NEARKIN_SHAPE_BOX;
    check_families(open_cloud(), search);
}

/* A horizon of 2 ties with a whole shell of pairs. */
static void a_lattice(void) {
    check_families(make_world(LATTICE, SIDE), within(CUBE_HORIZON, NEARKIN_SORTED));
    check_families(make_world(LATTICE, SIDE), within(2, NEARKIN_HALF));
    check_families(shaken(make_world(LATTICE, SIDE), 1, 1e-3), within(2, NEARKIN_STRICT));
}

static void range_queries(void) {
    World lattice = make_world(LATTICE, SIDE), grains = make_world(GRAINS, SIDE);
    check_queries(grains, every(lattice, 2), within(0.5, 0));
    check_queries(lattice, every(lattice, 2), within(2, 0));
    check_queries(grains, shaken(every(grains, 2), 1, 0.7), within(1.5, NEARKIN_WITHIN));
}

static void nearest_neighbours(void) {
    World world = make_world(LIQUID, SIDE), queries = shaken(every(world, 4), 1, 0.7);
    nearkin_objects batch = batch_of(queries, false);
    nearkin_list *list = new_list();
    OK(nearkin_query_nearest(index_of(world), &batch, 9, NULL, list));
    check_list(list, 0, plain_nearest(world, queries, 9));
}

/* Disks that are normal to z. */
enum { DISKS = 60 };
static double disks[DISKS][7];

static bool crosses_a_disk(const double *from, const double *to, int count) {
    for (int k = 0; k < count; k++) {
        double along = (disks[k][2] - from[2]) / (to[2] - from[2]);
        double x = from[0] + along * (to[0] - from[0]) - disks[k][0];
        double y = from[1] + along * (to[1] - from[1]) - disks[k][1];
        if (along >= 0 && along <= 1 && x * x + y * y <= disks[k][6] * disks[k][6]) return true;
    }
    return false;
}

static void check_cracks_and_partial_volumes(int count) {
    const double horizon = 2.2;
    for (int k = 0; k < DISKS; k++) {
        disks[k][0] = 2.5 + 0.5 * (k % 8);
        disks[k][1] = 2.5 + 0.5 * (k / 8);
        disks[k][2] = 4.3 + 0.1 * (k % 3);
        disks[k][5] = 1;
        disks[k][6] = 0.2;
    }
    World world = shaken(make_world(LATTICE, 7), 1, 0.4);
    nearkin_index *index = index_of(world);
    nearkin_list *list = new_list();
    nearkin_search search = within(horizon, NEARKIN_DISTANCES);
    OK(nearkin_family_search(index, &search, list));
    check_list(list, search.flags, plain_search(world, NULL, &search));

    nearkin_view view = view_of(list);
    nearkin_cracks cracks = {.size = sizeof cracks, .disks = disks[0], .disk_count = count};
    nearkin_partial partial = {.size = sizeof partial, .spacing = 1};
    int8_t *marks = keep((size_t)view.extent, sizeof *marks);
    double *fractions = keep((size_t)view.extent, sizeof *fractions);
    int64_t cut;
    OK(nearkin_mark_bonds(index, list, &cracks, view.extent, marks, &cut));
    OK(nearkin_partial_volumes(index, list, &partial, view.extent, fractions));
    CHECK(cut > 0);
    for (int64_t r = 0; r < view.rows; r++)
        for (int64_t k = view.first[r]; k < view.first[r] + view.count[r]; k++) {
            const double *from = world.objects[r].x, *to = world.objects[view.members[k]].x;
            CHECK_EQ(marks[k] != 0, crosses_a_disk(from, to, count));
            CHECK(fabs(fractions[k] - fmin(horizon + 0.5 - view.distances[k], 1)) < 1e-12);
        }
}

/* A few disks are all tried for each point, and many are first put into an index. */
static void cracks_and_partial_volumes(void) {
    check_cracks_and_partial_volumes(12);
    check_cracks_and_partial_volumes(DISKS);
}

int main(void) {
    RUN_ON_EACH_ENGINE(points_in_open_space);
    RUN_ON_EACH_ENGINE(points_in_a_periodic_box);
    RUN_ON_EACH_ENGINE(boxes);
    RUN(many_images);
    RUN(counts_alone);
    RUN(unequal_horizons);
    RUN(types_and_exclusions);
    RUN(a_box_as_the_horizon);
    RUN(a_lattice);
    RUN(range_queries);
    RUN(nearest_neighbours);
    RUN(cracks_and_partial_volumes);
    return finish();
}
