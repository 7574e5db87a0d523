// Sizes, bounding boxes and the periodic cell. They follow src/geometry, and round as it does.
#pragma once

#include "triple.cuh"

constexpr double OUTWARD = 1.0 + 0x1p-40;
constexpr double UNDERFLOW_LENGTH = 1e-160;

DEVICE Size size_of(const Shapes &shapes, uint32_t slot) {
    return {shapes.half_widths ? shapes.half_widths[slot] : Vec{},
            shapes.radii ? shapes.radii[slot] : 0.0};
}

DEVICE int32_t id_of(const Side &side, uint32_t slot) {
    return side.ids ? side.ids[slot] : side.first_id + int32_t(slot);
}

DEVICE uint32_t ordinal_of(const Side &side, uint32_t slot) {
    return side.ordinals ? side.ordinals[slot] : slot;
}

DEVICE double horizon_of(const Side &side, uint32_t slot) {
    return side.horizons ? side.horizons[ordinal_of(side, slot)] : side.horizon;
}

template <class T> DEVICE T combined(Combine combine, T row, T member) {
    return combine == Combine::Own   ? row
           : combine == Combine::Max ? greater(row, member)
           : combine == Combine::Min ? lesser(row, member)
                                     : (row + member) * T(0.5);
}

DEVICE double pair_horizon(const PairTest &test, double row, double member) {
    return combined(test.combine, row, member) * test.factor;
}

DEVICE Size widened(Size size, double by) { return {size.half_widths, size.radius + by}; }

DEVICE Size operator+(Size a, Size b) {
    return {a.half_widths + b.half_widths, a.radius + b.radius};
}

// Half widths of a box that surely holds it.
DEVICE Vec extent_of(Size size) { return (size.half_widths + splat(size.radius)) * OUTWARD; }

// Integers that order as the numbers do. Most GPUs compare them many times faster than doubles,
// and all have atomic minima for them.
DEVICE int64_t key_of(double x) {
    const int64_t bits = __double_as_longlong(x);
    return bits < 0 ? -(bits & INT64_MAX) : bits;
}

DEVICE Triple<int64_t> keys_of(Vec a) { return {key_of(a.x), key_of(a.y), key_of(a.z)}; }

DEVICE Vec numbers_of(Triple<int64_t> keys) {
    return map(keys, [](int64_t key) {
        return key < 0 ? -__longlong_as_double(-key) : __longlong_as_double(key);
    });
}

DEVICE Bounds no_bounds() { return {splat<int64_t>(INT64_MAX), splat<int64_t>(INT64_MAX)}; }
DEVICE bool is_empty(const Bounds &bounds) { return bounds.low.x == INT64_MAX; }

DEVICE Bounds around(Vec centre, Vec extent) {
    return {keys_of(centre - extent), keys_of(-(centre + extent))};
}

DEVICE Bounds join(const Bounds &a, const Bounds &b) {
    return {lesser(a.low, b.low), lesser(a.minus_high, b.minus_high)};
}

DEVICE bool overlap(const Bounds &a, const Bounds &b) {
    return at_most(a.low, -b.minus_high) & at_most(a.minus_high, -b.low);
}

// The squared distances from a point to the nearest and the farthest point of a box.
DEVICE double nearest_square(const Bounds &box, Vec x) {
    const Vec gap =
        greater(greater(numbers_of(box.low) - x, x + numbers_of(box.minus_high)), Vec{});
    return dot(gap, gap);
}

DEVICE double farthest_square(const Bounds &box, Vec x) {
    const Vec span = greater(x - numbers_of(box.low), -numbers_of(box.minus_high) - x);
    return dot(span, span);
}

DEVICE Vec fractional(const Lattice &lattice, Vec x) {
    return map(lattice.dual, [&](Vec dual) { return dot(dual, x); });
}

// Zero along the vectors that are not periodic.
template <class T> DEVICE Triple<T> periodic_part(const Lattice &lattice, Triple<T> a) {
    return {lattice.periodic_axes > 0 ? a.x : T(), lattice.periodic_axes > 1 ? a.y : T(),
            lattice.periodic_axes > 2 ? a.z : T()};
}

DEVICE Image image_of(const Lattice &lattice, Vec x) {
    if (lattice.periodic_axes == 0) return {};
    const Vec periods = periodic_part(lattice, fractional(lattice, x) - splat(0.5));
    return map(periods, [](double along) { return int32_t(rint(along)); });
}

DEVICE Vec offset_of(const Lattice &lattice, Image image) {
    return image == Image{} ? Vec{} : combination(cast<double>(image), lattice.basis);
}

DEVICE Vec wrap(const Lattice &lattice, Vec x) {
    return x - offset_of(lattice, image_of(lattice, x));
}

// The shift for these periods of the reduced cell. Only the sum is sure to fit 32 bits.
DEVICE Shift shift_of(const Lattice &lattice, Image periods) {
    const auto recipes = map(lattice.recipes, [](Shift recipe) { return cast<uint32_t>(recipe); });
    return cast<int32_t>(combination(cast<uint32_t>(periods), recipes));
}

// The vector `d` of the pair test.
DEVICE Vec separation(const Lattice &lattice, Vec from, Vec to, Shift shift) {
    if (shift == Shift{}) return to - from;
    return (to - from) + combination(cast<double>(shift), lattice.vectors);
}
