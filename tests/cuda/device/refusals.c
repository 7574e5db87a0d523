/* Bad input, and calls that cannot work on the device. */
#include "device.h"

#include <math.h>

static int32_t never_called(const nearkin_view *rows, void *unused) {
    (void)rows, (void)unused;
    FAIL("a refused stream gave rows");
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
    REFUSED(nearkin_family_stream(index, &search, 0, never_called, NULL), "ON_DEVICE");
    OK(nearkin_family_search(index, &search, list));
    REFUSED(nearkin_list_export(list, NULL, NULL, &arrays), "ON_DEVICE");
    REFUSED(nearkin_reverse_bonds(index, list, 100, (int64_t[100]){0}), "ON_DEVICE");
    search.skin = 0.1;
    REFUSED(nearkin_family_search(index, &search, list), "skin", "ON_DEVICE");
    search.flags = 0;
    REFUSED(nearkin_query_range(index, &objects, &search, list), "on_device", "skin");
}

void test_refusals(void) {
    RUN(bad_batches_are_refused_and_change_nothing);
    RUN(what_cannot_stay_on_the_device_is_refused);
}
