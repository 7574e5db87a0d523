// Child processes. Each measurement gets its own, so none inherits another's heap or threads.
#pragma once

#include "harness/measurement.hpp"

#include <functional>
#include <string>
#include <sys/types.h>

/// A forked process that runs `work`. It ends with this object, or with its parent.
class Child {
public:
    explicit Child(const std::function<void()> &work);
    Child(const Child &) = delete;
    Child &operator=(const Child &) = delete;
    ~Child();

    /// Waits for the end, and tells whether `work` returned.
    bool succeeded();

private:
    pid_t pid_;
};

/// Runs `job` in a child. An exception or a crash is reported under `label` and becomes a status.
Measurement in_fresh_process(const std::string &label, const std::function<Measurement()> &job);
