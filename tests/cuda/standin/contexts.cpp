// The driver itself, its devices and their contexts.

#include "driver.hpp"

#include <algorithm>

using namespace standin;

namespace {

CUctx_st contexts[DEVICES];
// A thread's stack of contexts; the first is always null.
thread_local CUcontext stack[16];
thread_local int top;

} // namespace

void standin::require_device(int ordinal) {
    require(ordinal >= 0 && ordinal < setting("STANDIN_DEVICES", 2), CUDA_ERROR_INVALID_DEVICE);
}

CUcontext standin::context() {
    require(top > 0 && stack[top]->users > 0, CUDA_ERROR_INVALID_CONTEXT);
    return stack[top];
}

standin_counts standin_count() {
    const std::lock_guard lock(one_call_at_a_time);
    return counts;
}

CUresult cuInit(unsigned flags) {
    const std::lock_guard lock(one_call_at_a_time);
    if (flags != 0) return CUDA_ERROR_INVALID_VALUE;
    if (const auto failure = CUresult(setting("STANDIN_INIT_ERROR", 0))) return failure;
    is_initialised = setting("STANDIN_DEVICES", 2) > 0;
    return is_initialised ? CUDA_SUCCESS : CUDA_ERROR_NO_DEVICE;
}

CUresult cuGetErrorName(CUresult error, const char **name) {
#define NAME(code)                                                                                 \
    case code: return *name = #code, CUDA_SUCCESS
    switch (error) {
        NAME(CUDA_ERROR_INVALID_VALUE);
        NAME(CUDA_ERROR_INVALID_CONTEXT);
        NAME(CUDA_ERROR_INVALID_HANDLE);
        NAME(CUDA_ERROR_LAUNCH_FAILED);
        NAME(CUDA_ERROR_OUT_OF_MEMORY);
        NAME(CUDA_ERROR_SYSTEM_DRIVER_MISMATCH);
    default: return *name = nullptr, CUDA_ERROR_INVALID_VALUE;
    }
}

CUresult cuDeviceGetCount(int *count) {
    return call([&] { *count = int(std::min<int64_t>(setting("STANDIN_DEVICES", 2), DEVICES)); });
}

CUresult cuDeviceGet(CUdevice *device, int ordinal) {
    return call([&] { require_device(*device = ordinal); });
}

CUresult cuDeviceGetAttribute(int *value, CUdevice_attribute which, CUdevice device) {
    return call([&] {
        require_device(device);
        require(which == CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT);
        *value = int(setting("STANDIN_MULTIPROCESSORS", 1));
    });
}

CUresult cuDevicePrimaryCtxRetain(CUcontext *retained, CUdevice device) {
    return call([&] {
        require_device(device);
        *retained = &contexts[device];
        contexts[device].device = device, contexts[device].users++, counts.held++;
    });
}

CUresult cuDevicePrimaryCtxRelease(CUdevice device) {
    return call([&] {
        require(contexts[device].users > 0, CUDA_ERROR_INVALID_CONTEXT);
        contexts[device].users--, counts.held--;
    });
}

// The allocations stay, as if the host had since been given their addresses.
CUresult cuDevicePrimaryCtxReset(CUdevice device) {
    return call([&] { require_device(device), contexts[device].resets++; });
}

CUresult cuCtxGetId(CUcontext of, unsigned long long *id) {
    return call([&] {
        require(of && of->users > 0, CUDA_ERROR_INVALID_CONTEXT);
        *id = unsigned(of->resets * DEVICES + of->device);
    });
}

CUresult cuCtxGetCurrent(CUcontext *found) {
    return call([&] { *found = stack[top]; });
}

CUresult cuCtxSetCurrent(CUcontext wanted) {
    return call([&] {
        top = std::max(top - 1, 0);
        if (wanted) stack[++top] = wanted;
    });
}

CUresult cuCtxPushCurrent(CUcontext wanted) {
    return call([&] { require(wanted && top < 15), stack[++top] = wanted; });
}

CUresult cuCtxPopCurrent(CUcontext *popped) {
    return call([&] { require(top > 0, CUDA_ERROR_INVALID_CONTEXT), *popped = stack[top--]; });
}
