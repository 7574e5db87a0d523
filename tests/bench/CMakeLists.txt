# The benchmark and its peers compile, with warnings denied. Nothing is timed.
if(NOT quick)
  nearkin_test(bench/compiles "${root}/scripts/bench" --check PROPERTIES COST 115)
endif()
