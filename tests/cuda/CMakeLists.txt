# The CUDA engine, compiled by nvcc. It runs on the CPU behind a stand-in for the driver; or, for
# scripts/gpu-check, on a GPU.
set(NEARKIN_TEST_DRIVER "" CACHE STRING "The linker's options for a real CUDA driver, to test on its GPU")

find_program(NEARKIN_NVCC nvcc HINTS ENV CUDA_HOME ENV CUDA_PATH PATHS /usr/local/cuda /opt/cuda
  PATH_SUFFIXES bin DOC "NVIDIA's compiler")
set(nvcc "${NEARKIN_NVCC}")
nearkin_stage_needs(cuda nvcc Linux bash native_build)
execute_process(COMMAND "${nvcc}" --dryrun --ptx "${root}/cuda/kernels.cu" ERROR_VARIABLE plan)
string(REGEX MATCH "INCLUDES=\"-I([^\"]*)" cuda_include "${plan}")
set(cuda_include "${CMAKE_MATCH_1}")
include_directories(SYSTEM "${cuda_include}")

set(cuda "${output}/cuda")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${cuda}")
set(CMAKE_C_STANDARD 11)
# A target folder of its own keeps the default build as it is.
set(for_cargo "NEARKIN_CARGO=${NEARKIN_CARGO}" "CARGO_TARGET_DIR=${cargo_dir}/cuda" "NVCC=${nvcc}")
if(NOT NEARKIN_TEST_DRIVER)
  string(COMPARE EQUAL "${CMAKE_CXX_COMPILER_ID}" GNU GNU_CXX_compiler)
  nearkin_stage_needs(cuda x86-64 GNU_CXX_compiler)
  # No other build runs the engine's host code, so this one checks for overflow.
  list(APPEND for_cargo NEARKIN_CUDA_ARCHITECTURES= CARGO_PROFILE_RELEASE_OVERFLOW_CHECKS=true)
endif()

add_custom_target(test_cuda_cargo
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS ${for_cargo}
    "${bash}" tests/cuda/build.sh library "${cuda}"
  BYPRODUCTS "${cuda}/libnearkin.so" WORKING_DIRECTORY "${root}" VERBATIM)
add_library(test_cuda_library SHARED IMPORTED)
set_target_properties(test_cuda_library PROPERTIES
  IMPORTED_LOCATION "${cuda}/libnearkin.so" IMPORTED_NO_SONAME TRUE)
add_dependencies(test_cuda_library test_cuda_cargo)

if(NEARKIN_TEST_DRIVER)
  set(driver ${NEARKIN_TEST_DRIVER})
else()
  add_subdirectory(standin)
  set(driver standin)
  # So that LD_LIBRARY_PATH can choose another stand-in.
  add_link_options(LINKER:--enable-new-dtags)
endif()
add_library(test_gpu STATIC EXCLUDE_FROM_ALL gpu.c)
set(on_the_driver LIBRARIES test_gpu test_support test_cuda_library ${driver})
file(GLOB sources CONFIGURE_DEPENDS device/*.c)
nearkin_program(cuda_device_test ${sources} ${on_the_driver})
nearkin_program(cuda_bench "${root}/benches/cuda/main.c" LIBRARIES test_cuda_library ${driver})

set(search "${cuda}/search")
set(search_is_built PROPERTIES FIXTURES_REQUIRED cuda_search)
set(building_search ENVIRONMENT ${for_cargo} PROPERTIES FIXTURES_SETUP cuda_search RESOURCE_LOCK cuda_cargo)
if(NEARKIN_TEST_DRIVER)
  include(on_gpu.cmake)
else()
  include(on_standin.cmake)
endif()
