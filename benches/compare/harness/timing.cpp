#include "harness/timing.hpp"

#include "harness/memory.hpp"

#include <algorithm>
#include <limits>

namespace {
/// A round of slow steps ends early, after this many seconds.
constexpr double round_limit = 0.5;
} // namespace

void time_steps(const Plan &plan, Measurement &result, const std::function<double(int)> &step) {
    int next = 0;
    double spent = 0;
    const auto round = [&] {
        const int first = next;
        double total = 0;
        while (next - first < plan.steps_per_round && total < round_limit) total += step(next++);
        spent += total;
        return total / (next - first);
    };

    result.cold = step(next++);
    while (next <= plan.warm_up_steps && spent < plan.budget / 2) round();

    spent = 0;
    const int first_timed = next;
    const int64_t allocations_before = allocations();
    result.warm = std::numeric_limits<double>::infinity();
    for (int done = 0; done < plan.rounds && spent < plan.budget; ++done) {
        result.warm = std::min(result.warm, round());
    }
    result.allocations = allocations() - allocations_before;
    result.steps = next - first_timed;
}
