/* Objects, queries and results in the memory of the device. */
#include "device.h"

#include <float.h>
#include <math.h>
#include <string.h>

static void an_array_of_structs_in_single_precision_read_backwards(void) {
    enum { N = 200 };
    struct {
        float x, y, z, radius, other;
    } particles[N], *copy;
    model *spheres = model_of(N);
    for (int i = 0; i < N; i++) {
        double *at = spheres->xyz[N - 1 - i];
        at[0] = particles[i].x = (float)at[0];
        at[1] = particles[i].y = (float)at[1];
        at[2] = particles[i].z = (float)at[2];
        spheres->radii[N - 1 - i] = particles[i].radius = (float)(0.05 * uniform());
        particles[i].other = NAN;
    }
    use_device(0);
    copy = to_device(particles, sizeof particles);
    nearkin_objects objects = points(N, &copy[N - 1].x);
    objects.y = &copy[N - 1].y, objects.z = &copy[N - 1].z, objects.radii = &copy[N - 1].radius;
    objects.stride = objects.radii_stride = -(int64_t)sizeof *copy;
    objects.precision = NEARKIN_F32, objects.on_device = 1;
    nearkin_index *index = cuda_index(0);
    OK(nearkin_insert(index, &objects));
    check_index(index, new_list(), spheres, EVERYTHING | NEARKIN_ON_DEVICE);
}

static void a_mesh_check_knows_that_positions_came_in_single_precision(void) {
    const float xyz[] = {0, 0, 0, 1, 0, 0, 2, 0, 0};
    nearkin_mesh_report report = NEARKIN_INIT(nearkin_mesh_report);
    nearkin_search search = within(1.5, 0);
    use_device(0);
    nearkin_index *index = cuda_index(0);
    nearkin_objects objects = points(3, to_device(xyz, sizeof xyz));
    objects.precision = NEARKIN_F32, objects.on_device = 1;
    OK(nearkin_insert(index, &objects));
    OK(nearkin_remove(index, 1, (int32_t[]){0}));
    OK(nearkin_check_mesh(index, &search, 0, &report));
    CHECK(report.margin > FLT_EPSILON);
}

static void boxes_in_two_dimensions(void) {
    const double centres[] = {0, 0, 3, 0, 0, 3}, half_widths[] = {2, 1, 1, 1, 1, 1};
    nearkin_options options = NEARKIN_INIT(nearkin_options);
    nearkin_index *index;
    options.engine = NEARKIN_ENGINE_CUDA_OCTREE, options.dimension = 2;
    use_device(0);
    nearkin_objects boxes = points(3, to_device(centres, sizeof centres));
    boxes.half_widths = to_device(half_widths, sizeof half_widths), boxes.on_device = 1;
    OK(nearkin_create(&options, &index));
    OK(nearkin_insert(index, &boxes));
    CHECK_EQ(bonds(index, 0), 2);
    CHECK_EQ(bonds(index, 1), 4);
    double back[6];
    OK(nearkin_get_objects(index, 3, NULL, NULL, NULL, back));
    CHECK(!memcmp(back, half_widths, sizeof back));
}

static void queries_from_the_device(void) {
    use_device(0);
    nearkin_index *index = cuda_index(0);
    nearkin_list *list = new_list();
    nearkin_objects lattice = cube(5),
                    queries = device_points(2, (double[]){2, 2, 2, -0.4, 0, 0.1});
    nearkin_search search = within(1, NEARKIN_ON_DEVICE);
    queries.ids = (int32_t[]){70, 30};
    OK(nearkin_insert(index, &lattice));
    OK(nearkin_query_range(index, &queries, &search, list));
    nearkin_view view = fetched_view(list);
    CHECK(view.rows == 2 && view.ids[0] == 70 && view.ids[1] == 30);
    CHECK(view.count[0] == 7 && view.count[1] == 2 && view.first[2] == 9);

    search = within(0, NEARKIN_ON_DEVICE);
    OK(nearkin_query_nearest(index, &queries, 1, &search, list));
    /* The arrays are the list's, and outlive the index. */
    nearkin_destroy(index);
    view = fetched_view(list);
    CHECK(view.entries == 2 && view.members[0] == 62 && view.members[1] == 0);
}

static void calls_that_read_positions_on_the_host_fetch_them(void) {
    use_device(0);
    model *spheres = model_of(100);
    nearkin_index *index = filled_from_the_device(spheres);
    nearkin_list *list = new_list();
    nearkin_search search = within(HORIZON, NEARKIN_SORTED | NEARKIN_TRIM);
    search.skin = 0.05;
    for (int step = 0; step < 4; step++) {
        spheres->xyz[7][0] += 0.02;
        nearkin_objects moved = device_points(spheres->count, *spheres->xyz);
        OK(nearkin_update(index, &moved));
        OK(nearkin_family_search(index, &search, list));
        nearkin_view view = view_of(list);
        check_families(&view, spheres, HORIZON);
        CHECK_EQ(view.rebuilt, step % 3 == 0);
    }
    nearkin_objects again = device_points(spheres->count, *spheres->xyz);
    nearkin_partial partial = NEARKIN_INIT(nearkin_partial);
    double fractions[2][10000];
    search = within(HORIZON, NEARKIN_SORTED), partial.spacing = 0.1;
    for (int side = 0; side < 2; side++) {
        if (side == 1) again = points(100, spheres->xyz);
        OK(nearkin_update(index, &again));
        OK(nearkin_family_search(index, &search, list));
        OK(nearkin_partial_volumes(index, list, &partial, LENGTH(fractions[side]),
                                   fractions[side]));
    }
    CHECK(!memcmp(fractions[0], fractions[1], (size_t)view_of(list).extent * sizeof(double)));
    again = device_points(spheres->count, *spheres->xyz);
    OK(nearkin_update(index, &again));
    int32_t order[100], sum = 0;
    OK(nearkin_get_order(index, 100, order));
    for (int i = 0; i < 100; i++) sum += order[i];
    CHECK_EQ(sum, 4950);
}

static void one_call_from_the_device_into_host_arrays(void) {
    use_device(0);
    model *spheres = model_of(100);
    int32_t count[100], members[10000];
    int64_t first[100];
    nearkin_options options = NEARKIN_INIT(nearkin_options);
    nearkin_objects objects = device_points(100, *spheres->xyz);
    nearkin_search search = within(HORIZON, 0);
    nearkin_arrays arrays = NEARKIN_INIT(nearkin_arrays);
    options.engine = NEARKIN_ENGINE_CUDA_OCTREE;
    arrays.count = count, arrays.first = first, arrays.members = members;
    arrays.count_capacity = arrays.first_capacity = 100;
    arrays.members_capacity = LENGTH(members), arrays.first_bits = 64;
    OK(nearkin_find_families(&objects, &search, NULL, NULL, &options, NULL, NULL, &arrays));
    nearkin_view view = {.rows = arrays.rows,
                         .entries = arrays.entries,
                         .ids = spheres->ids,
                         .first = first,
                         .count = count,
                         .members = members};
    check_families(&view, spheres, HORIZON);
}

void test_arrays(void) {
    RUN(an_array_of_structs_in_single_precision_read_backwards);
    RUN(a_mesh_check_knows_that_positions_came_in_single_precision);
    RUN(boxes_in_two_dimensions);
    RUN(queries_from_the_device);
    RUN(calls_that_read_positions_on_the_host_fetch_them);
    RUN(one_call_from_the_device_into_host_arrays);
}
