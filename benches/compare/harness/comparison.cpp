#include "harness/comparison.hpp"

#include <sstream>

namespace {

int targets_met = 0, targets_missed = 0;

std::string describe(const Target &target) {
    if (!target.bound) return "";
    std::ostringstream text;
    text << (target.ratio == Target::Ratio::speed ? "≥ " : "≤ ") << *target.bound;
    return text.str();
}

} // namespace

std::string met_or_missed(bool met) {
    ++(met ? targets_met : targets_missed);
    return met ? "met" : "missed";
}

std::string target_summary() {
    return "Targets: " + std::to_string(targets_met) + " met, " + std::to_string(targets_missed) +
           " missed.";
}

Comparison::Comparison(Bench &bench, const std::string &title)
    : bench_(bench), table_(title, {{"Work", -40},
                                    {"nearkin", 8},
                                    {"Cold", 8},
                                    {"Against", -26},
                                    {"Time", 8},
                                    {"Ratio", 13},
                                    {"Target", 6},
                                    {"Result", -6}}) {}

void Comparison::line(const Workload &workload, const Contender &ours, const Contender &theirs,
                      const Target &target) const {
    // The peer goes first, so that a disagreement falls on nearkin's side.
    const Measurement &other = bench_.measure(workload, theirs);
    line(workload.name + ", " + ours.name, bench_.measure(workload, ours), theirs.name, other,
         target);
}

void Comparison::line(const std::string &work, const Measurement &ours, const std::string &against,
                      const Measurement &theirs, const Target &target) const {
    std::string ratio, result;
    if (ours.ok() && theirs.ok()) {
        const bool speed = target.ratio == Target::Ratio::speed;
        const double value = speed ? theirs.warm / ours.warm : ours.warm / theirs.warm;
        ratio = figure(value) + (speed ? "× speed" : "× cost");
        if (target.bound) result = met_or_missed(speed ? value >= target.bound : value <= target.bound);
    }
    table_.row({work, warm_time(ours), ours.ok() ? duration(ours.cold) : "", against,
                warm_time(theirs), ratio, describe(target), result});
}
