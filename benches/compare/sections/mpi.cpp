// Two MPI ranks with one index, against two processes that never meet.
#include "harness/comparison.hpp"
#include "sections/sections.hpp"

#include <array>
#include <cmath>
#include <cstdio>
#include <stdexcept>

namespace {

struct Way {
    double seconds, entries, in_mpi;

    double throughput() const { return entries / seconds; }
};

/// The lines of contenders/mpi_ranks.c, which BENCH_MPI_RANKS starts on two ranks.
std::array<Way, 4> measure(const Options &options) {
    const char *launch = std::getenv("BENCH_MPI_RANKS");
    if (!launch) throw std::runtime_error("BENCH_MPI_RANKS is not set; run scripts/bench");
    // An even side gives each rank whole layers.
    const long side = 2 * std::max(1L, std::lround(50 * std::cbrt(options.scale)));
    const std::string command = std::string(launch) + ' ' + std::to_string(side) + ' ' +
                                std::to_string(4 * options.rounds);
    FILE *output = popen(command.c_str(), "r");
    if (!output) throw std::runtime_error("cannot run " + command);
    std::array<Way, 4> ways{};
    int numbers = 0;
    for (Way &way : ways) {
        numbers += std::fscanf(output, "%lf %lf %lf", &way.seconds, &way.entries, &way.in_mpi);
    }
    if (pclose(output) != 0 || numbers != 12) throw std::runtime_error(command + " failed");
    return ways;
}

} // namespace

void sections::mpi(Bench &bench) {
    const auto [plain, migrating, whole, half] = measure(bench.options());
    if (2 * plain.entries != whole.entries || migrating.entries != plain.entries) {
        throw std::runtime_error("the ranks' entries are not those of one index");
    }
    const Table table("Two MPI ranks on the lattice: throughput against two separate processes",
                      {{"Step", -23},
                       {"Time", 8},
                       {"Each the whole", 14},
                       {"Each a half", 11},
                       {"In MPI", 6},
                       {"Target", -15},
                       {"Result", -6}});
    const auto percent = [](double share) { return figure(100 * share) + "%"; };
    for (const Way *way : {&plain, &migrating}) {
        const double ratio = way->throughput() / whole.throughput();
        const double in_mpi = way->in_mpi / way->seconds;
        const bool has_target = way == &plain;
        table.row({has_target ? "update, search" : "update, migrate, search", duration(way->seconds),
                   percent(ratio), percent(way->throughput() / half.throughput()), percent(in_mpi),
                   has_target ? "≥ 85%; < 10%" : "",
                   has_target ? met_or_missed(ratio >= 0.85 && in_mpi < 0.1) : ""});
    }
}
