# The targets nearkin::nearkin and nearkin::static.
#
# cargo makes an archive, in which Rust's runtime and its own copies of `sqrt` and the like are
# global. What the header's functions need of it becomes one object, in which only they are global.
# Both libraries are that object, so neither can collide with the host or with other Rust code.

if(NOT CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF" OR NOT CMAKE_OBJCOPY)
  message(FATAL_ERROR "nearkin's CMake build needs an ELF system, such as Linux, with objcopy. "
    "Elsewhere, try `cargo build --release`.")
endif()

set(nearkin_object "${PROJECT_BINARY_DIR}/nearkin.o")
# What Rust's standard library needs beside libc and the compiler's unwinder.
set(nearkin_system_libraries -lpthread -ldl -lrt -lutil -lm)

# Gives the linker's options that ask for each function of the header.
function(nearkin_list_roots result)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/nearkin.h)
  file(READ "${PROJECT_SOURCE_DIR}/include/nearkin.h" header)
  string(REGEX MATCHALL "nearkin_[a-z0-9_]+\\(" names "${header}")
  string(REPLACE "(" "" names "${names}")
  list(TRANSFORM names PREPEND "--undefined=")
  set(${result} ${names} PARENT_SCOPE)
endfunction()

function(nearkin_build_object)
  nearkin_list_roots(roots)
  get_filename_component(target_dir "${NEARKIN_CARGO_TARGET_DIR}" ABSOLUTE
    BASE_DIR "${PROJECT_BINARY_DIR}")
  # A cargo that is not on the PATH must still find its rustc.
  get_filename_component(tools "${NEARKIN_CARGO}" DIRECTORY)
  if(EXISTS "${tools}/rustc" AND NOT DEFINED ENV{RUSTC})
    set(rustc "RUSTC=${tools}/rustc")
  endif()
  list(TRANSFORM nearkin_features PREPEND "--features=" OUTPUT_VARIABLE features)
  # cargo runs only when one of these has changed, so `sudo make install` does not need it.
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.rs cuda/*)
  file(GLOB manifests CONFIGURE_DEPENDS Cargo.* build.rs)

  add_custom_command(OUTPUT "${nearkin_object}"
    # Always the release profile. make's job server is closed to cargo, which would warn of it.
    COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS ${rustc} ${nearkin_environment}
      "${NEARKIN_CARGO}" build --release --lib --locked --target-dir "${target_dir}" ${features}
    COMMAND "${CMAKE_LINKER}" -r --gc-sections ${roots} -o "${nearkin_object}.whole"
      "${target_dir}/release/libnearkin.a"
    # The symbols that only the dropped code wanted must go, as libc may lack them; Rust's own
    # names stay, for profilers. A section group could be dropped for another Rust library's
    # group of the same name. Bitcode upsets tools that load an older LLVM.
    COMMAND "${CMAKE_OBJCOPY}" --wildcard "--keep-global-symbol=nearkin_*"
      --strip-unneeded "--keep-symbol=_R*" "--keep-symbol=_ZN*"
      --remove-section=.group --remove-section=.llvmbc --remove-section=.llvmcmd
      "${nearkin_object}.whole" "${nearkin_object}"
    DEPENDS ${sources} ${manifests}
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    COMMENT "Building nearkin with cargo"
    USES_TERMINAL VERBATIM)
  # Two targets that each ran the command would race.
  add_custom_target(nearkin_cargo DEPENDS "${nearkin_object}")
endfunction()

function(nearkin_add_library target kind name)
  add_library(${target} ${kind} "${nearkin_object}")
  add_library(nearkin::${name} ALIAS ${target})
  add_dependencies(${target} nearkin_cargo)
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME nearkin EXPORT_NAME ${name} LINKER_LANGUAGE C)
  target_include_directories(${target} SYSTEM INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
  target_link_libraries(${target} PRIVATE ${nearkin_system_libraries})
endfunction()

nearkin_build_object()
nearkin_add_library(nearkin SHARED nearkin)
nearkin_add_library(nearkin_static STATIC static)
# Every release runs the programs of all earlier ones, so the SONAME does not follow the version.
set_target_properties(nearkin PROPERTIES VERSION ${nearkin_VERSION} SOVERSION 0)
# nodelete: see build.rs.
target_link_options(nearkin PRIVATE LINKER:--as-needed
  LINKER:-z,defs,-z,relro,-z,now,-z,noexecstack,-z,nodelete
  "LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map")
