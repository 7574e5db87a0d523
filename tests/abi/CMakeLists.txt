# The frozen interface: only additions to the baseline, and programs with shorter and longer structs.
nearkin_stage_needs(abi python3)

nearkin_test(abi/baseline "${python3}" -B scripts/interface/baseline.py)
nearkin_test(abi/breaks_are_caught "${python3}" -B tests/abi/baseline_test.py
  ENVIRONMENT PYTHONDONTWRITEBYTECODE=1)

foreach(length shorter same longer)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${length}")
  file(MAKE_DIRECTORY "${folder}")
  add_custom_command(OUTPUT "${folder}/nearkin.h"
    COMMAND "${python3}" "${CMAKE_CURRENT_SOURCE_DIR}/resize.py" ${length}
      < "${root}/include/nearkin.h" > "${folder}/nearkin.h"
    DEPENDS resize.py "${root}/include/nearkin.h" VERBATIM)
  nearkin_program(structs_${length} structs_test.c "${folder}/nearkin.h" OPTIONS -O0
    LIBRARIES test_support test_library TEST abi/${length}_structs)
  target_include_directories(structs_${length} BEFORE PRIVATE "${folder}")
endforeach()
