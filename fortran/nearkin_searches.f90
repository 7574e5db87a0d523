! What to search for: a horizon, and what to list within it.
module nearkin_searches
    use, intrinsic :: iso_c_binding, only: c_loc
    use, intrinsic :: iso_fortran_env, only: int32, int64, real64
    use nearkin_c, only: c_nearkin_search
    use nearkin_c_constants, only: NEARKIN_COMBINE_OWN, NEARKIN_ON_DEVICE, NEARKIN_SHAPE_SPHERE
    use nearkin_messages, only: text
    use nearkin_numbers, only: check_size, narrow, take
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: read_search

    ! The fields mean what those of C's nearkin_search mean, but rows and types count from 1.
    type, public :: nearkin_search
        real(real64) :: horizon = 0, tolerance = 0, skin = 0
        integer(int32) :: flags = 0, combine = NEARKIN_COMBINE_OWN, shape = NEARKIN_SHAPE_SPHERE
        integer(int64) :: first_row = 1, row_count = 0
        real(real64), allocatable :: horizons(:), type_horizons(:, :), semi_axes(:), orientation(:, :)
        integer(int64), allocatable :: types(:), excluded(:, :)
        ! Having no default, it bars the compiler's own constructor, in which gfortran 12 garbles
        ! sections such as atoms%radius. Assignment to a field takes them properly.
        logical, private :: bar
    end type nearkin_search

    interface nearkin_search
        module procedure new_search
    end interface nearkin_search

    ! A search as C takes it. It points into itself and into the search that it was read from.
    type, public :: request
        type(c_nearkin_search) :: raw
        integer(int32), allocatable, private :: types(:), excluded(:)
    end type request

contains

    type(nearkin_search) function new_search(horizon, flags, skin, tolerance) result(search)
        class(*), intent(in), optional :: horizon, flags, skin, tolerance
        type(outcome) :: ending

        search%bar = .true.
        call take(horizon, "horizon", search%horizon, ending)
        call take(flags, "flags", search%flags, ending)
        call take(skin, "skin", search%skin, ending)
        call take(tolerance, "tolerance", search%tolerance, ending)
        call ending%report("nearkin_search")
    end function new_search

    ! `horizon` is a number or a nearkin_search. `rows` counts the objects, or the queries.
    subroutine read_search(horizon, rows, dimension, asked, ending)
        class(*), intent(in), target :: horizon
        integer(int64), intent(in) :: rows
        integer(int32), intent(in) :: dimension
        type(request), intent(out), target :: asked
        type(outcome), intent(inout) :: ending

        select type (horizon)
        type is (nearkin_search)
            asked%raw = c_nearkin_search(horizon=horizon%horizon, tolerance=horizon%tolerance, &
                                         skin=horizon%skin, flags=horizon%flags, &
                                         combine=horizon%combine, shape=horizon%shape)
            if (iand(horizon%flags, NEARKIN_ON_DEVICE) /= 0) then
                call ending%refuse("NEARKIN_ON_DEVICE is for the raw layer, nearkin_c")
            end if
            call read_rows(horizon, rows, asked%raw, ending)
            call read_types(horizon, rows, asked, ending)
            call read_excluded(horizon, asked, ending)
            call read_shape(horizon, int(dimension, int64), asked%raw, ending)
        class default
            call take(horizon, "horizon", asked%raw%horizon, ending)
        end select
    end subroutine read_search

    subroutine read_rows(search, rows, raw, ending)
        type(nearkin_search), intent(in), target :: search
        integer(int64), intent(in) :: rows
        type(c_nearkin_search), intent(inout) :: raw
        type(outcome), intent(inout) :: ending

        if (search%first_row < 1) then
            call ending%refuse("search: first_row is "//text(search%first_row)//"; rows count from 1")
            return
        end if
        raw%first_row = search%first_row - 1
        raw%row_count = search%row_count
        if (.not. allocated(search%horizons)) return
        call check_size(shape(search%horizons, int64), [rows], "search: horizons", ending)
        if (size(search%horizons) > 0) raw%horizons = c_loc(search%horizons)
    end subroutine read_rows

    subroutine read_types(search, rows, asked, ending)
        type(nearkin_search), intent(in), target :: search
        integer(int64), intent(in) :: rows
        type(request), intent(inout), target :: asked
        type(outcome), intent(inout) :: ending
        integer(int64) :: side

        if (allocated(search%types) .neqv. allocated(search%type_horizons)) then
            call ending%refuse("search: types and type_horizons must be set together")
        else if (allocated(search%types)) then
            side = max(size(search%type_horizons, 1), 1)
            call check_size(shape(search%type_horizons, int64), [side, side], "search: type_horizons", ending)
            call check_size(shape(search%types, int64), [rows], "search: types", ending)
            call narrow(search%types, "search: types", asked%types, ending)
            if (.not. ending%ok()) return
            if (rows > 0) asked%raw%types = c_loc(asked%types)
            asked%raw%type_horizons = c_loc(search%type_horizons)
            asked%raw%type_count = int(side, int32)
            asked%raw%first_type = 1
        end if
    end subroutine read_types

    subroutine read_excluded(search, asked, ending)
        type(nearkin_search), intent(in), target :: search
        type(request), intent(inout), target :: asked
        type(outcome), intent(inout) :: ending
        integer(int64), pointer :: ids(:)
        integer(int64) :: pairs

        if (.not. allocated(search%excluded)) return
        pairs = size(search%excluded, 2, int64)
        call check_size(shape(search%excluded, int64), [2_int64, pairs], "search: excluded", ending)
        if (pairs == 0 .or. .not. ending%ok()) return
        ids(1:2*pairs) => search%excluded
        call narrow(ids, "search: excluded", asked%excluded, ending)
        if (.not. ending%ok()) return
        asked%raw%excluded = c_loc(asked%excluded)
        asked%raw%excluded_count = pairs
    end subroutine read_excluded

    subroutine read_shape(search, axes, raw, ending)
        type(nearkin_search), intent(in), target :: search
        integer(int64), intent(in) :: axes
        type(c_nearkin_search), intent(inout) :: raw
        type(outcome), intent(inout) :: ending

        if (allocated(search%semi_axes)) then
            call check_size(shape(search%semi_axes, int64), [axes], "search: semi_axes", ending)
            if (ending%ok()) raw%semi_axes = c_loc(search%semi_axes)
        end if
        if (allocated(search%orientation)) then
            call check_size(shape(search%orientation, int64), [axes, axes], "search: orientation", ending)
            if (ending%ok()) raw%orientation = c_loc(search%orientation)
        end if
    end subroutine read_shape
end module nearkin_searches
