// Family search and range queries. A lane has a row, and a warp a group of rows that lie close. For
// each periodic image, the warp walks the tree, loads candidates into a tile, filters them in f32,
// and gives the undecided ones the exact pair test.
//
// One launch counts each row's members, and a second writes them where the counts have put them. A
// lane writes its own row, so no pair needs an atomic.
#pragma once

#include "filter.cuh"
#include "groups.cuh"
#include "exact.cuh"
#include "walk.cuh"

// Where a row lies, and how far it reaches.
struct RowBounds {
    Vec centre;
    Size size;
    double horizon;
    // Bounds what it reaches by itself.
    Vec extent;
    Images images;
};

// It is worked out again for each image, which is cheaper than the registers to keep it.
template <bool SIZED> DEVICE RowBounds bounds_of(const Search &s, uint32_t slot) {
    const Plan &plan = s.plan;
    const Vec centre = wrap(s.lattice, s.rows.shapes.positions[slot]);
    const Size size = SIZED ? size_of(s.rows.shapes, slot) : Size{};
    const double horizon = horizon_of(s.rows, slot);
    const auto reach = [&](double member) {
        return widened(size, pair_horizon(plan.test, horizon, member));
    };
    Images images{};
    if (s.lattice.periodic_axes > 0)
        images = images_within(s.lattice, centre,
                               periods_within(s, reach(plan.greatest_horizon) + plan.largest));
    return {centre, size, horizon * plan.test.factor,
            extent_of(widened(reach(plan.member_horizon), plan.rounding)), images};
}

// Takes the ids that are excluded from a row out of a tile's bits, if they lose every image.
DEVICE uint32_t without_partners(const Search &s, const Row &row, const Tile &tile, uint32_t bits) {
    if (!s.rules.partners || (s.plan.picks_images && s.plan.every_image)) return bits;
    for (uint32_t left = bits; left != 0; left &= left - 1)
        if (find_partner(s.rules, row.slot, tile.points[lowest(left)].id))
            bits ^= 1u << lowest(left);
    return bits;
}

// Returns the row's count, unless it fills the row.
template <Form FORM> DEVICE uint64_t search_row(const Search &s, const Row &row, Tile &tile) {
    constexpr bool SIZED = FORM != Form::Points;
    const RowBounds own = bounds_of<SIZED>(s, row.slot);
    const Filter<SIZED> filter(s, tile, own.centre, own.extent, own.size, own.horizon,
                               core_of(s, row.slot));
    const int32_t own_id = s.plan.test.pairing == Pairing::Query ? -1 : row.id;
    const int32_t least_id = s.plan.test.pairing == Pairing::Half ? row.id : 0;
    uint64_t next = s.fills ? s.table.first[row.number] : 0;

    const Images images = images_of_group(s, own.images);
    Image image = images.low;
    do {
        const Vec offset = offset_of(s.lattice, image);
        filter.move_candidates(offset);
        const RowBounds again = bounds_of<SIZED>(s, row.slot);
        const Bounds window = around(again.centre - offset, again.extent);
        const bool active = row.is_real && again.images.holds(image);
        const auto reaches = [&](const Bounds &bounds) {
            return active && overlap(bounds, window);
        };
        walk(s.tree, reaches, [&](uint32_t start, uint32_t count) {
            const uint32_t candidates = filter.load(start, count);
            if (!active) return;
            const HitMasks hits = filter.test(candidates, least_id, own_id);
            const uint32_t maybe = without_partners(s, row, tile, hits.maybe);
            uint32_t passing = maybe & hits.sure;
            for (uint32_t band = maybe & ~passing; band != 0; band &= band - 1) {
                const uint32_t k = lowest(band);
                passing |=
                    uint32_t(Pair<FORM>(s, row.slot, tile.slots[k]).is_listed(image, again.images))
                    << k;
            }
            if (!s.fills) next += __popc(passing);
            for (; s.fills && passing != 0; passing &= passing - 1, next++) {
                const uint32_t k = lowest(passing);
                if (s.hits) s.hits[next] = Pair<FORM>(s, row.slot, tile.slots[k]).hit(image);
                else s.table.members[next] = tile.points[k].id;
            }
        });
    } while (images.advance(image));
    return next;
}

template <Form FORM> DEVICE void search_groups(const Search &s) {
    Tile &tile = shared<Tiles>().of_warp[warp_in_block()];
    Groups groups(s);
    for (Row row; groups.take(row);) {
        const uint64_t count = search_row<FORM>(s, row, tile);
        if (!s.fills && !groups.report(row, count)) break;
    }
}

KERNEL search_points(const Search s) { search_groups<Form::Points>(s); }
KERNEL search_sized(const Search s) { search_groups<Form::Sized>(s); }
KERNEL search_picking(const Search s) { search_groups<Form::Picking>(s); }
