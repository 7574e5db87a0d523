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
        for (const uint32_t order : both_orders) {
            Contender processes = two_processes(nearkin({.flags = order}));
            processes.name += flag_suffix(order);
            table.line(workload(name), nearkin({.threads = 2, .flags = order}), processes,
                       Target::faster(0.9));
        }
    }
}

void sections::sorted(Bench &bench) {
    const Comparison table(bench, "Sorted rows, against the default list and the quickest");
    const Contender ours = nearkin({.flags = NEARKIN_SORTED});
    for (const std::string &name : ordered_and_shuffled) {
        table.line(workload(name), ours, nearkin(), {Target::Ratio::cost});
        table.line(workload(name), ours, nearkin({.flags = NEARKIN_ANY_ORDER}),
                   Target::costs_at_most(1.6));
    }
}

void sections::scaling(Bench &bench) {
    const Comparison table(bench, "Time per entry at eight times the points");
    for (const std::string &name : ordered_and_shuffled) {
        for (const uint32_t order : both_orders) {
            const Contender ours = nearkin({.flags = order});
            const Measurement base = per_entry(bench.measure(workload(name), ours));
            const Measurement large = per_entry(bench.measure(workload(name + "-8m"), ours));
            table.line(name + ", " + grouped(large.objects) + " points" + flag_suffix(order), large,
                       grouped(base.objects) + " points", base, Target::costs_at_most(1.3));
        }
    }
}

void sections::memory(Bench &bench) {
    const Table table("Peak memory of index and list, against 4.4 bytes an entry and 100 a point",
                      {{"Work", -22},
                       {"Points", 9},
                       {"Entries", 11},
                       {"Peak", 8},
                       {"Target", 10},
                       {"Result", -6}});
    for (const char *name : {"lattice", "wide", "liquid", "liquid-half", "cloud", "plummer"}) {
        for (const uint32_t order : both_orders) {
            const std::string work = name + flag_suffix(order);
            const Measurement &ours = bench.measure(workload(name), nearkin({.flags = order}));
            if (!ours.ok()) {
                table.row({work, "", "", warm_time(ours), "", ""});
                continue;
            }
            const double allowed = 4.4 * ours.entries() + 100.0 * ours.objects;
            table.row({work, grouped(ours.objects), grouped(ours.entries()),
                       figure(ours.peak_bytes / 1e6) + " MB", "≤ " + figure(allowed / 1e6) + " MB",
                       met_or_missed(ours.peak_bytes <= allowed)});
        }
    }
}
