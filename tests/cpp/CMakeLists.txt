# The C++ header, under the address and undefined-behaviour sanitizers.
nearkin_stage_needs(cpp CXX_compiler)
if(NOT sanitizers)
  nearkin_test(cpp/sanitized NEEDS sanitizers)
endif()

file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
foreach(source IN LISTS sources)
  string(REGEX REPLACE ".*/(.*)_test.cpp" "\\1" name "${source}")
  nearkin_program(cpp_${name}_test "${source}" OPTIONS -O0 ${sanitizers}
    LIBRARIES test_support test_library TEST cpp/${name})
endforeach()

nearkin_extract_program(docs/cpp.md cpp manual.cpp)
nearkin_program(manual "${CMAKE_CURRENT_BINARY_DIR}/manual.cpp" LIBRARIES test_library)
nearkin_output_is(pairs 0-1 1-0 1-2 2-1)
nearkin_test(cpp/manual manual PROPERTIES PASS_REGULAR_EXPRESSION "${pairs}")

if(NOT quick)
  # The tests instantiate the header's templates.
  nearkin_test(cpp/cxx20_under_clang "${clang}" --driver-mode=g++ -std=c++20 -fsyntax-only ${warnings}
    -Wconversion -Wsign-conversion -Wold-style-cast -Iinclude ${sources} NEEDS clang)
endif()
