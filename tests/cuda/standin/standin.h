/* A stand-in for NVIDIA's driver, libcuda.so.1, which runs the kernels' own source on the CPU. It
 * is for tests alone, and never installed. These calls are what it has beyond the driver's.
 *
 *   STANDIN_SEED             the order in which threads run
 *   STANDIN_DEVICES          how many devices there are (2)
 *   STANDIN_ALLOCATIONS      how many succeed before all fail (no limit)
 *   STANDIN_INIT_ERROR       what cuInit returns (0)
 *   STANDIN_MULTIPROCESSORS  how many each has (1)
 *   STANDIN_RESIDENT         how many blocks run at once (2) */
#ifndef STANDIN_H
#define STANDIN_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct standin_counts {
    int64_t launches, bytes_in, bytes_out, allocations;
    /* What has been allocated, retained or loaded, and not given back. */
    int64_t held;
    /* Of the latest launch of a search kernel: its blocks, their work, and the most that one did.
     * Work is the threads' reads and writes of global memory, multiply-adds and warp operations. */
    int64_t blocks, work, most_work;
} standin_counts;

standin_counts standin_count(void);

/* Has allocations fail once `spared` more have succeeded. A negative number calls that off. */
void standin_fail_allocations(int64_t spared);

#ifdef __cplusplus
}
#endif

#endif
