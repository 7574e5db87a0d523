! The periodic cell, as a value that a call can take.
module nearkin_boxes
    use, intrinsic :: iso_fortran_env, only: int32, int64, real64
    use nearkin_numbers, only: check_size
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: box_from, read_box

    ! The shapes are those that were given. The call that takes the box checks them.
    type, public :: nearkin_box
        private
        real(real64) :: cell(3, 3) = 0
        logical :: periodic(3) = .true.
        integer(int64) :: cell_shape(2) = 0, periodic_shape(1) = 0
    end type nearkin_box

contains

    pure type(nearkin_box) function box_from(cell, periodic) result(box)
        real(real64), intent(in) :: cell(:, :)
        logical(int32), intent(in), optional :: periodic(:)

        box%cell_shape = shape(cell, int64)
        if (all(shape(cell) <= 3)) box%cell(:size(cell, 1), :size(cell, 2)) = cell
        box%periodic_shape = box%cell_shape(2)
        if (.not. present(periodic)) return
        box%periodic_shape = shape(periodic, int64)
        if (size(periodic) <= 3) box%periodic(:size(periodic)) = periodic
    end function box_from

    ! Gives the arrays that the C calls take.
    subroutine read_box(box, dimension, cell, periodic, ending)
        type(nearkin_box), intent(in) :: box
        integer(int32), intent(in) :: dimension
        real(real64), intent(out) :: cell(9)
        integer(int32), intent(out) :: periodic(3)
        type(outcome), intent(inout) :: ending

        call check_size(box%cell_shape, int([dimension, dimension], int64), "the box's cell", ending)
        call check_size(box%periodic_shape, [int(dimension, int64)], "the box's periodic", ending)
        cell = reshape(box%cell(:dimension, :dimension), [9], pad=[0.0_real64])
        periodic = merge(1_int32, 0_int32, box%periodic)
    end subroutine read_box
end module nearkin_boxes
