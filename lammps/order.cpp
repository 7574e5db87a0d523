#include "order.hpp"

#include "atom.h"

#include <nearkin.h>

#include <algorithm>
#include <cmath>

using namespace LAMMPS_NS;

namespace nearkin_lammps {
namespace {

constexpr double steps_per_horizon = 120;
constexpr size_t widest_vector = 16;

} // namespace

void Order::prepare(const Atom &atom, const Recipe &recipe, const Sharing *sharing, int simd) {
    atom_ = &atom;
    sharing_ = sharing;
    const bool is_plain = recipe.type_horizons.empty() && (!sharing || sharing->goes_by_tags());
    simd_ = is_plain ? simd : NEARKIN_SIMD_PORTABLE;

    const double scale = recipe.horizon > 0 ? steps_per_horizon / recipe.horizon : 0;
    const auto square = [&](double horizon) {
        const double cutoff = std::max(horizon - recipe.skin, 0.0) * scale;
        return int(cutoff * cutoff);
    };
    squares_.clear();
    for (const double horizon : recipe.type_horizons) squares_.push_back(square(horizon));
    if (squares_.empty()) squares_.push_back(square(recipe.horizon));

    sketches_.resize(atom.nlocal + atom.nghost);
    const auto step = [scale](double x) { return uint8_t(std::llrint(x * scale)); };
    std::transform(atom.x, atom.x + sketches_.size(), atom.tag, sketches_.begin(),
                   [&](const double *x, tagint tag) {
                       return Sketch{{step(x[0]), step(x[1]), step(x[2])}, uint8_t(tag)};
                   });
}

/// It has no branch on the test, which would be guessed no better here.
template <class Test> void Order::partition(Row &row, Test is_near) {
    int *near = row.members, *far = far_.data();
    for (const int *next = row.members, *const end = next + row.count; next != end; ++next) {
        const int member = *next;
        const bool passes = is_near(member);
        *near = *far = member;
        near += passes;
        far += !passes;
    }
    std::copy(far_.data(), far, near);
}

void Order::arrange(Row &row) {
    if (far_.size() < row.count + widest_vector) far_.resize(row.count + widest_vector);
#ifdef __x86_64__
    if (simd_ == NEARKIN_SIMD_AVX512) return arrange_avx512(row);
    if (simd_ == NEARKIN_SIMD_AVX2) return arrange_avx2(row);
#endif
    if (sharing_) sharing_->apply(row);
    const auto square = [sketches = sketches_.data(), own = sketches_[row.atom]](int j) {
        int sum = 0;
        for (int axis = 0; axis < 3; ++axis) {
            const int steps = int8_t(sketches[j].position[axis] - own.position[axis]);
            sum += steps * steps;
        }
        return sum;
    };
    if (squares_.size() == 1)
        return partition(row, [=, all = squares_[0]](int j) { return square(j) < all; });
    const int *const types = atom_->type,
                     *const squares = &squares_[size_t(types[row.atom] - 1) * atom_->ntypes];
    partition(row, [=](int j) { return square(j) < squares[types[j] - 1]; });
}

} // namespace nearkin_lammps
