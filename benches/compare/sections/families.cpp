// Searches of a whole cloud, against the peers.
#include "contenders/library.hpp"
#include "contenders/peers.hpp"
#include "contenders/yardsticks.hpp"
#include "harness/comparison.hpp"
#include "sections/sections.hpp"

namespace {

/// A line for the default request and one for ANY_ORDER, both held to the target.
void in_both_orders(const Comparison &table, const std::string &name, Setup setup,
                    const Contender &peer, const Target &target = {}) {
    for (const uint32_t order : both_orders) {
        setup.flags = order;
        table.line(workload(name), nearkin(setup), peer, target);
    }
}

/// Those two for each instruction set. AVX2 is held to half of the target, and portable to none.
void on_each_simd(Bench &bench, const Comparison &table, const std::string &name,
                  const Contender &peer, std::optional<double> times_faster = {}) {
    const Measurement &theirs = bench.measure(workload(name), peer);
    for (const int32_t simd : {NEARKIN_SIMD_AVX512, NEARKIN_SIMD_AVX2, NEARKIN_SIMD_PORTABLE}) {
        Target target;
        if (times_faster && simd != NEARKIN_SIMD_PORTABLE) {
            target = Target::faster(*times_faster / (simd == NEARKIN_SIMD_AVX2 ? 2 : 1));
        }
        for (const uint32_t order : both_orders) {
            table.line(name + ", " + simd_names.at(simd) + flag_suffix(order),
                       bench.measure(workload(name), nearkin({.simd = simd, .flags = order})),
                       peer.name, theirs, target);
        }
    }
}

/// The least time of a first step in three fresh processes each. The contenders take turns.
std::vector<Measurement> first_calls(Bench &bench, const std::string &name,
                                     const std::vector<Contender> &contenders) {
    const auto first_step = [&](const Contender &contender, Options options) {
        options.rounds = 0;
        Measurement result = workload(name).run(contender, options);
        result.warm = result.cold;
        return result;
    };
    std::vector<Measurement> best(contenders.size());
    for (int turn = 0; turn < 3; ++turn) {
        const Workload once{name + ", first call " + std::to_string(turn + 1), first_step};
        for (size_t i = 0; i < contenders.size(); ++i) {
            const Measurement &next = bench.measure(once, contenders[i]);
            if (turn == 0 || !next.ok() || next.warm < best[i].warm) best[i] = next;
        }
    }
    return best;
}

} // namespace

void sections::lattice(Bench &bench) {
    const Comparison table(bench, "Lattice: an open cube, horizon 3.015 spacings");
    on_each_simd(bench, table, "lattice", lammps(), 10);
    on_each_simd(bench, table, "lattice", boost_families(), 40);
    in_both_orders(table, "lattice", {}, lammps(), Target::faster(15));
    in_both_orders(table, "lattice", {}, memset_of_result(), Target::costs_at_most(5));
    in_both_orders(table, "lattice", {.shortcut = Shortcut::avoided}, lammps());
    in_both_orders(table, "lattice-half", {}, lammps());
}

void sections::wide(Bench &bench) {
    const Comparison table(bench, "Wide: an open cube, horizon 6.015 spacings");
    on_each_simd(bench, table, "wide", boost_families(), 25);
}

void sections::liquid(Bench &bench) {
    const Comparison table(bench, "Liquid: shuffled points in a periodic cube");
    on_each_simd(bench, table, "liquid", lammps(), 10);
    in_both_orders(table, "liquid", {}, lammps(), Target::faster(15));
    on_each_simd(bench, table, "liquid", vesin(), 25);
    on_each_simd(bench, table, "liquid-half", lammps(), 6);
}

void sections::cloud(Bench &bench) {
    const Comparison table(bench, "Cloud: the liquid in open space");
    on_each_simd(bench, table, "cloud", boost_families());
}

void sections::plummer(Bench &bench) {
    const Comparison table(bench, "Plummer: a dense core and far outliers");
    on_each_simd(bench, table, "plummer", boost_families(), 20);
    in_both_orders(table, "plummer", {}, nanoflann_tree());
}

void sections::small(Bench &bench) {
    const Comparison table(bench, "Small: 1,000 points of the liquid");
    on_each_simd(bench, table, "small", vesin(), 10);
}

void sections::graded(Bench &bench) {
    const Comparison table(bench, "Graded: a mesh refined 10 to 1, with a horizon per point");
    in_both_orders(table, "graded", {}, boost_families(), Target::faster(15));
    in_both_orders(table, "graded", {}, nanoflann_tree());
}

void sections::first(Bench &bench) {
    const Comparison table(bench, "The first call of both sides, in a fresh process");
    const std::pair<std::string, Contender> cases[] = {{"lattice", lammps()},
                                                       {"liquid", lammps()},
                                                       {"plummer", nanoflann_tree()},
                                                       {"graded", nanoflann_tree()}};
    for (const auto &[name, peer] : cases) {
        const std::vector sides{peer, nearkin(), nearkin({.flags = NEARKIN_ANY_ORDER})};
        const std::vector times = first_calls(bench, name, sides);
        for (const int ours : {1, 2}) {
            table.line(name + ", " + sides[ours].name, times[ours], peer.name, times[0], {});
        }
    }
}

void sections::trees(Bench &bench) {
    const Comparison table(bench, "Each tree on the lattice");
    for (const int32_t tree :
         {NEARKIN_ENGINE_KDTREE, NEARKIN_ENGINE_RTREE, NEARKIN_ENGINE_OCTREE}) {
        in_both_orders(table, "lattice", {.engine = tree}, boost_families(), Target::faster(10));
    }
}

void sections::nearest(Bench &bench) {
    const Comparison table(bench, "The 16 nearest of each point of the cloud, building included");
    const Contender kdtree = nearkin({.engine = NEARKIN_ENGINE_KDTREE});
    table.line(workload("nearest"), kdtree, nanoflann_tree(), Target::faster(2));
    table.line(workload("nearest"), kdtree, kiddo(), Target::faster(1));
}

void sections::others(Bench &bench) {
    const Comparison table(bench, "Other peers, and trees that are queried in the input's order");
    const Contender kdtree = nearkin({.engine = NEARKIN_ENGINE_KDTREE});
    in_both_orders(table, "lattice", {}, nanoflann_tree());
    in_both_orders(table, "wide", {}, nanoflann_tree());
    in_both_orders(table, "cloud", {}, vesin());
    in_both_orders(table, "plummer", {}, boost_families(Order::input));
    table.line(workload("nearest"), kdtree, nanoflann_tree(Order::input));
    table.line(workload("nearest"), kdtree, kiddo(Order::input));
}
