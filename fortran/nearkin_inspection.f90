! Reads an index back.
module nearkin_inspection
    use, intrinsic :: iso_c_binding, only: c_loc, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, int64, real64
    use nearkin_c, only: c_nearkin_get_info, c_nearkin_get_objects, nearkin_info => c_nearkin_info
    use nearkin_indexes, only: nearkin_index, open_index, opened_index
    use nearkin_numbers, only: give
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: nearkin_info, nearkin_get_info, nearkin_get_count, nearkin_get_objects, copy_objects

    interface nearkin_get_objects
        module procedure get_all_objects
    end interface nearkin_get_objects

contains

    subroutine nearkin_get_info(index, info, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        type(nearkin_info), intent(out) :: info
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_index) :: opened
        type(outcome) :: ending

        call open_index(index, opened, ending)
        if (ending%ok()) call ending%check(c_nearkin_get_info(opened%handle, info))
        call ending%report("nearkin_get_info", stat, errmsg)
    end subroutine nearkin_get_info

    subroutine nearkin_get_count(index, count, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        class(*), intent(inout) :: count
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_index) :: opened
        type(outcome) :: ending

        call open_index(index, opened, ending)
        if (ending%ok()) call give(opened%count, "count", count, ending)
        call ending%report("nearkin_get_count", stat, errmsg)
    end subroutine nearkin_get_count

    subroutine get_all_objects(index, x, radii, half_widths, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        real(real64), allocatable, intent(out), optional :: x(:, :), radii(:), half_widths(:, :)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: ending

        call copy_objects(index, x=x, radii=radii, half_widths=half_widths, ending=ending)
        call ending%report("nearkin_get_objects", stat, errmsg)
    end subroutine get_all_objects

    subroutine copy_objects(index, ids, x, radii, half_widths, ending)
        type(nearkin_index), intent(in) :: index
        integer(int32), allocatable, intent(in), target, optional :: ids(:)
        real(real64), allocatable, intent(inout), optional :: x(:, :), radii(:), half_widths(:, :)
        type(outcome), intent(inout) :: ending
        real(real64), allocatable, target :: centres(:, :), lengths(:), widths(:, :)
        type(opened_index) :: opened
        type(c_ptr) :: chosen
        integer(int64) :: n
        integer :: stat

        call open_index(index, opened, ending)
        n = opened%count
        if (present(ids)) n = size(ids, kind=int64)
        allocate (centres(opened%dimension, n), stat=stat)
        if (stat == 0) allocate (lengths(n), stat=stat)
        if (stat == 0) allocate (widths(opened%dimension, n), stat=stat)
        call ending%check_allocation(stat, "the objects")
        if (ending%ok() .and. n > 0) then
            chosen = c_null_ptr
            if (present(ids)) chosen = c_loc(ids)
            call ending%check(c_nearkin_get_objects(opened%handle, n, chosen, c_loc(centres), &
                                                    c_loc(lengths), c_loc(widths)))
        end if
        if (.not. ending%ok()) return
        if (present(x)) call move_alloc(centres, x)
        if (present(radii)) call move_alloc(lengths, radii)
        if (present(half_widths)) call move_alloc(widths, half_widths)
    end subroutine copy_objects
end module nearkin_inspection
