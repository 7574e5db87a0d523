// Sorts rows and writes their arrays, once their members are known. A warp takes one row, so its
// writes coalesce.
#pragma once

#include "nearest.cuh"

// Rows up to this length are sorted in shared memory.
constexpr uint32_t SHORT_ROW = 1024;

// For a list that has only members.
KERNEL sort_rows(const Search s) {
    struct Rows {
        int32_t of_warp[WARPS][SHORT_ROW];
    };
    int32_t *const copy = shared<Rows>().of_warp[warp_in_block()];
    const auto ascends = [](int32_t a, int32_t b) { return a < b; };
    for (uint32_t row = warp_in_grid(); row < s.plan.row_count; row += warps_in_grid()) {
        const uint32_t count = s.table.count[row];
        int32_t *const members = &s.table.members[s.table.first[row]];
        if (count > SHORT_ROW) {
            warp_sort(members, count, ascends);
        } else if (count > 1) {
            // A lane copies the same places in and out, so only the sort needs to wait.
            for (uint32_t k = lane(); k < count; k += WARP) copy[k] = members[k];
            __syncwarp();
            warp_sort(copy, count, ascends);
            for (uint32_t k = lane(); k < count; k += WARP) members[k] = copy[k];
        }
    }
}

template <class T>
DEVICE void store(T *array, uint64_t entry, uint32_t dimension, Triple<T> value) {
    array[entry * dimension] = value.x;
    if (dimension > 1) array[entry * dimension + 1] = value.y;
    if (dimension > 2) array[entry * dimension + 2] = value.z;
}

// Sorts hits if need be, and writes all the arrays from them.
KERNEL write_rows(const Search s) {
    const Table &table = s.table;
    for (uint32_t row = warp_in_grid(); row < s.plan.row_count; row += warps_in_grid()) {
        const uint32_t count = table.count[row];
        const uint64_t first = table.first[row];
        Hit *const hits = &s.hits[s.plan.k > 0 ? uint64_t(row) * s.plan.k : first];
        if (s.plan.sorted || s.plan.k > 0) {
            warp_sort(hits, count, [&](const Hit &a, const Hit &b) {
                if (!s.plan.sorted) return is_nearer(a, b);
                return a.id != b.id ? a.id < b.id : precedes(a.shift, b.shift);
            });
        }
        for (uint32_t k = lane(); k < count; k += WARP) {
            const Hit hit = hits[k];
            table.members[first + k] = hit.id;
            if (table.shifts) store<int32_t>(table.shifts, first + k, s.tree.dimension, hit.shift);
            if (table.distances) table.distances[first + k] = sqrt(hit.square);
            if (!table.vectors) continue;
            const Vec from = s.rows.shapes.positions[slot_of_row(s, row)];
            const Vec d =
                separation(s.lattice, from, s.members.shapes.positions[hit.slot], hit.shift);
            store<double>(table.vectors, first + k, s.tree.dimension, d);
        }
    }
}
