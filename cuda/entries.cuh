// The second half of an update. `compact_cells` drops obsolete entries and makes room in each cell,
// and `place_entries` writes the new entries of the objects that have moved.
#pragma once

#include "route.cuh"

DEVICE bool is_live(const Update &u, Entry entry) {
    return entry.slot < u.len && u.tree.memo[entry.slot].stamp == entry.stamp;
}

// Copies the live ones of `count` entries, in their order. The two places may be the same.
DEVICE void clean(const Update &u, uint32_t from, uint32_t count, uint32_t to) {
    for (uint32_t done = 0; done < count; done += WARP) {
        const uint32_t k = done + lane();
        const Entry entry = k < count ? u.tree.entries[from + k] : Entry{NONE, 0};
        const bool stays = is_live(u, entry);
        const uint32_t staying = lanes_where(stays);
        __syncwarp();
        if (stays) u.tree.entries[to + place_in(staying)] = entry;
        to += __popc(staying);
    }
}

// A warp for each cell.
KERNEL compact_cells(const Update u) {
    for (uint32_t cell = warp_in_grid(); cell < u.tree.cells; cell += warps_in_grid()) {
        Node &node = u.tree.nodes[cell];
        Cube &cube = u.tree.cubes[cell];
        const Compaction work(node, cube);
        if (!work.cleans && cube.arrivals == 0) continue;
        uint32_t start = node.start;
        if (work.grows_to > 0) {
            if (lane() == 0) start = u.top + atomicAdd(&u.counts->granted, work.grows_to);
            start = from_lane(start, 0);
        }
        if (work.cleans) clean(u, node.start, node.count, start);
        __syncwarp();
        if (lane() > 0) continue;
        node.start = start;
        node.count = (work.cleans ? cube.live : node.count) + cube.arrivals;
        cube.capacity = greater(cube.capacity, work.grows_to);
        cube.live += cube.arrivals;
        cube.fresh = cube.arrivals;
    }
}

// A thread for each slot. New entries land in any order, and `refit_cells` sorts them.
KERNEL place_entries(const Update u) {
    const uint32_t slot = thread_in_grid();
    if (slot >= u.len) return;
    const Memo memo = u.tree.memo[slot];
    if (memo.stamp != u.stamp) return;
    const Node &node = u.tree.nodes[memo.cell];
    const uint32_t from_end = atomicSub(&u.tree.cubes[memo.cell].arrivals, 1u);
    u.tree.entries[node.start + node.count - from_end] = {slot, u.stamp};
}
