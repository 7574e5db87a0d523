// Puts rows into groups that lie close together, and shares the groups out among warps.
//
// Rows are sorted by cell and cut into groups of one size, so a full cell makes many groups. Which
// rows share a group depends on timing, but nothing in a row depends on its group.
#pragma once

#include "route.cuh"

DEVICE uint32_t slot_of_row(const Search &s, uint32_t row) {
    const uint32_t ordinal = s.plan.first_row + row;
    return s.slots ? s.slots[ordinal] : ordinal;
}

DEVICE uint32_t cell_of_row(const Search &s, uint32_t row) {
    const uint32_t slot = slot_of_row(s, row);
    if (s.plan.test.pairing != Pairing::Query) return s.tree.memo[slot].cell;
    const Vec centre = wrap(s.lattice, s.rows.shapes.positions[slot]);
    uint32_t cell = ROOT;
    while (const uint32_t first = s.tree.nodes[cell].child)
        cell = first + octant_of(s.tree, s.tree.cubes[cell].centre, centre);
    return cell;
}

// A thread for each row, in this kernel and the next. Between them, `cell_rows` is summed.
KERNEL bin_rows(const Search s) {
    const uint32_t row = thread_in_grid();
    const uint32_t cell = row < s.plan.row_count ? cell_of_row(s, row) : NONE;
    const uint32_t place = warp_increment(cell, [&](uint32_t of) { return &s.cell_rows[of]; });
    if (cell != NONE) s.row_bins[row] = {cell, place};
}

KERNEL order_rows(const Search s) {
    const uint32_t row = thread_in_grid();
    if (row >= s.plan.row_count) return;
    const RowBin bin = s.row_bins[row];
    s.order[s.cell_first[bin.cell] + bin.place] = row;
}

// A lane's row. Lanes beyond the group's end repeat its first, and write nothing.
struct Row {
    uint32_t number, slot;
    int32_t id;
    bool is_real;
};

// Hands a warp one group after another.
class Groups {
public:
    DEVICE explicit Groups(const Search &search) : s(search) {
        const uint64_t groups = (uint64_t(s.plan.row_count) + s.group - 1) / s.group;
        next = uint32_t(groups * blockIdx.x / gridDim.x) + warp_in_block();
        end = uint32_t(s.balanced ? groups : groups * (blockIdx.x + 1) / gridDim.x);
    }

    // From the queue; or without balancing, from the block's fixed and equal share.
    DEVICE bool take(Row &row) {
        if (s.balanced) next = from_lane(lane() == 0 ? atomicAdd(&s.progress->queue, 1u) : 0u, 0);
        if (next >= end) return false;
        const uint32_t first = next * s.group;
        next += WARPS;
        row.is_real = lane() < s.group && first + lane() < s.plan.row_count;
        const uint32_t place = row.is_real ? first + lane() : first;
        row.number = s.order ? s.order[place] : place;
        row.slot = slot_of_row(s, row.number);
        row.id = id_of(s.rows, row.slot);
        return true;
    }

    // Records the rows' counts. Returns false once the result is known to be too large.
    DEVICE bool report(const Row &row, uint64_t count) const {
        if (row.is_real) {
            s.table.count[row.number] = uint32_t(count);
            if (s.table.ids) s.table.ids[row.number] = row.id;
            if (count > INT32_MAX) atomic_max(&s.progress->longest_row, count);
        }
        const uint64_t entries = warp_sum(row.is_real ? count : 0);
        const uint32_t rows = __popc(lanes_where(row.is_real));
        bool fits = true;
        if (lane() == 0) {
            atomicAdd(&s.progress->rows, rows);
            fits = atomic_add(&s.progress->entries, entries) + entries <= s.most_entries;
        }
        return lanes_where(!fits) == 0;
    }

private:
    const Search &s;
    uint32_t next, end;
};
