// Spheres that wander in the unit cube, and are looked for with cubic queries.
#pragma once

#include "workloads/random.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

class Swarm {
public:
    Swarm(int64_t count, double radius)
        : centres(count), radii(count, radius), query_half_width(10 * radius) {
        scatter(centres);
    }

    /// Moves a sphere by up to `reach` radii along each axis. The walls reflect its centre.
    void move(int32_t id, double reach) {
        for (double &x : centres[id]) {
            x = std::abs(x + radii[id] * random_.between(-reach, reach));
            x = std::min(x, 2 - x);
        }
    }

    void move_all(double reach) {
        for (int32_t id = 0; id < std::ssize(centres); ++id) move(id, reach);
    }

    int32_t pick() { return random_.below(std::ssize(centres)); }

    void scatter(std::vector<Point> &points) {
        for (Point &point : points) point = random_.point(0, 1);
    }

    std::vector<Point> centres;
    std::vector<double> radii;
    double query_half_width;
    bool periodic = false;

private:
    Random random_{4};
};

/// The pair test of a sphere and a cube, for the peers that index bounding boxes.
inline bool touches(const Point &centre, double radius, const Point &query, double half_width) {
    double squared = 0;
    for (int axis = 0; axis < 3; ++axis) {
        const double gap = std::max(0.0, std::abs(centre[axis] - query[axis]) - half_width);
        squared += gap * gap;
    }
    return squared <= radius * radius;
}
