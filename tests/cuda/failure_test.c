/* What goes wrong with a driver, as only the stand-in can show it. */
#define _POSIX_C_SOURCE 200809L
#include "gpu.h"
#include "standin/standin.h"

#include <stdlib.h>

static nearkin_status create(nearkin_index **index) {
    nearkin_options options = NEARKIN_INIT(nearkin_options);
    options.engine = NEARKIN_ENGINE_CUDA_OCTREE;
    return nearkin_create(&options, index);
}

static void a_driver_without_a_device(void) {
    nearkin_index *index;
    setenv("STANDIN_DEVICES", "0", 1);
    FAILS(NEARKIN_UNAVAILABLE, create(&index), "no CUDA device");
}

static void a_driver_that_does_not_start(void) {
    nearkin_index *index;
    setenv("STANDIN_INIT_ERROR", "803", 1);
    FAILS(NEARKIN_UNAVAILABLE, create(&index), "CUDA_ERROR_SYSTEM_DRIVER_MISMATCH");
    /* A code that neither cust nor this driver knows. */
    setenv("STANDIN_INIT_ERROR", "998", 1);
    FAILS(NEARKIN_UNAVAILABLE, create(&index), "start its driver");
}

static void auto_leaves_the_device_alone(void) {
    CHECK_EQ(bonds(cube_index(10, 1), CUBE_HORIZON), BONDS_OF_CUBE_10);
    CHECK_EQ(standin_count().allocations + standin_count().held, 0);
}

static void memory_of_another_device_is_refused(void) {
    use_device(1);
    nearkin_objects objects = device_points(10, cloud(10));
    REFUSED(nearkin_insert(cuda_index(0), &objects), "not in the memory");
    OK(nearkin_insert(cuda_index(1), &objects));
    objects.count = 11;
    REFUSED(nearkin_insert(cuda_index(1), &objects), "not in the memory");
}

static void one_list_serves_two_devices(void) {
    nearkin_list *list = new_list();
    nearkin_objects objects = cube(4);
    nearkin_search search = within(1, NEARKIN_DISTANCES);
    for (int turn = 0; turn < 3; turn++) {
        nearkin_index *index = cuda_index(turn % 2);
        OK(nearkin_insert(index, &objects));
        OK(nearkin_family_search(index, &search, list));
        CHECK_EQ(view_of(list).entries, 288);
        nearkin_destroy(index);
    }
    nearkin_list_destroy(list);
    CHECK_EQ(standin_count().held, 0);
}

static void after_a_reset_nothing_stale_is_used_or_freed(void) {
    nearkin_index *index = cuda_index(0);
    nearkin_list *list = new_list();
    nearkin_objects objects = cube(4);
    nearkin_search search = within(1, 0);
    OK(nearkin_insert(index, &objects));
    OK(nearkin_family_search(index, &search, list));
    DRIVER(cuDevicePrimaryCtxReset(0));
    const int64_t held = standin_count().held;
    FAILS(NEARKIN_UNAVAILABLE, nearkin_family_search(index, &search, list), "reset");
    nearkin_destroy(index);
    nearkin_list_destroy(list);
    /* Only the context is released. */
    CHECK_EQ(standin_count().held, held - 1);

    index = cuda_index(0);
    OK(nearkin_insert(index, &objects));
    CHECK_EQ(bonds(index, 1), 288);
}

static void the_stand_in_refuses_host_pointers(void) {
    static uint64_t host[64];
    CUmodule module;
    CUfunction scan;
    use_device(0);
    const CUdeviceptr device = (CUdeviceptr)to_device(host, sizeof host);
    CHECK_EQ(cuMemcpyHtoDAsync((CUdeviceptr)host, host, 8, NULL), CUDA_ERROR_INVALID_VALUE);
    CHECK_EQ(cuMemcpyDtoHAsync((void *)device, device, 8, NULL), CUDA_ERROR_INVALID_VALUE);
    CHECK_EQ(cuMemsetD8Async(device, 0, sizeof host + 1, NULL), CUDA_ERROR_INVALID_VALUE);
    DRIVER(cuModuleLoadDataEx(&module, &(uint32_t){0xba55ed50}, 0, NULL, NULL));
    DRIVER(cuModuleGetFunction(&scan, module, "scan_chunks"));
    /* Three pointers and a length. */
    uint64_t argument[4] = {device, device + 8, device + 64, 1};
    DRIVER(cuLaunchKernel(scan, 1, 1, 1, 128, 1, 1, 0, NULL, (void *[]){argument}, NULL));
    argument[1] = (uint64_t)host;
    CHECK_EQ(cuLaunchKernel(scan, 1, 1, 1, 128, 1, 1, 0, NULL, (void *[]){argument}, NULL),
             CUDA_ERROR_INVALID_VALUE);
}

