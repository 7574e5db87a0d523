# Solvers that build nearkin themselves, from the git repository at URL.
cmake_minimum_required(VERSION 3.18)
project(solvers LANGUAGES CXX Fortran)

include(FetchContent)
FetchContent_Declare(nearkin GIT_REPOSITORY "${URL}" GIT_TAG main)
FetchContent_MakeAvailable(nearkin)

add_executable(shared ../programs/families.cpp)
target_link_libraries(shared PRIVATE nearkin::nearkin)
add_executable(static ../programs/families.cpp)
target_link_libraries(static PRIVATE nearkin::static)
add_executable(fortran ../programs/families.f90)
target_link_libraries(fortran PRIVATE nearkin::fortran)
set_target_properties(shared static PROPERTIES CXX_STANDARD 17)
install(TARGETS static DESTINATION bin)
