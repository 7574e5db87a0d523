    ! Describes a solver's arrays of kind wp to the library. Positions and radii are read where they
    ! lie, whatever their strides, so the caller's own arguments must be targets.
    use, intrinsic :: iso_c_binding, only: c_intptr_t, c_loc, c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, int64
    use nearkin_c, only: c_nearkin_objects
    use nearkin_c_constants, only: NEARKIN_F32, NEARKIN_F64
    use nearkin_layouts, only: NEARKIN_AXES_FIRST, settle_layout, take_layout
    use nearkin_numbers, only: check_size, narrow
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: read_positions, read_sizes, read_ids

    ! Before read_positions, set the dimension and the usual layout, if they are known.
    type, public :: batch
        type(c_nearkin_objects) :: raw
        integer(int32) :: dimension = 0, layout = 0
        integer(int32), allocatable, private :: ids(:)
        real(wp), allocatable, private :: half_widths(:, :)
    end type batch

    ! Generic, so that a module may use both kinds at once.
    interface read_positions
        module procedure positions_into
    end interface read_positions

    interface read_sizes
        module procedure sizes_into
    end interface read_sizes

    interface read_ids
        module procedure ids_into
    end interface read_ids

contains

    subroutine positions_into(x, layout, objects, ending)
        real(wp), intent(in), target :: x(:, :)
        class(*), intent(in), optional :: layout
        type(batch), intent(inout) :: objects
        type(outcome), intent(inout) :: ending

        call take_layout(layout, objects%layout, ending)
        if (ending%ok()) call settle_layout(shape(x, int64), objects%dimension, objects%layout, ending)
        if (.not. ending%ok()) return
        objects%dimension = size(x, objects%layout, int32)
        objects%raw%count = size(x, 3 - objects%layout, int64)
        objects%raw%precision = merge(NEARKIN_F32, NEARKIN_F64, storage_size(x) == 32)
        if (objects%raw%count == 0) return
        objects%raw%x = place(1, 1)
        if (objects%dimension > 1) objects%raw%y = place(2, 1)
        if (objects%dimension > 2) objects%raw%z = place(3, 1)
        if (objects%raw%count > 1) objects%raw%stride = bytes_between(place(1, 1), place(1, 2))
    contains
        type(c_ptr) function place(axis, object)
            integer, intent(in) :: axis, object

            if (objects%layout == NEARKIN_AXES_FIRST) then
                place = c_loc(x(axis, object))
            else
                place = c_loc(x(object, axis))
            end if
        end function place
    end subroutine positions_into

    ! half_widths lies the same way round as the positions.
    subroutine sizes_into(radii, half_widths, objects, ending)
        real(wp), intent(in), target, optional :: radii(:), half_widths(:, :)
        type(batch), intent(inout), target :: objects
        type(outcome), intent(inout) :: ending
        integer(int64) :: extents(2), n
        integer :: stat

        if (.not. ending%ok()) return
        n = objects%raw%count
        extents = n
        extents(objects%layout) = objects%dimension
        if (present(radii)) call check_size(shape(radii, int64), [n], "radii", ending)
        if (present(half_widths)) call check_size(shape(half_widths, int64), extents, "half_widths", ending)
        if (n == 0 .or. .not. ending%ok()) return
        if (present(radii)) then
            objects%raw%radii = c_loc(radii(1))
            if (n > 1) objects%raw%radii_stride = bytes_between(c_loc(radii(1)), c_loc(radii(2)))
        end if
        if (.not. present(half_widths)) return
        allocate (objects%half_widths(objects%dimension, n), stat=stat)
        call ending%check_allocation(stat, "a copy of half_widths")
        if (.not. ending%ok()) return
        if (objects%layout == NEARKIN_AXES_FIRST) then
            objects%half_widths(:, :) = half_widths
        else
            objects%half_widths(:, :) = transpose(half_widths)
        end if
        objects%raw%half_widths = c_loc(objects%half_widths)
    end subroutine sizes_into

    subroutine ids_into(ids, objects, ending)
        integer(int32), intent(in), optional :: ids(:)
        type(batch), intent(inout), target :: objects
        type(outcome), intent(inout) :: ending

        if (.not. present(ids)) return
        call check_size(shape(ids, int64), [objects%raw%count], "ids", ending)
        call narrow(ids, "ids", objects%ids, ending)
        if (ending%ok() .and. size(ids) > 0) objects%raw%ids = c_loc(objects%ids)
    end subroutine ids_into

    integer(int64) function bytes_between(from, to)
        type(c_ptr), intent(in) :: from, to

        bytes_between = transfer(to, 0_c_intptr_t) - transfer(from, 0_c_intptr_t)
    end function bytes_between
