// Spheres that move and are queried, against Boost and the octrees of the ML-octree paper.
#include "contenders/library.hpp"
#include "contenders/peers.hpp"
#include "harness/comparison.hpp"
#include "sections/sections.hpp"

namespace {

const std::string sizes[] = {"-100k", "-1m"};

Contender our_octree() { return nearkin({.engine = NEARKIN_ENGINE_OCTREE}); }
Contender our_rtree() { return nearkin({.engine = NEARKIN_ENGINE_RTREE}); }

} // namespace

void sections::moving(Bench &bench) {
    const Comparison table(bench, "Moving spheres: all are updated, then 1,000 boxes are queried");
    for (const std::string &size : sizes) {
        const Workload &slow = workload("slow" + size), &fast = workload("fast" + size);
        table.line(slow, our_octree(), boost_reinserting(), Target::faster(30));
        table.line(slow, our_octree(), plain_octree(), Target::faster(12.4));
        table.line(slow, our_octree(), loose_octree());
        table.line(slow, our_rtree(), boost_reinserting(), Target::faster(5));
        table.line(fast, our_octree(), boost_packing(), Target::faster(3));
    }
}

void sections::rtree(Bench &bench) {
    const Comparison table(bench, "The R-tree: a bulk load with one query, and 1,000 box queries");
    for (const std::string &size : sizes) {
        const Workload &open = workload("boxes" + size), &periodic = workload("periodic" + size);
        table.line(workload("load" + size), our_rtree(), boost_packing(), Target::faster(2));
        table.line(open, our_rtree(), boost_packing(), Target::faster(2));
        // No peer is periodic, so another engine vouches for the answers.
        bench.measure(periodic, nearkin({.engine = NEARKIN_ENGINE_GRID}));
        table.line(periodic.name + ", RTREE", bench.measure(periodic, our_rtree()),
                   "the same, open", bench.measure(open, our_rtree()), Target::costs_at_most(1.3));
    }
}

void sections::single(Bench &bench) {
    const Contender ours[] = {nearkin(), our_octree(), our_rtree()};
    const Comparison times(bench, "One sphere is moved, and the box around it queried");
    for (const Contender &each : ours) {
        times.line(workload("single"), each, boost_reinserting(), Target::faster(1));
    }

    const Table table(
        "Allocations during those moves",
        {{"Engine", -6}, {"Moves", 11}, {"Allocations", 11}, {"Target", 6}, {"Result", -6}});
    for (const Contender &each : ours) {
        const Measurement &moves = bench.measure(workload("single"), each);
        if (moves.ok()) {
            table.row({each.name, grouped(moves.steps), grouped(moves.allocations), "0",
                       met_or_missed(moves.allocations == 0)});
        } else {
            table.row({each.name, warm_time(moves), "", "0", ""});
        }
    }
}
