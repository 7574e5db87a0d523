# Builds the demo and the C and C++ examples, and checks what they print.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${output}/examples")

file(GLOB sources CONFIGURE_DEPENDS "${root}/demo/*.c")
nearkin_program(family_search ${sources} LIBRARIES test_mesh test_library)

file(GLOB sources CONFIGURE_DEPENDS "${root}/c_examples/*.c")
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  nearkin_program(${name} "${source}" LIBRARIES test_library)
endforeach()

file(GLOB sources CONFIGURE_DEPENDS "${root}/cpp_examples/*.cpp")
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  nearkin_program(${name}_cpp "${source}" LIBRARIES test_library NEEDS CXX_compiler)
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *_test.sh)
list(REMOVE_ITEM scripts molecular_dynamics_test.sh)
foreach(script IN LISTS scripts)
  string(REPLACE _test.sh "" name ${script})
  nearkin_script(examples/${name} ${script})
endforeach()
nearkin_script(examples/molecular_dynamics molecular_dynamics_test.sh molecular_dynamics)
nearkin_script(examples/molecular_dynamics_cpp molecular_dynamics_test.sh molecular_dynamics_cpp
  NEEDS CXX_compiler)
