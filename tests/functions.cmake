# What the tests' CMakeLists.txt files share.
#
# NEEDS names variables that must be true, such as those of tools.cmake. Where one is not, the test
# is replaced by one that is skipped, and whose name gives the reason.

# nearkin_test(STAGE/NAME COMMAND... [NEEDS VARIABLE...] [ENVIRONMENT NAME=VALUE...] [PROPERTIES ...])
# The command runs in the project's root. A COST property, in CPU seconds, starts a long test early.
function(nearkin_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "NEEDS;ENVIRONMENT;PROPERTIES")
  string(REGEX MATCH "^[^/]+" stage "${name}")
  nearkin_missing(missing ${arg_NEEDS})
  if(missing)
    string(APPEND name " (needs ${missing})")
    add_test(NAME "${name}" COMMAND "${CMAKE_COMMAND}" "-DTEST=${name}" -P "${root}/tests/left_out.cmake")
    set_tests_properties("${name}" PROPERTIES LABELS ${stage} SKIP_REGULAR_EXPRESSION " ignored")
    return()
  endif()
  add_test(NAME "${name}" COMMAND ${arg_UNPARSED_ARGUMENTS} WORKING_DIRECTORY "${root}" COMMAND_EXPAND_LISTS)
  set_tests_properties("${name}" PROPERTIES LABELS ${stage} TIMEOUT 3600
    FAIL_REGULAR_EXPRESSION "(^|\n)test [^\n]* \\.\\.\\. FAILED" ${arg_PROPERTIES})
  set_property(TEST "${name}" PROPERTY ENVIRONMENT "NEARKIN_TEST_OUTPUT=${output}"
    "NEARKIN_CARGO=${NEARKIN_CARGO}" "CARGO_TARGET_DIR=${cargo_dir}" ${arg_ENVIRONMENT})
endfunction()

# nearkin_script(STAGE/NAME SCRIPT ARGUMENT... [as for nearkin_test])
# A test in shell. It starts programs itself, so it cannot run in a cross build.
function(nearkin_script name script)
  nearkin_test("${name}" "${bash}" "${CMAKE_CURRENT_LIST_DIR}/${script}" ${ARGN} NEEDS bash native_build)
endfunction()

# nearkin_program(TARGET SOURCE... [OPTIONS ...] [LIBRARIES ...] [NEEDS ...] [TEST STAGE/NAME])
# The options are for compiling and linking. With TEST, the program is a test as it stands.
function(nearkin_program target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" TEST "OPTIONS;LIBRARIES;NEEDS")
  nearkin_missing(missing ${arg_NEEDS})
  if(NOT missing)
    add_executable(${target} ${arg_UNPARSED_ARGUMENTS})
    target_compile_options(${target} PRIVATE ${arg_OPTIONS})
    target_link_options(${target} PRIVATE ${arg_OPTIONS})
    target_link_libraries(${target} PRIVATE ${arg_LIBRARIES} m)
    set_target_properties(${target} PROPERTIES Fortran_MODULE_DIRECTORY ${target}_modules)
    add_dependencies(nearkin_tests ${target})
  endif()
  if(arg_TEST)
    nearkin_test(${arg_TEST} ${target} NEEDS ${arg_NEEDS})
  endif()
endfunction()

# Leaves out the rest of the calling CMakeLists.txt, unless it has all that it needs.
macro(nearkin_stage_needs stage)
  nearkin_missing(missing ${ARGN})
  if(missing)
    nearkin_test(${stage} NEEDS ${ARGN})
    return()
  endif()
endmacro()

# Gives, in words, those of the variables that are not true.
function(nearkin_missing result)
  set(words "")
  foreach(need IN LISTS ARGN)
    if(NOT ${need})
      string(REPLACE "_" " " need ${need})
      list(APPEND words "${need}")
    endif()
  endforeach()
  list(JOIN words ", " words)
  set(${result} "${words}" PARENT_SCOPE)
endfunction()

# Copies the first block of code in a language from a page of the manual to a file.
function(nearkin_extract_program page language file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${root}/${page}")
  file(READ "${root}/${page}" text)
  string(REGEX MATCH "\n```${language}\n([^`]*)```" block "${text}")
  # The copy keeps its date unless the text has changed.
  file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/${file}.new" "${CMAKE_MATCH_1}")
  configure_file("${CMAKE_CURRENT_BINARY_DIR}/${file}.new" ${file} COPYONLY)
endfunction()

# Gives a regular expression for an output that holds these words, and only white space besides.
function(nearkin_output_is result)
  list(JOIN ARGN "[ \r\n]+" words)
  set(${result} "^[ \r\n]*${words}[ \r\n]*$" PARENT_SCOPE)
endfunction()
