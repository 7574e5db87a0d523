// The driver's calls, as cuda.h documents them, and stricter where a GPU would forgive by luck.
// Work waits in its stream until that is synchronised, so a missing wait reads garbage.
#pragma once

#include "machine.hpp"
#include "standin.h"

#include <cuda.h>

#include <cstdio>
#include <mutex>
#include <vector>

struct CUctx_st {
    int device, users, resets;
};

struct CUstream_st {
    CUcontext context;
    std::vector<std::function<void()>> waiting;
};

namespace standin {

constexpr int DEVICES = 4;

struct Refusal {
    CUresult result;
};

inline std::mutex one_call_at_a_time;
inline bool is_initialised, has_faulted;
inline standin_counts counts;

inline void require(bool condition, CUresult otherwise = CUDA_ERROR_INVALID_VALUE) {
    if (!condition) throw Refusal{otherwise};
}

template <class F> CUresult call(F body) {
    const std::lock_guard lock(one_call_at_a_time);
    try {
        require(is_initialised, CUDA_ERROR_NOT_INITIALIZED);
        // As on a GPU, nothing works after a kernel has failed.
        require(!has_faulted, CUDA_ERROR_LAUNCH_FAILED);
        body();
        return CUDA_SUCCESS;
    } catch (const Refusal &refusal) {
        return refusal.result;
    } catch (const Fault &fault) {
        std::fprintf(stderr, "stand-in: %s\n", fault.what());
        has_faulted = true;
        return CUDA_ERROR_LAUNCH_FAILED;
    }
}

void require_device(int ordinal);
// The calling thread's.
CUcontext context();
CUstream stream_of(CUstream given);
// Where the host finds these bytes, which must lie in one allocation of the current context.
char *on_device(CUdeviceptr address, size_t bytes);
bool spares_an_allocation();

} // namespace standin
