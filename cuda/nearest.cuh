// The k nearest neighbours. Each lane starts with a radius that surely holds k objects, and walks
// the tree. It keeps its query's nearest so far in a heap, and shrinks the radius to the farthest
// of them. It then searches the other periodic images that this radius still reaches.
#pragma once

#include "filter.cuh"
#include "groups.cuh"
#include "exact.cuh"
#include "walk.cuh"

DEVICE bool is_nearer(const Hit &a, const Hit &b) {
    return a.square != b.square ? a.square < b.square
           : a.id != b.id       ? a.id < b.id
                                : precedes(a.shift, b.shift);
}

// At most `k` hits, with the farthest on top.
struct Heap {
    Hit *hits;
    uint32_t k, len;

    DEVICE bool is_full() const { return len == k; }

    // With `may_repeat`, the hit replaces a farther image of its object.
    DEVICE void offer(const Hit &hit, bool may_repeat) {
        if (is_full() && !is_nearer(hit, hits[0])) return;
        uint32_t at = may_repeat ? 0 : len;
        while (at < len && hits[at].slot != hit.slot) at++;
        if (at < len) {
            if (is_nearer(hit, hits[at])) sink(at, hit);
        } else if (is_full()) {
            sink(0, hit);
        } else {
            for (len++; at > 0 && is_nearer(hits[(at - 1) / 2], hit); at = (at - 1) / 2)
                hits[at] = hits[(at - 1) / 2];
            hits[at] = hit;
        }
    }

    // Replaces the hit in place `at` with a nearer one.
    DEVICE void sink(uint32_t at, const Hit &hit) {
        for (uint32_t child; (child = 2 * at + 1) < len; at = child) {
            child += child + 1 < len && is_nearer(hits[child], hits[child + 1]);
            if (!is_nearer(hit, hits[child])) break;
            hits[at] = hits[child];
        }
        hits[at] = hit;
    }
};

DEVICE double radius_of(double square) { return sqrt(square) * OUTWARD + UNDERFLOW_LENGTH; }

// A radius that surely holds `k` objects: it covers a small cell nearby that has so many.
DEVICE double first_radius(const Search &s, Vec centre) {
    if (s.tree.cubes[ROOT].population < s.plan.k) return INFINITY;
    uint32_t cell = ROOT;
    for (uint32_t best = ROOT; best != NONE;) {
        cell = best, best = NONE;
        const uint32_t first = s.tree.nodes[cell].child;
        double least = INFINITY;
        for (uint32_t child = first; first != 0 && child < first + fan_of(s.tree); child++) {
            if (s.tree.cubes[child].population < s.plan.k) continue;
            const double square = nearest_square(s.tree.nodes[child].bounds, centre);
            if (square < least) least = square, best = child;
        }
    }
    return radius_of(farthest_square(s.tree.nodes[cell].bounds, centre)) + s.plan.rounding;
}

// The images to search within `radius`. If they are too many it gives none, and the host refuses.
DEVICE Images images_to_seek(const Search &s, Vec centre, double radius) {
    const double longest = warp_max(radius);
    if (lane() == 0) atomic_max(&s.progress->longest_radius, __double_as_longlong(longest));
    const Vec periods = periods_within(s, Size{Vec{}, radius});
    const Vec counts = greater(periodic_part(s.lattice, periods * 2.0 + splat(2.0)), splat(1.0));
    if (counts.x * counts.y * counts.z > 2 * MAX_IMAGES) return {};
    return images_within(s.lattice, centre, periods);
}

// Returns the row's count.
DEVICE uint32_t seek_row(const Search &s, const Row &row, Tile &tile) {
    const Plan &plan = s.plan;
    const Vec centre = wrap(s.lattice, s.rows.shapes.positions[row.slot]);
    const double horizon =
        plan.bounded ? horizon_of(s.rows, row.slot) * plan.test.factor : INFINITY;
    double radius = lesser(lesser(plan.longest_distance, horizon), first_radius(s, centre));
    const auto reach = [&] { return (radius + plan.rounding) * OUTWARD; };
    Filter<false> filter(s, tile, centre, splat(reach()), Size{}, radius, 0);
    Heap heap{&s.hits[uint64_t(row.number) * plan.k], plan.k, 0};

    // The query's own image goes first, and mostly leaves little reach for the others.
    Images own{}, images{};
    Image image{};
    for (bool is_first = true;; is_first = false) {
        const Vec offset = offset_of(s.lattice, image), point = centre - offset;
        filter.move_candidates(offset);
        const bool active = row.is_real && own.holds(image) && (is_first || !(image == Image{}));
        Bounds window = around(point, splat(reach()));
        const auto reaches = [&](const Bounds &bounds) {
            return active && overlap(bounds, window) &&
                   nearest_square(bounds, point) <= reach() * reach();
        };
        walk(s.tree, reaches, [&](uint32_t start, uint32_t count) {
            const uint32_t candidates = filter.load(start, count);
            uint32_t maybe = active ? filter.test(candidates, 0, -1).maybe : 0;
            if (maybe == 0) return;
            for (; maybe != 0; maybe &= maybe - 1) {
                const Hit hit =
                    Pair<Form::Points>(s, row.slot, tile.slots[lowest(maybe)]).hit(image);
                if (passes_as_points(plan.test, hit.square, horizon))
                    heap.offer(hit, !is_first && !plan.every_image);
            }
            if (!heap.is_full()) return;
            radius = lesser(radius, radius_of(heap.hits[0].square));
            filter.shrink_horizon(radius);
            window = around(point, splat(reach()));
        });
        if (is_first && s.lattice.periodic_axes > 0) {
            own = images_to_seek(s, centre, row.is_real ? radius : 0.0);
            images = images_of_group(s, own);
            image = images.low;
        } else if (!images.advance(image)) {
            return heap.len;
        }
    }
}

KERNEL search_nearest(const Search s) {
    Tile &tile = shared<Tiles>().of_warp[warp_in_block()];
    Groups groups(s);
    for (Row row; groups.take(row);)
        if (!groups.report(row, seek_row(s, row, tile))) break;
}
