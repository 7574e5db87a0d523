// The command line.
#pragma once

#include "harness/timing.hpp"

#include <string>
#include <vector>

struct Options {
    std::vector<std::string> sections{};
    bool help = false;
    bool alone = false;
    /// The fraction of each workload's objects.
    double scale = 1;
    int rounds = Plan{}.rounds;

    /// With --one: the workload, and how nearkin is set up for it.
    std::string one{};
    std::string engine = "auto";
    std::vector<std::string> flags{};
    int threads = 1;

    /// Throws std::invalid_argument for what it does not understand.
    static Options parse(const std::vector<std::string> &arguments);

    /// Peers are slower, so they get twice the time in which to show their best.
    Plan plan(bool is_peer, int steps_per_round) const {
        return {.rounds = rounds,
                .budget = (is_peer ? 2 : 1) * Plan{}.budget * rounds / Plan{}.rounds,
                .steps_per_round = steps_per_round,
                .warm_up_steps = is_peer ? 0 : 3};
    }
};

extern const char *const usage;
