// The two things that differ between a GPU and the tests' stand-in, which brings its own.
#pragma once

#ifdef __CUDACC__

// An address in the device's memory.
template <class T> using Global = T *;

// The block's shared memory, uninitialised. A kernel has one such object.
template <class T> __device__ __forceinline__ T &shared() {
    __shared__ T storage;
    return storage;
}

#endif

// Everything is inlined, so that a kernel's argument stays in constant memory.
#define DEVICE __device__ __forceinline__
// Asking for only two resident blocks lets the compiler take the registers that it needs.
#define KERNEL extern "C" __global__ void __launch_bounds__(BLOCK, 2)
