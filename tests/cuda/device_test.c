/* Device pointers, lists that stay on the device, streams and contexts. For any GPU. */
#include "gpu.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define HORIZON 0.15
enum { EVERYTHING = NEARKIN_SORTED | NEARKIN_SHIFTS | NEARKIN_DISTANCES | NEARKIN_VECTORS };

static void check_index(nearkin_index *index, nearkin_list *list, const model *spheres,
                        uint32_t flags) {
    nearkin_search search = within(HORIZON, flags);
    OK(nearkin_family_search(index, &search, list));
    nearkin_view view = flags & NEARKIN_ON_DEVICE ? fetched_view(list) : view_of(list);
    check_families(&view, spheres, HORIZON);
}

static nearkin_index *filled_from_the_device(const model *spheres) {
    nearkin_index *index = cuda_index(0);
    nearkin_objects objects = device_points(spheres->count, *spheres->xyz);
    OK(nearkin_insert(index, &objects));
    return index;
}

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

/* Hands over some of the model's spheres, from the host or from the device. */
static nearkin_objects batch(const model *spheres, int first, int count, bool has_radii,
                             bool on_device) {
    nearkin_objects objects =
        on_device ? device_points(count, spheres->xyz[first]) : points(count, spheres->xyz[first]);
    const double *radii = &spheres->radii[first];
    if (has_radii)
        objects.radii = on_device ? to_device(radii, (size_t)count * sizeof *radii) : radii;
    objects.ids = &spheres->ids[first];
    return objects;
}

static void remove_some(nearkin_index *index, model *spheres) {
    int32_t gone[MOST];
    int kept = 0, count = 0;
    for (int i = 0; i < spheres->count; i++) {
        if (uniform() < 0.2) {
            gone[count++] = spheres->ids[i];
            continue;
        }
        spheres->ids[kept] = spheres->ids[i], spheres->radii[kept] = spheres->radii[i];
        memmove(spheres->xyz[kept++], spheres->xyz[i], sizeof *spheres->xyz);
    }
    spheres->count = kept;
    OK(nearkin_remove(index, count, gone));
}

static void change_at_random(nearkin_index *index, model *spheres, bool on_device) {
    const int kind = (int)(5 * uniform()), old = spheres->count;
    const bool has_radii = uniform() < 0.3;
    int first = 0, count = old;
    if (kind == 0) {
        remove_some(index, spheres);
        return;
    } else if (kind == 1) {
        const double period = spheres->period = 1 + uniform();
        OK(nearkin_set_box(index, (double[]){period, 0, 0, 0, period, 0, 0, 0, period},
                           (int32_t[]){1, 1, 1}));
        return;
    } else if (kind == 2) {
        first = old, count = 1 + (int)(60 * uniform()), spheres->count += count;
        memcpy(spheres->xyz[first], cloud(count), (size_t)count * sizeof *spheres->xyz);
        for (int i = first; i < first + count; i++)
            spheres->ids[i] = spheres->ids[i - 1] + 2, spheres->radii[i] = 0;
    } else if (kind == 3) {
        first = (int)(old * uniform()), count = 1 + (int)((old - first - 1) * uniform());
    }
    for (int i = first; i < first + count; i++) {
        for (int a = 0; a < 3; a++) spheres->xyz[i][a] += 0.4 * (uniform() - 0.5);
        if (has_radii) spheres->radii[i] = 0.05 * uniform();
    }
    nearkin_objects objects = batch(spheres, first, count, has_radii, on_device);
    if (kind == 4) objects.ids = NULL;
    OK((kind == 2 ? nearkin_insert : nearkin_update)(index, &objects));
}

