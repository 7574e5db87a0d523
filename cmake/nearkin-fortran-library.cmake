# Compiles the Fortran modules, in nearkin's own build or in that of a project which finds it.
# The library is static, as it suits one compiler only.
function(nearkin_add_fortran_library target source)
  set(modules "${CMAKE_CURRENT_BINARY_DIR}/${target}_modules")
  file(MAKE_DIRECTORY "${modules}")
  add_library(${target} STATIC "${source}")
  set_target_properties(${target} PROPERTIES
    Fortran_FORMAT FREE Fortran_MODULE_DIRECTORY "${modules}" POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE "$<$<NOT:$<CONFIG:Release>>:-O2>")
  # Intel's compilers otherwise make local variables static, and a solver's threads would share them.
  if(CMAKE_Fortran_COMPILER_ID MATCHES "^Intel")
    target_compile_options(${target} PRIVATE -recursive)
  endif()
  target_include_directories(${target} INTERFACE "$<BUILD_INTERFACE:${modules}>")
  target_link_libraries(${target} PUBLIC nearkin::nearkin)
endfunction()
