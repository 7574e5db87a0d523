// The result of one contender on one workload. It is plain data, so that it can leave its process.
#pragma once

#include "harness/answer.hpp"

#include <array>
#include <optional>
#include <stdexcept>

/// Thrown for an engine or instruction set that this build or this CPU lacks.
struct Unavailable : std::runtime_error {
    using std::runtime_error::runtime_error;
};

enum class Status { measured, skipped, unavailable, failed };

struct Measurement {
    Status status = Status::measured;
    double cold = 0; ///< seconds for the first step
    double warm = 0; ///< seconds a step in the best round
    int64_t objects = 0;
    int64_t peak_bytes = 0;  ///< growth of the resident set, for clouds
    int64_t allocations = 0; ///< over all timed rounds
    int64_t steps = 0;       ///< likewise
    /// The engine that nearkin used last. A string literal has one address in parent and child.
    const char *engine = "";
    /// By step where objects wander; a cloud has one. Contenders compare those that both reached.
    std::array<std::optional<Answer>, 256> answers{};

    static Measurement without_result(Status status) { return {.status = status}; }
    bool ok() const { return status == Status::measured; }
    int64_t entries() const { return answers[0] ? answers[0]->entries : 0; }

    void record(size_t step, const Answer &answer) {
        if (step < answers.size()) answers[step] = answer;
    }
};
