// A workload is a set of objects and a way of using them, which any contender can be timed on.
#pragma once

#include "contenders/contender.hpp"
#include "harness/measurement.hpp"
#include "options.hpp"

struct Workload {
    std::string name;
    std::function<Measurement(const Contender &, const Options &)> run;
};

/// Every workload that has a name, those on clouds first.
const std::vector<Workload> &all_workloads();
/// Throws if there is none of that name.
const Workload &workload(const std::string &name);

/// A step is one search of the whole cloud that `make` gives for the run's scale.
Workload cloud_workload(const std::string &name, const std::function<Cloud(double scale)> &make);

std::vector<Workload> cloud_workloads();
std::vector<Workload> swarm_workloads();
