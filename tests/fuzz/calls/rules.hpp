// Which statuses a call may return. Near a limit that rounding blurs, it may go either way.
#pragma once

#include <set>

#include "model.hpp"

constexpr double MAX_LENGTH = 1e150, MAX_PERIODS = 0x1p29, MAX_IMAGES = 0x1p24;

struct Expectation {
    bool may_pass = true, may_be_invalid = false, may_exceed = false;

    void invalid_if(bool is) { may_be_invalid |= is, may_pass &= !is; }
    void exceeds_if(bool is) { may_exceed |= is, may_pass &= !is; }

    void coordinate(double x) {
        invalid_if(!std::isfinite(x));
        exceeds_if(std::isfinite(x) && std::abs(x) > MAX_LENGTH);
    }

    void size(double x) {
        coordinate(x);
        invalid_if(x < 0);
    }

    void position(const Cell &cell, const Vector &x) {
        for (double along : x) coordinate(along);
        exceeds_if(cell.periods_to(x) > 2 * MAX_PERIODS);
        may_exceed |= cell.periods_in(length(widen(x))) > MAX_PERIODS / 8;
    }

    void numbers(const Cell &cell, const Batch &batch) {
        for (const Object &object : batch.objects) {
            position(cell, object.centre);
            size(object.radius);
            for (double width : object.half_widths) size(width);
        }
    }

    void ids(const Model &model, const std::vector<Object> &objects, bool must_live) {
        std::set<int32_t> seen;
        for (const Object &o : objects)
            invalid_if(o.id < 0 || !seen.insert(o.id).second ||
                       model.objects.count(o.id) != size_t(must_live));
    }

    bool allows(nearkin_status status) const {
        return status == NEARKIN_OK ? may_pass
               : status == NEARKIN_INVALID_ARGUMENT
                   ? may_be_invalid
                   : status == NEARKIN_LIMIT_EXCEEDED && may_exceed;
    }
};

inline Expectation expect_insert(const Model &model, const Batch &batch) {
    Expectation v;
    v.numbers(model.cell, batch);
    if (batch.has_ids) v.ids(model, batch.objects, false);
    else v.exceeds_if(model.next_id() + int64_t(batch.objects.size()) - 1 > INT32_MAX);
    return v;
}

inline Expectation expect_update(const Model &model, const Batch &batch) {
    Expectation v;
    v.numbers(model.cell, batch);
    if (batch.has_ids) v.ids(model, batch.objects, true);
    else v.invalid_if(!batch.objects.empty() && batch.objects.size() != model.objects.size());
    return v;
}

inline Expectation expect_cell(const Model &model, const Cell &cell) {
    Expectation v;
    for (const Vector &vector : cell.vectors)
        for (double x : vector) v.coordinate(x);
    v.invalid_if(cell.flatness < 1e-16);
    v.may_be_invalid |= cell.flatness < 1e-13;
    v.exceeds_if(cell.thinnest < 0.9 / MAX_LENGTH);
    v.may_exceed |= cell.thinnest < 1.1 / MAX_LENGTH || cell.shear > 0x1p18;
    for (auto &entry : model.objects) v.position(cell, entry.second.centre);
    return v;
}

