#include "harness/bench.hpp"

#include "harness/process.hpp"

#include <cinttypes>
#include <cstdio>

namespace {

/// Tells whether the two agree, and prints the first difference if not.
bool agree(const std::string &label, const Measurement &ours, const std::string &other,
           const Measurement &theirs) {
    for (size_t step = 0; step < ours.answers.size(); ++step) {
        const auto &a = ours.answers[step], &b = theirs.answers[step];
        if (!a || !b || *a == *b) continue;
        std::fprintf(stderr,
                     "FAILED: %s, answer %zu: %" PRId64 " entries with checksum %016" PRIx64
                     ", but %s found %" PRId64 " with %016" PRIx64 "\n",
                     label.c_str(), step, a->entries, a->checksum, other.c_str(), b->entries,
                     b->checksum);
        return false;
    }
    return true;
}

} // namespace

const Measurement &Bench::measure(const Workload &workload, const Contender &contender) {
    auto &earlier = measured_[workload.name];
    if (earlier.contains(contender.name)) return earlier.at(contender.name);
    if (contender.is_peer && options_.alone) {
        return earlier[contender.name] = Measurement::without_result(Status::skipped);
    }

    const std::string label = workload.name + ", " + contender.name;
    Measurement result = in_fresh_process(label, [&] { return workload.run(contender, options_); });
    for (const auto &[other, theirs] : earlier) {
        if (result.ok() && theirs.ok() && !agree(label, result, other, theirs)) {
            result.status = Status::failed;
        }
    }
    if (result.status == Status::failed) ++failures_;
    return earlier[contender.name] = result;
}
