// What `set_box` sets.
#ifndef NEARKIN_BOX_HPP
#define NEARKIN_BOX_HPP

#include "error.hpp"
#include "span.hpp"

namespace nearkin {

/// A cell, and which of its lattice vectors are periodic. It holds its own copy of them.
class Box {
public:
    /// Open space, in any dimension.
    Box() noexcept = default;

    /// 1, 4 or 9 numbers, one vector after another, and a flag for each vector. Default: all set.
    explicit Box(Span<double> cell, Span<int32_t> periodic = {}) {
        while (axes_ < 3 && axes_ * axes_ < cell.size()) axes_++;
        if (axes_ == 0 || axes_ * axes_ != cell.size())
            detail::refuse("the cell has " + std::to_string(cell.size()) +
                           " numbers, and must have 1, 4 or 9");
        if (!periodic.empty()) detail::expect_length("periodic", periodic.size(), axes_);
        for (std::size_t k = 0; k < cell.size(); k++) cell_[k] = cell[k];
        for (std::size_t k = 0; k < axes_; k++) periodic_[k] = periodic.empty() || periodic[k];
    }

    /// A cell with these sides along the axes.
    static Box cuboid(Span<double> sides, Span<int32_t> periodic = {}) {
        const std::size_t axes = sides.size();
        if (axes < 1 || axes > 3)
            detail::refuse("the cell has " + std::to_string(axes) + " sides, and must have 1 to 3");
        double vectors[9] = {};
        for (std::size_t k = 0; k < axes; k++) vectors[k * axes + k] = sides[k];
        return Box(Span<double>(vectors, axes * axes), periodic);
    }

    const double *cell() const noexcept { return cell_; }
    const int32_t *periodic() const noexcept { return periodic_; }

    /// Itself, for a C call that will read `dimension` vectors. Throws if it has another number.
    const Box &checked(int dimension) const {
        if (axes_ != 0 && static_cast<int>(axes_) != dimension)
            detail::refuse("the cell has " + std::to_string(axes_) +
                           " vectors, but the dimension is " + std::to_string(dimension));
        return *this;
    }

private:
    double cell_[9] = {};
    int32_t periodic_[3] = {};
    std::size_t axes_ = 0;
};

} // namespace nearkin

#endif
