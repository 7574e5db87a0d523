// Searches of a whole cloud, against the peers.
#include "contenders/library.hpp"
#include "contenders/peers.hpp"
#include "contenders/yardsticks.hpp"
#include "harness/comparison.hpp"
#include "sections/sections.hpp"

namespace {

/// A line for each instruction set. AVX2 is held to half of the target, and portable to none.
void on_each_simd(Bench &bench, const Comparison &table, const std::string &name,
                  const Contender &peer, std::optional<double> times_faster = {}) {
    const Measurement &theirs = bench.measure(workload(name), peer);
    for (const int32_t simd : {NEARKIN_SIMD_AVX512, NEARKIN_SIMD_AVX2, NEARKIN_SIMD_PORTABLE}) {
        Target target;
        if (times_faster && simd != NEARKIN_SIMD_PORTABLE) {
            target = Target::faster(*times_faster / (simd == NEARKIN_SIMD_AVX2 ? 2 : 1));
        }
        const Measurement &ours = bench.measure(workload(name), nearkin({.simd = simd}));
        table.line(name + ", " + simd_names.at(simd), ours, peer.name, theirs, target);
    }
}

} // namespace

void sections::lattice(Bench &bench) {
    const Comparison table(bench, "Lattice: an open cube, horizon 3.015 spacings");
    on_each_simd(bench, table, "lattice", lammps(), 10);
    on_each_simd(bench, table, "lattice", boost_families(), 40);
    table.line(workload("lattice"), nearkin(), lammps(), Target::faster(15));
    table.line(workload("lattice"), nearkin(), memset_of_result(), Target::costs_at_most(5));
}

void sections::wide(Bench &bench) {
    const Comparison table(bench, "Wide: an open cube, horizon 6.015 spacings");
    on_each_simd(bench, table, "wide", boost_families(), 25);
}

void sections::liquid(Bench &bench) {
    const Comparison table(bench, "Liquid: shuffled points in a periodic cube");
    on_each_simd(bench, table, "liquid", lammps(), 10);
    table.line(workload("liquid"), nearkin(), lammps(), Target::faster(15));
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
}

void sections::small(Bench &bench) {
    const Comparison table(bench, "Small: 1,000 points of the liquid");
    on_each_simd(bench, table, "small", vesin(), 10);
}

void sections::graded(Bench &bench) {
    const Comparison table(bench, "Graded: a mesh refined 10 to 1, with a horizon per point");
    table.line(workload("graded"), nearkin(), boost_families(), Target::faster(15));
}

void sections::trees(Bench &bench) {
    const Comparison table(bench, "Each tree on the lattice");
    for (const int32_t tree :
         {NEARKIN_ENGINE_KDTREE, NEARKIN_ENGINE_RTREE, NEARKIN_ENGINE_OCTREE}) {
        table.line(workload("lattice"), nearkin({.engine = tree}), boost_families(),
                   Target::faster(10));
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
    table.line(workload("lattice"), nearkin(), nanoflann_tree());
    table.line(workload("wide"), nearkin(), nanoflann_tree());
    table.line(workload("cloud"), nearkin(), vesin());
    table.line(workload("plummer"), nearkin(), boost_families(Order::input));
    table.line(workload("nearest"), kdtree, nanoflann_tree(Order::input));
    table.line(workload("nearest"), kdtree, kiddo(Order::input));
}
