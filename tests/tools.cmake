# Looks for what several stages need. What is missing is looked for again at each configuration.

include(CheckCSourceCompiles)
include(CheckLanguage)

# nearkin_find_tool(VARIABLE [NAME...]): -DNEARKIN_TOOL_VARIABLE=PATH chooses the program.
function(nearkin_find_tool variable)
  if(NEARKIN_TEST_VENV)
    set(hints HINTS "${NEARKIN_TEST_VENV}/bin")
  endif()
  find_program(NEARKIN_TOOL_${variable} NAMES ${ARGN} ${variable} ${hints})
  set(${variable} "${NEARKIN_TOOL_${variable}}" PARENT_SCOPE)
endfunction()

# Sets the variable if cargo has the subcommand.
function(nearkin_find_cargo_command variable subcommand)
  execute_process(COMMAND "${NEARKIN_CARGO}" ${subcommand} --version
    RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  string(COMPARE EQUAL "${status}" 0 found)
  set(${variable} ${found} PARENT_SCOPE)
endfunction()

foreach(tool bash clang gfortran python3 valgrind)
  nearkin_find_tool(${tool})
endforeach()
nearkin_find_tool(flang flang-new-19 flang-new)

check_language(CXX)
if(CMAKE_CXX_COMPILER)
  enable_language(CXX)
  set(CXX_compiler TRUE)
else()
  unset(CMAKE_CXX_COMPILER)
  unset(CMAKE_CXX_COMPILER CACHE)
endif()
if(TARGET nearkin::fortran)
  set(Fortran_compiler TRUE)
endif()
if(NOT CMAKE_CROSSCOMPILING)
  set(native_build TRUE)
endif()
string(COMPARE EQUAL "${CMAKE_SYSTEM_NAME}" Linux Linux)
string(COMPARE EQUAL "${CMAKE_SYSTEM_PROCESSOR}" x86_64 x86-64)

# The sanitizers' flags, or nothing. Their run-time libraries do not work under emulators.
if(native_build)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  set(CMAKE_REQUIRED_FLAGS -fsanitize=address,undefined)
  check_c_source_compiles("int main(void) { return 0; }" NEARKIN_HAS_SANITIZERS)
  unset(CMAKE_REQUIRED_FLAGS)
  if(NOT NEARKIN_HAS_SANITIZERS)
    unset(sanitizers)
    unset(NEARKIN_HAS_SANITIZERS CACHE)
  endif()
endif()
