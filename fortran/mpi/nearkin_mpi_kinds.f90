! The templates of the calls across ranks, for each kind.

module nearkin_mpi_objects_real32
    use, intrinsic :: iso_fortran_env, only: wp => real32
    use nearkin_batches_real32, only: batch, read_ids, read_positions, read_sizes
    include "objects.inc"
end module nearkin_mpi_objects_real32

module nearkin_mpi_real32
    use, intrinsic :: iso_fortran_env, only: wp => real32
    include "reals.inc"
end module nearkin_mpi_real32

module nearkin_mpi_objects_real64
    use, intrinsic :: iso_fortran_env, only: wp => real64
    use nearkin_batches_real64, only: batch, read_ids, read_positions, read_sizes
    include "objects.inc"
end module nearkin_mpi_objects_real64

module nearkin_mpi_real64
    use, intrinsic :: iso_fortran_env, only: wp => real64
    include "reals.inc"
end module nearkin_mpi_real64

module nearkin_mpi_int32
    use, intrinsic :: iso_fortran_env, only: ik => int32
    include "integers.inc"
end module nearkin_mpi_int32

module nearkin_mpi_int64
    use, intrinsic :: iso_fortran_env, only: ik => int64
    include "integers.inc"
end module nearkin_mpi_int64
