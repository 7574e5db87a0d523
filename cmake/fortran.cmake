# The target nearkin::fortran, if there is a compiler, and in any case its source as one file.

include("${CMAKE_CURRENT_LIST_DIR}/nearkin-fortran-library.cmake")
set(nearkin_fortran_source "${PROJECT_BINARY_DIR}/nearkin.f90")

# Gives a file's text, with that of the files which it includes in their places.
function(nearkin_read_fortran path result)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  file(READ ${path} text)
  get_filename_component(folder ${path} DIRECTORY)
  while(text MATCHES "\n *include \"([^\"]+)\"\n")
    set(line "${CMAKE_MATCH_0}")
    nearkin_read_fortran(${folder}/${CMAKE_MATCH_1} included)
    string(REPLACE "${line}" "\n${included}" text "${text}")
  endwhile()
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

# Joins the modules in their order, so that a user with another compiler has one file to compile.
function(nearkin_join_fortran)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS fortran/sources.txt)
  file(STRINGS fortran/sources.txt names)
  set(joined "! nearkin ${nearkin_VERSION}: every Fortran module, in one file. MIT licence.\n")
  foreach(name IN LISTS names)
    nearkin_read_fortran(fortran/${name} text)
    string(APPEND joined "\n${text}")
  endforeach()
  # The copy keeps its date unless the text has changed.
  file(WRITE "${nearkin_fortran_source}.new" "${joined}")
  configure_file("${nearkin_fortran_source}.new" "${nearkin_fortran_source}" COPYONLY)
endfunction()

nearkin_join_fortran()

if(NEARKIN_FORTRAN STREQUAL "AUTO" AND NOT CMAKE_Fortran_COMPILER)
  include(CheckLanguage)
  check_language(Fortran)
  if(NOT CMAKE_Fortran_COMPILER)
    # So that the next run, and a project around this one, look again.
    unset(CMAKE_Fortran_COMPILER)
    unset(CMAKE_Fortran_COMPILER CACHE)
    message(STATUS "nearkin: no Fortran compiler, so no Fortran module; set FC to name one")
    return()
  endif()
endif()

if(NEARKIN_FORTRAN)
  enable_language(Fortran)
  nearkin_add_fortran_library(nearkin_fortran "${nearkin_fortran_source}")
  add_library(nearkin::fortran ALIAS nearkin_fortran)
  set_target_properties(nearkin_fortran PROPERTIES EXPORT_NAME fortran)
  if(NOT NEARKIN_INSTALL)
    set_target_properties(nearkin_fortran PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endif()
