# The AVX-512 kernel on an emulated CPU, under Bochs.
set(NEARKIN_TEST_KERNEL "" CACHE FILEPATH "A Linux kernel for Bochs to boot")
if(EXISTS "${NEARKIN_TEST_KERNEL}")
  set(Linux_kernel TRUE)
endif()
foreach(tool bochs genisoimage cpio)
  nearkin_find_tool(${tool})
endforeach()

add_dependencies(nearkin_tests nearkin)
nearkin_script(avx512/bochs avx512_test.sh "${cargo_dir}/release/libnearkin.a" "${NEARKIN_TEST_KERNEL}"
  NEEDS x86-64 Linux_kernel bochs genisoimage cpio)
