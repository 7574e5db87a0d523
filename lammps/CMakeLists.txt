# The LAMMPS plugin, lammps/nearkin_lammps.so in the build folder: see docs/lammps.md.
enable_language(CXX)
include(find.cmake)

add_library(nearkin_lammps_code OBJECT
  builder.cpp check.cpp compatibility.cpp order.cpp order_x86.cpp plugin.cpp recipe.cpp rules.cpp
  search.cpp sharing.cpp takeover.cpp)
set_target_properties(nearkin_lammps_code PROPERTIES
  CXX_STANDARD 17 CXX_STANDARD_REQUIRED ON POSITION_INDEPENDENT_CODE ON
  VISIBILITY_INLINES_HIDDEN ON INTERPROCEDURAL_OPTIMIZATION OFF)
target_include_directories(nearkin_lammps_code SYSTEM PRIVATE
  ${lammps_includes} "${PROJECT_SOURCE_DIR}/include")
target_compile_definitions(nearkin_lammps_code PRIVATE
  LAMMPS_${NEARKIN_LAMMPS_SIZES} MPICH_SKIP_MPICXX OMPI_SKIP_MPICXX)
# Always optimised, like the library. A fused multiply-add would change which spheres touch.
target_compile_options(nearkin_lammps_code PRIVATE -O3 -ffp-contract=off -fno-math-errno)

# The running LAMMPS supplies its own symbols and MPI's. They are weak, so that the plugin loads
# far enough to give its reason for refusing a LAMMPS that lacks some.
set(object "${CMAKE_CURRENT_BINARY_DIR}/nearkin_lammps.o")
add_custom_command(OUTPUT "${object}"
  COMMAND "${CMAKE_LINKER}" -r -o "${object}.strong" $<TARGET_OBJECTS:nearkin_lammps_code>
  COMMAND "${CMAKE_OBJCOPY}" --wildcard "--weaken-symbol=*LAMMPS_NS*" "--weaken-symbol=*fmt*"
    "--weaken-symbol=MPI_*" "--weaken-symbol=ompi_*" "${object}.strong" "${object}"
  DEPENDS nearkin_lammps_code $<TARGET_OBJECTS:nearkin_lammps_code>
  COMMAND_EXPAND_LISTS VERBATIM)

add_library(nearkin_lammps MODULE "${object}")
set_target_properties(nearkin_lammps PROPERTIES PREFIX "" LINKER_LANGUAGE CXX)
target_link_libraries(nearkin_lammps PRIVATE nearkin::static)
# LAMMPS still holds an object of ours after `plugin clear`, so the code must stay in memory.
target_link_options(nearkin_lammps PRIVATE LINKER:-z,nodelete,-z,noexecstack
  "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")

if(NEARKIN_INSTALL)
  include(GNUInstallDirs)
  install(TARGETS nearkin_lammps LIBRARY DESTINATION "${CMAKE_INSTALL_LIBDIR}")
endif()
