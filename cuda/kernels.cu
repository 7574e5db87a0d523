// The G-ML-Octree's kernels, as one module. docs/cuda.md says how they work together.

#include "platform.cuh"

#include <math.h>
#include <stdint.h>

#include "finish.cuh"
#include "nearest.cuh"
#include "objects.cuh"
#include "range.cuh"
#include "refit.cuh"
#include "scan.cuh"
