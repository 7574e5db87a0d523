# One index across ranks, from C, C++ and Fortran: under the MPI that CMake finds, and under MPICH.
nearkin_stage_needs(mpi native_build)
include(mpi.cmake)
nearkin_stage_needs(mpi MPI)

set(rank_counts 1 2 3 8)
if(quick)
  set(rank_counts 3)
endif()
set(header_as_cxx -std=c++17 ${warnings} -DOMPI_SKIP_MPICXX -DMPICH_SKIP_MPICXX -fsyntax-only
  -x c++ include/nearkin_mpi.h)

nearkin_program(ranks ${mpi_sources} LIBRARIES test_mesh test_library MPI::MPI_C)
foreach(count IN LISTS rank_counts)
  nearkin_script(mpi/c_on_${count} to_the_end.sh ${launcher} ${count} $<TARGET_FILE:ranks> ${on_one_machine})
endforeach()
separate_arguments(cxx NATIVE_COMMAND "${CMAKE_CXX_COMPILER_ARG1}")
list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -isystem OUTPUT_VARIABLE includes)
nearkin_test(mpi/header_as_cxx "${CMAKE_CXX_COMPILER}" ${cxx} ${includes} ${header_as_cxx} NEEDS CXX_compiler)

if(Fortran_compiler)
  find_package(MPI QUIET COMPONENTS Fortran)
  set(mpi_f08 ${MPI_Fortran_HAVE_F08_MODULE})
endif()
if(CMAKE_Fortran_COMPILER_ID STREQUAL GNU)
  set(GNU_Fortran TRUE)
  set(checked -g -std=f2018 -fcheck=bounds,pointer ${fortran_warnings})
endif()
set(module "${root}/fortran/mpi/nearkin_mpi.f90")
set(in_fortran "${module}" OPTIONS ${checked} LIBRARIES nearkin::fortran MPI::MPI_Fortran NEEDS mpi_f08)
nearkin_program(ranks_fortran module_test.f90 ${in_fortran})
foreach(count 1 3)
  nearkin_script(mpi/fortran_on_${count} to_the_end.sh ${launcher} ${count} $<TARGET_FILE:ranks_fortran>
    ${on_one_machine} NEEDS mpi_f08)
endforeach()

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${output}/examples")
foreach(name mpi_families mpi_dynamics)
  nearkin_program(${name} "${root}/c_examples/mpi/${name}.c" LIBRARIES test_library MPI::MPI_C)
endforeach()
nearkin_program(mpi_families_fortran "${root}/fortran/examples/mpi_families.f90" ${in_fortran})
nearkin_script(mpi/c_examples examples_test.sh c ${launcher} ${on_one_machine})
nearkin_script(mpi/fortran_example examples_test.sh fortran ${launcher} ${on_one_machine} NEEDS mpi_f08)
if(quick)
  return()
endif()

# CMake knows one MPI at a time, so the second one's own wrappers compile for it.
set(mpich "${NEARKIN_TEST_VENV}/bin")
if(NEARKIN_TEST_VENV AND EXISTS "${mpich}/mpiexec.gforker")
  set(MPICH_from_PyPI TRUE)
endif()
nearkin_stage_needs(mpi/mpich MPICH_from_PyPI)
set(launcher "${mpich}/mpiexec.gforker" -n)
set(library $<TARGET_FILE:nearkin> -Wl,-rpath,$<TARGET_FILE_DIR:nearkin> -lm)

set(program "${output}/tests/ranks_mpich")
nearkin_test(mpi/mpich/c_builds "${mpich}/mpicc" -std=c99 -O2 ${warnings} -Iinclude -Idemo ${mpi_sources}
  $<TARGET_FILE:test_mesh> ${library} -o "${program}" PROPERTIES FIXTURES_SETUP mpich_c)
foreach(count IN LISTS rank_counts)
  nearkin_script(mpi/mpich/c_on_${count} to_the_end.sh ${launcher} ${count} "${program}"
    ${on_one_machine} PROPERTIES FIXTURES_REQUIRED mpich_c)
endforeach()
nearkin_test(mpi/mpich/header_as_cxx "${mpich}/mpicxx" ${header_as_cxx} NEEDS CXX_compiler)

# That MPICH has no Fortran modules. Debian's has, and leaves mpirun and mpicc to Open MPI.
nearkin_find_tool(mpifort.mpich)
nearkin_stage_needs(mpi/mpich/fortran mpifort.mpich Fortran_compiler GNU_Fortran)
add_dependencies(nearkin_tests nearkin_fortran)
set(program "${output}/tests/ranks_fortran_mpich")
set(modules "${CMAKE_CURRENT_BINARY_DIR}/mpich_modules")
file(MAKE_DIRECTORY "${modules}")
nearkin_test(mpi/mpich/fortran_builds "${mpifort.mpich}" -O2 ${checked} "-J${modules}"
  -I$<TARGET_PROPERTY:nearkin_fortran,Fortran_MODULE_DIRECTORY> "${module}" tests/mpi/module_test.f90
  $<TARGET_FILE:nearkin_fortran> ${library} -o "${program}" PROPERTIES FIXTURES_SETUP mpich_fortran)
nearkin_script(mpi/mpich/fortran_on_2 to_the_end.sh ${launcher} 2 "${program}"
  ${on_one_machine} PROPERTIES FIXTURES_REQUIRED mpich_fortran)
