/* The driver's functions that the library uses, as hidden symbols which load the driver on first
 * use and forward to it. So the library loads on a node that has none. cuda.h checks each
 * prototype, and its macros give each name its version, such as cuMemAlloc_v2. */

#include <dlfcn.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#pragma GCC visibility push(hidden)
#include <cuda.h>
#pragma GCC visibility pop

#define HIDDEN __attribute__((visibility("hidden")))

/* clang-format off */
#define FUNCTIONS(F) \
    F(cuInit, (unsigned flags), (flags)) \
    F(cuGetErrorName, (CUresult error, const char **name), (error, name)) \
    F(cuDeviceGetCount, (int *count), (count)) \
    F(cuDeviceGet, (CUdevice *device, int ordinal), (device, ordinal)) \
    F(cuDeviceGetAttribute, (int *value, CUdevice_attribute which, CUdevice device), (value, which, device)) \
    F(cuDeviceTotalMem, (size_t *bytes, CUdevice device), (bytes, device)) \
    F(cuDevicePrimaryCtxRetain, (CUcontext *context, CUdevice device), (context, device)) \
    F(cuDevicePrimaryCtxRelease, (CUdevice device), (device)) \
    F(cuCtxGetCurrent, (CUcontext *context), (context)) \
    F(cuCtxGetId, (CUcontext context, unsigned long long *id), (context, id)) \
    F(cuCtxSetCurrent, (CUcontext context), (context)) \
    F(cuModuleLoadDataEx, (CUmodule *module, const void *image, unsigned count, CUjit_option *options, void **values), \
      (module, image, count, options, values)) \
    F(cuModuleUnload, (CUmodule module), (module)) \
    F(cuModuleGetFunction, (CUfunction *function, CUmodule module, const char *name), (function, module, name)) \
    F(cuMemAlloc, (CUdeviceptr *address, size_t bytes), (address, bytes)) \
    F(cuMemFree, (CUdeviceptr address), (address)) \
    F(cuMemcpyHtoDAsync, (CUdeviceptr to, const void *from, size_t bytes, CUstream stream), (to, from, bytes, stream)) \
    F(cuMemcpyDtoHAsync, (void *to, CUdeviceptr from, size_t bytes, CUstream stream), (to, from, bytes, stream)) \
    F(cuMemcpyDtoDAsync, (CUdeviceptr to, CUdeviceptr from, size_t bytes, CUstream stream), (to, from, bytes, stream)) \
    F(cuMemsetD8Async, (CUdeviceptr to, unsigned char value, size_t bytes, CUstream stream), (to, value, bytes, stream)) \
    F(cuPointerGetAttributes, (unsigned count, CUpointer_attribute *which, void **values, CUdeviceptr address), \
      (count, which, values, address)) \
    F(cuStreamSynchronize, (CUstream stream), (stream)) \
    F(cuLaunchKernel, (CUfunction function, unsigned gx, unsigned gy, unsigned gz, unsigned bx, unsigned by, \
                       unsigned bz, unsigned shared, CUstream stream, void **arguments, void **extra), \
      (function, gx, gy, gz, bx, by, bz, shared, stream, arguments, extra))
/* clang-format on */

#define QUOTED(name) #name
#define VERSIONED(name) QUOTED(name)

static struct {
#define POINTER(name, parameters, arguments) __typeof__(name) *name;
    FUNCTIONS(POINTER)
} driver;

static pthread_once_t once = PTHREAD_ONCE_INIT;
static char problem[256];
static _Thread_local CUresult last_failure;

static void load(void) {
    /* It stays loaded: the host may be using it too. */
    void *library = dlopen("libcuda.so.1", RTLD_NOW | RTLD_LOCAL);
#define FIND(name, parameters, arguments)                                                          \
    &&(*(void **)&driver.name = dlsym(library, VERSIONED(name)))
    if (library FUNCTIONS(FIND)) return;
    const char *cause = dlerror();
    snprintf(problem, sizeof problem, "%s", cause ? cause : "libcuda.so.1 cannot be loaded");
}

/* Why there is no driver, or NULL if there is one. */
HIDDEN const char *loader_problem(void) {
    pthread_once(&once, load);
    return problem[0] ? problem : NULL;
}

/* The name of this thread's latest failure, as the driver gave it. */
HIDDEN const char *loader_failure(void) {
    const char *name = NULL;
    if (!loader_problem()) driver.cuGetErrorName(last_failure, &name);
    return name ? name : "an error without a name";
}

/* cust reads a result as a Rust enum of the codes of CUDA 11, for which a later code is undefined
 * behaviour. It gets only those that the library tells apart. */
static CUresult for_cust(CUresult result) {
    if (result == CUDA_SUCCESS) return result;
    last_failure = result;
    return result == CUDA_ERROR_OUT_OF_MEMORY || result == CUDA_ERROR_NO_DEVICE
               ? result
               : CUDA_ERROR_UNKNOWN;
}

#define FORWARD(name, parameters, arguments)                                                       \
    CUresult CUDAAPI name parameters {                                                             \
        return for_cust(loader_problem() ? CUDA_ERROR_NOT_INITIALIZED : driver.name arguments);    \
    }
FUNCTIONS(FORWARD)
