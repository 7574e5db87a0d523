// The workloads that search a whole cloud every step.
#include "harness/memory.hpp"
#include "workloads/workload.hpp"

namespace {

Measurement run(const Cloud &cloud, const Contender &contender, const Options &options) {
    Measurement result{.objects = std::ssize(cloud.points)};
    const PeakMemory peak;
    const auto search = contender.for_cloud(cloud);

    // Peers build from nothing every step, so their points can stay put, and their first step
    // counts if it happens to be their best.
    bool moved = false;
    const int steps_per_round = result.objects <= 10'000 ? 200 : 1;
    time_steps(options.plan(contender.is_peer, steps_per_round), result, [&](int step) {
        moved = !contender.is_peer && step % 2 == 0;
        return search->step(moved ? cloud.moved : cloud.points);
    });
    if (moved) search->step(cloud.points);
    if (contender.is_peer) result.warm = std::min(result.warm, result.cold);

    result.peak_bytes = peak.bytes();
    result.engine = search->engine();
    result.answers[0] = search->answer();
    if (result.answers[0] && cloud.known_entries && result.entries() != *cloud.known_entries) {
        throw std::runtime_error(std::to_string(result.entries()) + " entries, but there are " +
                                 std::to_string(*cloud.known_entries));
    }
    return result;
}

Cloud scaled_lattice(int side, double horizon, double scale) {
    return make_lattice(std::lround(side * std::cbrt(scale)), horizon);
}

Cloud halved(Cloud cloud) {
    cloud.half = true;
    if (cloud.known_entries) *cloud.known_entries /= 2;
    return cloud;
}

Cloud open_liquid(double scale, int32_t nearest) {
    Cloud cloud = make_liquid(1e6 * scale);
    cloud.period = 0;
    cloud.nearest = nearest;
    return cloud;
}

} // namespace

Workload cloud_workload(const std::string &name, const std::function<Cloud(double)> &make) {
    return {name, [make](const Contender &contender, const Options &options) {
                return run(make(options.scale), contender, options);
            }};
}

std::vector<Workload> cloud_workloads() {
    return {
        cloud_workload("lattice", [](double scale) { return scaled_lattice(100, 3.015, scale); }),
        cloud_workload("lattice-half",
                       [](double scale) { return halved(scaled_lattice(100, 3.015, scale)); }),
        cloud_workload("wide", [](double scale) { return scaled_lattice(60, 6.015, scale); }),
        cloud_workload("liquid", [](double scale) { return make_liquid(1e6 * scale); }),
        cloud_workload("liquid-half", [](double scale) { return halved(make_liquid(1e6 * scale)); }),
        cloud_workload("cloud", [](double scale) { return open_liquid(scale, 0); }),
        cloud_workload("plummer", [](double scale) { return make_plummer(1e6 * scale); }),
        cloud_workload("graded", [](double scale) { return make_graded(1e6 * scale); }),
        cloud_workload("small", [](double) { return make_liquid(1000); }),
        cloud_workload("nearest", [](double scale) { return open_liquid(scale, 16); }),
        cloud_workload("lattice-8m",
                       [](double scale) { return scaled_lattice(200, 3.015, scale); }),
        cloud_workload("liquid-8m", [](double scale) { return make_liquid(8e6 * scale); }),
    };
}
