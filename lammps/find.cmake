# Sets lammps_includes to the headers of LAMMPS and of its MPI.

set(NEARKIN_LAMMPS_SOURCE_DIR "" CACHE PATH "A LAMMPS source tree. Default: the package from PyPI")
set(NEARKIN_LAMMPS_SIZES SMALLBIG CACHE STRING "The integer sizes of LAMMPS: SMALLBIG or BIGBIG")

# Gives the version, as in "22 Jul 2025", and the headers.
function(nearkin_find_lammps_source release includes)
  set(source "${NEARKIN_LAMMPS_SOURCE_DIR}/src")
  if(NOT EXISTS "${source}/version.h")
    message(FATAL_ERROR "NEARKIN_LAMMPS_SOURCE_DIR is no LAMMPS source tree: there is no ${source}/version.h")
  endif()
  file(STRINGS "${source}/version.h" line REGEX "define LAMMPS_VERSION")
  string(REGEX MATCH "[0-9]+ [A-Za-z]+ [0-9]+" date "${line}")
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
  set(mpi ${MPI_CXX_INCLUDE_DIRS})
  if(NOT MPI_CXX_FOUND)
    set(mpi "${source}/STUBS")
  endif()
  set(${release} "${date}" PARENT_SCOPE)
  set(${includes} "${source}" ${mpi} PARENT_SCOPE)
endfunction()

function(nearkin_find_lammps_package release includes)
  find_package(Python3 3.8 REQUIRED COMPONENTS Interpreter)
  execute_process(COMMAND "${Python3_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/find_package.py"
    OUTPUT_VARIABLE answer ERROR_VARIABLE complaint RESULT_VARIABLE failed)
  if(failed)
    message(FATAL_ERROR "${Python3_EXECUTABLE}: ${complaint}"
      "Install them with\n  pip install 'lammps[mpi]==2025.7.22.4.0'\n"
      "or set Python3_EXECUTABLE to another Python, or NEARKIN_LAMMPS_SOURCE_DIR to a source tree.")
  endif()
  string(REGEX MATCHALL "[^\n]+" answer "${answer}")
  list(POP_FRONT answer date)
  set(${release} "${date}" PARENT_SCOPE)
  set(${includes} ${answer} PARENT_SCOPE)
endfunction()

if(NEARKIN_LAMMPS_SOURCE_DIR)
  nearkin_find_lammps_source(lammps_release lammps_includes)
else()
  nearkin_find_lammps_package(lammps_release lammps_includes)
endif()

file(STRINGS compatibility.hpp line REGEX "known_release")
string(REGEX MATCH "[0-9]+ [A-Za-z]+ [0-9]+" known_release "${line}")
if(NOT lammps_release STREQUAL known_release)
  message(FATAL_ERROR
    "The nearkin plugin knows the LAMMPS of ${known_release}, but this is that of ${lammps_release}.")
endif()
