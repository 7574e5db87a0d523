// The kernels' source as C++, with CUDA's built-ins on the scheduler. Only this file is compiled
// with a sanitizer.

#include "machine.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <cstring>

#define __device__
#define __global__
#define __forceinline__ inline
#define __launch_bounds__(threads, blocks)
#define threadIdx standin::place.thread
#define blockIdx standin::place.block
#define gridDim standin::place.grid

// All threads share the counter, which the thread sanitizer would take for a race.
#ifdef __SANITIZE_THREAD__
inline void count_work() {}
#else
inline void count_work() { standin::work++; }
#endif

template <class T> class Global {
public:
    Global(const Global &other) : address(other.address) {
        if (address && standin::pointer_check) standin::pointer_check(address);
    }
    explicit operator bool() const { return address; }
    operator T *() const { return count_work(), standin::on_host<T>(address); }
    T *operator->() const { return *this; }

private:
    uint64_t address;
};

template <class T> T &shared() {
    static_assert(sizeof(T) <= 48 * 1024, "more static shared memory than every GPU has");
    return *static_cast<T *>(standin::shared_memory(sizeof(T)));
}

inline void __syncthreads() { standin::meet_block(); }
inline void __syncwarp() { standin::meet_warp(standin::Meeting::Barrier, 0); }

// The kernels pass only the full mask, and the scheduler insists that all lanes come.
inline unsigned __ballot_sync(unsigned, bool vote) {
    return unsigned(*standin::meet_warp(standin::Meeting::Ballot, vote));
}

template <class T> T __shfl_sync(unsigned, T value, unsigned source) {
    uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof value);
    bits = standin::meet_warp(standin::Meeting::Shuffle, bits)[source % 32];
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

// As on a GPU, an atomic orders no other access.
template <class T, class F> T atomically(T *address, F change) {
    standin::yield();
    std::atomic_ref<T> number(*address);
    T old = number.load(std::memory_order_relaxed);
    number.store(change(old), std::memory_order_relaxed);
    return old;
}

#define ATOMIC(name, result)                                                                       \
    template <class T> T name(T *address, std::type_identity_t<T> value) {                         \
        return atomically(address, [&](T old) { return result; });                                 \
    }
ATOMIC(atomicAdd, old + value)
ATOMIC(atomicSub, old - value)
ATOMIC(atomicOr, old | value)
ATOMIC(atomicMin, std::min(old, value))
ATOMIC(atomicMax, std::max(old, value))

inline int __popc(unsigned bits) { return std::popcount(bits); }
inline int __ffs(unsigned bits) { return bits ? std::countr_zero(bits) + 1 : 0; }
inline long long __double_as_longlong(double x) { return std::bit_cast<long long>(x); }
inline double __longlong_as_double(long long bits) { return std::bit_cast<double>(bits); }

#include <math.h>
#define fmaf(a, b, c) (count_work(), std::fma(a, b, c))

#include "kernels.cu"

namespace standin {

template <class Argument> Argument argument_of(void (*)(Argument));

template <auto kernel> std::function<void()> bind(const void *given) {
    return [argument = *static_cast<const decltype(argument_of(kernel)) *>(given)] {
        kernel(argument);
    };
}

const Kernel *find_kernel(std::string_view name) {
#define NAMED(kernel)                                                                              \
    Kernel { #kernel, bind<kernel> }
    static const Kernel all[] = {
        NAMED(load_objects), NAMED(scatter_objects), NAMED(enclose_objects), NAMED(route_objects),
        NAMED(split_cells),  NAMED(compact_cells),   NAMED(place_entries),   NAMED(clear_bounds),
        NAMED(refit_cells),  NAMED(sum_chunks),      NAMED(scan_chunks),     NAMED(bin_rows),
        NAMED(order_rows),   NAMED(search_points),   NAMED(search_sized),    NAMED(search_nearest),
        NAMED(sort_rows),    NAMED(write_rows),      NAMED(search_picking),
    };
    const auto found = std::ranges::find(all, name, &Kernel::name);
    return found == std::end(all) ? nullptr : found;
}

} // namespace standin
