! Surface correction.
module nearkin_surfaces
    use, intrinsic :: iso_c_binding, only: c_associated, c_loc, c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, int64, real64
    use nearkin_bond_arrays, only: address_of, allocate_reals, families, open_families
    use nearkin_c, only: c_nearkin_surface, c_nearkin_surface_correction, c_nearkin_surface_weights
    use nearkin_c_constants, only: NEARKIN_SURFACE_ENERGY, NEARKIN_SURFACE_VOLUME
    use nearkin_indexes, only: nearkin_index
    use nearkin_lists, only: nearkin_list
    use nearkin_messages, only: from_c
    use nearkin_numbers, only: check_size, take
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: nearkin_surface_correction, nearkin_surface_weights

    ! The fields mean what those of C's nearkin_surface mean. The weights of object i are weights(:,i).
    type, public :: nearkin_surface
        real(real64) :: volume = 0, thickness = 0
        real(real64), allocatable :: volumes(:), full(:), weights(:, :)
        integer(int32), allocatable :: bulk
        integer(int32) :: method = NEARKIN_SURFACE_VOLUME
        ! It bars the compiler's own constructor, as in nearkin_search.
        logical, private :: bar
    end type nearkin_surface

contains

    subroutine nearkin_surface_correction(index, list, surface, factors, fractions, stat, errmsg, warning)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list), intent(in) :: list
        class(*), intent(in), target :: surface
        real(real64), allocatable, intent(inout) :: factors(:)
        real(real64), intent(in), optional, contiguous, target :: fractions(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg, warning
        real(real64), allocatable, target :: new(:)
        type(families) :: opened
        type(c_nearkin_surface) :: raw
        type(c_ptr) :: output
        type(c_ptr), target :: sentence
        type(outcome) :: ending

        call open_families(index, list, opened, ending)
        call read_surface(surface, opened, .true., raw, ending)
        raw%fractions = address_of(fractions, opened%extent, "fractions", ending)
        if (present(warning)) raw%warning = c_loc(sentence)
        call allocate_reals(new, opened%extent, "factors", ending)
        output = address_of(new, opened%extent, "factors", ending)
        if (ending%ok()) call ending%check(c_nearkin_surface_correction(opened%handle, opened%list, raw, opened%extent, output))
        if (ending%ok()) call move_alloc(new, factors)
        if (ending%ok() .and. present(warning)) call give_warning(sentence, warning)
        call ending%report("nearkin_surface_correction", stat, errmsg)
    end subroutine nearkin_surface_correction

    subroutine nearkin_surface_weights(index, list, surface, weights, fractions, stat, errmsg, warning)
        type(nearkin_index), intent(in) :: index
        type(nearkin_list), intent(in) :: list
        class(*), intent(in), target :: surface
        real(real64), allocatable, intent(inout) :: weights(:, :)
        real(real64), intent(in), optional, contiguous, target :: fractions(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg, warning
        real(real64), allocatable, target :: new(:)
        type(families) :: opened
        type(c_nearkin_surface) :: raw
        type(c_ptr) :: output
        type(c_ptr), target :: sentence
        type(outcome) :: ending
        integer(int64) :: length

        call open_families(index, list, opened, ending)
        call read_surface(surface, opened, .false., raw, ending)
        raw%fractions = address_of(fractions, opened%extent, "fractions", ending)
        if (present(warning)) raw%warning = c_loc(sentence)
        length = width(raw, opened)*opened%rows
        call allocate_reals(new, length, "weights", ending)
        output = address_of(new, length, "weights", ending)
        if (ending%ok()) call ending%check(c_nearkin_surface_weights(opened%handle, opened%list, raw, length, output))
        if (ending%ok()) weights = reshape(new, [width(raw, opened), opened%rows])
        if (ending%ok() .and. present(warning)) call give_warning(sentence, warning)
        call ending%report("nearkin_surface_weights", stat, errmsg)
    end subroutine nearkin_surface_weights

    ! `surface` is a volume or a nearkin_surface.
    subroutine read_surface(surface, opened, with_weights, raw, ending)
        class(*), intent(in), target :: surface
        type(families), intent(in) :: opened
        logical, intent(in) :: with_weights
        type(c_nearkin_surface), intent(out) :: raw
        type(outcome), intent(inout) :: ending

        select type (surface)
        type is (nearkin_surface)
            raw = c_nearkin_surface(volume=surface%volume, thickness=surface%thickness, method=surface%method)
            raw%volumes = address_of(surface%volumes, opened%count, "surface: volumes", ending)
            raw%full = address_of(surface%full, width(raw, opened), "surface: full", ending)
            if (allocated(surface%bulk)) raw%bulk = c_loc(surface%bulk)
            ! With no objects, an empty array is passed as no array.
            if (opened%count == 0) raw%volume = 1
            if (.not. (with_weights .and. allocated(surface%weights))) return
            call check_size(shape(surface%weights, int64), [width(raw, opened), opened%count], "surface: weights", ending)
            if (size(surface%weights, kind=int64) > 0) raw%weights = c_loc(surface%weights)
        class default
            call take(surface, "surface", raw%volume, ending)
        end select
    end subroutine read_surface

    ! It is blank if there is none.
    subroutine give_warning(sentence, warning)
        type(c_ptr), intent(in) :: sentence
        character(len=*), intent(out) :: warning
        character(len=:), allocatable :: words

        warning = ""
        if (.not. c_associated(sentence)) return
        call from_c(sentence, words)
        warning = words
    end subroutine give_warning

    ! The number of weights that a point has.
    pure integer(int64) function width(raw, opened)
        type(c_nearkin_surface), intent(in) :: raw
        type(families), intent(in) :: opened

        width = merge(opened%dimension, 1_int32, raw%method == NEARKIN_SURFACE_ENERGY)
    end function width
end module nearkin_surfaces
