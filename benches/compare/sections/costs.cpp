// nearkin against itself: what threads give, and what order, size and storage cost.
#include "contenders/library.hpp"
#include "contenders/yardsticks.hpp"
#include "harness/comparison.hpp"
#include "sections/sections.hpp"

namespace {

const std::string ordered_and_shuffled[] = {"lattice", "liquid"};

Measurement per_entry(Measurement measurement) {
    if (measurement.ok()) {
        measurement.warm /= measurement.entries();
        measurement.cold /= measurement.entries();
    }
    return measurement;
}

} // namespace

void sections::threads(Bench &bench) {
    const Comparison table(bench, "Two threads, against two one-thread processes at once");
    for (const std::string &name : ordered_and_shuffled) {
        table.line(workload(name), nearkin({.threads = 2}), two_processes(nearkin()),
                   Target::faster(0.9));
    }
}

void sections::sorted(Bench &bench) {
    const Comparison table(bench, "Sorted rows without gaps, against the plain list");
    for (const std::string &name : ordered_and_shuffled) {
        table.line(workload(name), nearkin({.flags = NEARKIN_SORTED | NEARKIN_CSR}), nearkin(),
                   Target::costs_at_most(1.6));
    }
}

void sections::scaling(Bench &bench) {
    const Comparison table(bench, "Time per entry at eight times the points");
    for (const std::string &name : ordered_and_shuffled) {
        const Measurement base = per_entry(bench.measure(workload(name), nearkin()));
        const Measurement large = per_entry(bench.measure(workload(name + "-8m"), nearkin()));
        table.line(name + ", " + grouped(large.objects) + " points", large,
                   grouped(base.objects) + " points", base, Target::costs_at_most(1.3));
    }
}

void sections::memory(Bench &bench) {
    const Table table(
        "Peak memory of index and plain list, against 4.4 bytes an entry and 100 a point",
        {{"Work", -11},
         {"Points", 9},
         {"Entries", 11},
         {"Peak", 8},
         {"Target", 10},
         {"Result", -6}});
    for (const char *name : {"lattice", "wide", "liquid", "liquid-half", "cloud", "plummer"}) {
        const Measurement &ours = bench.measure(workload(name), nearkin());
        if (!ours.ok()) {
            table.row({name, "", "", warm_time(ours), "", ""});
            continue;
        }
        const double allowed = 4.4 * ours.entries() + 100.0 * ours.objects;
        table.row({name, grouped(ours.objects), grouped(ours.entries()),
                   figure(ours.peak_bytes / 1e6) + " MB", "≤ " + figure(allowed / 1e6) + " MB",
                   met_or_missed(ours.peak_bytes <= allowed)});
    }
}
