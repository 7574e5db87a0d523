// One run of the benchmark: it measures each contender on each workload once, and checks answers.
#pragma once

#include "options.hpp"
#include "workloads/workload.hpp"

#include <map>

class Bench {
public:
    explicit Bench(const Options &options) : options_(options) {}

    const Options &options() const { return options_; }

    /// Fails a measurement whose answers differ from any earlier one's on the same workload.
    const Measurement &measure(const Workload &workload, const Contender &contender);

    int failures() const { return failures_; }

private:
    Options options_;
    /// By the workload's name, then the contender's.
    std::map<std::string, std::map<std::string, Measurement>> measured_;
    int failures_ = 0;
};
