# The first seeds of the fuzzers of C calls and of the mesh reader. scripts/fuzz makes long runs.
if(quick)
  return()
endif()
nearkin_stage_needs(fuzz CXX_compiler)
if(NOT sanitizers)
  nearkin_test(fuzz/sanitized NEEDS sanitizers)
endif()

# Their arguments are the first seed, the number of seeds, and a limit in seconds.
nearkin_program(fuzz_calls calls/main.cpp OPTIONS -O1 LIBRARIES test_library)
nearkin_test(fuzz/calls fuzz_calls 0 90 3600 PROPERTIES COST 11)
nearkin_program(fuzz_mesh mesh/main.cpp OPTIONS -O1 LIBRARIES test_mesh_sanitized)
target_link_options(fuzz_mesh PRIVATE ${sanitizers})
nearkin_test(fuzz/mesh fuzz_mesh 0 2000 3600)
