#include "workloads/workload.hpp"

const std::vector<Workload> &all_workloads() {
    static const std::vector<Workload> all = [] {
        std::vector<Workload> joined = cloud_workloads();
        for (const Workload &each : swarm_workloads()) joined.push_back(each);
        return joined;
    }();
    return all;
}

const Workload &workload(const std::string &name) {
    for (const Workload &each : all_workloads()) {
        if (each.name == name) return each;
    }
    throw std::invalid_argument("no workload is called " + name);
}
