// The first half of an update: each object that has left its loose cube (its cell's cube, widened
// by `expansion`) finds its new cell. It gets a new stamp in the memo, which makes its old entry
// obsolete.
//
// `route_objects` and `split_cells` take turns until no leaf is too full. Threads share only
// counts, so the tree's shape never depends on their order. An insertion is the move of a slot that
// was not in use, and a removal leaves its entry obsolete.
#pragma once

#include "geometry.cuh"
#include "warp.cuh"

constexpr uint32_t ROOT = 0;

DEVICE uint32_t fan_of(const Tree &tree) { return 1u << tree.dimension; }

DEVICE uint32_t octant_of(const Tree &tree, Vec centre, Vec x) {
    const uint32_t sides = (x.x >= centre.x) | (x.y >= centre.y) << 1 | (x.z >= centre.z) << 2;
    return sides & (fan_of(tree) - 1);
}

// An object on its way through the tree.
struct Placement {
    const Update &u;
    Vec centre, extent;

    // The root holds objects of any size, but only those whose centres lie in its cube.
    DEVICE bool fits(uint32_t cell) const {
        const Cube &cube = u.tree.cubes[cell];
        const Vec apart = magnitudes(centre - cube.centre);
        if (cell == ROOT) return largest(apart) <= cube.half;
        return largest(apart + extent) <= (1.0 + u.expansion) * cube.half;
    }

    // The child to which it belongs, or NONE. It goes down only where it would take at most half
    // the loose margin, and so has the other half to move in.
    DEVICE uint32_t below(uint32_t cell) const {
        const Cube &cube = u.tree.cubes[cell];
        const uint32_t first = u.tree.nodes[cell].child;
        if (first == 0 || largest(extent) > 0.25 * u.expansion * cube.half) return NONE;
        const uint32_t child = first + octant_of(u.tree, cube.centre, centre);
        return fits(child) ? child : NONE;
    }
};

// Returns the cell to which an object moves in this round, or NONE.
DEVICE uint32_t route(const Update &u, uint32_t slot) {
    const bool is_first = u.round == u.stamp, is_new = is_first && slot >= u.known;
    const Memo memo = is_new ? Memo{ROOT, u.stamp} : u.tree.memo[slot];
    if (!is_first && u.tree.cubes[memo.cell].split != u.round - 1) return NONE;
    const Shapes &shapes = u.objects.shapes;
    const Placement object{u, wrap(u.lattice, shapes.positions[slot]),
                           extent_of(size_of(shapes, slot))};
    if (is_first && !is_new) {
        if (object.fits(memo.cell) && object.below(memo.cell) == NONE) return NONE;
        atomicSub(&u.tree.cubes[memo.cell].live, 1u);
    }
    // One that a split evicts may have left the cube, and so starts from the root too.
    uint32_t cell = memo.stamp == u.stamp ? memo.cell : ROOT;
    if (cell == ROOT && !object.fits(ROOT)) {
        atomicOr(&u.counts->escaped, 1u);
        return NONE;
    }
    for (uint32_t child = object.below(cell); child != NONE; child = object.below(cell))
        cell = child;
    // The new stamp is all that it takes to make the old entry obsolete.
    u.tree.memo[slot] = {cell, u.stamp};
    return cell;
}

// A thread for each slot that is in use, or was.
KERNEL route_objects(const Update u) {
    const uint32_t slot = thread_in_grid();
    if (u.round == u.stamp && slot >= u.len && slot < u.known)
        atomicSub(&u.tree.cubes[u.tree.memo[slot].cell].live, 1u);
    const uint32_t cell = slot < u.len ? route(u, slot) : NONE;
    warp_increment(cell, [&](uint32_t to) { return &u.tree.cubes[to].arrivals; });
}

// What is to be done with a cell's entries before its arrivals can be placed.
struct Compaction {
    // The capacity of a new place for them, or 0.
    uint32_t grows_to;
    bool cleans;

    DEVICE Compaction(const Node &node, const Cube &cube) {
        const uint32_t wanted = cube.live + cube.arrivals, garbage = node.count - cube.live;
        grows_to = wanted > cube.capacity ? wanted + wanted / 4 + 4 : 0;
        cleans = uint64_t(node.count) + cube.arrivals > cube.capacity || garbage > node.count / 4;
    }
};

DEVICE bool must_split(const Node &node, const Cube &cube) {
    // Beyond these, the children's centres would round or their squares vanish.
    const bool can = cube.half > 0x1p-50 * largest(magnitudes(cube.centre)) &&
                     cube.half > UNDERFLOW_LENGTH && cube.depth < MAX_DEPTH;
    return node.child == 0 && cube.live + cube.arrivals > LEAF && can;
}

DEVICE void split(const Update &u, uint32_t cell) {
    Node &node = u.tree.nodes[cell];
    Cube &cube = u.tree.cubes[cell];
    const uint32_t fan = fan_of(u.tree), first = u.tree.cells + atomicAdd(&u.counts->cells, fan);
    for (uint32_t k = 0; k < fan; k++) {
        const auto side = [&](uint32_t bit) { return bit >= fan ? 0.0 : k & bit ? 0.5 : -0.5; };
        Cube child{};
        child.centre = cube.centre + Vec{side(1), side(2), side(4)} * cube.half;
        child.half = 0.5 * cube.half;
        child.parent = cell;
        child.depth = cube.depth + 1;
        u.tree.cubes[first + k] = child;
        u.tree.nodes[first + k] = {no_bounds(), 0, k + 1 < fan ? first + k + 1 : node.next, 0, 0};
    }
    node.child = first;
    node.count = cube.live = cube.arrivals = 0;
    cube.split = u.round;
    atomicMax(&u.counts->depth, cube.depth + 1);
}

// A thread for each cell. The counts are final once a round splits none.
KERNEL split_cells(const Update u) {
    const uint32_t cell = thread_in_grid();
    uint64_t demand = 0;
    uint32_t obsolete = 0;
    bool must_compact = false;
    if (cell < u.tree.cells) {
        const Node &node = u.tree.nodes[cell];
        const Cube &cube = u.tree.cubes[cell];
        if (must_split(node, cube)) split(u, cell);
        const Compaction work(node, cube);
        demand = work.grows_to;
        obsolete = work.cleans ? 0 : node.count - cube.live;
        must_compact = work.cleans || cube.arrivals > 0;
    }
    if (lanes_where(must_compact || obsolete > 0) == 0) return;
    demand = warp_sum(demand), obsolete = warp_sum(obsolete);
    const uint32_t to_compact = lanes_where(must_compact);
    if (lane() == 0) {
        atomic_add(&u.counts->demand, demand);
        atomicAdd(&u.counts->obsolete, obsolete);
        atomicOr(&u.counts->to_compact, to_compact);
    }
}
