// Describes the caller's containers to the library.
#ifndef NEARKIN_OBJECTS_HPP
#define NEARKIN_OBJECTS_HPP

#include "error.hpp"
#include "span.hpp"

#include <array>

namespace nearkin {
namespace detail {

/// An element as numbers: how many, and of what type.
template <class T> struct Numbers {
    using Type = T;
    static constexpr std::size_t count = 1;
};
template <class T, std::size_t N> struct Numbers<T[N]> {
    using Type = T;
    static constexpr std::size_t count = N;
};
template <class T, std::size_t N> struct Numbers<std::array<T, N>> : Numbers<T[N]> {
    static_assert(sizeof(std::array<T, N>) == sizeof(T[N]));
};

template <class Container> using NumbersOf = Numbers<Element<const Container>>;

template <class Real> constexpr int32_t precision_of() {
    static_assert(std::is_same_v<Real, double> || std::is_same_v<Real, float>,
                  "nearkin takes double or float; for structs, see nearkin::Objects::strided");
    return std::is_same_v<Real, float> ? NEARKIN_F32 : NEARKIN_F64;
}

} // namespace detail

/// Points, spheres or boxes in the caller's memory, which must outlive it. It copies nothing.
class Objects : public nearkin_objects {
public:
    /// From a container of `std::array<Real, dimension>`, or from `Real xyz[n][dimension]`.
    template <class Points, class Point = detail::NumbersOf<Points>,
              class = std::enable_if_t<!std::is_arithmetic_v<detail::Element<const Points>>>>
    Objects(const Points &points)
        : Objects(detail::precision_of<typename Point::Type>(), static_cast<int>(Point::count),
                  std::data(points), std::size(points)) {}

    /// From the C struct, taken on trust.
    Objects(const nearkin_objects &objects) noexcept : nearkin_objects(objects) {}

    /// From one flat container: x, y, z, x, y, z...
    template <class Container>
    static Objects interleaved(const Container &coordinates, int dimension = 3) {
        Objects objects = strided(std::data(coordinates), 0, 0, dimension);
        const std::size_t length = std::size(coordinates), axes = objects.axes();
        if (length % axes != 0)
            detail::refuse("coordinates has " + std::to_string(length) +
                           " elements, which is no multiple of " + std::to_string(axes));
        objects.count = static_cast<int64_t>(length / axes);
        return objects;
    }

    /// From one container for each axis.
    template <class Container, class... Others>
    static Objects from_axes(const Container &xs, const Others &...others) {
        using Real = detail::Element<const Container>;
        static_assert(sizeof...(others) < 3, "nearkin takes at most three axes");
        Objects objects = strided(std::data(xs), std::size(xs), 0, 1 + sizeof...(others));
        const Span<Real> spans[3] = {Span<Real>(xs), Span<Real>(others)...};
        for (std::size_t k = 1; k <= sizeof...(others); k++)
            detail::expect_length(k == 1 ? "y" : "z", spans[k].size(), spans[0].size());
        objects.y = spans[1].data();
        objects.z = spans[2].data();
        return objects;
    }

    /// From the first coordinate of `length` structs that lie `bytes` apart; 0 means packed.
    template <class Real>
    static Objects strided(const Real *first, std::size_t length, std::size_t bytes,
                           int dimension = 3) {
        Objects objects(detail::precision_of<Real>(), dimension, first, length);
        objects.stride = static_cast<int64_t>(bytes);
        return objects;
    }

    /// A copy with an id for each object.
    [[nodiscard]] Objects with_ids(Span<int32_t> labels) const {
        detail::expect_length("ids", labels.size(), static_cast<std::size_t>(count));
        Objects objects = *this;
        objects.ids = labels.data();
        return objects;
    }

    /// A copy with a radius for each object.
    template <class Container> [[nodiscard]] Objects with_radii(const Container &sizes) const {
        detail::expect_length("radii", std::size(sizes), static_cast<std::size_t>(count));
        return with_radii(std::data(sizes), 0);
    }

    /// A copy with radii that lie `bytes` apart.
    template <class Real>
    [[nodiscard]] Objects with_radii(const Real *first, std::size_t bytes) const {
        expect_precision<Real>("radii");
        Objects objects = *this;
        objects.radii = first;
        objects.radii_stride = static_cast<int64_t>(bytes);
        return objects;
    }

    /// A copy with a half width along each axis for each object, flat or in arrays.
    template <class Container>
    [[nodiscard]] Objects with_half_widths(const Container &sizes) const {
        using Size = detail::NumbersOf<Container>;
        if (dimension_ != 0)
            detail::expect_length("half_widths", std::size(sizes) * Size::count,
                                  static_cast<std::size_t>(count) * axes());
        const void *first = std::data(sizes);
        return with_half_widths(static_cast<const typename Size::Type *>(first), 0);
    }

    /// A copy with half widths that lie `bytes` apart, from one object to the next.
    template <class Real>
    [[nodiscard]] Objects with_half_widths(const Real *first, std::size_t bytes) const {
        expect_precision<Real>("half_widths");
        Objects objects = *this;
        objects.half_widths = first;
        objects.half_widths_stride = static_cast<int64_t>(bytes);
        return objects;
    }

    /// The number of axes, or 0 if it was made from the C struct.
    int dimension() const noexcept { return dimension_; }

    /// Itself, for a C call that will read `dimension` axes. Throws if it has another number.
    const nearkin_objects *checked(int dimension) const {
        if (dimension_ != 0 && dimension_ != dimension)
            detail::refuse("the objects have " + std::to_string(dimension_) +
                           " axes, but the dimension is " + std::to_string(dimension));
        return this;
    }

private:
    Objects(int32_t real, int dimension, const void *first, std::size_t length)
        : nearkin_objects(), dimension_(dimension) {
        if (dimension < 1 || dimension > 3)
            detail::refuse("dimension is " + std::to_string(dimension) + ", and must be 1 to 3");
        size = sizeof(nearkin_objects);
        count = static_cast<int64_t>(length);
        x = first;
        precision = real;
    }

    std::size_t axes() const noexcept { return static_cast<std::size_t>(dimension_); }

    template <class Real> void expect_precision(const char *name) const {
        if (detail::precision_of<Real>() != precision)
            detail::refuse(std::string(name) + " must have the precision of the coordinates");
    }

    int dimension_ = 0;
};

} // namespace nearkin

#endif
