// Arrangements on which an index may grow faster than its input and output, and three ways to use
// them.
#pragma once

#include "harness/measurement.hpp"
#include "workloads/random.hpp"

#include <vector>

/// Each point has about four others within a horizon of 1, unless the arrangement adds more.
struct Awkward {
    std::vector<Point> points{};
    std::vector<double> radii{};
    /// One per point, in place of the horizon of 1. A pair takes the greater.
    std::vector<double> horizons{};
    /// Whether the whole family search is quadratic in its output, and so cannot be made.
    bool is_one_heap = false;
};

struct Arrangement {
    const char *name;
    Awkward (*make)(int64_t count);
};

std::span<const Arrangement> arrangements();

enum class Use {
    /// Insert, then one family search.
    families,
    /// Insert, then a range query and the 8 nearest, near every tenth object.
    queries,
    /// After a first build, three steps: all move, a hundredth leave and return, and 100 are
    /// queried.
    changes,
};

/// `cold` is the CPU time of the whole use on one thread, and `entries()` its whole output.
Measurement measure_use(const Awkward &objects, Use use, int32_t engine);
