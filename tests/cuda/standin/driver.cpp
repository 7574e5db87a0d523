// The driver's calls, as cuda.h documents them, and stricter where a GPU would forgive by luck.
// Work waits in its stream until that is synchronised, so a missing wait reads garbage.

#include "machine.hpp"
#include "standin.h"

#include <cuda.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>
#include <utility>
#include <vector>

using namespace standin;

struct CUctx_st {
    int device, users, resets;
};

struct CUmod_st {
    CUcontext context;
};

struct CUstream_st {
    CUcontext context;
    std::vector<std::function<void()>> waiting;
};

namespace {

constexpr size_t MEMORY = size_t(1) << 30;
constexpr int DEVICES = 4;

struct Allocation {
    size_t bytes;
    CUcontext context;
};

struct Refusal {
    CUresult result;
};

std::mutex one_call_at_a_time;
bool is_initialised, has_faulted;
CUctx_st contexts[DEVICES];
CUstream_st default_streams[DEVICES];
// A thread's stack of contexts; the first is always null.
thread_local CUcontext stack[16];
thread_local int top;
std::map<CUdeviceptr, Allocation> allocations;
size_t bytes_in_use;
int64_t allocations_to_spare = setting("STANDIN_ALLOCATIONS", -1);
standin_counts counts;

void require(bool condition, CUresult otherwise = CUDA_ERROR_INVALID_VALUE) {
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

CUcontext context() {
    require(top > 0 && stack[top]->users > 0, CUDA_ERROR_INVALID_CONTEXT);
    return stack[top];
}

CUstream stream_of(CUstream given) {
    if (!given || given == CU_STREAM_LEGACY || given == CU_STREAM_PER_THREAD)
        return &default_streams[context()->device];
    require(given->context == context(), CUDA_ERROR_INVALID_HANDLE);
    return given;
}

// The allocation that holds an address, or ends at it.
const decltype(allocations)::value_type *holding(CUdeviceptr address) {
    auto found = allocations.upper_bound(address);
    if (found == allocations.begin()) return nullptr;
    --found;
    return address - found->first <= found->second.bytes ? &*found : nullptr;
}

char *on_device(CUdeviceptr address, size_t bytes) {
    const auto *found = holding(address);
    require(found && found->second.context == context() &&
            bytes <= found->first + found->second.bytes - address);
    return on_host<char>(address);
}

void require_host(const void *address) { require(address && !(uint64_t(address) & DEVICE_BIT)); }

bool spares_an_allocation() {
    return allocations_to_spare < 0 || (allocations_to_spare > 0 && allocations_to_spare--);
}

void require_device(int ordinal) {
    require(ordinal >= 0 && ordinal < setting("STANDIN_DEVICES", 2), CUDA_ERROR_INVALID_DEVICE);
}

} // namespace

standin_counts standin_count() {
    const std::lock_guard lock(one_call_at_a_time);
    return counts;
}

void standin_fail_allocations(int64_t spared) {
    const std::lock_guard lock(one_call_at_a_time);
    allocations_to_spare = spared;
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

CUresult cuDeviceTotalMem(size_t *bytes, CUdevice device) {
    return call([&] { require_device(device), *bytes = MEMORY; });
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

CUresult cuModuleLoadDataEx(CUmodule *module, const void *image, unsigned, CUjit_option *,
                            void **) {
    return call([&] {
        const uint32_t fatbin = 0xba55ed50;
        require(std::memcmp(image, &fatbin, sizeof fatbin) == 0, CUDA_ERROR_INVALID_IMAGE);
        require(spares_an_allocation(), CUDA_ERROR_OUT_OF_MEMORY);
        *module = new CUmod_st{context()}, counts.held++;
    });
}

CUresult cuModuleUnload(CUmodule module) {
    return call([&] {
        require(module->context == context(), CUDA_ERROR_INVALID_CONTEXT);
        delete module, counts.held--;
    });
}

CUresult cuModuleGetFunction(CUfunction *function, CUmodule module, const char *name) {
    return call([&] {
        require(module->context == context(), CUDA_ERROR_INVALID_CONTEXT);
        *function = reinterpret_cast<CUfunction>(const_cast<Kernel *>(find_kernel(name)));
        require(*function, CUDA_ERROR_NOT_FOUND);
    });
}

CUresult cuMemAlloc(CUdeviceptr *address, size_t bytes) {
    return call([&] {
        const CUcontext owner = context();
        void *start = nullptr;
        require(bytes > 0);
        require(spares_an_allocation() && bytes <= MEMORY - bytes_in_use &&
                    posix_memalign(&start, 256, bytes) == 0,
                CUDA_ERROR_OUT_OF_MEMORY);
        std::memset(start, GARBAGE, bytes);
        *address = CUdeviceptr(start) | DEVICE_BIT;
        allocations[*address] = {bytes, owner};
        bytes_in_use += bytes, counts.allocations++, counts.held++;
    });
}

// It only *may* wait for the work that uses the memory, so here it does not.
CUresult cuMemFree(CUdeviceptr address) {
    return call([&] {
        require(allocations.contains(address));
        const size_t bytes = allocations[address].bytes;
        std::free(std::memset(on_device(address, bytes), GARBAGE, bytes));
        allocations.erase(address), bytes_in_use -= bytes, counts.held--;
    });
}

CUresult cuMemcpyHtoDAsync(CUdeviceptr to, const void *from, size_t bytes, CUstream stream) {
    return call([&] {
        require_host(from), on_device(to, bytes);
        stream_of(stream)->waiting.push_back(
            [=] { std::memcpy(on_device(to, bytes), from, bytes); });
        counts.bytes_in += int64_t(bytes);
    });
}

CUresult cuMemcpyDtoHAsync(void *to, CUdeviceptr from, size_t bytes, CUstream stream) {
    return call([&] {
        require_host(to), on_device(from, bytes);
        stream_of(stream)->waiting.push_back(
            [=] { std::memcpy(to, on_device(from, bytes), bytes); });
        counts.bytes_out += int64_t(bytes);
    });
}

CUresult cuMemcpyHtoD(CUdeviceptr to, const void *from, size_t bytes) {
    const CUresult result = cuMemcpyHtoDAsync(to, from, bytes, nullptr);
    return result == CUDA_SUCCESS ? cuStreamSynchronize(nullptr) : result;
}

CUresult cuMemcpyDtoH(void *to, CUdeviceptr from, size_t bytes) {
    const CUresult result = cuMemcpyDtoHAsync(to, from, bytes, nullptr);
    return result == CUDA_SUCCESS ? cuStreamSynchronize(nullptr) : result;
}

CUresult cuMemcpyDtoDAsync(CUdeviceptr to, CUdeviceptr from, size_t bytes, CUstream stream) {
    return call([&] {
        on_device(to, bytes), on_device(from, bytes);
        stream_of(stream)->waiting.push_back(
            [=] { std::memcpy(on_device(to, bytes), on_device(from, bytes), bytes); });
    });
}

CUresult cuMemsetD8Async(CUdeviceptr to, unsigned char value, size_t bytes, CUstream stream) {
    return call([&] {
        on_device(to, bytes);
        stream_of(stream)->waiting.push_back(
            [=] { std::memset(on_device(to, bytes), value, bytes); });
    });
}

// A pointer that the driver does not know gets zeros, and no error.
CUresult cuPointerGetAttributes(unsigned count, CUpointer_attribute *which, void **values,
                                CUdeviceptr address) {
    return call([&] {
        const auto *found = holding(address);
        if (found && address == found->first + found->second.bytes) found = nullptr;
        for (unsigned k = 0; k < count; k++) {
            auto *const value = static_cast<unsigned *>(values[k]);
            switch (which[k]) {
            case CU_POINTER_ATTRIBUTE_MEMORY_TYPE: *value = found ? CU_MEMORYTYPE_DEVICE : 0; break;
            case CU_POINTER_ATTRIBUTE_DEVICE_ORDINAL:
                *value = found ? unsigned(found->second.context->device) : 0;
                break;
            case CU_POINTER_ATTRIBUTE_IS_MANAGED: *value = 0; break;
            default: require(false);
            }
        }
    });
}

CUresult cuStreamCreate(CUstream *stream, unsigned) {
    return call([&] { *stream = new CUstream_st{context(), {}}, counts.held++; });
}

CUresult cuStreamDestroy(CUstream stream) {
    return call([&] { delete stream, counts.held--; });
}

CUresult cuStreamSynchronize(CUstream stream) {
    return call([&] {
        for (const auto &task : std::exchange(stream_of(stream)->waiting, {})) task();
    });
}

CUresult cuLaunchKernel(CUfunction function, unsigned gx, unsigned gy, unsigned gz, unsigned bx,
                        unsigned by, unsigned bz, unsigned shared, CUstream stream,
                        void **arguments, void **extra) {
    return call([&] {
        // The limits of every GPU since 2012; then what the stand-in does not emulate.
        require(gx >= 1 && gx <= INT32_MAX && bx >= 1 && bx <= 1024);
        require(gy == 1 && gz == 1 && by == 1 && bz == 1 && bx % 32 == 0 && shared == 0 && !extra);
        const Kernel &kernel = *reinterpret_cast<const Kernel *>(function);
        // A copy shows each of the argument's pointers: now, and again when its turn comes.
        const auto checked = [](const auto &copy) {
            struct Checking {
                Checking() {
                    pointer_check = [](uint64_t address) { on_device(address, 0); };
                }
                ~Checking() { pointer_check = nullptr; }
            } checking;
            return copy();
        };
        const auto body = checked([&] { return kernel.bind(arguments[0]); });
        stream_of(stream)->waiting.push_back([=, &kernel] {
            const Work done = run_grid(gx, bx, checked([&] { return body; }));
            if (kernel.name.starts_with("search"))
                counts.blocks = gx, counts.work = done.total, counts.most_work = done.most;
        });
        counts.launches++;
    });
}
