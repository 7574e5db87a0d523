    ! Exports rows into the textbook's three arrays, for ids of kind ik and offsets of kind ok.
    use, intrinsic :: iso_c_binding, only: c_loc
    use, intrinsic :: iso_fortran_env, only: int64
    use nearkin_c, only: c_nearkin_arrays
    use nearkin_c_constants, only: NEARKIN_LIMIT_EXCEEDED
    use nearkin_messages, only: text
    use nearkin_numbers, only: give
    use nearkin_outcomes, only: outcome
    use nearkin_sources, only: check_room, destination, export, source
    implicit none
    private
    public :: into_new, into_given

    ! The pointers are to the caller's arrays, or else to the new ones.
    type, extends(destination) :: families
        integer(ik), pointer, contiguous :: numfam(:) => null(), nodefam(:) => null()
        integer(ok), pointer, contiguous :: pointfam(:) => null()
        integer(ik), allocatable :: new_numfam(:), new_nodefam(:)
        integer(ok), allocatable :: new_pointfam(:)
        logical :: given = .false.
    contains
        procedure :: prepare
    end type families

contains

    subroutine into_new(from, numfam, pointfam, nodefam, ending)
        type(source), intent(in), target :: from
        integer(ik), allocatable, intent(inout) :: numfam(:), nodefam(:)
        integer(ok), allocatable, intent(inout) :: pointfam(:)
        type(outcome), intent(inout) :: ending
        type(families), target :: to
        type(c_nearkin_arrays) :: arrays

        call export(from, to, arrays, ending)
        if (.not. ending%ok()) return
        call move_alloc(to%new_numfam, numfam)
        call move_alloc(to%new_pointfam, pointfam)
        call move_alloc(to%new_nodefam, nodefam)
    end subroutine into_new

    subroutine into_given(from, numfam, pointfam, nodefam, needed, ending)
        type(source), intent(in), target :: from
        integer(ik), intent(inout), contiguous, target :: numfam(:), nodefam(:)
        integer(ok), intent(inout), contiguous, target :: pointfam(:)
        class(*), intent(inout), optional :: needed
        type(outcome), intent(inout) :: ending
        type(families), target :: to
        type(c_nearkin_arrays) :: arrays

        to%given = .true.
        to%numfam => numfam
        to%pointfam => pointfam
        to%nodefam => nodefam
        call export(from, to, arrays, ending)
        call give(arrays%entries, "needed", needed, ending)
    end subroutine into_given

    subroutine prepare(self, arrays, ending)
        class(families), intent(inout), target :: self
        type(c_nearkin_arrays), intent(inout) :: arrays
        type(outcome), intent(inout) :: ending
        integer :: stat

        if (arrays%entries >= huge(0_ok)) then
            call ending%refuse("the families have "//text(arrays%entries)// &
                               " members, so pointfam needs 64 bits", NEARKIN_LIMIT_EXCEEDED)
        else if (self%given) then
            call check_room(size(self%numfam, kind=int64), arrays%rows, "size(numfam)", ending)
            call check_room(size(self%pointfam, kind=int64), arrays%rows, "size(pointfam)", ending)
            call check_room(size(self%nodefam, kind=int64), arrays%entries, "size(nodefam)", ending)
        else
            allocate (self%new_numfam(arrays%rows), stat=stat)
            if (stat == 0) allocate (self%new_pointfam(arrays%rows), stat=stat)
            if (stat == 0) allocate (self%new_nodefam(arrays%entries), stat=stat)
            call ending%check_allocation(stat, text(arrays%entries)//" elements of nodefam")
            if (ending%ok()) self%numfam => self%new_numfam
            if (ending%ok()) self%pointfam => self%new_pointfam
            if (ending%ok()) self%nodefam => self%new_nodefam
        end if
        if (.not. ending%ok()) return
        if (arrays%rows > 0) arrays%count = c_loc(self%numfam)
        if (size(self%pointfam, kind=int64) > 0) arrays%first = c_loc(self%pointfam)
        if (arrays%entries > 0) arrays%members = c_loc(self%nodefam)
        arrays%count_capacity = arrays%rows
        ! With room for one more element, it also gets where the last family ends.
        arrays%first_capacity = size(self%pointfam, kind=int64)
        arrays%members_capacity = arrays%entries
        arrays%count_bits = storage_size(0_ik, kind(arrays%count_bits))
        arrays%first_bits = storage_size(0_ok, kind(arrays%first_bits))
        arrays%members_bits = arrays%count_bits
        arrays%base = 1
    end subroutine prepare