inline void expect_options(const Model &model, const Request &r, Expectation &v) {
    const nearkin_search &s = r.numbers;
    uint32_t details = NEARKIN_SHIFTS | NEARKIN_DISTANCES | NEARKIN_VECTORS;
    uint32_t allowed = details | NEARKIN_SORTED | NEARKIN_CSR | NEARKIN_ANY_ORDER | NEARKIN_STRICT |
                       NEARKIN_COUNT_ONLY | NEARKIN_NEAREST_IMAGE | NEARKIN_ROW_RANGE;
    allowed |= r.call == Call::family  ? NEARKIN_HALF | NEARKIN_TRIM
               : r.call == Call::range ? NEARKIN_WITHIN | NEARKIN_TRIM
                                       : NEARKIN_BOUNDED;
    v.invalid_if(r.has(~allowed) || (r.has(NEARKIN_COUNT_ONLY) && r.has(details)));
    v.invalid_if(r.has(NEARKIN_CSR) && r.has(NEARKIN_ANY_ORDER));
    v.invalid_if(!(s.tolerance >= 0 && s.tolerance < 1));
    v.invalid_if(s.combine < 0 || s.combine > (r.call == Call::family ? NEARKIN_COMBINE_MEAN : 0));
    v.invalid_if(r.has(NEARKIN_HALF) && !r.horizons.empty() && s.combine == NEARKIN_COMBINE_OWN);
    int64_t rows = r.has(NEARKIN_ROW_RANGE) ? int64_t(model.rows(r)) : 0;
    v.invalid_if(s.first_row < 0 || s.row_count < 0 || s.row_count > rows - s.first_row);
    for (int64_t type : r.types)
        v.invalid_if(type < s.first_type || type - s.first_type >= s.type_count);
    for (int32_t id : r.excluded) v.invalid_if(!model.objects.count(id));
    if (r.call != Call::nearest) return;
    bool bounds =
        s.horizon != 0 || s.tolerance != 0 || !r.horizons.empty() || r.has(NEARKIN_STRICT);
    v.invalid_if(r.k < 1 || s.skin != 0 || (bounds && !r.has(NEARKIN_BOUNDED)));
    v.invalid_if(!r.queries.objects.empty() && (r.queries.has_radii || r.queries.has_half_widths));
}

// Returns the longest horizon, with the skin and the shape.
inline Real expect_horizons(const Request &r, Expectation &v) {
    double longest = 0, stretch = r.semi_axes.empty();
    if (r.horizons.empty() && r.types.empty()) v.size(longest = r.numbers.horizon);
    for (double h : r.horizons) v.size(h), longest = std::max(longest, h);
    for (double h : r.type_horizons) v.coordinate(h), longest = std::max(longest, h);
    for (double axis : r.semi_axes) {
        v.invalid_if(!(axis > 0 && std::isfinite(axis)));
        v.exceeds_if(axis < 1e-6 || axis > 1e6);
        stretch += 1.001 * axis;
    }
    v.size(r.numbers.skin);
    Real reach = (Real(longest) + r.numbers.skin) * stretch;
    v.may_exceed |= reach > MAX_LENGTH;
    return reach * (1 + r.numbers.tolerance);
}

// Also gives a bound on the periodic images that one row may have to visit.
inline Expectation expect_search(const Model &model, const Request &r, Real &images) {
    Expectation v;
    expect_options(model, r, v);
    v.numbers(model.cell, r.queries);
    v.exceeds_if(!r.queries.has_ids && model.first_id + r.queries.objects.size() > 1ULL << 31);
    Real reach = expect_horizons(r, v), radius = 0, widths = 0, farthest = 0;
    for (const auto &objects : {model.by_id(), r.queries.objects})
        for (const Object &o : objects) {
            radius = std::max<Real>(radius, o.radius);
            widths = std::max(widths, length(widen(o.half_widths)));
            farthest = std::max(farthest, length(widen(o.centre)));
        }
    v.invalid_if(!r.semi_axes.empty() && radius + widths > 0);

    const Cell &cell = model.cell;
    Real rounding = 1e-13 * (farthest + cell.periods_in(farthest) * cell.longest_vector());
    reach += 2 * radius + 4 * widths;
    bool is_round = widths == 0 && r.semi_axes.empty();
    if (r.call == Call::nearest || (r.has(NEARKIN_NEAREST_IMAGE) && is_round)) {
        // Images tie with the nearest when rounding hides the difference of their squares.
        Real distance = 2 * farthest + cell.longest_vector();
        Real ties = 1e-7 * distance + 3 * std::sqrt(rounding * distance);
        Real span = cell.longest_vector() + ties;
        reach = r.call == Call::nearest ? span : std::min(reach, span);
    }
    images = cell.images_in(reach + rounding);
    v.may_exceed |= images > MAX_IMAGES / 8 || cell.periods_in(reach + rounding) > MAX_PERIODS / 8;
    return v;
}
