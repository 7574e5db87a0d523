// The emulated GPU: what kernels, the scheduler and the driver's calls know of each other.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string_view>

namespace standin {

// A device's address is the host's with this bit set, so the host crashes if it reads one.
constexpr uint64_t DEVICE_BIT = uint64_t(1) << 62;

// What new memory holds.
constexpr char GARBAGE = 0x5b;

template <class T> T *on_host(uint64_t address) {
    return reinterpret_cast<T *>(address & ~DEVICE_BIT);
}

// What a GPU would answer with an error, a hang or nonsense.
struct Fault : std::runtime_error {
    using runtime_error::runtime_error;
};

int64_t setting(const char *name, int64_t usual);

// While set, each copy of a kernel's pointer is passed to it.
extern thread_local void (*pointer_check)(uint64_t address);

struct Kernel {
    std::string_view name;
    // Copies the argument, as a launch does, and returns what each thread runs.
    std::function<void()> (*bind)(const void *argument);
};

const Kernel *find_kernel(std::string_view name);

struct Work {
    int64_t total, most;
};

// Runs a grid to its end.
Work run_grid(uint32_t blocks, uint32_t threads, const std::function<void()> &body);

// The rest is for the thread that is running.

struct Index {
    uint32_t x;
};

struct Place {
    Index thread, block, grid;
};

extern Place place;
extern int64_t work;

// Waits for the whole warp, and returns each lane's value.
enum class Meeting { Ballot, Shuffle, Barrier };
const uint64_t *meet_warp(Meeting meeting, uint64_t value);
void meet_block();
// Lets others run.
void yield();
void *shared_memory(size_t bytes);

} // namespace standin