#define HORIZON 0.15
static int refusals;

/* Whether a call ran out of memory. The device then has memory again. */
static bool ran_out(nearkin_status status) {
    if (status == NEARKIN_OK) return false;
    FAILS(NEARKIN_OUT_OF_MEMORY, status, "device");
    standin_fail_allocations(-1);
    refusals++;
    return true;
}

static void check_index(nearkin_index *index, nearkin_list *list, const model *spheres) {
    nearkin_search search = within(HORIZON, NEARKIN_SORTED | NEARKIN_VECTORS);
    if (ran_out(nearkin_family_search(index, &search, list))) {
        CHECK_EQ(view_of(list).rows, 0);
        OK(nearkin_family_search(index, &search, list));
    }
    nearkin_view view = view_of(list);
    check_families(&view, spheres, HORIZON);
}

/* A call that fails must leave the index with the objects `before`, and work the next time. */
#define SURVIVES(call, before)                                                                     \
    if (ran_out(call)) {                                                                           \
        check_index(index, list, before);                                                          \
        OK(call);                                                                                  \
    }

static void each_allocation_may_fail(bool on_device) {
    use_device(0);
    model *few = model_of(70), *all = model_of(200), *moved = model_of(200), *none = model_of(0),
          rest;
    for (int i = 0; i < 70; i++)
        for (int a = 0; a < 3; a++) all->xyz[i][a] = few->xyz[i][a];
    for (int i = 0; i < 200; i++) moved->radii[i] = 0.01;
    nearkin_objects (*const batch)(int64_t, const double *) = on_device ? device_points : NULL;
    nearkin_objects first = batch ? batch(70, *few->xyz) : points(70, few->xyz);
    nearkin_objects more = batch ? batch(130, all->xyz[70]) : points(130, all->xyz[70]);
    nearkin_objects update = batch ? batch(200, *moved->xyz) : points(200, moved->xyz);
    update.radii = on_device ? to_device(moved->radii, sizeof moved->radii) : moved->radii;
    rest = *moved, rest.count = 199;
    for (int i = 0; i < 199; i++) {
        rest.ids[i] = i + 1;
        for (int a = 0; a < 3; a++) rest.xyz[i][a] = moved->xyz[i + 1][a];
    }
    const int64_t held = standin_count().held;
    for (int spared = 0; refusals == spared; spared++) {
        nearkin_index *index;
        nearkin_list *list = new_list();
        context("after %d allocations", spared);
        standin_fail_allocations(spared);
        if (ran_out(create(&index))) OK(create(&index));
        SURVIVES(nearkin_insert(index, &first), none)
        check_index(index, list, few);
        SURVIVES(nearkin_insert(index, &more), few)
        SURVIVES(nearkin_update(index, &update), all)
        SURVIVES(nearkin_remove(index, 1, moved->ids), moved)
        check_index(index, list, &rest);
        SURVIVES(nearkin_query_nearest(index, &first, 2, NULL, list), &rest)
        nearkin_destroy(index);
        nearkin_list_destroy(list);
        CHECK_EQ(standin_count().held, held);
    }
    CHECK(refusals > 30);
}

static void each_allocation_may_fail_with_host_objects(void) { each_allocation_may_fail(false); }
static void each_allocation_may_fail_with_device_objects(void) { each_allocation_may_fail(true); }

int main(void) {
    RUN(a_driver_without_a_device);
    RUN(a_driver_that_does_not_start);
    RUN(auto_leaves_the_device_alone);
    RUN(memory_of_another_device_is_refused);
    RUN(one_list_serves_two_devices);
    RUN(after_a_reset_nothing_stale_is_used_or_freed);
    RUN(the_stand_in_refuses_host_pointers);
    RUN(each_allocation_may_fail_with_host_objects);
    RUN(each_allocation_may_fail_with_device_objects);
    return finish();
}
