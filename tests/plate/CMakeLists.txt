# The peridynamic solver in Fortran: its cut bonds, and the growth of its crack.
nearkin_stage_needs(plate Fortran_compiler)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${output}/examples")
nearkin_program(cracked_plate "${root}/fortran/examples/cracked_plate.f90"
  OPTIONS ${fortran_2008} ${fortran_warnings} LIBRARIES nearkin::fortran)
nearkin_script(plate/cracked_plate cracked_plate_test.sh)
