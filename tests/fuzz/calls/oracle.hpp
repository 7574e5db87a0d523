// The right rows, by a plain loop over objects and shifts.
#pragma once

#include <tuple>

#include "model.hpp"

struct Entry {
    int32_t id = 0;
    Shift shift{};
    Vector vector{};
    double distance = 0;

    bool operator<(const Entry &other) const {
        return std::tie(id, shift) < std::tie(other.id, other.shift);
    }
};
using Row = std::vector<Entry>;

inline double square(const Vector &d) { return d[0] * d[0] + d[1] * d[1] + d[2] * d[2]; }
inline bool is_shorter(const Entry &a, const Entry &b) {
    return square(a.vector) < square(b.vector);
}

class Oracle {
public:
    // Every horizon is longer by `skin`.
    Oracle(const Model &model, const Request &request, double skin)
        : model_(model), request_(request), skin_(skin), objects_(model.by_id()),
          owners_(request.call == Call::family ? objects_ : request.queries.objects) {}

    int32_t id(size_t i) const {
        bool is_named = request_.call == Call::family || request_.queries.has_ids;
        return is_named ? owners_[i].id : model_.first_id + int32_t(i);
    }

    // Members ascend by id and shift, or for nearest neighbours without SORTED by distance and id.
    Row row(size_t i, Allowance &allowance) const {
        Row row;
        for (size_t j = 0; j < objects_.size(); j++) add_images(i, j, row, allowance);
        if (request_.call == Call::nearest) {
            std::stable_sort(row.begin(), row.end(), is_shorter);
            row.resize(std::min(row.size(), size_t(request_.k)));
            if (request_.has(NEARKIN_SORTED)) std::sort(row.begin(), row.end());
        }
        return row;
    }

private:
    const Model &model_;
    const Request &request_;
    double skin_;
    std::vector<Object> objects_, owners_;

    // Negative for a pair of types that is switched off.
    double horizon(size_t i, size_t j) const {
        const nearkin_search &s = request_.numbers;
        double h = s.horizon + skin_;
        if (!request_.types.empty()) {
            h = request_.type_horizons[(request_.types[i] - s.first_type) * s.type_count +
                                       (request_.types[j] - s.first_type)];
            if (h < 0) return -1;
            h += skin_;
        } else if (!request_.horizons.empty()) {
            auto of = [&](size_t row) { return request_.horizons[row] + skin_; };
            h = s.combine == NEARKIN_COMBINE_OWN   ? of(i)
                : s.combine == NEARKIN_COMBINE_MAX ? std::max(of(i), of(j))
                : s.combine == NEARKIN_COMBINE_MIN ? std::min(of(i), of(j))
                                                   : (of(i) + of(j)) / 2;
        }
        return h * (request_.has(NEARKIN_STRICT) ? 1 - s.tolerance : 1 + s.tolerance);
    }

    bool is_excluded(int32_t a, int32_t b) const {
        const auto &ids = request_.excluded;
        for (size_t k = 0; k < ids.size(); k++)
            if (ids[k] == a && ids[k ^ 1] == b) return true;
        return false;
    }

    bool passes(const Object &own, const Object &other, const Vector &d, double h) const {
        bool strict = request_.has(NEARKIN_STRICT), within = request_.has(NEARKIN_WITHIN);
        auto is_below = [&](double a, double b) { return strict ? a < b : a <= b; };
        if (request_.call == Call::nearest)
            return !request_.has(NEARKIN_BOUNDED) || is_below(square(d), h * h);
        double sum = 0, greatest = -INFINITY;
        for (int a = 0; a < model_.dimension; a++) {
            double e = within ? std::abs(d[a]) + other.half_widths[a] - own.half_widths[a]
                              : std::abs(d[a]) - (own.half_widths[a] + other.half_widths[a]);
            if (!request_.semi_axes.empty()) e /= request_.semi_axes[a];
            greatest = std::max(greatest, e);
            if (e > 0) sum += e * e;
        }
        double reach = within ? h + own.radius - other.radius : h + (own.radius + other.radius);
        if (reach < 0 || request_.numbers.shape == NEARKIN_SHAPE_BOX)
            return is_below(greatest, reach);
        return is_below(sum, reach * reach) || (strict && greatest < 0);
    }

    void add_images(size_t i, size_t j, Row &row, Allowance &allowance) const {
        const Object &own = owners_[i], &other = objects_[j];
        bool family = request_.call == Call::family, half = request_.has(NEARKIN_HALF);
        bool by_centres = request_.call == Call::nearest;
        bool nearest = by_centres || request_.has(NEARKIN_NEAREST_IMAGE);
        double h = horizon(i, j);
        if (h < 0 || (half && j < i) || (family && nearest && i == j)) return;
        if (is_excluded(own.id, other.id)) return;

        size_t start = row.size();
        auto visit = [&](const Shift &shift) {
            if (family && i == j && (half ? shift <= Shift{} : shift == Shift{})) return;
            Vector d = model_.cell.separation(own.centre, other.centre, shift);
            if (passes(own, other, d, h)) row.push_back({other.id, shift, d, std::sqrt(square(d))});
        };
        if (model_.cell.is_open()) return visit({});

        Real widths = length(plus(widen(own.half_widths), 1, widen(other.half_widths))),
             stretch = 1;
        for (double axis : request_.semi_axes) stretch += axis;
        Real reach = (h + Cell::UNDERFLOWS) * stretch + own.radius + other.radius + widths;
        if (by_centres && !request_.has(NEARKIN_BOUNDED)) reach = INFINITY;
        // Between spheres, the nearest image passes if any does.
        bool is_round = by_centres || (widths == 0 && request_.semi_axes.empty());
        model_.cell.each_shift(model_.cell.separation(own.centre, other.centre, {}), reach,
                               nearest && is_round, allowance, visit);
        std::sort(row.begin() + start, row.end());
        if (nearest && row.size() > start) {
            // The negative of the other row's least shift is this row's greatest.
            if (family && j < i) std::reverse(row.begin() + start, row.end());
            row[start] = *std::min_element(row.begin() + start, row.end(), is_shorter);
            row.resize(start + 1);
        }
    }
};
