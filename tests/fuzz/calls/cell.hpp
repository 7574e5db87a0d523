// The model's periodic cell. It only bounds the loop over shifts, on the wide side and in long
// double, whose range no square here can leave; the pair test decides.
#pragma once

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <vector>

using Vector = std::array<double, 3>;
using Shift = std::array<int32_t, 3>;
using Real = long double;
using Wide = std::array<Real, 3>;

inline Wide widen(const Vector &v) { return {v[0], v[1], v[2]}; }
inline Real dot(const Wide &a, const Wide &b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline Real length(const Wide &a) { return std::sqrt(dot(a, a)); }
inline Wide plus(const Wide &a, Real times, const Wide &b) {
    return {a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]};
}

// Thrown when an answer would take the model too long.
struct TooCostly {};

struct Allowance {
    Real steps;
    void spend(Real more) {
        if (!((steps -= more) >= 0)) throw TooCostly();
    }
};

class Cell {
public:
    // A length below this can vanish when it is squared.
    static constexpr Real UNDERFLOWS = 1e-161L;

    std::array<Vector, 3> vectors{}; // Zero where not periodic.
    std::array<int32_t, 3> periodic{};
    Real flatness = 1;        // The least height of a vector above the others, over its length.
    Real thinnest = INFINITY; // The least height.
    Real shear = 1;           // The greatest multiple of a given vector in a short one.

    Cell() = default;

    Cell(const std::array<Vector, 3> &given, const std::array<int32_t, 3> &flags)
        : periodic(flags) {
        for (int k = 0; k < 3; k++) {
            if (!periodic[k]) continue;
            vectors[k] = given[k];
            layers_.emplace_back();
            layers_.back().recipe[k] = 1;
            lengths_[k] = length(widen(given[k]));
        }
        stack();
        for (const Layers &l : layers_) {
            flatness = l.spacing > 0 ? std::min(flatness, l.spacing / length(l.vector)) : 0;
            thinnest = std::min(thinnest, l.spacing);
        }
        for (int round = 0; round < 200 && flatness > 1e-16 && shear < 1e12 && shorten();) round++;
    }

    bool is_open() const { return layers_.empty(); }

    // `d = (x_j - x_i) + S·cell`, rounded as the pair test prescribes.
    Vector separation(const Vector &from, const Vector &to, const Shift &s) const {
        Vector d;
        for (int a = 0; a < 3; a++)
            d[a] = (to[a] - from[a]) +
                   (s[0] * vectors[0][a] + s[1] * vectors[1][a] + s[2] * vectors[2][a]);
        return d;
    }

    // The longest shift that it takes to bring `x` to the origin.
    Real periods_to(const Vector &x) const {
        Wide rest = widen(x), shift = approach(rest);
        return std::max({std::abs(shift[0]), std::abs(shift[1]), std::abs(shift[2])});
    }

    // The longest shift that a length can need, whatever its direction.
    Real periods_in(Real distance) const {
        Real periods = 0;
        for (const Layers &l : layers_) periods += shear * (distance / l.spacing + 2);
        return periods;
    }

    // The images in a block that reaches this far each way.
    Real images_in(Real reach) const {
        Real images = 1;
        for (const Layers &l : layers_) images *= 2 * reach / l.spacing + 2;
        return images;
    }

    Real longest_vector() const { return std::max({lengths_[0], lengths_[1], lengths_[2]}); }

    // Visits at least the shifts that bring `d` within `reach`; with `nearest`, at least those of
    // them that make it shortest.
    template <class Visit>
    void each_shift(const Vector &d, Real reach, bool nearest, Allowance &allowance,
                    Visit visit) const {
        Wide rest = widen(d), shift = approach(rest);
        if (nearest) reach = std::min(reach, length(rest));
        Real terms = length(widen(d)) + reach;
        for (int k = 0; k < 3; k++) terms += std::abs(shift[k]) * lengths_[k];
        Wide across = rest;
        for (const Layers &l : layers_) {
            across = plus(across, -dot(across, l.normal), l.normal);
            for (int k = 0; k < 3; k++)
                terms += (2 * reach / l.spacing + 2) * std::abs(l.recipe[k]) * lengths_[k];
        }
        reach += 16 * DBL_EPSILON * terms + UNDERFLOWS;
        descend(layers_.size(), rest, shift, reach * reach - dot(across, across), allowance, visit);
    }

private:
    // Images lie in layers along a vector, each layer spanned by the vectors before it.
    struct Layers {
        Wide recipe{}, vector{}, normal{};
        Real spacing = 0;
    };
    std::vector<Layers> layers_;
    Wide lengths_{};

    Wide translation(const Wide &shift) const {
        Wide sum{};
        for (int k = 0; k < 3; k++)
            if (shift[k] != 0) sum = plus(sum, shift[k], widen(vectors[k]));
        return sum;
    }

    void stack() {
        for (size_t m = 0; m < layers_.size(); m++) {
            Layers &l = layers_[m];
            Wide upright = l.vector = translation(l.recipe);
            for (size_t k = 0; k < 2 * m; k++)
                upright =
                    plus(upright, -dot(upright, layers_[k % m].normal), layers_[k % m].normal);
            l.spacing = length(upright);
            l.normal = plus({}, l.spacing > 0 ? 1 / l.spacing : 0, upright);
        }
    }

    // One round of Lenstra, Lenstra and Lovász. Any basis is right; a short one is quick.
    bool shorten() {
        for (size_t m = 1; m < layers_.size(); m++) {
            Layers &l = layers_[m];
            for (size_t k = m; k-- > 0;) {
                Real times = std::rint(dot(l.vector, layers_[k].normal) / layers_[k].spacing);
                l.recipe = plus(l.recipe, -times, layers_[k].recipe);
                stack();
            }
            for (Real times : l.recipe) shear = std::max(shear, std::abs(times));
            if (l.spacing < 0.7 * layers_[m - 1].spacing) {
                std::swap(l, layers_[m - 1]);
                stack();
                return true;
            }
        }
        return false;
    }

    // Moves `d` to within half a spacing of zero along each normal, and returns the shift.
    Wide approach(Wide &d) const {
        Wide shift{};
        for (auto l = layers_.rbegin(); l != layers_.rend(); ++l) {
            Real times = -std::rint(dot(d, l->normal) / l->spacing);
            d = plus(d, times, l->vector);
            shift = plus(shift, times, l->recipe);
        }
        return shift;
    }

    // `room` is what is left of the squared reach.
    template <class Visit>
    void descend(size_t left, const Wide &d, const Wide &shift, Real room, Allowance &allowance,
                 Visit &visit) const {
        if (room < 0) return;
        if (left == 0) {
            if (length(shift) > INT32_MAX) throw TooCostly();
            return visit(Shift{int32_t(shift[0]), int32_t(shift[1]), int32_t(shift[2])});
        }
        const Layers &l = layers_[left - 1];
        Real height = dot(d, l.normal), span = std::sqrt(room);
        Real first = std::ceil((-span - height) / l.spacing), last = (span - height) / l.spacing;
        allowance.spend(last - first + 2);
        for (Real n = first; n <= last; n++) {
            Real above = height + n * l.spacing;
            descend(left - 1, plus(d, n, l.vector), plus(shift, n, l.recipe), room - above * above,
                    allowance, visit);
        }
    }
};
