# The header as C99, C++11 and C++20, and the README's program.
nearkin_program(consumer_c consumer.c OPTIONS -Wconversion -Wstrict-prototypes LIBRARIES test_library
  TEST link/c99)

configure_file(consumer.c consumer.cpp COPYONLY)
foreach(year 11 20)
  set(CMAKE_CXX_STANDARD ${year})
  nearkin_program(consumer_cxx${year} "${CMAKE_CURRENT_BINARY_DIR}/consumer.cpp"
    OPTIONS -Wconversion -Wold-style-cast LIBRARIES test_library NEEDS CXX_compiler TEST link/cxx${year})
endforeach()

nearkin_extract_program(README.md c readme.c)
nearkin_program(readme "${CMAKE_CURRENT_BINARY_DIR}/readme.c" LIBRARIES test_library)
nearkin_output_is(pairs 0-1 1-0 1-2 2-1)
nearkin_test(link/readme readme PROPERTIES PASS_REGULAR_EXPRESSION "${pairs}")

separate_arguments(cc NATIVE_COMMAND "${CMAKE_C_COMPILER_ARG1}")
nearkin_test(link/no_hidden_padding "${CMAKE_C_COMPILER}" ${cc} -std=c99 ${warnings} -Werror=padded
  -c -x c include/nearkin.h -o "${CMAKE_CURRENT_BINARY_DIR}/padding.o")
