// Points, and the question that is asked of every one of them.
#pragma once

#include "workloads/random.hpp"

#include <optional>
#include <vector>

struct Cloud {
    std::vector<Point> points{};
    /// The same points a time step away. nearkin is updated to each set in turn.
    std::vector<Point> moved{};
    /// The side of the periodic cube, or 0 for open space.
    double period = 0;

    double horizon = 0;
    /// One per point, in place of `horizon`. A row uses its own.
    std::vector<double> horizons{};
    /// If not 0, the question is each point's nearest points, itself among them.
    int32_t nearest = 0;
    bool half = false;
    bool count_only = false;

    /// Where geometry gives the size of the answer.
    std::optional<int64_t> known_entries{};

    double horizon_of(size_t i) const { return horizons.empty() ? horizon : horizons[i]; }
    Pairs pairs() const { return half ? Pairs::unordered : Pairs::ordered; }
};

/// The entries in the full list of a cubic lattice, counted offset by offset.
int64_t lattice_entries(int side, double horizon);

/// A cube of unit spacing, in lattice order.
Cloud make_lattice(int side, double horizon);
/// Uniform random points at the density and cutoff of a Lennard-Jones liquid, in a periodic cube.
Cloud make_liquid(int64_t count);
/// An uncut Plummer sphere of scale 1. The horizon is 0.07 at a million points.
Cloud make_plummer(int64_t count);
/// About `count` points in rings around a crack front; the spacing grows tenfold to the rim.
Cloud make_graded(int64_t count);
