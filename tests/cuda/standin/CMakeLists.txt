# The stand-in for the CUDA driver: a plain libcuda.so.1, and one for each sanitizer.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-g1)

add_library(standin_driver OBJECT EXCLUDE_FROM_ALL contexts.cpp launches.cpp memory.cpp scheduler.cpp)

# The flags are for the kernels alone.
function(add_standin target folder)
  add_library(${target} SHARED EXCLUDE_FROM_ALL kernels.cpp $<TARGET_OBJECTS:standin_driver>)
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME cuda SUFFIX .so.1 LIBRARY_OUTPUT_DIRECTORY "${folder}")
  target_include_directories(${target} PRIVATE "${root}/cuda")
  target_compile_options(${target} PRIVATE -fno-strict-aliasing ${ARGN})
  target_link_options(${target} PRIVATE LINKER:-Bsymbolic ${ARGN})
endfunction()

add_standin(standin "${output}/standin")
add_standin(standin_address "${CMAKE_CURRENT_BINARY_DIR}/address" -O1 ${sanitizers})
add_standin(standin_thread "${CMAKE_CURRENT_BINARY_DIR}/thread" -O1 -fsanitize=thread)
