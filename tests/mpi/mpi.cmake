# Finds the build's MPI, for the stages mpi and cuda.

find_package(MPI QUIET COMPONENTS C)
if(MPI_C_FOUND AND MPIEXEC_EXECUTABLE)
  set(MPI TRUE)
endif()
separate_arguments(launcher NATIVE_COMMAND "${MPIEXEC_PREFLAGS}")
# The number of ranks and the program follow.
set(launcher "${MPIEXEC_EXECUTABLE}" ${launcher} ${MPIEXEC_NUMPROC_FLAG})

# All traffic stays on this machine. Ranks outnumber cores, so they must yield while they wait: for
# MPICH, see yielding.c. Each MPI ignores the other's variables.
set(on_one_machine PROPERTIES TIMEOUT 600 ENVIRONMENT
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
  OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
  UCX_TLS=self,sm FI_PROVIDER=shm)

file(GLOB mpi_sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/*.c")
