#include "harness/memory.hpp"

#include <cerrno>
#include <fstream>
#include <malloc.h>
#include <stdexcept>
#include <string>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace {

thread_local int64_t allocation_count = 0;

int64_t status_bytes(const std::string &field) {
    std::ifstream status("/proc/self/status");
    for (std::string line; std::getline(status, line);) {
        if (line.starts_with(field)) return 1024 * std::stoll(line.substr(field.size()));
    }
    throw std::runtime_error("/proc/self/status has no " + field);
}

} // namespace

int64_t allocations() { return allocation_count; }

PeakMemory::PeakMemory() {
    // Free memory that is still resident would be reused unseen.
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5"; // resets the high-water mark
    baseline_ = status_bytes("VmRSS:");
}

int64_t PeakMemory::bytes() const { return status_bytes("VmHWM:") - baseline_; }

// The program's definitions take the place of libc's in every shared library. They count, and
// pass the call on.
extern "C" {

void *__libc_malloc(size_t);
void *__libc_calloc(size_t, size_t);
void *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t);

void *malloc(size_t bytes) noexcept {
    ++allocation_count;
    return __libc_malloc(bytes);
}

void *calloc(size_t count, size_t bytes) noexcept {
    ++allocation_count;
    return __libc_calloc(count, bytes);
}

void *realloc(void *old, size_t bytes) noexcept {
    ++allocation_count;
    return __libc_realloc(old, bytes);
}

int posix_memalign(void **result, size_t alignment, size_t bytes) noexcept {
    ++allocation_count;
    void *const memory = __libc_memalign(alignment, bytes);
    if (memory == nullptr) return ENOMEM;
    *result = memory;
    return 0;
}

void *mmap(void *at, size_t bytes, int protection, int flags, int file, off_t offset) noexcept {
    ++allocation_count;
    const long address = syscall(SYS_mmap, at, bytes, protection, flags, file, offset);
    return reinterpret_cast<void *>(address);
}

} // extern "C"
