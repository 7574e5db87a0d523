// What this process has asked of the allocator and the kernel. Linux with glibc only.
#pragma once

#include <cstdint>

/// This thread's calls so far to malloc, mmap and their relatives, from any library.
int64_t allocations();

/// The most that the resident set has grown since construction.
class PeakMemory {
public:
    PeakMemory();
    int64_t bytes() const;

private:
    int64_t baseline_;
};
