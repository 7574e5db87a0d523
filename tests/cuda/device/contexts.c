/* The caller's streams and contexts. */
#include "device.h"

#include <stdlib.h>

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

void test_contexts(void) {
    RUN(work_goes_behind_the_callers_in_its_stream);
    RUN(the_callers_context_stays_current);
}
