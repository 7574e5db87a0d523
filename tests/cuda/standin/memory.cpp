// Allocations, and copies between them and the host.

#include "driver.hpp"

#include <cstdlib>
#include <cstring>
#include <map>

using namespace standin;

namespace {

constexpr size_t MEMORY = size_t(1) << 30;

struct Allocation {
    size_t bytes;
    CUcontext context;
};

std::map<CUdeviceptr, Allocation> allocations;
size_t bytes_in_use;
int64_t allocations_to_spare = setting("STANDIN_ALLOCATIONS", -1);

// The allocation that holds an address, or ends at it.
const decltype(allocations)::value_type *holding(CUdeviceptr address) {
    auto found = allocations.upper_bound(address);
    if (found == allocations.begin()) return nullptr;
    --found;
    return address - found->first <= found->second.bytes ? &*found : nullptr;
}

void require_host(const void *address) { require(address && !(uint64_t(address) & DEVICE_BIT)); }

} // namespace

char *standin::on_device(CUdeviceptr address, size_t bytes) {
    const auto *found = holding(address);
    require(found && found->second.context == context() &&
            bytes <= found->first + found->second.bytes - address);
    return on_host<char>(address);
}

bool standin::spares_an_allocation() {
    return allocations_to_spare < 0 || (allocations_to_spare > 0 && allocations_to_spare--);
}

void standin_fail_allocations(int64_t spared) {
    const std::lock_guard lock(one_call_at_a_time);
    allocations_to_spare = spared;
}

CUresult cuDeviceTotalMem(size_t *bytes, CUdevice device) {
    return call([&] { require_device(device), *bytes = MEMORY; });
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
