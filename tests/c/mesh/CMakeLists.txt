# The demo's mesh reader, under the address and undefined-behaviour sanitizers.
if(NOT sanitizers)
  nearkin_test(mesh/sanitized NEEDS sanitizers)
endif()

file(GLOB sources CONFIGURE_DEPENDS *_test.c)
foreach(source IN LISTS sources)
  string(REGEX REPLACE ".*/(.*)_test.c" "\\1" name "${source}")
  nearkin_program(mesh_${name}_test "${source}" OPTIONS -O1 -g ${sanitizers}
    LIBRARIES test_mesh_sanitized test_support TEST mesh/${name})
endforeach()
