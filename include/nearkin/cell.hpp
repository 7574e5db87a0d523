// The periodic cell.
#ifndef NEARKIN_CELL_HPP
#define NEARKIN_CELL_HPP

#include "error.hpp"
#include "span.hpp"

namespace nearkin {

/// Lattice vectors, and which of them are periodic. It holds its own copy of them.
class Cell {
public:
    /// Open space, in any dimension.
    Cell() noexcept = default;

    /// 1, 4 or 9 numbers, one vector after another, and a flag for each vector. Default: all set.
    explicit Cell(Span<double> vectors, Span<int32_t> periodic = {}) {
        while (axes_ < 3 && axes_ * axes_ < vectors.size()) axes_++;
        if (axes_ == 0 || axes_ * axes_ != vectors.size())
            detail::refuse("the cell has " + std::to_string(vectors.size()) +
                           " numbers, and must have 1, 4 or 9");
        if (!periodic.empty()) detail::expect_length("periodic", periodic.size(), axes_);
        for (std::size_t k = 0; k < vectors.size(); k++) vectors_[k] = vectors[k];
        for (std::size_t k = 0; k < axes_; k++) periodic_[k] = periodic.empty() || periodic[k];
    }

    /// A cell with these sides along the axes.
    static Cell cuboid(Span<double> sides, Span<int32_t> periodic = {}) {
        const std::size_t axes = sides.size();
        if (axes < 1 || axes > 3)
            detail::refuse("the cell has " + std::to_string(axes) + " sides, and must have 1 to 3");
        double vectors[9] = {};
        for (std::size_t k = 0; k < axes; k++) vectors[k * axes + k] = sides[k];
        return Cell(Span<double>(vectors, axes * axes), periodic);
    }

    const double *vectors() const noexcept { return vectors_; }
    const int32_t *periodic() const noexcept { return periodic_; }

    /// Itself, for a C call that will read `dimension` vectors. Throws if it has another number.
    const Cell &checked(int dimension) const {
        if (axes_ != 0 && static_cast<int>(axes_) != dimension)
            detail::refuse("the cell has " + std::to_string(axes_) +
                           " vectors, but the dimension is " + std::to_string(dimension));
        return *this;
    }

private:
    double vectors_[9] = {};
    int32_t periodic_[3] = {};
    std::size_t axes_ = 0;
};

} // namespace nearkin

#endif
