# The Fortran modules: as this build compiled them, and again under strict flags and other compilers.
nearkin_stage_needs(fortran Fortran_compiler)

nearkin_test(fortran/raw_layer_is_fresh "${python3}" -B scripts/interface/generate.py --check NEEDS python3)

file(GLOB tests CONFIGURE_DEPENDS *_tests.f90)
nearkin_program(fortran_tests checks.f90 ${tests} main.f90 OPTIONS -O0 LIBRARIES nearkin::fortran
  TEST fortran/tests)

find_package(OpenMP QUIET COMPONENTS Fortran)
set(OpenMP ${OpenMP_Fortran_FOUND})
separate_arguments(openmp NATIVE_COMMAND "${OpenMP_Fortran_FLAGS}")
foreach(name threads forks large)
  nearkin_program(fortran_${name} checks.f90 ${name}.f90 OPTIONS ${openmp} LIBRARIES nearkin::fortran
    NEEDS OpenMP TEST fortran/${name})
endforeach()

nearkin_extract_program(README.md fortran readme.f90)
nearkin_program(readme_fortran "${CMAKE_CURRENT_BINARY_DIR}/readme.f90" OPTIONS ${fortran_2008}
  LIBRARIES nearkin::fortran)
nearkin_output_is(families 2 1 3 2 4 3)
nearkin_test(fortran/readme readme_fortran PROPERTIES PASS_REGULAR_EXPRESSION "${families}")

nearkin_program(family_search_fortran "${root}/fortran/examples/family_search.f90" LIBRARIES nearkin::fortran)
set_target_properties(family_search_fortran PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${output}/examples")
# The count of bonds is that of the offsets within 3.015 spacings that stay inside a 10-cube.
nearkin_test(fortran/example family_search_fortran 10
  PROPERTIES PASS_REGULAR_EXPRESSION "^points: 1000\r?\nbonds: 84288\r?\ndifferences: 0\r?\n")

# A CMake build has one Fortran compiler, so a script compiles these.
set(script compiler_test.sh $<TARGET_FILE_DIR:nearkin>)
set(needs NEEDS python3 valgrind PROPERTIES COST 12)
set(strict "${gfortran}" -std=f2008 -fcheck=all -g -Wall -Wextra -pedantic ${werror})
set(eight_bytes "-fdefault-real-8 -fdefault-integer-8")
nearkin_script(fortran/gfortran ${script} ${strict} ${needs} NEEDS gfortran
  ENVIRONMENT "SOLVER_FLAGS=${eight_bytes}")
if(NOT quick)
  separate_arguments(eight_bytes)
  nearkin_script(fortran/eight_bytes ${script} ${strict} ${eight_bytes} ${needs} NEEDS gfortran)
  nearkin_script(fortran/flang ${script} "${flang}" ${needs} NEEDS flang)

  nearkin_find_tool(fortitude)
  nearkin_script(fortran/fortitude fortitude_test.sh "${fortitude}" NEEDS fortitude)
endif()
