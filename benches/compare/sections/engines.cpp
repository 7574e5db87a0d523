// The engines side by side.
#include "contenders/library.hpp"
#include "harness/comparison.hpp"
#include "sections/sections.hpp"

#include <limits>
#include <unistd.h>

namespace {

/// BRUTE runs only if the objects are few.
Measurement measure_engine(Bench &bench, const Workload &work, const Setup &setup,
                           bool few_objects) {
    if (setup.engine == NEARKIN_ENGINE_BRUTE && !few_objects) {
        return Measurement::without_result(Status::skipped);
    }
    return bench.measure(work, nearkin(setup));
}

std::vector<Table::Column> with_engines(std::vector<Table::Column> columns,
                                        std::span<const int32_t> engines) {
    for (const int32_t engine : engines) columns.push_back({engine_names.at(engine), 8});
    return columns;
}

bool list_fits(int64_t entries) {
    const double memory = 1.0 * sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
    return entries * sizeof(int32_t) <= memory / 2;
}

/// The engines search without the lattice shortcut, which has the last column.
void paper_table(Bench &bench, std::initializer_list<int> full_sides) {
    constexpr int32_t engines[] = {NEARKIN_ENGINE_BRUTE, NEARKIN_ENGINE_GRID, NEARKIN_ENGINE_KDTREE,
                                   NEARKIN_ENGINE_RTREE};
    auto columns =
        with_engines({{"Horizon", 7}, {"Points", 9}, {"Entries", 13}, {"Stored", -15}}, engines);
    columns.push_back({"Shortcut", 8});
    const Table table("The four methods of the family-search paper, and the lattice shortcut",
                      columns);

    for (const int spacings : {3, 6}) {
        for (const int full_side : full_sides) {
            const int side = std::lround(full_side * std::cbrt(bench.options().scale));
            const double horizon = spacings + 0.015;
            const int64_t points = side * side * side, entries = lattice_entries(side, horizon);
            const bool count_only = !list_fits(entries);
            const std::string name = "cube " + grouped(side) + " horizon " + grouped(spacings);
            const Workload cube = cloud_workload(name, [&](double) {
                Cloud lattice = make_lattice(side, horizon);
                lattice.count_only = count_only;
                return lattice;
            });
            const auto cell = [&](int32_t engine, uint32_t order, Shortcut shortcut) {
                const Setup setup{.engine = engine, .flags = order, .shortcut = shortcut};
                return warm_time(measure_engine(bench, cube, setup, points <= 1'000'000));
            };

            for (const uint32_t order : both_orders) {
                if (count_only && order != 0) continue;
                std::vector<std::string> cells{grouped(spacings) + ".015", grouped(points),
                                               grouped(entries),
                                               count_only ? "counts" : "list" + flag_suffix(order)};
                for (const int32_t engine : engines) {
                    cells.push_back(cell(engine, order, Shortcut::avoided));
                }
                // The library looks for no lattice among fewer points.
                cells.push_back(points < 512 ? ""
                                             : cell(NEARKIN_ENGINE_GRID, order, Shortcut::required));
                table.row(cells);
            }
        }
    }
}

} // namespace

void sections::automatic(Bench &bench) {
    constexpr int32_t engines[] = {NEARKIN_ENGINE_BRUTE, NEARKIN_ENGINE_GRID, NEARKIN_ENGINE_KDTREE,
                                   NEARKIN_ENGINE_RTREE, NEARKIN_ENGINE_OCTREE};
    auto columns = with_engines({{"Work", -11}}, engines);
    columns.insert(columns.end(),
                   {{"AUTO", 8}, {"Cold", 8}, {"Chose", -8}, {"Ratio", 10}, {"Result", -6}});
    const Table table("AUTO, which is to cost at most 1.3 times the best engine", columns);

    for (const std::string name :
         {"lattice", "wide", "liquid", "cloud", "plummer", "graded", "small", "nearest",
          "slow-100k", "fast-100k", "slow-1m", "fast-1m", "single"}) {
        std::vector<std::string> cells{name};
        double best = std::numeric_limits<double>::infinity();
        for (const int32_t engine : engines) {
            const Measurement fixed =
                measure_engine(bench, workload(name), {.engine = engine}, name == "small");
            if (fixed.ok()) best = std::min(best, fixed.warm);
            cells.push_back(warm_time(fixed));
        }
        const Measurement &ours = bench.measure(workload(name), nearkin());
        cells.push_back(warm_time(ours));
        if (ours.ok() && std::isfinite(best)) {
            const double cost = ours.warm / best;
            cells.insert(cells.end(), {duration(ours.cold), ours.engine, figure(cost) + "× cost",
                                       met_or_missed(cost <= 1.3)});
        }
        cells.resize(columns.size());
        table.row(cells);
    }
}

void sections::paper(Bench &bench) { paper_table(bench, {30, 50, 70}); }

void sections::paper_large(Bench &bench) { paper_table(bench, {100, 200}); }
