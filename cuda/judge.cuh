// The pair test in f64, on the objects as the caller gave them. It follows src/geometry/pair.rs,
// src/geometry/stencil.rs and src/kernel/rules.rs operation for operation.
#pragma once

#include "images.cuh"

DEVICE bool passes_as_points(const PairTest &test, double square, double horizon) {
    return test.strict ? square < horizon * horizon : square <= horizon * horizon;
}

DEVICE bool passes(const PairTest &test, uint32_t dimension, Vec d, double horizon, Size row,
                   Size member) {
    const Vec excess = test.within ? (magnitudes(d) + member.half_widths) - row.half_widths
                                   : magnitudes(d) - (row.half_widths + member.half_widths);
    const double reach =
        test.within ? horizon + row.radius - member.radius : horizon + (row.radius + member.radius);
    const Vec gap = greater(excess, Vec{});
    const double most = largest(
        Vec{excess.x, dimension > 1 ? excess.y : excess.x, dimension > 2 ? excess.z : excess.x});
    if (reach < 0) return test.strict ? most < reach : most <= reach;
    return passes_as_points(test, dot(gap, gap), reach) || (test.strict && most < 0);
}

DEVICE bool stencil_holds(const Rules &rules, Vec d, double horizon, bool strict) {
    const Vec along = zip(rules.directions, rules.semi_axes,
                          [&](Vec direction, double a) { return dot(direction, d) / a; });
    const double extent = rules.is_box ? largest(magnitudes(along)) : dot(along, along);
    const double limit = rules.is_box ? horizon : horizon * horizon;
    return strict ? extent < limit : extent <= limit;
}

DEVICE uint32_t type_of(const Search &s, uint32_t slot) {
    return uint32_t(s.rules.types[rank_of(s.members, slot)] - s.rules.first_type);
}

// The share of a row's horizon within which the filter's word is enough.
DEVICE float core_of(const Search &s, uint32_t slot) {
    if (s.plan.picks_images || s.plan.test.within) return 0;
    const double core =
        s.rules.stencil_core * (s.rules.types ? s.rules.type_cores[type_of(s, slot)] : 1.0);
    return float(core < 1 ? core * (1 - 0x1p-20) : core);
}

// Whether `id` is among `ids`, which ascend and are at least one.
DEVICE bool holds(const int32_t *ids, size_t len, int32_t id) {
    for (; len > 1; len -= len / 2)
        if (ids[len / 2] <= id) ids += len / 2;
    return *ids == id;
}

// What a search kernel is compiled for. Each form has a kernel, so that none holds registers for
// what it never meets.
enum class Form {
    // Only the row has a horizon.
    Points,
    // Spheres, boxes, or members with horizons of their own.
    Sized,
    // Those, where only the nearest of a member's images is wanted and several may pass.
    Picking,
};

// A row's object and a candidate, in any of its images.
template <Form FORM> class Pair {
public:
    DEVICE Pair(const Search &search, uint32_t row_slot, uint32_t member_slot)
        : s(search), row(row_slot), member(member_slot), from(s.rows.shapes.positions[row]),
          to(s.members.shapes.positions[member]),
          unwrapping(image_of(s.lattice, from) - image_of(s.lattice, to)) {}

    DEVICE Hit hit(Image image) const {
        const Shift shift = shift_to(image);
        const Vec d = separation(s.lattice, from, to, shift);
        return {dot(d, d), id_of(s.members, member), member, shift};
    }

    // Whether this image belongs in the row, exclusions and the order of ids apart. `images` are
    // all that the row visits.
    DEVICE bool is_listed(Image image, Images images) const {
        const Shift shift = shift_to(image);
        if (s.plan.test.pairing != Pairing::Query && row == member) {
            const bool is_wanted = s.plan.test.pairing == Pairing::Half ? precedes(Shift{}, shift)
                                                                        : !(shift == Shift{});
            if (FORM == Form::Picking || !is_wanted) return false;
        }
        if (!is_neighbour(shift)) return false;
        if (FORM != Form::Picking) return true;
        // Nearly every image that is not the nearest has a better one beside it.
        const Images beside{greater(images.low, image - splat(1)),
                            lesser(images.high, image + splat(1))};
        return !has_better(shift, beside) && !has_better(shift, images);
    }

private:
    DEVICE Shift shift_to(Image image) const {
        return s.lattice.rank == 0 ? Shift{} : shift_of(s.lattice, image + unwrapping);
    }

    DEVICE bool is_neighbour(Shift shift) const {
        const PairTest &test = s.plan.test;
        const Rules &rules = s.rules;
        const Vec d = separation(s.lattice, from, to, shift);
        const double own =
            rules.types
                ? rules.type_horizons[size_t(type_of(s, row)) * rules.type_count +
                                      type_of(s, member)]
                : combined(test.combine, horizon_of(s.rows, row), horizon_of(s.members, member));
        if (own < 0) return false;
        const double horizon = own * rules.factor;
        if (rules.has_stencil) return stencil_holds(rules, d, horizon, test.strict);
        if (FORM == Form::Points) return passes_as_points(test, dot(d, d), horizon);
        return passes(test, s.tree.dimension, d, horizon, size_of(s.rows.shapes, row),
                      size_of(s.members.shapes, member));
    }

    DEVICE bool has_better(Shift shift, Images images) const {
        // On a tie the lower id's row takes the least shift, and the other row its negative.
        const bool is_mirrored =
            s.plan.test.pairing != Pairing::Query && id_of(s.rows, row) > id_of(s.members, member);
        const auto square_at = [&](Shift at) {
            const Vec d = separation(s.lattice, from, to, at);
            return dot(d, d);
        };
        const double own = square_at(shift);
        Image image = images.low;
        do {
            const Shift other = shift_to(image);
            const double square = square_at(other);
            const bool wins_a_tie = is_mirrored ? precedes(shift, other) : precedes(other, shift);
            if ((square < own || (square == own && wins_a_tie)) && is_neighbour(other)) return true;
        } while (images.advance(image));
        return false;
    }

    const Search &s;
    uint32_t row, member;
    Vec from, to;
    Image unwrapping;
};
