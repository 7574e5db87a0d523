! The templates that take or give integers, for each size of id and offset.

module nearkin_ids_int32
    use, intrinsic :: iso_fortran_env, only: ik => int32
    include "ids.inc"
end module nearkin_ids_int32

module nearkin_table_int32
    use, intrinsic :: iso_fortran_env, only: ik => int32
    include "table.inc"
end module nearkin_table_int32

module nearkin_table_calls_int32
    use, intrinsic :: iso_fortran_env, only: ik => int32
    use nearkin_table_int32, only: into_given, into_new
    include "table_calls.inc"
end module nearkin_table_calls_int32

module nearkin_ids_int64
    use, intrinsic :: iso_fortran_env, only: ik => int64
    include "ids.inc"
end module nearkin_ids_int64

module nearkin_table_int64
    use, intrinsic :: iso_fortran_env, only: ik => int64
    include "table.inc"
end module nearkin_table_int64

module nearkin_table_calls_int64
    use, intrinsic :: iso_fortran_env, only: ik => int64
    use nearkin_table_int64, only: into_given, into_new
    include "table_calls.inc"
end module nearkin_table_calls_int64

module nearkin_textbook_int32
    use, intrinsic :: iso_fortran_env, only: ik => int32, ok => int32
    include "textbook.inc"
end module nearkin_textbook_int32

module nearkin_textbook_calls_int32
    use, intrinsic :: iso_fortran_env, only: ik => int32, ok => int32
    use nearkin_textbook_int32, only: into_given, into_new
    include "textbook_calls.inc"
end module nearkin_textbook_calls_int32

module nearkin_textbook_mixed
    use, intrinsic :: iso_fortran_env, only: ik => int32, ok => int64
    include "textbook.inc"
end module nearkin_textbook_mixed

module nearkin_textbook_calls_mixed
    use, intrinsic :: iso_fortran_env, only: ik => int32, ok => int64
    use nearkin_textbook_mixed, only: into_given, into_new
    include "textbook_calls.inc"
end module nearkin_textbook_calls_mixed

module nearkin_textbook_int64
    use, intrinsic :: iso_fortran_env, only: ik => int64, ok => int64
    include "textbook.inc"
end module nearkin_textbook_int64

module nearkin_textbook_calls_int64
    use, intrinsic :: iso_fortran_env, only: ik => int64, ok => int64
    use nearkin_textbook_int64, only: into_given, into_new
    include "textbook_calls.inc"
end module nearkin_textbook_calls_int64
