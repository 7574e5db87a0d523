# The C interface. Each file NAME_test.c is a program, and a test.
if(NOT sanitizers)
  nearkin_test(c/sanitized NEEDS sanitizers)
endif()
find_package(OpenMP QUIET COMPONENTS C)
set(OpenMP ${OpenMP_C_FOUND})

file(GLOB sources CONFIGURE_DEPENDS *_test.c)
foreach(source IN LISTS sources)
  string(REGEX REPLACE ".*/(.*)_test.c" "\\1" name "${source}")
  set(extras "")
  # The address sanitizer's allocator neither keeps to a cap nor survives every fork.
  if(sanitizers AND NOT name MATCHES "^(memory|fork)$")
    list(APPEND extras OPTIONS -O1 ${sanitizers})
  endif()
  file(STRINGS "${source}" pragmas REGEX "^#pragma omp")
  if(pragmas)
    list(APPEND extras NEEDS OpenMP LIBRARIES OpenMP::OpenMP_C)
  endif()
  nearkin_program(${name}_test "${source}" OPTIONS -g -pthread ${extras}
    LIBRARIES test_process test_support test_mesh test_library TEST c/${name})
endforeach()
