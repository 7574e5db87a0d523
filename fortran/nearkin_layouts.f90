! Which way round an array of positions is.
module nearkin_layouts
    use, intrinsic :: iso_fortran_env, only: int32, int64
    use nearkin_messages, only: text
    use nearkin_numbers, only: take
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: take_layout, settle_layout

    ! x(3,n) and coord(n,3). Each is the dimension of the array that runs over the axes.
    integer(int32), parameter, public :: NEARKIN_AXES_FIRST = 1, NEARKIN_AXES_LAST = 2

contains

    subroutine take_layout(argument, layout, ending)
        class(*), intent(in), optional :: argument
        integer(int32), intent(inout) :: layout
        type(outcome), intent(inout) :: ending

        if (.not. present(argument)) return
        call take(argument, "layout", layout, ending)
        if (layout == NEARKIN_AXES_FIRST .or. layout == NEARKIN_AXES_LAST) return
        call ending%refuse("layout is "//text(layout)// &
                           "; it must be NEARKIN_AXES_FIRST or NEARKIN_AXES_LAST")
    end subroutine take_layout

    ! Leaves in `layout` the one reading of x's shape. A dimension or layout of 0 is not known yet.
    subroutine settle_layout(extents, dimension, layout, ending)
        integer(int64), intent(in) :: extents(2)
        integer(int32), intent(in) :: dimension
        integer(int32), intent(inout) :: layout
        type(outcome), intent(inout) :: ending
        character(len=:), allocatable :: axes
        logical :: fits(2)

        fits = merge(1 <= extents .and. extents <= 3, extents == dimension, dimension == 0)
        if (layout /= 0) fits = fits .and. [NEARKIN_AXES_FIRST, NEARKIN_AXES_LAST] == layout
        if (all(fits) .and. any(extents > 1)) then
            call ending%refuse("x has the shape "//text(extents)//", which can be read both ways; "// &
                               "pass layout=NEARKIN_AXES_FIRST if x(:,i) is a position, or "// &
                               "layout=NEARKIN_AXES_LAST if x(i,:) is")
        else if (any(fits)) then
            layout = merge(NEARKIN_AXES_FIRST, NEARKIN_AXES_LAST, fits(1))
        else
            axes = "1, 2 or 3"
            if (dimension /= 0) axes = text(dimension)//", as the index has"
            call ending%refuse("x has the shape "//text(extents)//", but "//trim(extent_name(layout))// &
                               " counts the axes, and must be "//axes)
        end if
    end subroutine settle_layout

    pure character(len=16) function extent_name(layout)
        integer(int32), intent(in) :: layout

        extent_name = "one extent"
        if (layout == NEARKIN_AXES_FIRST) extent_name = "the first extent"
        if (layout == NEARKIN_AXES_LAST) extent_name = "the last extent"
    end function extent_name
end module nearkin_layouts
