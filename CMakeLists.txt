# Builds and installs nearkin, on its own or as part of another project: see docs/installing.md.
cmake_minimum_required(VERSION 3.18...3.25)

# Before project(), so that the first thing a user without Rust reads is how to get it.
include(cmake/cargo.cmake)
project(nearkin LANGUAGES C)
nearkin_read_manifest(version nearkin_VERSION)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" nearkin_is_top_level)
set(NEARKIN_FORTRAN AUTO CACHE STRING "Build the Fortran module: ON, OFF, or AUTO if there is a compiler")
option(NEARKIN_LAMMPS "Build the LAMMPS plugin" OFF)
option(NEARKIN_INSTALL "Let cmake --install install nearkin" ${nearkin_is_top_level})
option(NEARKIN_CUDA "Build the engine for NVIDIA GPUs, which needs nvcc" OFF)
set(NEARKIN_TESTS OFF CACHE STRING "Build the tests, for ctest: ON, OFF, or a list of stages")
set(NEARKIN_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")

# The cargo features to build with, and the variables that they need.
set(nearkin_features "")
set(nearkin_environment "")
if(NEARKIN_CUDA)
  include(cmake/cuda.cmake)
endif()

include(cmake/library.cmake)
include(cmake/fortran.cmake)
if(NEARKIN_LAMMPS)
  add_subdirectory(lammps)
endif()
if(NEARKIN_INSTALL)
  include(cmake/install.cmake)
endif()
if(NEARKIN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
