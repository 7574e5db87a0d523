# The tests that scripts/gpu-check runs on a GPU.
set(NEARKIN_TEST_GPU_SCALE 1 CACHE STRING "The GPU benchmark's share of a million points")

nearkin_test(cuda/device cuda_device_test)
nearkin_script(cuda/searches_build build.sh search "${cuda}" -O ${building_search})
nearkin_test(cuda/searches "${search}" --skip auto:: ${search_is_built})
nearkin_test(cuda/searches_without_balancing "${search}" large:: model:: ${search_is_built}
  ENVIRONMENT NEARKIN_CUDA_BALANCING=0)
# It fails unless the engines agree.
nearkin_test(cuda/benchmark cuda_bench ${NEARKIN_TEST_GPU_SCALE} PROPERTIES RUN_SERIAL TRUE)
