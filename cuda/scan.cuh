// A prefix sum in two launches of the same few blocks. Each block first sums its own chunk of the
// counts, and then scans that chunk, starting from the totals of the blocks before it.
#pragma once

#include "warp.cuh"

struct Sums {
    int64_t before, total;
};

// The sum of the values of the threads before this one, and of all in the block.
DEVICE Sums block_sums(int64_t value) {
    struct Totals {
        int64_t of_warp[WARPS];
    };
    Totals &totals = shared<Totals>();
    int64_t through = value;
    for (uint32_t step = 1; step < WARP; step *= 2) {
        const int64_t earlier = from_lane(through, (lane() - step) % WARP);
        if (lane() >= step) through += earlier;
    }
    if (lane() == WARP - 1) totals.of_warp[warp_in_block()] = through;
    __syncthreads(); // All totals are written.
    Sums sums{through - value, 0};
    for (uint32_t warp = 0; warp < WARPS; warp++) {
        if (warp < warp_in_block()) sums.before += totals.of_warp[warp];
        sums.total += totals.of_warp[warp];
    }
    __syncthreads(); // All totals are read.
    return sums;
}

// Where a block's chunk begins.
DEVICE uint32_t chunk_start(const Scan &scan, uint32_t block) {
    return uint32_t(uint64_t(scan.len) * block / gridDim.x);
}

KERNEL sum_chunks(const Scan scan) {
    const uint32_t end = chunk_start(scan, blockIdx.x + 1);
    int64_t own = 0;
    for (uint32_t i = chunk_start(scan, blockIdx.x) + threadIdx.x; i < end; i += BLOCK)
        own += scan.counts[i];
    const int64_t total = block_sums(own).total;
    if (threadIdx.x == 0) scan.partials[blockIdx.x] = total;
}

KERNEL scan_chunks(const Scan scan) {
    int64_t own = 0;
    for (uint32_t block = threadIdx.x; block < blockIdx.x; block += BLOCK)
        own += scan.partials[block];
    int64_t sum = blockIdx.x == 0 ? 0 : block_sums(own).total;
    const uint32_t end = chunk_start(scan, blockIdx.x + 1);
    for (uint32_t start = chunk_start(scan, blockIdx.x); start < end; start += BLOCK) {
        const uint32_t i = start + threadIdx.x;
        const Sums sums = block_sums(i < end ? scan.counts[i] : 0);
        if (i < end) scan.sums[i] = sum + sums.before;
        sum += sums.total;
    }
    if (blockIdx.x == gridDim.x - 1 && threadIdx.x == 0) scan.sums[scan.len] = sum;
}