static void a_history_of_changes_from_both_sides(void) {
    use_device(0);
    model *spheres = model_of(200), *back = model_of(0);
    nearkin_index *index = filled_from_the_device(spheres);
    nearkin_list *list = new_list();
    for (int step = 0; step < 80; step++) {
        context("step %d", step);
        change_at_random(index, spheres, uniform() < 0.75);
        if (uniform() < 0.6)
            check_index(index, list, spheres,
                        (step % 2 ? EVERYTHING : NEARKIN_SORTED) |
                            (step % 3 ? NEARKIN_ON_DEVICE : 0));
        if (uniform() < 0.7) continue;
        OK(nearkin_get_objects(index, spheres->count, NULL, *back->xyz, back->radii, NULL));
        CHECK(!memcmp(back->xyz, spheres->xyz, (size_t)spheres->count * sizeof *back->xyz));
        CHECK(!memcmp(back->radii, spheres->radii, (size_t)spheres->count * sizeof *back->radii));
    }
    OK(nearkin_remove(index, spheres->count, spheres->ids));
    spheres->count = 0;
    check_index(index, list, spheres, NEARKIN_SORTED | NEARKIN_ON_DEVICE);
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

static void work_goes_behind_the_callers_in_its_stream(void) {
    use_device(0);
    CUstream stream;
    model *before = model_of(100), *after = model_of(100);
    nearkin_index *index = filled_from_the_device(before);
    nearkin_objects objects = device_points(100, *before->xyz),
                    next = device_points(100, *after->xyz);
    DRIVER(cuStreamCreate(&stream, CU_STREAM_NON_BLOCKING));
    OK(nearkin_set_cuda_stream(index, stream));
    DRIVER(cuMemcpyDtoDAsync((CUdeviceptr)objects.x, (CUdeviceptr)next.x, sizeof(double[100][3]),
                             stream));
    OK(nearkin_update(index, &objects));
    check_index(index, new_list(), after, NEARKIN_SORTED | NEARKIN_ON_DEVICE);
}

static CUcontext expected_context;

static void check_context(void) {
    CUcontext now;
    DRIVER(cuCtxGetCurrent(&now));
    CHECK(now == expected_context);
}

static int32_t check_context_in_callback(const nearkin_view *rows, void *entries) {
    check_context();
    *(int64_t *)entries += rows->entries;
    return 0;
}

static int32_t check_context_in_allocator(nearkin_arrays *arrays, void *unused) {
    (void)unused;
    check_context();
    arrays->members =
        malloc(sizeof(int32_t) * (size_t)(arrays->members_capacity = arrays->entries));
    return 0;
}

static void call_everything(int ordinal) {
    nearkin_index *index = cuda_index(ordinal);
    nearkin_list *list = new_list();
    nearkin_objects objects = cube(4);
    nearkin_search search = within(1, 0), absurd = within(1e9, 0);
    int64_t streamed = 0;
    check_context();
    OK(nearkin_insert(index, &objects)), check_context();
    OK(nearkin_family_search(index, &search, list)), check_context();
    OK(nearkin_family_stream(index, &search, 100, check_context_in_callback, &streamed));
    CHECK_EQ(streamed, 288);
    OK(nearkin_query_nearest(index, &objects, 2, NULL, list)), check_context();
    nearkin_options options = NEARKIN_INIT(nearkin_options);
    nearkin_arrays arrays = NEARKIN_INIT(nearkin_arrays);
    options.engine = NEARKIN_ENGINE_CUDA_OCTREE, options.device = ordinal;
    OK(nearkin_find_families(&objects, &search, NULL, NULL, &options, check_context_in_allocator,
                             NULL, &arrays));
    CHECK_EQ(arrays.entries, 288), check_context();
    objects.on_device = 1;
    REFUSED(nearkin_update(index, &objects), "on_device"), check_context();
    absurd.tolerance = -1;
    REFUSED(nearkin_family_search(index, &absurd, list), "tolerance"), check_context();
    info_of(index), check_context();
    nearkin_destroy(index), check_context();
    nearkin_list_destroy(list), check_context();
}

static void the_callers_context_stays_current(void) {
    int devices;
    call_everything(0);
    expected_context = use_device(0);
    DRIVER(cuDeviceGetCount(&devices));
    call_everything(devices - 1);
    /* The whole stack is as it was. */
    CUcontext popped;
    DRIVER(cuCtxPushCurrent(expected_context));
    call_everything(devices - 1);
    for (int depth = 2; depth > 0; depth--) check_context(), DRIVER(cuCtxPopCurrent(&popped));
    expected_context = NULL, check_context();
}

static void bad_batches_are_refused_and_change_nothing(void) {
    use_device(0);
    model *spheres = model_of(100);
    nearkin_index *index = filled_from_the_device(spheres);
    double *xyz = cloud(100), radii[100] = {[41] = -2};
    nearkin_objects objects = points(100, xyz);
    objects.on_device = 1;
    REFUSED(nearkin_update(index, &objects), "on_device", "not in the memory");
    objects = device_points(100, xyz);
    objects.x = (const char *)objects.x + 1, objects.count = 50;
    REFUSED(nearkin_insert(index, &objects), "aligned");
    objects = device_points(100, xyz);
    objects.radii = to_device(radii, sizeof radii);
    REFUSED(nearkin_update(index, &objects), "object 41", "-2");
    radii[41] = 2, objects.radii = to_device(radii, sizeof radii), objects.ids = spheres->ids;
    REFUSED(nearkin_insert(index, &objects), "already in the index");
    xyz[3 * 17 + 1] = NAN, objects = device_points(100, xyz);
    REFUSED(nearkin_update(index, &objects), "object 17", "y is NaN");
    REFUSED(nearkin_query_range(index, &objects, &(nearkin_search)NEARKIN_INIT(nearkin_search),
                                new_list()),
            "query 17");
    FAILS(NEARKIN_LIMIT_EXCEEDED, nearkin_set_box(index, (double[9]){1e-12}, (int32_t[]){1, 0, 0}),
          "periods");
    check_index(index, new_list(), spheres, NEARKIN_SORTED);
}

static void what_cannot_stay_on_the_device_is_refused(void) {
    use_device(0);
    model *spheres = model_of(10);
    nearkin_index *index = filled_from_the_device(spheres), *on_cpu = cube_index(2, 1);
    nearkin_list *list = new_list();
    nearkin_objects objects = device_points(10, *spheres->xyz);
    nearkin_search search = within(1, NEARKIN_ON_DEVICE);
    nearkin_arrays arrays = NEARKIN_INIT(nearkin_arrays);
    nearkin_options options = options_with(1);
    REFUSED(nearkin_insert(on_cpu, &objects), "on_device", "CUDA");
    REFUSED(nearkin_family_search(on_cpu, &search, list), "ON_DEVICE", "CUDA");
    REFUSED(nearkin_set_cuda_stream(on_cpu, NULL), "CUDA");
    options.device = 1;
    REFUSED(nearkin_create(&options, &on_cpu), "device", "CUDA");
    options.engine = NEARKIN_ENGINE_CUDA_OCTREE, options.device = 99;
    FAILS(NEARKIN_UNAVAILABLE, nearkin_create(&options, &on_cpu), "device is 99");
    REFUSED(nearkin_family_stream(index, &search, 0, check_context_in_callback, NULL), "ON_DEVICE");
    OK(nearkin_family_search(index, &search, list));
    REFUSED(nearkin_list_export(list, NULL, NULL, &arrays), "ON_DEVICE");
    REFUSED(nearkin_reverse_bonds(index, list, 100, (int64_t[100]){0}), "ON_DEVICE");
    search.skin = 0.1;
    REFUSED(nearkin_family_search(index, &search, list), "skin", "ON_DEVICE");
    search.flags = 0;
    REFUSED(nearkin_query_range(index, &objects, &search, list), "on_device", "skin");
}

int main(void) {
    RUN(an_array_of_structs_in_single_precision_read_backwards);
    RUN(a_mesh_check_knows_that_positions_came_in_single_precision);
    RUN(boxes_in_two_dimensions);
    RUN(a_history_of_changes_from_both_sides);
    RUN(queries_from_the_device);
    RUN(calls_that_read_positions_on_the_host_fetch_them);
    RUN(one_call_from_the_device_into_host_arrays);
    RUN(work_goes_behind_the_callers_in_its_stream);
    RUN(the_callers_context_stays_current);
    RUN(bad_batches_are_refused_and_change_nothing);
    RUN(what_cannot_stay_on_the_device_is_refused);
    return finish();
}
