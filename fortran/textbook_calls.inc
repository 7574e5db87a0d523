    ! The calls that give the textbook's three arrays, for ids of kind ik and offsets of kind ok.
    use, intrinsic :: iso_fortran_env, only: real32, real64
    use nearkin_boxes, only: nearkin_box
    use nearkin_lists, only: nearkin_list
    use nearkin_outcomes, only: outcome
    use nearkin_sources, only: from_list, from_points, source
    implicit none
    private
    public :: nearkin_find_families, nearkin_fill_families

    interface nearkin_find_families
        module procedure find_real32, find_real64, find_from_list
    end interface nearkin_find_families

    interface nearkin_fill_families
        module procedure fill_real32, fill_real64, fill_from_list
    end interface nearkin_fill_families

contains

    subroutine find_real32(x, horizon, numfam, pointfam, nodefam, box, layout, threads, stat, errmsg)
        real(real32), intent(in), target :: x(:, :)
        class(*), intent(in), target :: horizon
        integer(ik), allocatable, intent(out) :: numfam(:), nodefam(:)
        integer(ok), allocatable, intent(out) :: pointfam(:)
        type(nearkin_box), intent(in), optional :: box
        class(*), intent(in), optional :: layout, threads
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(source), target :: from
        type(outcome) :: ending

        call from_points(x, horizon, box, layout, threads, from, ending)
        call into_new(from, numfam, pointfam, nodefam, ending)
        call ending%report("nearkin_find_families", stat, errmsg)
    end subroutine find_real32

    subroutine find_real64(x, horizon, numfam, pointfam, nodefam, box, layout, threads, stat, errmsg)
        real(real64), intent(in), target :: x(:, :)
        class(*), intent(in), target :: horizon
        integer(ik), allocatable, intent(out) :: numfam(:), nodefam(:)
        integer(ok), allocatable, intent(out) :: pointfam(:)
        type(nearkin_box), intent(in), optional :: box
        class(*), intent(in), optional :: layout, threads
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(source), target :: from
        type(outcome) :: ending

        call from_points(x, horizon, box, layout, threads, from, ending)
        call into_new(from, numfam, pointfam, nodefam, ending)
        call ending%report("nearkin_find_families", stat, errmsg)
    end subroutine find_real64

    subroutine find_from_list(list, numfam, pointfam, nodefam, stat, errmsg)
        type(nearkin_list), intent(in) :: list
        integer(ik), allocatable, intent(out) :: numfam(:), nodefam(:)
        integer(ok), allocatable, intent(out) :: pointfam(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(source), target :: from
        type(outcome) :: ending

        call from_list(list, from, ending)
        call into_new(from, numfam, pointfam, nodefam, ending)
        call ending%report("nearkin_find_families", stat, errmsg)
    end subroutine find_from_list

    subroutine fill_real32(x, horizon, numfam, pointfam, nodefam, box, layout, threads, needed, stat, errmsg)
        real(real32), intent(in), target :: x(:, :)
        class(*), intent(in), target :: horizon
        integer(ik), intent(inout), contiguous :: numfam(:), nodefam(:)
        integer(ok), intent(inout), contiguous :: pointfam(:)
        type(nearkin_box), intent(in), optional :: box
        class(*), intent(in), optional :: layout, threads
        class(*), intent(inout), optional :: needed, stat
        character(len=*), intent(inout), optional :: errmsg
        type(source), target :: from
        type(outcome) :: ending

        call from_points(x, horizon, box, layout, threads, from, ending)
        call into_given(from, numfam, pointfam, nodefam, needed, ending)
        call ending%report("nearkin_fill_families", stat, errmsg)
    end subroutine fill_real32

    subroutine fill_real64(x, horizon, numfam, pointfam, nodefam, box, layout, threads, needed, stat, errmsg)
        real(real64), intent(in), target :: x(:, :)
        class(*), intent(in), target :: horizon
        integer(ik), intent(inout), contiguous :: numfam(:), nodefam(:)
        integer(ok), intent(inout), contiguous :: pointfam(:)
        type(nearkin_box), intent(in), optional :: box
        class(*), intent(in), optional :: layout, threads
        class(*), intent(inout), optional :: needed, stat
        character(len=*), intent(inout), optional :: errmsg
        type(source), target :: from
        type(outcome) :: ending

        call from_points(x, horizon, box, layout, threads, from, ending)
        call into_given(from, numfam, pointfam, nodefam, needed, ending)
        call ending%report("nearkin_fill_families", stat, errmsg)
    end subroutine fill_real64

    subroutine fill_from_list(list, numfam, pointfam, nodefam, needed, stat, errmsg)
        type(nearkin_list), intent(in) :: list
        integer(ik), intent(inout), contiguous :: numfam(:), nodefam(:)
        integer(ok), intent(inout), contiguous :: pointfam(:)
        class(*), intent(inout), optional :: needed, stat
        character(len=*), intent(inout), optional :: errmsg
        type(source), target :: from
        type(outcome) :: ending

        call from_list(list, from, ending)
        call into_given(from, numfam, pointfam, nodefam, needed, ending)
        call ending%report("nearkin_fill_families", stat, errmsg)
    end subroutine fill_from_list
