# What cargo needs to build the CUDA engine: see docs/cuda.md.

find_program(NEARKIN_NVCC nvcc HINTS ENV CUDA_HOME ENV CUDA_PATH PATHS /usr/local/cuda /opt/cuda
  PATH_SUFFIXES bin DOC "NVIDIA's compiler")
if(NOT NEARKIN_NVCC)
  message(FATAL_ERROR "NEARKIN_CUDA needs nvcc, which was not found. Install the CUDA toolkit, "
    "add -DNEARKIN_NVCC=/path/to/nvcc, or build with -DNEARKIN_CUDA=OFF.")
endif()
set(NEARKIN_CUDA_ARCHITECTURES "" CACHE STRING "The GPUs to compile for, such as 80;90. Empty: all that nvcc knows")

string(REPLACE ";" "," nearkin_architectures "${NEARKIN_CUDA_ARCHITECTURES}")
list(APPEND nearkin_features cuda)
list(APPEND nearkin_environment "NVCC=${NEARKIN_NVCC}" "NEARKIN_CUDA_ARCHITECTURES=${nearkin_architectures}"
  "CUDA_LIBRARY_PATH=${PROJECT_SOURCE_DIR}/cuda/link")
