    ! The calls that insert and update objects, for reals of kind wp.
    use, intrinsic :: iso_fortran_env, only: int32, int64
    use nearkin_c, only: c_nearkin_insert, c_nearkin_update
    use nearkin_indexes, only: nearkin_index, open_index, opened_index
    use nearkin_numbers, only: narrow
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: nearkin_insert, nearkin_update

    interface nearkin_insert
        module procedure insert, insert_wide_ids
    end interface nearkin_insert

    interface nearkin_update
        module procedure update, update_wide_ids
    end interface nearkin_update

contains

    subroutine insert(index, x, ids, radii, half_widths, layout, stat, errmsg)
        type(nearkin_index), intent(inout) :: index
        real(wp), intent(in), target :: x(:, :)
        integer(int32), intent(in), optional :: ids(:)
        real(wp), intent(in), target, optional :: radii(:), half_widths(:, :)
        class(*), intent(in), optional :: layout
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: ending

        call change(c_nearkin_insert, index, x, ids, radii, half_widths, layout, ending)
        call ending%report("nearkin_insert", stat, errmsg)
    end subroutine insert

    subroutine insert_wide_ids(index, x, ids, radii, half_widths, layout, stat, errmsg)
        type(nearkin_index), intent(inout) :: index
        real(wp), intent(in), target :: x(:, :)
        integer(int64), intent(in) :: ids(:)
        real(wp), intent(in), target, optional :: radii(:), half_widths(:, :)
        class(*), intent(in), optional :: layout
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        integer(int32), allocatable :: narrowed(:)
        type(outcome) :: ending

        call narrow(ids, "ids", narrowed, ending)
        call change(c_nearkin_insert, index, x, narrowed, radii, half_widths, layout, ending)
        call ending%report("nearkin_insert", stat, errmsg)
    end subroutine insert_wide_ids

    subroutine update(index, x, ids, radii, half_widths, layout, stat, errmsg)
        type(nearkin_index), intent(inout) :: index
        real(wp), intent(in), target :: x(:, :)
        integer(int32), intent(in), optional :: ids(:)
        real(wp), intent(in), target, optional :: radii(:), half_widths(:, :)
        class(*), intent(in), optional :: layout
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: ending

        call change(c_nearkin_update, index, x, ids, radii, half_widths, layout, ending)
        call ending%report("nearkin_update", stat, errmsg)
    end subroutine update

    subroutine update_wide_ids(index, x, ids, radii, half_widths, layout, stat, errmsg)
        type(nearkin_index), intent(inout) :: index
        real(wp), intent(in), target :: x(:, :)
        integer(int64), intent(in) :: ids(:)
        real(wp), intent(in), target, optional :: radii(:), half_widths(:, :)
        class(*), intent(in), optional :: layout
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        integer(int32), allocatable :: narrowed(:)
        type(outcome) :: ending

        call narrow(ids, "ids", narrowed, ending)
        call change(c_nearkin_update, index, x, narrowed, radii, half_widths, layout, ending)
        call ending%report("nearkin_update", stat, errmsg)
    end subroutine update_wide_ids

    subroutine change(c_call, index, x, ids, radii, half_widths, layout, ending)
        procedure(c_nearkin_insert) :: c_call
        type(nearkin_index), intent(inout) :: index
        real(wp), intent(in), target :: x(:, :)
        integer(int32), intent(in), optional :: ids(:)
        real(wp), intent(in), target, optional :: radii(:), half_widths(:, :)
        class(*), intent(in), optional :: layout
        type(outcome), intent(inout) :: ending
        type(opened_index) :: opened
        type(batch), target :: objects

        call open_index(index, opened, ending)
        objects%dimension = opened%dimension
        objects%layout = opened%layout
        call read_positions(x, layout, objects, ending)
        call read_sizes(radii, half_widths, objects, ending)
        call read_ids(ids, objects, ending)
        if (ending%ok()) call ending%check(c_call(opened%handle, objects%raw))
    end subroutine change
