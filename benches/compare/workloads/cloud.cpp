#include "workloads/cloud.hpp"

#include <cmath>
#include <numbers>

namespace {

/// In horizons, along each axis. A mesh strains too little for a lattice's families to change.
constexpr double mesh_motion = 0.0005, particle_motion = 0.02;

Cloud with_motion(Cloud cloud, double motion) {
    Random random(1);
    cloud.moved = cloud.points;
    for (size_t i = 0; i < cloud.moved.size(); ++i) {
        const double reach = motion * cloud.horizon_of(i);
        for (double &x : cloud.moved[i]) x += random.between(-reach, reach);
    }
    return cloud;
}

} // namespace

int64_t lattice_entries(int side, double horizon) {
    const int reach = std::min(static_cast<int>(horizon), side - 1);
    int64_t entries = 0;
    for (int a = -reach; a <= reach; ++a) {
        for (int b = -reach; b <= reach; ++b) {
            for (int c = -reach; c <= reach; ++c) {
                const int squared = a * a + b * b + c * c;
                if (squared == 0 || squared > horizon * horizon) continue;
                entries +=
                    int64_t{side - std::abs(a)} * (side - std::abs(b)) * (side - std::abs(c));
            }
        }
    }
    return entries;
}

Cloud make_lattice(int side, double horizon) {
    Cloud cloud{.horizon = horizon, .known_entries = lattice_entries(side, horizon)};
    for (double z = 0; z < side; ++z) {
        for (double y = 0; y < side; ++y) {
            for (double x = 0; x < side; ++x) cloud.points.push_back({x, y, z});
        }
    }
    return with_motion(std::move(cloud), mesh_motion);
}

Cloud make_liquid(int64_t count) {
    Cloud cloud{.period = std::cbrt(count / 0.8442), .horizon = 2.8};
    Random random(2);
    while (std::ssize(cloud.points) < count) cloud.points.push_back(random.point(0, cloud.period));
    return with_motion(std::move(cloud), particle_motion);
}

Cloud make_plummer(int64_t count) {
    Cloud cloud{.horizon = 0.07 * std::cbrt(1e6 / count)};
    Random random(3);
    while (std::ssize(cloud.points) < count) {
        const double enclosed_mass = random.between(0, 1);
        const double radius = 1 / std::sqrt(std::pow(enclosed_mass, -2.0 / 3) - 1);
        const double z = random.between(-1, 1), angle = random.between(0, 2 * std::numbers::pi);
        const double ring = radius * std::sqrt(1 - z * z);
        cloud.points.push_back({ring * std::cos(angle), ring * std::sin(angle), radius * z});
    }
    return with_motion(std::move(cloud), particle_motion);
}

Cloud make_graded(int64_t count) {
    // With spacing s = 1 + 9 r / R, a cylinder of radius and height R holds the integral of
    // 2 pi r R / s^3 over r, which is pi R^3 / 100 points.
    const double rim = std::cbrt(100 * count / std::numbers::pi);
    Cloud cloud;
    for (double radius = 0.5; radius < rim;) {
        const double spacing = 1 + 9 * radius / rim;
        const double around = std::round(2 * std::numbers::pi * radius / spacing);
        for (double k = 0.5; k < around; ++k) {
            const double angle = 2 * std::numbers::pi * k / around;
            for (double z = spacing / 2; z < rim; z += spacing) {
                cloud.points.push_back({radius * std::cos(angle), radius * std::sin(angle), z});
                cloud.horizons.push_back(3.015 * spacing);
            }
        }
        radius += spacing;
    }
    return with_motion(std::move(cloud), mesh_motion);
}
