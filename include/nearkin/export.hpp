// Rows in memory that the caller owns.
#ifndef NEARKIN_EXPORT_HPP
#define NEARKIN_EXPORT_HPP

#include "box.hpp"
#include "callback.hpp"
#include "list.hpp"
#include "objects.hpp"
#include "settings.hpp"

#include <functional>
#include <vector>

namespace nearkin {

/// Rows in order, in two vectors: row `r` is `members[first[r]]` up to `members[first[r + 1]]`.
struct Families {
    std::vector<int64_t> first;
    std::vector<int32_t> members;

    /// The number of rows.
    std::size_t size() const noexcept { return first.empty() ? 0 : first.size() - 1; }
    Span<int32_t> operator[](std::size_t row) const noexcept {
        return {members.data() + first[row], static_cast<std::size_t>(first[row + 1] - first[row])};
    }
};

/// The caller's own containers of 32-bit or 64-bit integers, for an export. Any may be left out.
/// The other fields, such as `base` and `width`, are set as in C.
class Arrays : public nearkin_arrays {
public:
    Arrays() noexcept : nearkin_arrays() { size = sizeof(nearkin_arrays); }

    template <class Container> void set_count(Container &counts) {
        count_capacity = point_at(counts, count, count_bits);
    }
    template <class Container> void set_first(Container &offsets) {
        first_capacity = point_at(offsets, first, first_bits);
    }
    template <class Container> void set_members(Container &ids) {
        members_capacity = point_at(ids, members, members_bits);
    }

private:
    template <class Container>
    static int64_t point_at(Container &container, void *&pointer, int32_t &bits) {
        using Integer = detail::Element<Container>;
        static_assert(std::is_integral_v<Integer> && (sizeof(Integer) == 4 || sizeof(Integer) == 8),
                      "nearkin exports 32-bit or 64-bit integers");
        // An empty container is one with no room, which a null pointer would not say.
        static Integer nowhere;
        pointer = std::size(container) ? std::data(container) : &nowhere;
        bits = 8 * sizeof(Integer);
        return static_cast<int64_t>(std::size(container));
    }
};

/// Runs once `rows`, `entries` and `longest` are set, and may then size and set the containers.
using Allocate = std::function<void(Arrays &)>;

namespace detail {

/// `call` is a C export, short of its last three arguments.
template <class Call> void export_to(Arrays &arrays, const Allocate &allocate, Call call) {
    // The library may show the callback a copy of the struct.
    auto run = [&](nearkin_arrays &shown) {
        static_cast<nearkin_arrays &>(arrays) = shown;
        allocate(arrays);
        shown = arrays;
        return Next::proceed;
    };
    Callback<nearkin_arrays, decltype(run)> callback(run);
    callback.finish(call(allocate ? callback.call : nullptr, &callback, &arrays));
}

/// `call` is an export, short of its last two arguments.
template <class Call> Families collect(Call call) {
    Families families;
    Arrays arrays;
    call(arrays, [&](Arrays &sized) {
        families.first.resize(static_cast<std::size_t>(sized.rows) + 1);
        families.members.resize(static_cast<std::size_t>(sized.entries));
        sized.set_first(families.first);
        sized.set_members(families.members);
    });
    return families;
}

} // namespace detail

/// A whole family search in one call, straight into the caller's containers. Members ascend.
inline void find_families(const Objects &objects, const Search &search, const Box &box,
                          const Options &options, Arrays &arrays, const Allocate &allocate = {}) {
    Options fitted = options;
    if (fitted.dimension == 0) fitted.dimension = objects.dimension();
    const int dimension = detail::dimension_of(fitted);
    detail::export_to(arrays, allocate, [&](auto... rest) {
        return nearkin_find_families(objects.checked(dimension), &search,
                                     box.checked(dimension).cell(), box.periodic(), &fitted,
                                     rest...);
    });
}

/// The same, into new vectors.
[[nodiscard]] inline Families find_families(const Objects &objects, const Search &search,
                                            const Box &box = {}, const Options &options = {}) {
    return detail::collect([&](Arrays &arrays, const Allocate &allocate) {
        find_families(objects, search, box, options, arrays, allocate);
    });
}

/// Copies a list into the caller's containers, with the rows in order.
inline void list_export(const List &list, Arrays &arrays, const Allocate &allocate = {}) {
    detail::export_to(arrays, allocate,
                      [&](auto... rest) { return nearkin_list_export(list.handle(), rest...); });
}

/// The same, into new vectors.
[[nodiscard]] inline Families list_export(const List &list) {
    return detail::collect(
        [&](Arrays &arrays, const Allocate &allocate) { list_export(list, arrays, allocate); });
}

} // namespace nearkin

#endif
