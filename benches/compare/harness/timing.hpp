// The one rule by which every contender is timed.
#pragma once

#include "harness/measurement.hpp"

#include <chrono>
#include <functional>

template <class Work> double seconds(Work &&work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

struct Plan {
    int rounds = 5;
    /// No round begins once the rounds before it have taken this many seconds.
    double budget = 2;
    /// A round reports its mean, so work that an index puts off to every few steps still counts.
    int steps_per_round = 1;
    /// Untimed steps after the cold one, from which AUTO learns the use. They come in whole rounds,
    /// and end early after half the budget.
    int warm_up_steps = 0;
};

/// Calls `step(0)`, `step(1)` and so on, each of which returns the seconds that count, and fills in
/// the times, steps and allocations of `result`.
void time_steps(const Plan &plan, Measurement &result, const std::function<double(int)> &step);
