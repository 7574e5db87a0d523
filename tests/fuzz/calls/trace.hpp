// Says what a history does, and ends it at a finding.
#pragma once

#include <cstdarg>
#include <cstdio>
#include <cstdlib>

#include "model.hpp"

inline bool verbose = false;
inline const char *subject_name = "the model";

__attribute__((format(printf, 1, 2))) inline void trace(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (verbose) std::vprintf(format, arguments);
    va_end(arguments);
}

[[noreturn]] __attribute__((format(printf, 1, 2))) inline void finding(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    std::printf("%s: ", subject_name);
    std::vprintf(format, arguments);
    std::printf("\n");
    va_end(arguments);
    std::_Exit(EXIT_FAILURE);
}

#define REQUIRE(condition) ((condition) ? (void)0 : finding("%s is false", #condition))

inline void trace(const char *call, const Batch &batch) {
    trace("%s %zu%s\n", call, batch.objects.size(), batch.has_ids ? " with ids" : "");
    for (const Object &o : batch.objects)
        trace("  %d at %.17g %.17g %.17g, radius %.17g, half widths %.17g %.17g %.17g\n", o.id,
              o.centre[0], o.centre[1], o.centre[2], o.radius, o.half_widths[0], o.half_widths[1],
              o.half_widths[2]);
}

inline void trace(const Cell &cell) {
    trace("set_box");
    for (const Vector &v : cell.vectors) trace(" (%.17g %.17g %.17g)", v[0], v[1], v[2]);
    trace("\n");
}

inline void trace(const Request &r) {
    const nearkin_search &s = r.numbers;
    if (r.call != Call::family)
        trace(r.call == Call::range ? "query_range" : "query_nearest", r.queries);
    trace("search: horizon %.17g, flags %#x, tolerance %g, skin %.17g, combine %d, shape %d, "
          "%d types, %zu excluded, k %d\n",
          s.horizon, s.flags, s.tolerance, s.skin, s.combine, s.shape, s.type_count,
          r.excluded.size() / 2, r.k);
    for (double h : r.horizons) trace("  horizon %.17g\n", h);
    for (double h : r.type_horizons) trace("  type horizon %.17g\n", h);
    for (double axis : r.semi_axes) trace("  semi-axis %.17g\n", axis);
}
