    ! The calls that give a padded table, for integers of kind ik.
    use, intrinsic :: iso_fortran_env, only: real32, real64
    use nearkin_boxes, only: nearkin_box
    use nearkin_lists, only: nearkin_list
    use nearkin_outcomes, only: outcome
    use nearkin_sources, only: from_list, from_points, source
    implicit none
    private
    public :: nearkin_find_table, nearkin_fill_table

    interface nearkin_find_table
        module procedure find_real32, find_real64, find_from_list
    end interface nearkin_find_table

    interface nearkin_fill_table
        module procedure fill_real32, fill_real64, fill_from_list
    end interface nearkin_fill_table

contains

    subroutine find_real32(x, horizon, count, neighbors, box, layout, threads, stat, errmsg)
        real(real32), intent(in), target :: x(:, :)
        class(*), intent(in), target :: horizon
        integer(ik), allocatable, intent(out) :: count(:), neighbors(:, :)
        type(nearkin_box), intent(in), optional :: box
        class(*), intent(in), optional :: layout, threads
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(source), target :: from
        type(outcome) :: ending

        call from_points(x, horizon, box, layout, threads, from, ending)
        call into_new(from, count, neighbors, ending)
        call ending%report("nearkin_find_table", stat, errmsg)
    end subroutine find_real32

    subroutine find_real64(x, horizon, count, neighbors, box, layout, threads, stat, errmsg)
        real(real64), intent(in), target :: x(:, :)
        class(*), intent(in), target :: horizon
        integer(ik), allocatable, intent(out) :: count(:), neighbors(:, :)
        type(nearkin_box), intent(in), optional :: box
        class(*), intent(in), optional :: layout, threads
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(source), target :: from
        type(outcome) :: ending

        call from_points(x, horizon, box, layout, threads, from, ending)
        call into_new(from, count, neighbors, ending)
        call ending%report("nearkin_find_table", stat, errmsg)
    end subroutine find_real64

    subroutine find_from_list(list, count, neighbors, stat, errmsg)
        type(nearkin_list), intent(in) :: list
        integer(ik), allocatable, intent(out) :: count(:), neighbors(:, :)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(source), target :: from
        type(outcome) :: ending

        call from_list(list, from, ending)
        call into_new(from, count, neighbors, ending)
        call ending%report("nearkin_find_table", stat, errmsg)
    end subroutine find_from_list

    subroutine fill_real32(x, horizon, count, neighbors, box, layout, threads, needed, stat, errmsg)
        real(real32), intent(in), target :: x(:, :)
        class(*), intent(in), target :: horizon
        integer(ik), intent(inout), contiguous :: count(:), neighbors(:, :)
        type(nearkin_box), intent(in), optional :: box
        class(*), intent(in), optional :: layout, threads
        class(*), intent(inout), optional :: needed, stat
        character(len=*), intent(inout), optional :: errmsg
        type(source), target :: from
        type(outcome) :: ending

        call from_points(x, horizon, box, layout, threads, from, ending)
        call into_given(from, count, neighbors, needed, ending)
        call ending%report("nearkin_fill_table", stat, errmsg)
    end subroutine fill_real32

    subroutine fill_real64(x, horizon, count, neighbors, box, layout, threads, needed, stat, errmsg)
        real(real64), intent(in), target :: x(:, :)
        class(*), intent(in), target :: horizon
        integer(ik), intent(inout), contiguous :: count(:), neighbors(:, :)
        type(nearkin_box), intent(in), optional :: box
        class(*), intent(in), optional :: layout, threads
        class(*), intent(inout), optional :: needed, stat
        character(len=*), intent(inout), optional :: errmsg
        type(source), target :: from
        type(outcome) :: ending

        call from_points(x, horizon, box, layout, threads, from, ending)
        call into_given(from, count, neighbors, needed, ending)
        call ending%report("nearkin_fill_table", stat, errmsg)
    end subroutine fill_real64

    subroutine fill_from_list(list, count, neighbors, needed, stat, errmsg)
        type(nearkin_list), intent(in) :: list
        integer(ik), intent(inout), contiguous :: count(:), neighbors(:, :)
        class(*), intent(inout), optional :: needed, stat
        character(len=*), intent(inout), optional :: errmsg
        type(source), target :: from
        type(outcome) :: ending

        call from_list(list, from, ending)
        call into_given(from, count, neighbors, needed, ending)
        call ending%report("nearkin_fill_table", stat, errmsg)
    end subroutine fill_from_list
