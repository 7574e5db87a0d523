/* The CUDA engine against the CPU engines: an update of every position, and a full list.
 * scripts/gpu-check runs it. The one argument scales the workloads. */
#define _POSIX_C_SOURCE 200809L
#include "workloads.h"

#include <cuda.h>
#include <nearkin.h>
#include <stdio.h>
#include <time.h>

enum { STEPS = 5 };

#define MUST(call) ((call) == 0 ? (void)0 : give_up(#call))

static void give_up(const char *what) {
    fprintf(stderr, "failed: %s\n%s\n", what, nearkin_last_error());
    exit(EXIT_FAILURE);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

typedef struct {
    const char *name;
    int32_t engine, on_device;
    const char *balancing;
} contender;

typedef struct {
    double first, best;
    int64_t entries;
    uint64_t digest;
} outcome;

/* Depends on each row's members, but not on their order. */
static uint64_t digest(const nearkin_view *view) {
    uint64_t sum = 0;
    for (int64_t row = 0; row < view->rows; row++) {
        for (int64_t at = view->first[row]; at < view->first[row] + view->count[row]; at++) {
            const uint64_t mixed =
                ((uint64_t)row << 32 | (uint64_t)view->members[at]) * 0x9e3779b97f4a7c15u;
            sum += mixed ^ mixed >> 29;
        }
    }
    return sum;
}

static void *fetched(const void *array, size_t bytes) {
    void *copy = malloc(bytes + 1);
    MUST(!copy || cuMemcpyDtoH(copy, (CUdeviceptr)array, bytes));
    return copy;
}

static uint64_t digest_on_device(nearkin_view view) {
    void *first = fetched(view.first, 8 * (size_t)view.rows),
         *count = fetched(view.count, 4 * (size_t)view.rows);
    void *members = fetched(view.members, 4 * (size_t)view.extent);
    view.first = first, view.count = count, view.members = members;
    const uint64_t sum = digest(&view);
    free(first), free(count), free(members);
    return sum;
}

static outcome measure(workload work, contender who) {
    const size_t bytes = (size_t)work.count * sizeof(double[3]);
    nearkin_options options = NEARKIN_INIT(nearkin_options);
    nearkin_objects objects = NEARKIN_INIT(nearkin_objects);
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    nearkin_view view = NEARKIN_INIT(nearkin_view);
    nearkin_index *index;
    nearkin_list *list;
    CUdeviceptr copy;
    MUST(setenv("NEARKIN_CUDA_BALANCING", who.balancing, 1) || cuMemAlloc(&copy, bytes));
    options.engine = who.engine;
    objects.count = work.count, objects.on_device = who.on_device;
    objects.x = who.on_device ? (void *)copy : work.xyz;
    search.horizon = work.horizon, search.flags = who.on_device ? NEARKIN_ON_DEVICE : 0;
    const double p = work.period;
    const int32_t periodic[3] = {p > 0, p > 0, p > 0};
    MUST(nearkin_create(&options, &index) || nearkin_list_create(&list));
    MUST(nearkin_set_box(index, (double[]){p, 0, 0, 0, p, 0, 0, 0, p}, periodic));

    outcome result = {0, INFINITY, 0, 0};
    uint64_t state = 3;
    for (int step = 0; step <= STEPS; step++) {
        for (int k = 0; k < 3 * work.count; k++)
            work.xyz[k] += 1e-3 * work.horizon * (draw(&state) - 0.5);
        MUST(cuMemcpyHtoDAsync(copy, work.xyz, bytes, NULL) || cuStreamSynchronize(NULL));
        const double start = now();
        MUST((step == 0 ? nearkin_insert : nearkin_update)(index, &objects));
        MUST(nearkin_family_search(index, &search, list));
        *(step == 0 ? &result.first : &result.best) = fmin(now() - start, result.best);
    }
    MUST(nearkin_list_view(list, &view));
    result.entries = view.entries,
    result.digest = who.on_device ? digest_on_device(view) : digest(&view);
    nearkin_list_destroy(list), nearkin_destroy(index), free(work.xyz);
    MUST(cuMemFree(copy));
    return result;
}

int main(int count, char **arguments) {
    const double scale = count > 1 ? atof(arguments[1]) : 1;
    const contender all[] = {
        {"CPU, AUTO", NEARKIN_ENGINE_AUTO, 0, "1"},
        {"CPU, OCTREE", NEARKIN_ENGINE_OCTREE, 0, "1"},
        {"CUDA, host arrays", NEARKIN_ENGINE_CUDA_OCTREE, 0, "1"},
        {"CUDA, on the device", NEARKIN_ENGINE_CUDA_OCTREE, 1, "1"},
        {"CUDA, on the device, no balancing", NEARKIN_ENGINE_CUDA_OCTREE, 1, "0"},
    };
    workload (*const makers[])(double) = {lattice, liquid, plummer};
    CUdevice device;
    CUcontext primary;
    MUST(!(scale >= 1e-4 && scale <= 100));
    MUST(cuInit(0) || cuDeviceGet(&device, 0) || cuDevicePrimaryCtxRetain(&primary, device) ||
         cuCtxSetCurrent(primary));
    printf(
        "| Workload | Engine | Entries | First (ms) | Best of %d steps (ms) | Speed, to AUTO's |\n",
        STEPS);
    printf("|---|---|--:|--:|--:|--:|\n");
    for (size_t w = 0; w < sizeof makers / sizeof *makers; w++) {
        outcome reference = {0};
        for (size_t c = 0; c < sizeof all / sizeof *all; c++) {
            const workload work = makers[w](scale);
            const outcome result = measure(work, all[c]);
            if (c == 0) reference = result;
            printf("| %s | %s | %lld | %.2f | %.2f | %.3g |\n", work.name, all[c].name,
                   (long long)result.entries, 1e3 * result.first, 1e3 * result.best,
                   reference.best / result.best);
            MUST(result.entries != reference.entries || result.digest != reference.digest);
        }
    }
}
