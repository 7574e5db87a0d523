// Whole LAMMPS simulations, with the plugin and without it.
#include "contenders/simulation.hpp"
#include "harness/comparison.hpp"
#include "harness/process.hpp"
#include "sections/sections.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <sys/mman.h>

namespace {

struct Case {
    const char *input;
    int cells;
    /// The steps that one side takes before the other has its turn.
    int turn;
    /// The least speed-up of `Neigh`, or 0 where there is no target.
    double target;
};

constexpr Case cases[] = {
    {"melt", 20, 10, 3}, {"melt", 40, 10, 3}, {"grains", 3, 30, 1.5}, {"mixture", 20, 10, 0}};

struct Outcome {
    int64_t atoms;
    Simulation::Times stock, ours;
};

/// The two take turns, so that the machine's slow spells fall on both.
Outcome race(const Case &each, const Options &options) {
    const int cells = std::max(2, int(std::lround(each.cells * std::cbrt(options.scale))));
    Simulation stock("", each.input, cells);
    Simulation ours("plugin load build/lammps/nearkin_lammps.so\nnearkin on", each.input, cells);
    // The lattice must be gone, or the pair style's branches are too easy to guess.
    stock.advance(10 * each.turn);
    ours.advance(10 * each.turn);
    Outcome outcome{stock.atoms(), {}, {}};
    for (int turn = 0; turn < 2 * options.rounds; ++turn) {
        outcome.stock += stock.advance(each.turn);
        outcome.ours += ours.advance(each.turn);
        if (stock.pairs() != ours.pairs() || outcome.stock.builds != outcome.ours.builds) {
            throw std::runtime_error("the plugin's lists differ from LAMMPS's");
        }
    }
    return outcome;
}

Outcome race_in_fresh_process(const Case &each, const Options &options) {
    void *const page =
        mmap(nullptr, sizeof(Outcome), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (page == MAP_FAILED) throw std::bad_alloc();
    const std::shared_ptr<Outcome> shared(new (page) Outcome{},
                                          [](Outcome *at) { munmap(at, sizeof *at); });
    if (!Child([&] { *shared = race(each, options); }).succeeded()) {
        throw std::runtime_error(std::string("FAILED: LAMMPS on ") + each.input);
    }
    return *shared;
}

} // namespace

void sections::plugin(Bench &bench) {
    const Table table("LAMMPS on one rank, with the plugin and without", {{"Work", -36},
                                                                          {"Timer", -9},
                                                                          {"Plugin", 8},
                                                                          {"Stock", 8},
                                                                          {"Ratio", 12},
                                                                          {"Target", 6},
                                                                          {"Result", -6}});
    for (const Case &each : cases) {
        const auto [atoms, stock, ours] = race_in_fresh_process(each, bench.options());
        const auto line = [&](const std::string &work, const char *timer, double our_time,
                              double its_time, double target) {
            const double speed = its_time / our_time;
            table.row({work, timer, duration(our_time), duration(its_time),
                       figure(speed) + "× speed", target > 0 ? "≥ " + figure(target) : "",
                       target > 0 ? met_or_missed(speed >= target) : ""});
        };
        line(each.input + (", " + grouped(atoms)) + " atoms, " + grouped(stock.builds) + " builds",
             "Neigh", ours.neigh, stock.neigh, each.target);
        line("", "Pair", ours.pair, stock.pair, each.target > 0 ? 1 : 0);
        line("", "Whole run", ours.whole, stock.whole, 0);
    }
}
