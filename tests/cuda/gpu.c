#include "gpu.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

CUcontext use_device(int ordinal) {
    CUdevice device;
    CUcontext primary;
    DRIVER(cuInit(0));
    DRIVER(cuDeviceGet(&device, ordinal));
    DRIVER(cuDevicePrimaryCtxRetain(&primary, device));
    DRIVER(cuCtxSetCurrent(primary));
    return primary;
}

void *to_device(const void *values, size_t bytes) {
    CUdeviceptr copy;
    DRIVER(cuMemAlloc(&copy, bytes));
    DRIVER(cuMemcpyHtoD(copy, values, bytes));
    DRIVER(cuStreamSynchronize(NULL));
    return (void *)copy;
}

void *to_host(const void *values, size_t bytes) {
    if (!values) return NULL;
    void *copy = malloc(bytes + 1);
    DRIVER(cuMemcpyDtoH(copy, (CUdeviceptr)values, bytes));
    return copy;
}

nearkin_index *cuda_index(int ordinal) {
    nearkin_options options = NEARKIN_INIT(nearkin_options);
    nearkin_index *index;
    options.engine = NEARKIN_ENGINE_CUDA_OCTREE;
    options.device = ordinal;
    OK(nearkin_create(&options, &index));
    return index;
}

nearkin_objects device_points(int64_t count, const double *xyz) {
    nearkin_objects objects = points(count, to_device(xyz, (size_t)count * sizeof(double[3])));
    objects.on_device = 1;
    return objects;
}

nearkin_view fetched_view(const nearkin_list *list) {
    nearkin_view view = view_of(list);
    const size_t rows = (size_t)view.rows, extent = (size_t)view.extent;
    view.ids = to_host(view.ids, rows * sizeof *view.ids);
    view.first = to_host(view.first, (rows + 1) * sizeof *view.first);
    view.count = to_host(view.count, rows * sizeof *view.count);
    view.members = to_host(view.members, extent * sizeof *view.members);
    view.shifts = to_host(view.shifts, 3 * extent * sizeof *view.shifts);
    view.distances = to_host(view.distances, extent * sizeof *view.distances);
    view.vectors = to_host(view.vectors, 3 * extent * sizeof *view.vectors);
    return view;
}

double uniform(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (double)(state >> 11) / 9007199254740992.0;
}

double *cloud(int count) {
    double *xyz = malloc((size_t)count * sizeof(double[3]));
    for (int k = 0; k < 3 * count; k++) xyz[k] = uniform();
    return xyz;
}

model *model_of(int count) {
    model *spheres = calloc(1, sizeof *spheres);
    spheres->count = count;
    memcpy(spheres->xyz, cloud(count), (size_t)count * sizeof(double[3]));
    for (int i = 0; i < count; i++) spheres->ids[i] = i;
    return spheres;
}

void check_families(const nearkin_view *view, const model *spheres, double horizon) {
    int64_t entries = 0;
    CHECK_EQ(view->rows, spheres->count);
    for (int i = 0; i < spheres->count; i++) {
        int64_t at = view->first[i];
        CHECK_EQ(view->ids[i], spheres->ids[i]);
        for (int j = 0; j < spheres->count; j++) {
            double d[3], shift[3], square = 0,
                                   reach = horizon + (spheres->radii[i] + spheres->radii[j]);
            for (int a = 0; a < 3; a++) {
                d[a] = spheres->xyz[j][a] - spheres->xyz[i][a];
                shift[a] = spheres->period > 0 ? -round(d[a] / spheres->period) : 0;
                d[a] += shift[a] * spheres->period;
                square += d[a] * d[a];
            }
            if (i == j || square > reach * reach) continue;
            CHECK(at < view->first[i] + view->count[i]);
            CHECK_EQ(view->members[at], spheres->ids[j]);
            CHECK(!view->distances || view->distances[at] == sqrt(square));
            for (int a = 0; a < 3; a++) {
                CHECK(!view->vectors || view->vectors[3 * at + a] == d[a]);
                CHECK(!view->shifts || view->shifts[3 * at + a] == shift[a]);
            }
            at++, entries++;
        }
        CHECK_EQ(view->count[i], at - view->first[i]);
    }
    CHECK_EQ(view->entries, entries);
}
