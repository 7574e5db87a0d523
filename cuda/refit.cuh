// Updates what searches read: each entry's body (its centre and id), and each cell's bounding box.
// Searches use these boxes and never the cubes, so a loose cube adds no candidates until its
// objects move into it.
#pragma once

#include "entries.cuh"

// Gives each of six lanes one side of the union of all lanes' boxes.
DEVICE int64_t side_of_union(const Bounds &own) {
    const Triple<int64_t> low = warp_min(own.low), high = warp_min(own.minus_high);
    const Triple<int64_t> corner = lane() < 3 ? low : high;
    return lane() % 3 == 0 ? corner.x : lane() % 3 == 1 ? corner.y : corner.z;
}

constexpr uint32_t SIDES = sizeof(Bounds) / sizeof(int64_t);

DEVICE int64_t *side_in(Bounds &bounds) { return reinterpret_cast<int64_t *>(&bounds) + lane(); }

// The box around all centres, from which the host picks a root.
KERNEL enclose_objects(const Update u) {
    Bounds own = no_bounds();
    for (uint32_t slot = thread_in_grid(); slot < u.len; slot += gridDim.x * BLOCK)
        own = join(own, around(wrap(u.lattice, u.objects.shapes.positions[slot]), Vec{}));
    const int64_t side = side_of_union(own);
    if (lane() < SIDES) atomic_min(side_in(*u.enclosure), side);
}

// A thread for each cell.
KERNEL clear_bounds(const Update u) {
    const uint32_t cell = thread_in_grid();
    if (cell >= u.tree.cells) return;
    u.tree.nodes[cell].bounds = no_bounds();
    u.tree.cubes[cell].population = 0;
}

// Writes an entry's body, and returns its bounds.
DEVICE Bounds write_body(const Update &u, uint32_t at) {
    const Entry entry = u.tree.entries[at];
    if (!is_live(u, entry)) {
        u.tree.bodies[at] = {Vec{}, 0, NONE};
        return no_bounds();
    }
    const Vec centre = wrap(u.lattice, u.objects.shapes.positions[entry.slot]);
    const Size size = size_of(u.objects.shapes, entry.slot);
    u.tree.bodies[at] = {centre, id_of(u.objects, entry.slot), entry.slot};
    if (u.tree.sizes) u.tree.sizes[at] = size;
    if (!u.objects.horizons) return around(centre, extent_of(size));
    const double least = u.objects.horizon, own = horizon_of(u.objects, entry.slot);
    const double padding = pair_horizon(u.test, least, own) - pair_horizon(u.test, least, least);
    return around(centre, extent_of(widened(size, padding)));
}

// Carries a cell's own bounds and objects up the tree. A side stops at the first cell whose side
// is as far out: the thread that wrote that one carries it up. So few reach the root; none waits.
DEVICE void propagate_up(const Tree &tree, uint32_t cell, int64_t side, uint32_t objects) {
    for (; cell != NONE; cell = tree.cubes[cell].parent) {
        if (lane() == SIDES) atomicAdd(&tree.cubes[cell].population, objects);
        else if (atomic_min(side_in(tree.nodes[cell].bounds), side) <= side) break;
    }
}

// A warp for each cell.
KERNEL refit_cells(const Update u) {
    for (uint32_t cell = warp_in_grid(); cell < u.tree.cells; cell += warps_in_grid()) {
        const uint32_t start = u.tree.nodes[cell].start, count = u.tree.nodes[cell].count;
        if (count == 0) continue;
        Cube &cube = u.tree.cubes[cell];
        if (const uint32_t fresh = cube.fresh; fresh > 0) {
            warp_sort(&u.tree.entries[start + count - fresh], fresh,
                      [](Entry a, Entry b) { return a.slot < b.slot; });
            __syncwarp();
            if (lane() == 0) cube.fresh = 0;
        }
        Bounds own = no_bounds();
        for (uint32_t k = lane(); k < count; k += WARP) own = join(own, write_body(u, start + k));
        const int64_t side = side_of_union(own);
        if (lane() <= SIDES) propagate_up(u.tree, cell, side, cube.live);
    }
}
