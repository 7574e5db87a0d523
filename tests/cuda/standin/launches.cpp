// Modules, streams, and the launch of a kernel.

#include "driver.hpp"

#include <cstring>
#include <utility>

using namespace standin;

struct CUmod_st {
    CUcontext context;
};

static CUstream_st default_streams[DEVICES];

CUstream standin::stream_of(CUstream given) {
    if (!given || given == CU_STREAM_LEGACY || given == CU_STREAM_PER_THREAD)
        return &default_streams[context()->device];
    require(given->context == context(), CUDA_ERROR_INVALID_HANDLE);
    return given;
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
