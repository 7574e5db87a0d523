// The exact pair test in f64, on the caller's own numbers. It follows src/geometry/pair.rs,
// src/geometry/horizon_shape.rs and src/kernel/rules.rs operation for operation.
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

DEVICE bool shape_holds(const Rules &rules, Vec d, double horizon, bool strict) {
    const Vec along = zip(rules.directions, rules.semi_axes,
                          [&](Vec direction, double a) { return dot(direction, d) / a; });
    const double extent = rules.is_box ? largest(magnitudes(along)) : dot(along, along);
    const double limit = rules.is_box ? horizon : horizon * horizon;
    return strict ? extent < limit : extent <= limit;
}

DEVICE uint32_t type_of(const Search &s, uint32_t slot) {
    return uint32_t(s.rules.types[ordinal_of(s.members, slot)] - s.rules.first_type);
}

// The share of a row's horizon within which the f32 filter alone may accept a pair.
DEVICE float core_of(const Search &s, uint32_t slot) {
    if (s.plan.picks_images || s.plan.test.within) return 0;
    const double core =
        s.rules.shape_core * (s.rules.types ? s.rules.type_cores[type_of(s, slot)] : 1.0);
    return float(core < 1 ? core * (1 - 0x1p-20) : core);
}

// The row's excluded partner with this id, as `Rules::partners` holds it; or null.
DEVICE const uint32_t *find_partner(const Rules &rules, uint32_t row_slot, int32_t id) {
    size_t len = rules.first_partner[row_slot + 1] - rules.first_partner[row_slot];
    if (len == 0) return nullptr;
    const uint32_t *partner = &rules.partners[rules.first_partner[row_slot]];
    for (; len > 1; len -= len / 2)
        if (partner[len / 2] >> 1 <= uint32_t(id)) partner += len / 2;
    return *partner >> 1 == uint32_t(id) ? partner : nullptr;
}

// What a search kernel is compiled for. Each form has a kernel, so that none holds registers for
// what it never meets.
enum class Form {
    // Only the row has a horizon.
    Points,
    // Spheres, boxes, or members with horizons of their own.
    Sized,
    // Those, where several images of a member may pass and its minimum image must be found.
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

    // Whether this image belongs in the row, apart from the order of ids and from exclusions that
    // take every image. `images` are all that the row visits.
    DEVICE bool is_listed(Image image, Images images) const {
        const Shift shift = shift_to(image);
        const bool is_family = s.plan.test.pairing != Pairing::Query;
        const bool keeps_one = FORM == Form::Picking && !s.plan.every_image;
        if (is_family && row == member) {
            const bool is_wanted = s.plan.test.pairing == Pairing::Half ? precedes(Shift{}, shift)
                                                                        : !(shift == Shift{});
            if (keeps_one || !is_wanted) return false;
        }
        if (!is_neighbour(shift)) return false;
        if (FORM != Form::Picking) return true;
        bool member_is_lower = is_family && id_of(s.rows, row) > id_of(s.members, member);
        if (!keeps_one) {
            const uint32_t *const partner = find_partner(s.rules, row, id_of(s.members, member));
            if (!partner || row == member) return true;
            member_is_lower = *partner & 1;
        }
        // Nearly every image but the minimum image has a better one beside it.
        const Images beside{greater(images.low, image - splat(1)),
                            lesser(images.high, image + splat(1))};
        const bool is_minimum = !has_better(shift, beside, member_is_lower) &&
                                !has_better(shift, images, member_is_lower);
        return is_minimum == keeps_one;
    }

private:
    DEVICE Shift shift_to(Image image) const {
        return s.lattice.periodic_axes == 0 ? Shift{} : shift_of(s.lattice, image + unwrapping);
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
        if (rules.has_shape) return shape_holds(rules, d, horizon, test.strict);
        if (FORM == Form::Points) return passes_as_points(test, dot(d, d), horizon);
        return passes(test, s.tree.dimension, d, horizon, size_of(s.rows.shapes, row),
                      size_of(s.members.shapes, member));
    }

    // On a tie the lower id's row takes the least shift, and the other row its negative.
    DEVICE bool has_better(Shift shift, Images images, bool member_is_lower) const {
        const auto square_at = [&](Shift at) {
            const Vec d = separation(s.lattice, from, to, at);
            return dot(d, d);
        };
        const double own = square_at(shift);
        Image image = images.low;
        do {
            const Shift other = shift_to(image);
            const double square = square_at(other);
            const bool wins_a_tie =
                member_is_lower ? precedes(shift, other) : precedes(other, shift);
            if ((square < own || (square == own && wins_a_tie)) && is_neighbour(other)) return true;
        } while (images.advance(image));
        return false;
    }

    const Search &s;
    uint32_t row, member;
    Vec from, to;
    Image unwrapping;
};
