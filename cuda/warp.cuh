// What the lanes of a warp do together. All 32 must make each of these calls.
#pragma once

#include "triple.cuh"

constexpr uint32_t ALL_LANES = 0xffffffff;
constexpr uint32_t WARPS = BLOCK / WARP;

DEVICE uint32_t lane() { return threadIdx.x % WARP; }
DEVICE uint32_t warp_in_block() { return threadIdx.x / WARP; }
DEVICE uint32_t thread_in_grid() { return blockIdx.x * BLOCK + threadIdx.x; }
DEVICE uint32_t warp_in_grid() { return blockIdx.x * WARPS + warp_in_block(); }
DEVICE uint32_t warps_in_grid() { return gridDim.x * WARPS; }

DEVICE uint32_t lanes_where(bool vote) { return __ballot_sync(ALL_LANES, vote); }
DEVICE uint32_t lowest(uint32_t bits) { return __ffs(bits) - 1; }
// How many lanes of a ballot come before this one.
DEVICE uint32_t place_in(uint32_t lanes) { return __popc(lanes & ((1u << lane()) - 1)); }

template <class T> DEVICE T from_lane(T value, uint32_t source) {
    return __shfl_sync(ALL_LANES, value, source);
}

template <class T> DEVICE Triple<T> from_lane(Triple<T> a, uint32_t source) {
    return {from_lane(a.x, source), from_lane(a.y, source), from_lane(a.z, source)};
}

// Every lane gets the result.
template <class T, class F> DEVICE T reduce(T value, F join) {
    for (uint32_t step = WARP / 2; step > 0; step /= 2)
        value = join(value, from_lane(value, lane() ^ step));
    return value;
}

template <class T> DEVICE T warp_min(T value) {
    return reduce(value, [](T a, T b) { return lesser(a, b); });
}

template <class T> DEVICE T warp_max(T value) {
    return reduce(value, [](T a, T b) { return greater(a, b); });
}

template <class T> DEVICE T warp_sum(T value) {
    return reduce(value, [](T a, T b) { return a + b; });
}

// CUDA declares its 64-bit atomics for `long long`, which is not the type of `int64_t`.
DEVICE uint64_t atomic_add(uint64_t *to, uint64_t value) {
    return atomicAdd(reinterpret_cast<unsigned long long *>(to), value);
}

DEVICE void atomic_max(uint64_t *to, uint64_t value) {
    atomicMax(reinterpret_cast<unsigned long long *>(to), value);
}

DEVICE int64_t atomic_min(int64_t *to, int64_t value) {
    return atomicMin(reinterpret_cast<long long *>(to), value);
}

// Adds one to the counter of each lane's key, unless that is NONE, and returns what it held.
// Lanes that share the first key make one atomic: near the root, all of them do.
template <class F> DEVICE uint32_t warp_increment(uint32_t key, F counter_of) {
    const uint32_t active = lanes_where(key != NONE);
    if (active == 0) return 0;
    const uint32_t leader = lowest(active);
    const bool follows = key == from_lane(key, leader);
    const uint32_t followers = lanes_where(follows);
    uint32_t before = 0;
    if (lane() == leader || (key != NONE && !follows))
        before = atomicAdd(counter_of(key), follows ? uint32_t(__popc(followers)) : 1u);
    const uint32_t leaders = from_lane(before, leader);
    return follows ? leaders + place_in(followers) : before;
}

// A bitonic sort of any length, in place. All its comparisons ascend, so the items that are missing
// from a power of two can be imagined at the end.
template <class T, class Less> DEVICE void warp_sort(T *items, uint32_t len, Less less) {
    for (uint32_t run = 1; run < len; run *= 2) {
        for (uint32_t step = run; step > 0; step /= 2) {
            for (uint32_t pair = lane();; pair += WARP) {
                const uint32_t i = 2 * pair - (pair & (step - 1));
                if (i >= len) break;
                const uint32_t j = step == run ? i ^ (2 * step - 1) : i + step;
                if (j >= len) continue;
                const T a = items[i], b = items[j];
                if (less(b, a)) items[i] = b, items[j] = a;
            }
            __syncwarp();
        }
    }
}
