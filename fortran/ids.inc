    ! The calls that take or give ids of kind ik.
    use, intrinsic :: iso_c_binding, only: c_loc
    use, intrinsic :: iso_fortran_env, only: int32, int64, real64
    use nearkin_c, only: c_nearkin_get_ids, c_nearkin_get_order, c_nearkin_remove
    use nearkin_indexes, only: nearkin_index, open_index, opened_index
    use nearkin_inspection, only: copy_objects
    use nearkin_numbers, only: narrow
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: nearkin_remove, nearkin_get_ids, nearkin_get_order, nearkin_get_objects

    interface nearkin_remove
        module procedure remove
    end interface nearkin_remove

    interface nearkin_get_ids
        module procedure get_ids
    end interface nearkin_get_ids

    interface nearkin_get_order
        module procedure get_order
    end interface nearkin_get_order

    interface nearkin_get_objects
        module procedure get_objects
    end interface nearkin_get_objects

contains

    subroutine remove(index, ids, stat, errmsg)
        type(nearkin_index), intent(inout) :: index
        integer(ik), intent(in) :: ids(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        integer(int32), allocatable, target :: narrowed(:)
        type(opened_index) :: opened
        type(outcome) :: ending

        call open_index(index, opened, ending)
        call narrow(ids, "ids", narrowed, ending)
        if (ending%ok() .and. size(ids) > 0) then
            call ending%check(c_nearkin_remove(opened%handle, size(ids, kind=int64), c_loc(narrowed)))
        end if
        call ending%report("nearkin_remove", stat, errmsg)
    end subroutine remove

    subroutine get_ids(index, ids, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        integer(ik), allocatable, intent(out) :: ids(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: ending

        call copy_ids(c_nearkin_get_ids, index, ids, ending)
        call ending%report("nearkin_get_ids", stat, errmsg)
    end subroutine get_ids

    subroutine get_order(index, ids, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        integer(ik), allocatable, intent(out) :: ids(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: ending

        call copy_ids(c_nearkin_get_order, index, ids, ending)
        call ending%report("nearkin_get_order", stat, errmsg)
    end subroutine get_order

    subroutine get_objects(index, ids, x, radii, half_widths, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        integer(ik), intent(in) :: ids(:)
        real(real64), allocatable, intent(out), optional :: x(:, :), radii(:), half_widths(:, :)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        integer(int32), allocatable :: narrowed(:)
        type(outcome) :: ending

        call narrow(ids, "ids", narrowed, ending)
        if (ending%ok()) call copy_objects(index, narrowed, x, radii, half_widths, ending)
        call ending%report("nearkin_get_objects", stat, errmsg)
    end subroutine get_objects

    subroutine copy_ids(c_call, index, ids, ending)
        procedure(c_nearkin_get_ids) :: c_call
        type(nearkin_index), intent(in) :: index
        integer(ik), allocatable, intent(out) :: ids(:)
        type(outcome), intent(inout) :: ending
        integer(int32), allocatable, target :: found(:)
        type(opened_index) :: opened
        integer :: stat

        call open_index(index, opened, ending)
        allocate (found(opened%count), stat=stat)
        if (stat == 0) allocate (ids(opened%count), stat=stat)
        call ending%check_allocation(stat, "ids")
        if (ending%ok() .and. opened%count > 0) then
            call ending%check(c_call(opened%handle, opened%count, c_loc(found)))
        end if
        if (ending%ok()) then
            ids(:) = found
        else if (allocated(ids)) then
            deallocate (ids)
        end if
    end subroutine copy_ids
