// Which periodic images a row must visit: `Periodicity::periods` and `Images::within` of the host.
#pragma once

#include "geometry.cuh"

constexpr double MAX_IMAGES = 1 << 24;

// A block of images, from `low` to `high` inclusive.
struct Images {
    Image low, high;

    DEVICE bool holds(Image image) const { return at_most(low, image) & at_most(image, high); }

    // Steps through them in one fixed order, from `low`. Returns false after the last.
    DEVICE bool advance(Image &image) const {
        if (++image.x <= high.x) return true;
        image.x = low.x;
        if (++image.y <= high.y) return true;
        image.y = low.y;
        return ++image.z <= high.z;
    }
};

DEVICE Vec fractional_extent(const Lattice &lattice, Size size) {
    return zip(lattice.dual, lattice.dual_lengths, [&](Vec dual, double length) {
        return size.radius * length + dot(magnitudes(dual), size.half_widths);
    });
}

DEVICE Vec nearest_image_periods(const Lattice &lattice, double images, double tie) {
    const Vec lengths = map(lattice.basis, [](Vec b) { return sqrt(dot(b, b)); });
    return map(lattice.dual, [&](Vec dual) {
        const Vec terms =
            periodic_part(lattice, zip(lattice.dual, lengths, [&](Vec other, double length) {
                              return fabs(dot(dual, other * length)) *
                                     (0.5 * images * length + tie);
                          }));
        return 1.001 * (terms.x + terms.y + terms.z);
    });
}

// How many periods a wanted member within `reach` can be from its row.
DEVICE Vec periods_within(const Search &s, Size reach) {
    const double rounding = s.plan.rounding;
    const Vec periods = fractional_extent(s.lattice, widened(reach, rounding));
    if (isinf(s.plan.nearest_within)) return periodic_part(s.lattice, periods);
    const double distance = lesser(reach.radius, s.plan.nearest_within) + rounding;
    const double tie = 1e-7 * distance + 3.0 * (sqrt(rounding) * sqrt(distance));
    const Vec nearest = nearest_image_periods(s.lattice, s.plan.images_wanted, tie) +
                        s.lattice.dual_lengths * rounding;
    return periodic_part(s.lattice, lesser(periods, nearest));
}

DEVICE Images images_within(const Lattice &lattice, Vec centre, Vec periods) {
    // Rounding in a point's fractional coordinate, at the limit of 2^29 periods.
    const Vec reach = periods + splat(1e-5), middle = fractional(lattice, centre);
    const auto whole = [&](Vec ends) {
        return map(periodic_part(lattice, ends), [](double end) { return int32_t(floor(end)); });
    };
    return {whole(greater(middle, Vec{}) - reach), whole(lesser(middle, splat(1.0)) + reach)};
}
