# Runs in place of a test whose tools are missing. CI may leave out nothing.
if("$ENV{CI}" STREQUAL "true")
  message(FATAL_ERROR "With CI=true, no test may be left out: ${TEST}")
endif()
message("test ${TEST} ... ignored")
