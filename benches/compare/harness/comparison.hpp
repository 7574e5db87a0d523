// The usual table: nearkin's time beside another, their ratio and the target.
#pragma once

#include "harness/bench.hpp"
#include "harness/table.hpp"

struct Target {
    enum class Ratio { speed, cost };
    Ratio ratio = Ratio::speed;
    /// The least speed or the greatest cost that meets the target.
    std::optional<double> bound{};

    static Target faster(double times) { return {Ratio::speed, times}; }
    static Target costs_at_most(double times) { return {Ratio::cost, times}; }
};

/// "met" or "missed", counted for the summary.
std::string met_or_missed(bool met);
/// How many targets have been met and missed.
std::string target_summary();

class Comparison {
public:
    Comparison(Bench &bench, const std::string &title);

    /// Measures both sides, and prints their line.
    void line(const Workload &workload, const Contender &ours, const Contender &theirs,
              const Target &target = {}) const;

    void line(const std::string &work, const Measurement &ours, const std::string &against,
              const Measurement &theirs, const Target &target) const;

private:
    Bench &bench_;
    Table table_;
};
