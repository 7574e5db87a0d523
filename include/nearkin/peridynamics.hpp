// Partial volumes, surface correction, cracks, and the structures of implicit solvers.
// Each function is the C call of the same name, and returns its result.
#ifndef NEARKIN_PERIDYNAMICS_HPP
#define NEARKIN_PERIDYNAMICS_HPP

#include "index.hpp"

#include <iterator>
#include <vector>

namespace nearkin {

/// A rule for partial volumes. A call also takes `spacing` or `{spacing, NEARKIN_PARTIAL_EXACT}`.
struct Partial : nearkin_partial {
    Partial() noexcept : nearkin_partial() { size = sizeof(nearkin_partial); }
    Partial(double of_all, int32_t wanted = NEARKIN_PARTIAL_LINEAR) noexcept : Partial() {
        spacing = of_all;
        rule = wanted;
    }
    Partial(const nearkin_partial &partial) noexcept : nearkin_partial(partial) {}
};

/// A surface correction. A call also takes `volume` or `{volume, NEARKIN_SURFACE_ENERGY}`.
struct Surface : nearkin_surface {
    Surface() noexcept : nearkin_surface() { size = sizeof(nearkin_surface); }
    Surface(double of_all, int32_t wanted = NEARKIN_SURFACE_VOLUME) noexcept : Surface() {
        volume = of_all;
        method = wanted;
    }
    Surface(const nearkin_surface &surface) noexcept : nearkin_surface(surface) {}
};

/// All that cuts bonds.
struct Cracks : nearkin_cracks {
    Cracks() noexcept : nearkin_cracks() { size = sizeof(nearkin_cracks); }
    Cracks(const nearkin_cracks &cracks) noexcept : nearkin_cracks(cracks) {}
};

namespace detail {

inline std::size_t extent_of(const List &list) noexcept {
    return static_cast<std::size_t>(list.view().extent);
}

/// `call` takes the capacity and the array, and returns the status.
template <class T, class Call> std::vector<T> filled(std::size_t length, Call &&call) {
    std::vector<T> result(length);
    check(call(static_cast<int64_t>(length), result.data()));
    return result;
}

/// Null for an array that was left out.
inline const double *optional(const char *name, Span<double> numbers, std::size_t length) {
    if (numbers.empty()) return nullptr;
    expect_length(name, numbers.size(), length);
    return numbers.data();
}

inline Surface with_fractions(Surface surface, const List &list, Span<double> fractions) {
    if (!fractions.empty()) surface.fractions = optional("fractions", fractions, extent_of(list));
    return surface;
}

} // namespace detail

/// A family search that also lists the members that are only partly inside the horizon.
[[nodiscard]] inline List partial_search(const Index &index, const Search &search,
                                         const Partial &partial) {
    List list;
    list.fill(index.dimension(), [&](nearkin_list *out) {
        return nearkin_partial_search(index.handle(), &search, &partial, out);
    });
    return list;
}

/// Parallel to the members: the share of each that lies inside the horizon.
[[nodiscard]] inline std::vector<double> partial_volumes(const Index &index, const List &list,
                                                         const Partial &partial) {
    return detail::filled<double>(detail::extent_of(list), [&](int64_t capacity, double *out) {
        return nearkin_partial_volumes(index.handle(), list.handle(), &partial, capacity, out);
    });
}

/// Each row's weight, or with the energy method one for each axis.
[[nodiscard]] inline std::vector<double> surface_weights(const Index &index, const List &list,
                                                         const Surface &surface,
                                                         Span<double> fractions = {}) {
    const Surface whole = detail::with_fractions(surface, list, fractions);
    const int width = surface.method == NEARKIN_SURFACE_ENERGY ? index.dimension() : 1;
    const std::size_t length = list.size() * static_cast<std::size_t>(width);
    return detail::filled<double>(length, [&](int64_t capacity, double *out) {
        return nearkin_surface_weights(index.handle(), list.handle(), &whole, capacity, out);
    });
}

/// Parallel to the members: the factor on each bond's stiffness.
[[nodiscard]] inline std::vector<double> surface_correction(const Index &index, const List &list,
                                                            const Surface &surface,
                                                            Span<double> fractions = {}) {
    const Surface whole = detail::with_fractions(surface, list, fractions);
    return detail::filled<double>(detail::extent_of(list), [&](int64_t capacity, double *out) {
        return nearkin_surface_correction(index.handle(), list.handle(), &whole, capacity, out);
    });
}

/// Parallel to the members: 1 for each bond that is cut, and 0 for the others.
[[nodiscard]] inline std::vector<int8_t> mark_bonds(const Index &index, const List &list,
                                                    const Cracks &cracks) {
    if (cracks.keep_marks) detail::refuse("cracks: keep_marks is set; give the marks to add_marks");
    return detail::filled<int8_t>(detail::extent_of(list), [&](int64_t capacity, int8_t *out) {
        return nearkin_mark_bonds(index.handle(), list.handle(), &cracks, capacity, out, nullptr);
    });
}

/// Writes 1 for each cut bond whose mark is 0, and returns their number. Other marks stay as they
/// are. `marks` is a container of `int8_t`, parallel to the members.
template <class Marks>
int64_t add_marks(const Index &index, const List &list, Cracks cracks, Marks &marks) {
    detail::expect_length("marks", std::size(marks), detail::extent_of(list));
    cracks.keep_marks = 1;
    int64_t added = 0;
    check(nearkin_mark_bonds(index.handle(), list.handle(), &cracks, list.view().extent,
                             std::data(marks), &added));
    return added;
}

/// Takes the cut bonds out of the list, and returns their number.
inline int64_t remove_bonds(const Index &index, List &list, const Cracks &cracks) {
    int64_t cut = 0;
    list.fill(index.dimension(), [&](nearkin_list *out) {
        return nearkin_remove_bonds(index.handle(), out, &cracks, &cut);
    });
    return cut;
}

/// For each row: the share of its family's volume whose mark is not 0.
[[nodiscard]] inline std::vector<double> damage(const Index &index, const List &list,
                                                Span<int8_t> marks, Span<double> volumes = {},
                                                Span<double> fractions = {}) {
    detail::expect_length("marks", marks.size(), detail::extent_of(list));
    const double *each = detail::optional("volumes", volumes, index.size());
    const double *shares = detail::optional("fractions", fractions, marks.size());
    return detail::filled<double>(list.size(), [&](int64_t capacity, double *out) {
        return nearkin_damage(index.handle(), list.handle(), marks.data(), each, shares, capacity,
                              out);
    });
}

/// Parallel to the members: the place of each bond's reverse, or -1.
[[nodiscard]] inline std::vector<int64_t> reverse_bonds(const Index &index, const List &list) {
    return detail::filled<int64_t>(detail::extent_of(list), [&](int64_t capacity, int64_t *out) {
        return nearkin_reverse_bonds(index.handle(), list.handle(), capacity, out);
    });
}

/// For every object, the rows in which it is a member. `places` gets each entry's place in `list`.
[[nodiscard]] inline List transpose(const Index &index, const List &list,
                                    std::vector<int64_t> *places = nullptr) {
    std::vector<int64_t> found(places ? static_cast<std::size_t>(list.entries()) : 0);
    List transposed;
    transposed.fill(index.dimension(), [&](nearkin_list *out) {
        return nearkin_transpose(index.handle(), list.handle(), out, list.entries(),
                                 places ? found.data() : nullptr);
    });
    if (places) places->swap(found);
    return transposed;
}

/// The stiffness matrix's columns, for `NEARKIN_MODEL_BOND_BASED` or `NEARKIN_MODEL_STATE_BASED`.
[[nodiscard]] inline List stiffness_pattern(const Index &index, const List &list, int32_t model,
                                            int32_t unknowns = 1) {
    List pattern;
    pattern.fill(index.dimension(), [&](nearkin_list *out) {
        return nearkin_stiffness_pattern(index.handle(), list.handle(), model, unknowns, out);
    });
    return pattern;
}

/// What a search would list, and what in it is suspect.
[[nodiscard]] inline nearkin_mesh_report check_mesh(const Index &index, const Search &search,
                                                    double margin = 0) {
    nearkin_mesh_report report = NEARKIN_INIT(nearkin_mesh_report);
    check(nearkin_check_mesh(index.handle(), &search, margin, &report));
    return report;
}

} // namespace nearkin

#endif
