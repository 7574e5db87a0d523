// What nearkin and its peers implement in order to be timed.
#pragma once

#include "workloads/cloud.hpp"
#include "workloads/swarm.hpp"

#include <functional>
#include <memory>
#include <string>

/// Answers the question of the cloud that it was made for.
class CloudSearch {
public:
    virtual ~CloudSearch() = default;
    /// Does all that a solver pays for a new list at these positions, and returns the seconds.
    virtual double step(const std::vector<Point> &points) = 0;
    /// Of the last step. Empty for a yardstick that does not search.
    virtual std::optional<Answer> answer() const = 0;
    virtual const char *engine() const { return ""; }
};

/// Follows the swarm that it was made for, and reads the spheres from it.
class SwarmIndex {
public:
    virtual ~SwarmIndex() = default;
    virtual void load() = 0;
    /// Frees what `load` built.
    virtual void discard() = 0;
    virtual void update_all() = 0;
    virtual void update_one(int32_t id) = 0;
    /// Stores the spheres that touch the swarm's query cube around each centre.
    virtual void query(std::span<const Point> centres) = 0;
    /// Adds what the last `query` stored.
    virtual void add_found(Answer &answer) const = 0;
    virtual const char *engine() const { return ""; }
};

struct Contender {
    /// Lines that name the same contender and workload share one measurement.
    std::string name;
    bool is_peer = true;
    std::function<std::unique_ptr<CloudSearch>(const Cloud &)> for_cloud{};
    std::function<std::unique_ptr<SwarmIndex>(const Swarm &)> for_swarm{};
};

/// A peer that is a `Search` constructed from the cloud and these settings.
template <class Search, class... Settings>
Contender cloud_peer(const std::string &name, Settings... settings) {
    return {.name = name, .for_cloud = [=](const Cloud &cloud) {
                return std::make_unique<Search>(cloud, settings...);
            }};
}

/// A peer that is an `Index` constructed from the swarm and these settings.
template <class Index, class... Settings>
Contender swarm_peer(const std::string &name, Settings... settings) {
    return {.name = name, .for_swarm = [=](const Swarm &swarm) {
                return std::make_unique<Index>(swarm, settings...);
            }};
}
