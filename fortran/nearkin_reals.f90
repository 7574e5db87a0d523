! The templates that take reals, for each precision.

module nearkin_batches_real32
    use, intrinsic :: iso_fortran_env, only: wp => real32
    include "batch.inc"
end module nearkin_batches_real32

module nearkin_boxes_real32
    use, intrinsic :: iso_fortran_env, only: wp => real32
    include "box.inc"
end module nearkin_boxes_real32

module nearkin_changes_real32
    use, intrinsic :: iso_fortran_env, only: wp => real32
    use nearkin_batches_real32, only: batch, read_ids, read_positions, read_sizes
    include "changes.inc"
end module nearkin_changes_real32

module nearkin_queries_real32
    use, intrinsic :: iso_fortran_env, only: wp => real32
    use nearkin_batches_real32, only: batch, read_positions, read_sizes
    include "queries.inc"
end module nearkin_queries_real32

module nearkin_batches_real64
    use, intrinsic :: iso_fortran_env, only: wp => real64
    include "batch.inc"
end module nearkin_batches_real64

module nearkin_boxes_real64
    use, intrinsic :: iso_fortran_env, only: wp => real64
    include "box.inc"
end module nearkin_boxes_real64

module nearkin_changes_real64
    use, intrinsic :: iso_fortran_env, only: wp => real64
    use nearkin_batches_real64, only: batch, read_ids, read_positions, read_sizes
    include "changes.inc"
end module nearkin_changes_real64

module nearkin_queries_real64
    use, intrinsic :: iso_fortran_env, only: wp => real64
    use nearkin_batches_real64, only: batch, read_positions, read_sizes
    include "queries.inc"
end module nearkin_queries_real64
