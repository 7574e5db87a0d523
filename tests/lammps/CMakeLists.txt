# The LAMMPS plugin, against the stock builder on 1, 2 and 4 ranks. It runs in PyPI's LAMMPS.
if(NEARKIN_LAMMPS AND NOT NEARKIN_LAMMPS_SOURCE_DIR)
  set(the_plugin_for_LAMMPS_from_PyPI TRUE)
endif()
nearkin_stage_needs(lammps the_plugin_for_LAMMPS_from_PyPI native_build)

target_compile_options(nearkin_lammps_code PRIVATE ${warnings})
set(plugin "${output}/lammps/nearkin_lammps.so")
add_custom_target(test_plugin
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different $<TARGET_FILE:nearkin_lammps> "${plugin}" VERBATIM)
add_dependencies(nearkin_tests test_plugin)
nearkin_test(lammps/exports_only_its_entry_point "${CMAKE_NM}" --dynamic --defined-only "${plugin}"
  PROPERTIES PASS_REGULAR_EXPRESSION "^[0-9a-f]+ T lammpsplugin_init\n$")

# The package's `lmp` is a script that finds MPI and starts this program, and is slow to start.
find_package(Python3 QUIET REQUIRED COMPONENTS Interpreter)
set(package "${Python3_SITEARCH}/lammps")
execute_process(COMMAND "${Python3_EXECUTABLE}" -c "import sys; print(sys.prefix, end='')"
  OUTPUT_VARIABLE prefix)
set(with_lammps ENVIRONMENT "NEARKIN_PLUGIN=${plugin}" "LAMMPS_PROGRAM=${package}/lmp"
  "LAMMPS_POTENTIALS=${package}/share/lammps/potentials" "LAMMPS_LAUNCHER=${prefix}/bin/mpiexec.gforker"
  "LD_LIBRARY_PATH=${prefix}/lib" UCX_TLS=self,sm FI_PROVIDER=shm OMP_NUM_THREADS=1 OMP_WAIT_POLICY=passive)
if(full)
  list(APPEND with_lammps NEARKIN_TEST_FULL=yes)
endif()

nearkin_test(lammps/command "${Python3_EXECUTABLE}" -B tests/lammps/command_test.py ${with_lammps})
if(quick)
  set(only "1 rank")
endif()
nearkin_test(lammps/simulations "${Python3_EXECUTABLE}" -B tests/lammps/simulations_test.py ${only}
  ${with_lammps} PROPERTIES COST 120)
