// Whether time and memory grow with the input and the output alone.
#include "contenders/library.hpp"
#include "harness/comparison.hpp"
#include "sections/sections.hpp"
#include "workloads/awkward.hpp"

#include <sys/resource.h>

namespace {

/// A quadratic method grows by 10. A logarithm and leaving the cache account for about 2.
constexpr double time_target = 3, memory_target = 1.5;

/// A measurement that takes longer fails, so that a quadratic one does not hold up the rest.
constexpr rlimit cpu_seconds{40, 40};

constexpr int32_t engines[] = {NEARKIN_ENGINE_AUTO, NEARKIN_ENGINE_GRID, NEARKIN_ENGINE_KDTREE,
                               NEARKIN_ENGINE_RTREE, NEARKIN_ENGINE_OCTREE};

const Measurement &measure(Bench &bench, const std::string &title, const Arrangement &arrangement,
                           Use use, int64_t count, int32_t engine) {
    const auto run = [&](const Contender &, const Options &) {
        setrlimit(RLIMIT_CPU, &cpu_seconds);
        return measure_use(arrangement.make(count), use, engine);
    };
    const std::string name = title + ", " + arrangement.name + ", " + grouped(count);
    return bench.measure({name, run}, nearkin({.engine = engine}));
}

void growth_table(Bench &bench, const std::string &title, Use use, int64_t usual) {
    const int64_t count = std::max(1000.0, usual * bench.options().scale);
    std::vector<Table::Column> columns{{"Objects", -16}};
    for (const int32_t engine : engines) columns.push_back({engine_names.at(engine), 19});
    columns.push_back({"Result", -6});
    const Table table(title + " of " + grouped(10 * count) +
                          " objects: CPU time; then time and memory " +
                          "for each object and entry, against " + grouped(count) + " (at most " +
                          figure(time_target) + " and " + figure(memory_target) + ")",
                      columns);

    for (const Arrangement &arrangement : arrangements()) {
        const Awkward sample = arrangement.make(1000);
        if (use == Use::families ? sample.is_one_heap : !sample.horizons.empty()) continue;
        std::vector<std::string> cells{arrangement.name};
        bool met = true;
        for (const int32_t engine : engines) {
            const Measurement &base = measure(bench, title, arrangement, use, count, engine);
            const Measurement &large = measure(bench, title, arrangement, use, 10 * count, engine);
            if (!base.ok() || !large.ok()) {
                cells.push_back(warm_time(base.ok() ? large : base));
                met = false;
                continue;
            }
            const double work =
                1.0 * (large.objects + large.entries()) / (base.objects + base.entries());
            const double time = large.cold / base.cold / work;
            const double memory = 1.0 * large.peak_bytes / base.peak_bytes / work;
            cells.push_back(duration(large.cold) + "; " + figure(time) + ", " + figure(memory));
            met &= time <= time_target && memory <= memory_target;
        }
        cells.push_back(met_or_missed(met));
        table.row(cells);
    }
}

} // namespace

void sections::growth(Bench &bench) {
    growth_table(bench, "Families", Use::families, 100'000);
    growth_table(bench, "Queries", Use::queries, 100'000);
    growth_table(bench, "Changes", Use::changes, 100'000);
}

void sections::growth_large(Bench &bench) {
    growth_table(bench, "Families", Use::families, 1'000'000);
}
