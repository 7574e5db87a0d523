// The C structs of settings, already initialised. Their fields are set as in C.
#ifndef NEARKIN_SETTINGS_HPP
#define NEARKIN_SETTINGS_HPP

#include "../nearkin.h"

namespace nearkin {

/// The settings of an index.
struct Options : nearkin_options {
    Options() noexcept : nearkin_options() { size = sizeof(nearkin_options); }
    Options(const nearkin_options &options) noexcept : nearkin_options(options) {}
};

/// A horizon, and what to list within it. A call also takes `2.5` or `{2.5, NEARKIN_HALF}`.
struct Search : nearkin_search {
    Search() noexcept : nearkin_search() { size = sizeof(nearkin_search); }
    Search(double reach, uint32_t wanted = 0) noexcept : Search() {
        horizon = reach;
        flags = wanted;
    }
    Search(const nearkin_search &search) noexcept : nearkin_search(search) {}
};

namespace detail {

inline int dimension_of(const nearkin_options &options) noexcept {
    return options.dimension ? options.dimension : 3;
}

} // namespace detail
} // namespace nearkin

#endif
