! What a rank holds, as pointers into the library's own arrays.
module nearkin_mpi_views
    use, intrinsic :: iso_c_binding, only: c_associated, c_f_pointer, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, int64, real64
    use nearkin_indexes, only: borrow_index, nearkin_index
    use nearkin_mpi_indexes, only: nearkin_mpi_index, open_ranks, opened_ranks
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: nearkin_mpi_get_view

    ! The fields mean what those of C's nearkin_mpi_view mean. The last index of an array is the
    ! local number. Shifts, radii and half widths are associated only where there are any.
    type, public :: nearkin_mpi_view
        integer(int32) :: owned = 0, ghosts = 0, found = 0
        integer(int64), pointer, contiguous :: global_ids(:) => null(), found_ids(:) => null()
        integer(int32), pointer, contiguous :: owners(:) => null(), found_owners(:) => null()
        integer(int32), pointer, contiguous :: shifts(:, :) => null()
        real(real64), pointer, contiguous :: positions(:, :) => null(), radii(:) => null()
        real(real64), pointer, contiguous :: half_widths(:, :) => null()
        type(c_ptr) :: data = c_null_ptr
        type(nearkin_index) :: local
    end type nearkin_mpi_view

contains

    subroutine nearkin_mpi_get_view(index, view, stat, errmsg)
        type(nearkin_mpi_index), intent(in) :: index
        type(nearkin_mpi_view), intent(inout) :: view
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_ranks) :: opened
        type(outcome) :: ending

        call open_ranks(index, opened, ending)
        if (ending%ok()) call point_at(opened, view)
        call ending%report("nearkin_mpi_get_view", stat, errmsg)
    end subroutine nearkin_mpi_get_view

    subroutine point_at(opened, view)
        type(opened_ranks), intent(in) :: opened
        type(nearkin_mpi_view), intent(inout) :: view
        integer(int64) :: each(1), per_axis(2)

        associate (raw => opened%held)
            view%owned = int(raw%owned, int32)
            view%ghosts = int(raw%ghosts, int32)
            view%found = int(raw%found, int32)
            view%data = raw%data
            each = raw%owned + raw%ghosts
            per_axis = [int(opened%dimension, int64), each]
            call c_f_pointer(raw%global_ids, view%global_ids, each)
            call c_f_pointer(raw%owners, view%owners, each)
            call c_f_pointer(raw%positions, view%positions, per_axis)
            call c_f_pointer(raw%found_ids, view%found_ids, [raw%found])
            call c_f_pointer(raw%found_owners, view%found_owners, [raw%found])
            nullify (view%shifts, view%radii, view%half_widths)
            if (c_associated(raw%shifts)) call c_f_pointer(raw%shifts, view%shifts, per_axis)
            if (c_associated(raw%radii)) call c_f_pointer(raw%radii, view%radii, each)
            if (c_associated(raw%half_widths)) call c_f_pointer(raw%half_widths, view%half_widths, per_axis)
            call borrow_index(view%local, raw%local, opened%dimension, opened%layout)
        end associate
    end subroutine point_at
end module nearkin_mpi_views
