# Every call in hard places: failing allocations, caps, small stacks, traps, dlclose, valgrind.
nearkin_stage_needs(faults Linux)

add_library(test_trials STATIC EXCLUDE_FROM_ALL world.c oracle.c trial.c changes.c searches.c bonds.c)
target_compile_options(test_trials PRIVATE -g)
set(harness test_trials test_process test_support)
set(trials OPTIONS -g -pthread LIBRARIES ${harness} test_library ${CMAKE_DL_LIBS})

nearkin_program(faults_threads_test threads_test.c ${trials} TEST faults/threads)
nearkin_program(faults_stack_test stack_test.c ${trials} TEST faults/stack)
nearkin_program(faults_fast_math_test fast_math_test.c ${trials} OPTIONS -ffast-math -ffp-contract=fast
  TEST faults/fast_math)
if(quick)
  return()
endif()

nearkin_program(faults_allocation_test allocation_test.c allocator.c ${trials})
nearkin_test(faults/allocation faults_allocation_test PROPERTIES COST 24)
nearkin_program(faults_cap_test cap_test.c ${trials} TEST faults/cap)

find_package(OpenMP QUIET COMPONENTS C)
set(OpenMP ${OpenMP_C_FOUND})
nearkin_program(faults_openmp_test openmp_test.c ${trials} LIBRARIES OpenMP::OpenMP_C
  NEEDS OpenMP TEST faults/openmp)

# It loads the library itself, and so must not be linked with it.
nearkin_program(faults_unloading_test unloading_test.c ${trials})
target_link_options(faults_unloading_test PRIVATE LINKER:--as-needed)
nearkin_script(faults/unloading unloading_test.sh $<TARGET_FILE:faults_unloading_test>
  "${cargo_dir}/release/libnearkin.so" "${cargo_dir}/release/libnearkin.a")

string(COMPARE EQUAL "${CMAKE_Fortran_COMPILER_ID}" GNU GNU_Fortran)
nearkin_program(faults_trapping_host trapping_host.f90
  OPTIONS -O0 -std=f2008 ${fortran_warnings} -ffpe-trap=invalid,zero,overflow LIBRARIES ${harness} test_library
  NEEDS Fortran_compiler GNU_Fortran TEST faults/trapping_host)

nearkin_program(faults_tour tour.c ${trials})
nearkin_test(faults/valgrind "${valgrind}" -q --error-exitcode=9 --leak-check=full
  --errors-for-leak-kinds=definite,indirect --show-possibly-lost=no $<TARGET_FILE:faults_tour>
  NEEDS valgrind native_build)
