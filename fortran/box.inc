    ! The constructors of nearkin_box, for reals of kind wp and either size of logical.
    use, intrinsic :: iso_fortran_env, only: int32, int64, real64
    use nearkin_boxes, only: box_from, nearkin_box
    implicit none
    private
    public :: nearkin_box

    interface nearkin_box
        module procedure of_cell, of_cell_wide, of_lengths, of_lengths_wide
    end interface nearkin_box

contains

    pure type(nearkin_box) function of_cell(cell, periodic) result(box)
        real(wp), intent(in) :: cell(:, :)
        logical(int32), intent(in), optional :: periodic(:)

        box = box_from(real(cell, real64), periodic)
    end function of_cell

    pure type(nearkin_box) function of_cell_wide(cell, periodic) result(box)
        real(wp), intent(in) :: cell(:, :)
        logical(int64), intent(in) :: periodic(:)

        box = of_cell(cell, logical(periodic, int32))
    end function of_cell_wide

    pure type(nearkin_box) function of_lengths(lengths, periodic) result(box)
        real(wp), intent(in) :: lengths(:)
        logical(int32), intent(in), optional :: periodic(:)
        real(wp) :: cell(min(size(lengths), 4), min(size(lengths), 4))
        integer :: axis

        cell = 0
        do axis = 1, size(cell, 1)
            cell(axis, axis) = lengths(axis)
        end do
        box = of_cell(cell, periodic)
    end function of_lengths

    pure type(nearkin_box) function of_lengths_wide(lengths, periodic) result(box)
        real(wp), intent(in) :: lengths(:)
        logical(int64), intent(in) :: periodic(:)

        box = of_lengths(lengths, logical(periodic, int32))
    end function of_lengths_wide
