# Finds a cargo that is new enough, as NEARKIN_CARGO, or says how to get one.

# Cargo.toml is the one place that holds the versions.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml)
function(nearkin_read_manifest key result)
  file(STRINGS "${CMAKE_CURRENT_SOURCE_DIR}/Cargo.toml" line REGEX "^${key} = " LIMIT_COUNT 1)
  string(REGEX MATCH "[0-9.]+" value "${line}")
  set(${result} "${value}" PARENT_SCOPE)
endfunction()

function(nearkin_find_cargo)
  nearkin_read_manifest(rust-version needed)
  # rustup puts cargo on the PATH only from the next login.
  find_program(NEARKIN_CARGO cargo PATHS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin"
    DOC "Rust's build tool")
  if(NOT NEARKIN_CARGO)
    set(problem "no cargo was found")
  else()
    execute_process(COMMAND "${NEARKIN_CARGO}" --version
      WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" OUTPUT_VARIABLE answer ERROR_VARIABLE complaint)
    if(NOT answer MATCHES "^cargo ([0-9.]+)")
      set(problem "${NEARKIN_CARGO} does not run\n${complaint}")
    elseif(CMAKE_MATCH_1 VERSION_LESS needed)
      set(problem "${NEARKIN_CARGO} is version ${CMAKE_MATCH_1}")
    else()
      return()
    endif()
  endif()
  # So that the next run looks again.
  unset(NEARKIN_CARGO CACHE)
  message(FATAL_ERROR
    "Building nearkin needs Rust ${needed} or later, but ${problem}.\n"
    "To get it, with no need for root (see https://rustup.rs):\n"
    "  curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh\n"
    "or, if you have rustup:\n"
    "  rustup update stable\n"
    "Then run cmake again. To choose a cargo, add\n"
    "  -DNEARKIN_CARGO=/path/to/cargo\n")
endfunction()

nearkin_find_cargo()
