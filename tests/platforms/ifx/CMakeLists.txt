# The Fortran modules alone, with the flags that a user's build gives them.
cmake_minimum_required(VERSION 3.18)
project(modules Fortran)

set(root "${PROJECT_SOURCE_DIR}/../../..")
include("${root}/cmake/nearkin-fortran-library.cmake")
file(STRINGS "${root}/fortran/sources.txt" sources)
list(TRANSFORM sources PREPEND "${root}/fortran/")

# ifx_test.sh links the library itself.
add_library(nearkin::nearkin INTERFACE IMPORTED)
nearkin_add_fortran_library(nearkin_fortran "${sources}")
