/* The point clouds of docs/performance.md. `scale` is a share of their million points, and keeps
 * the size of a family as it is. */
#ifndef WORKLOADS_H
#define WORKLOADS_H

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct {
    const char *name;
    int count;
    double *xyz, horizon;
    /* Of a periodic cube, or 0. */
    double period;
} workload;

static inline workload unplaced(const char *name, int count, double horizon) {
    double *xyz = malloc((size_t)count * sizeof(double[3]));
    if (!xyz) abort();
    return (workload){name, count, xyz, horizon, 0};
}

static inline double draw(uint64_t *state) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return ((double)(*state >> 12) + 0.5) / 4503599627370496.0;
}

static inline workload lattice(double scale) {
    const int side = (int)lround(100 * cbrt(scale));
    workload work = unplaced("lattice", side * side * side, 3.015);
    for (int i = 0; i < work.count; i++) {
        const int place[3] = {i % side, i / side % side, i / side / side};
        for (int a = 0; a < 3; a++) work.xyz[3 * i + a] = place[a];
    }
    return work;
}

static inline workload liquid(double scale) {
    uint64_t state = 1;
    workload work = unplaced("liquid", (int)lround(1e6 * scale), 2.8);
    work.period = cbrt(work.count / 0.8442);
    for (int k = 0; k < 3 * work.count; k++) work.xyz[k] = work.period * draw(&state);
    return work;
}

static inline workload plummer(double scale) {
    uint64_t state = 2;
    workload work = unplaced("plummer", (int)lround(1e6 * scale), 0.07 / cbrt(scale));
    for (double *at = work.xyz; at < work.xyz + 3 * work.count; at += 3) {
        const double radius = 1 / sqrt(pow(draw(&state), -2.0 / 3) - 1);
        const double height = 2 * draw(&state) - 1, angle = 6.283185307179586 * draw(&state);
        at[0] = radius * sqrt(1 - height * height) * cos(angle);
        at[1] = radius * sqrt(1 - height * height) * sin(angle);
        at[2] = radius * height;
    }
    return work;
}

#endif
