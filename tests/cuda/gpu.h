/* What the tests of the CUDA engine share. They act as a solver that lives on the GPU. */
#ifndef GPU_H
#define GPU_H

#include "../c/support.h"

#include <cuda.h>

#define DRIVER(call) CHECK_EQ(call, CUDA_SUCCESS)

/* Makes a device's primary context current, as the CUDA runtime does. */
CUcontext use_device(int ordinal);
/* A copy in the current device's memory, which lives until the test ends. */
void *to_device(const void *values, size_t bytes);
void *to_host(const void *values, size_t bytes);

nearkin_index *cuda_index(int ordinal);
/* Interleaved points, copied to the device. */
nearkin_objects device_points(int64_t count, const double *xyz);
/* The view of a list that is on the device, with all its arrays copied to the host. */
nearkin_view fetched_view(const nearkin_list *list);

double uniform(void);
/* Points in the unit cube. */
double *cloud(int count);

/* Spheres, by ascending id, in a periodic cube or with `period` 0 in open space. */
enum { MOST = 1024 };
typedef struct {
    int count;
    int32_t ids[MOST];
    double xyz[MOST][3], radii[MOST], period;
} model;

model *model_of(int count);
/* Holds a sorted family search against a double loop. Pairs may not reach half the period. */
void check_families(const nearkin_view *view, const model *spheres, double horizon);

#endif
