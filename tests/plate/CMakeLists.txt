# The peridynamic solver in Fortran: its cut bonds, and the growth of its crack.
nearkin_stage_needs(plate Fortran_compiler)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${output}/examples")
nearkin_program(cracked_plate "${root}/fortran/examples/cracked_plate.f90"
  OPTIONS ${fortran_2008} ${fortran_warnings} LIBRARIES nearkin::fortran)
nearkin_script(plate/cracked_plate cracked_plate_test.sh)

# The counts are those of the offsets within 3 spacings that stay inside the plate, and that cross its middle.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${output}/tests")
nearkin_extract_program(docs/peridynamics.md fortran manual.f90)
nearkin_program(manual_plate "${CMAKE_CURRENT_BINARY_DIR}/manual.f90"
  OPTIONS ${fortran_2008} ${fortran_warnings} LIBRARIES nearkin::fortran)
nearkin_output_is(counts 2116 324)
nearkin_test(plate/manual manual_plate PROPERTIES PASS_REGULAR_EXPRESSION "${counts}")
