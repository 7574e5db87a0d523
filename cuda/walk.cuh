// Walks the octree. All lanes of a warp go together, and enter each cell that any of them reaches.
#pragma once

#include "images.cuh"
#include "route.cuh"

// Calls `visit(start, count)` for at most a warp of entries at a time. It needs no stack, and the
// order of any two entries is the same for every group.
template <class Reaches, class Visit>
DEVICE void walk(const Tree &tree, Reaches reaches, Visit visit) {
    for (uint32_t cell = ROOT; cell != NONE;) {
        const Node node = tree.nodes[cell];
        cell = node.next;
        if (is_empty(node.bounds) || lanes_where(reaches(node.bounds)) == 0) continue;
        for (uint32_t done = 0; done < node.count; done += WARP)
            visit(node.start + done, lesser(node.count - done, WARP));
        if (node.child != 0) cell = node.child;
    }
}

// The images that any lane must visit.
DEVICE Images images_of_group(const Search &s, const Images &own) {
    return s.lattice.periodic_axes == 0 ? own : Images{warp_min(own.low), warp_max(own.high)};
}
