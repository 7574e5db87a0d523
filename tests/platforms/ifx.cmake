# The Fortran modules under Intel's ifx, and across ranks under Intel MPI.
set(NEARKIN_TEST_IFX "" CACHE PATH "The prefix of conda-forge's ifx")
set(NEARKIN_TEST_INTEL_MPI "" CACHE PATH "The prefix of PyPI's impi-devel")
if(NEARKIN_TEST_IFX AND EXISTS "${NEARKIN_TEST_IFX}/bin/ifx")
  set(ifx_from_conda-forge TRUE)
endif()
if(NEARKIN_TEST_INTEL_MPI AND EXISTS "${NEARKIN_TEST_INTEL_MPI}/bin/mpiexec.hydra")
  set(Intel_MPI TRUE)
endif()

add_dependencies(nearkin_tests nearkin)
nearkin_script(ifx/fortran ifx_test.sh $<TARGET_FILE_DIR:nearkin> "${NEARKIN_TEST_IFX}"
  "${NEARKIN_TEST_INTEL_MPI}" NEEDS x86-64 ifx_from_conda-forge Intel_MPI valgrind)
