# What `cmake --install` copies. No installed file names the prefix, so it can be moved.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(nearkin_package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/nearkin")
set(nearkin_fortran_module_dir "${CMAKE_INSTALL_INCLUDEDIR}/nearkin/fortran")
set(nearkin_fortran_source_dir "${CMAKE_INSTALL_DATADIR}/nearkin/fortran")

# Gives an installed folder as a .pc file names it.
function(nearkin_pc_path result folder)
  if(IS_ABSOLUTE "${folder}")
    string(REPLACE " " "\\ " folder "${folder}")
  else()
    set(folder "\${prefix}/${folder}")
  endif()
  set(${result} "${folder}" PARENT_SCOPE)
endfunction()

function(nearkin_install_pc name)
  if(IS_ABSOLUTE "${CMAKE_INSTALL_LIBDIR}")
    nearkin_pc_path(prefix "${CMAKE_INSTALL_PREFIX}")
  else()
    file(RELATIVE_PATH up "/prefix/${CMAKE_INSTALL_LIBDIR}/pkgconfig" /prefix)
    string(REGEX REPLACE "/$" "" prefix "\${pcfiledir}/${up}")
  endif()
  nearkin_pc_path(libdir "${CMAKE_INSTALL_LIBDIR}")
  nearkin_pc_path(includedir "${CMAKE_INSTALL_INCLUDEDIR}")
  nearkin_pc_path(moduledir "${nearkin_fortran_module_dir}")
  nearkin_pc_path(sourcedir "${nearkin_fortran_source_dir}")
  if(NOT CMAKE_SKIP_RPATH AND NOT CMAKE_SKIP_INSTALL_RPATH)
    set(rpath " -Wl,-rpath,\${libdir}")
  endif()
  list(JOIN nearkin_system_libraries " " system_libraries)
  configure_file(cmake/${name}.pc.in ${name}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${name}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endfunction()

install(TARGETS nearkin nearkin_static EXPORT nearkin
  INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
file(GLOB nearkin_headers CONFIGURE_DEPENDS include/*.h include/*.hpp)
install(FILES ${nearkin_headers} DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY include/nearkin DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/nearkin")
nearkin_install_pc(nearkin)

# The sources serve any compiler, so they are installed even where there is none.
install(FILES "${nearkin_fortran_source}" fortran/mpi/nearkin_mpi.f90
  DESTINATION "${nearkin_fortran_source_dir}")
if(TARGET nearkin_fortran)
  install(TARGETS nearkin_fortran EXPORT nearkin-fortran
    INCLUDES DESTINATION "${nearkin_fortran_module_dir}")
  install(EXPORT nearkin-fortran NAMESPACE nearkin:: FILE nearkin-fortran-targets.cmake
    DESTINATION "${nearkin_package_dir}")
  install(DIRECTORY "$<TARGET_PROPERTY:nearkin_fortran,Fortran_MODULE_DIRECTORY>/"
    DESTINATION "${nearkin_fortran_module_dir}")
  nearkin_install_pc(nearkin-fortran)
  # A .mod file suits one major version of one compiler.
  string(REGEX MATCH "[0-9]+" major "${CMAKE_Fortran_COMPILER_VERSION}")
  set(nearkin_fortran_compiler "${CMAKE_Fortran_COMPILER_ID} ${major}")
endif()

install(EXPORT nearkin NAMESPACE nearkin:: FILE nearkin-targets.cmake
  DESTINATION "${nearkin_package_dir}")
configure_package_config_file(cmake/nearkin-config.cmake.in nearkin-config.cmake
  INSTALL_DESTINATION "${nearkin_package_dir}" NO_SET_AND_CHECK_MACRO
  PATH_VARS nearkin_fortran_source_dir)
write_basic_package_version_file(nearkin-config-version.cmake
  VERSION ${nearkin_VERSION} COMPATIBILITY AnyNewerVersion)
install(FILES cmake/nearkin-fortran-library.cmake "${PROJECT_BINARY_DIR}/nearkin-config.cmake"
  "${PROJECT_BINARY_DIR}/nearkin-config-version.cmake" DESTINATION "${nearkin_package_dir}")
