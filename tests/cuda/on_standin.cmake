# The tests that need no GPU.

nearkin_program(cuda_no_driver_test no_driver_test.c LIBRARIES test_support test_cuda_library ${CMAKE_DL_LIBS}
  TEST cuda/no_driver)
nearkin_program(cuda_failure_test failure_test.c ${on_the_driver})
nearkin_program(cuda_figures_test figures_test.c ${on_the_driver})
nearkin_program(cuda_water_test ../c/water_test.c ${on_the_driver})
nearkin_script(cuda/library library_test.sh "${cuda}" ENVIRONMENT ${for_cargo})

set(plain emulated.sh $<TARGET_FILE_DIR:standin> none)
set(device_test $<TARGET_FILE:cuda_device_test>)
nearkin_script(cuda/device ${plain} 1 ${device_test})
nearkin_script(cuda/failures ${plain} 1 $<TARGET_FILE:cuda_failure_test>)
nearkin_script(cuda/water ${plain} 1 $<TARGET_FILE:cuda_water_test> cuda)
nearkin_script(cuda/figures ${plain} 1 $<TARGET_FILE:cuda_figures_test> "${cuda}/figures.txt")
nearkin_script(cuda/benchmark_runs ${plain} 1 $<TARGET_FILE:cuda_bench> 0.0003)

include(../mpi/mpi.cmake)
nearkin_program(cuda_ranks ${mpi_sources} LIBRARIES test_mesh test_cuda_library MPI::MPI_C NEEDS MPI)
nearkin_script(cuda/across_ranks ${plain} 1 "${bash}" tests/mpi/to_the_end.sh
  ${launcher} 3 $<TARGET_FILE:cuda_ranks> cuda ${on_one_machine} NEEDS MPI)
if(quick)
  return()
endif()

set(with_cargo ENVIRONMENT ${for_cargo} PROPERTIES RESOURCE_LOCK cuda_cargo)
nearkin_script(cuda/cmake cmake_test.sh "${cuda_include}" $<TARGET_FILE:standin> ${with_cargo})
nearkin_find_cargo_command(clippy clippy)
nearkin_script(cuda/clippy clippy_test.sh ${with_cargo} COST 28 NEEDS clippy)

# The time goes to the stand-in, so they need no optimising.
nearkin_script(cuda/searches_build build.sh search "${cuda}" ${building_search})
nearkin_script(cuda/searches ${plain} 1 "${search}" --skip auto:: ${search_is_built} COST 42)
foreach(seed 2 3)
  nearkin_script(cuda/thread_order_${seed} ${plain} ${seed} "${search}" model:: order:: ${search_is_built})
endforeach()

nearkin_stage_needs(cuda/sanitized sanitizers)
add_dependencies(nearkin_tests standin_thread standin_address)
# Enough to reach every kernel, under a sanitizer that is a hundred times slower.
set(every_kernel "${search}" --exact cases::few_cells cases::images_that_tie cases::own_images
  model::objects_that_leave_the_root properties::spheres_and_boxes::nearest rules::any_scene)
set(thread emulated.sh $<TARGET_FILE_DIR:standin_thread> thread 5)
set(address emulated.sh $<TARGET_FILE_DIR:standin_address> address 4)
set(compiler ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER} ${CMAKE_CXX_COMPILER_ARG1}")
nearkin_script(cuda/thread_sanitizer ${thread} ${every_kernel} ${compiler} ${search_is_built})
nearkin_script(cuda/thread_sanitizer_device ${thread} ${device_test} ${compiler})
nearkin_script(cuda/address_sanitizer ${address} "${search}" model:: variants:: rules::any_scene
  ${compiler} ${search_is_built})
nearkin_script(cuda/address_sanitizer_device ${address} ${device_test} ${compiler})
nearkin_script(cuda/races_are_caught races_test.sh "${cuda_include}" $<TARGET_OBJECTS:standin_driver>
  -- ${every_kernel} ${compiler} ${search_is_built} COST 12)

# A renamed test must not leave a filter that matches nothing.
set_property(TEST cuda/thread_order_2 cuda/thread_order_3 cuda/thread_sanitizer cuda/address_sanitizer
  APPEND PROPERTY FAIL_REGULAR_EXPRESSION "running 0 tests")
