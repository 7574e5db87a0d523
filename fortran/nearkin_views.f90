! Rows of members, as pointers into the library's own arrays.
module nearkin_views
    use, intrinsic :: iso_c_binding, only: c_associated, c_f_pointer
    use, intrinsic :: iso_fortran_env, only: int32, int64, real64
    use nearkin_c, only: c_nearkin_view
    use nearkin_messages, only: text
    use nearkin_outcomes, only: halt, outcome
    implicit none
    private
    public :: point_at

    ! Row r belongs to ids(r), and is members(first(r) : first(r) + count(r) - 1). Shifts, distances
    ! and vectors lie beside members, and are associated only if they were asked for.
    type, public :: nearkin_view
        integer(int32) :: rows = 0
        integer(int64) :: entries = 0
        logical :: rebuilt = .true.
        integer(int32), pointer, contiguous :: ids(:) => null(), count(:) => null()
        integer(int64), pointer, contiguous :: first(:) => null()
        integer(int32), pointer, contiguous :: members(:) => null(), shifts(:, :) => null()
        real(real64), pointer, contiguous :: distances(:) => null(), vectors(:, :) => null()
    contains
        procedure, private :: row_int32, row_int64
        generic :: row => row_int32, row_int64
    end type nearkin_view

    integer(int32), target :: nothing(0)

contains

    ! `first` is the one array that cannot be the library's, which counts from 0. It gets a last
    ! element, one past the last entry.
    subroutine point_at(raw, dimension, first, view, ending)
        type(c_nearkin_view), intent(in) :: raw
        integer(int32), intent(in) :: dimension
        integer(int64), allocatable, intent(inout), target :: first(:)
        type(nearkin_view), intent(out) :: view
        type(outcome), intent(inout) :: ending
        integer(int64), pointer, contiguous :: from_zero(:)
        integer(int64) :: per_axis(2), r
        integer :: stat

        stat = 0
        if (allocated(first)) then
            if (size(first, kind=int64) /= raw%rows + 1) deallocate (first)
        end if
        if (.not. allocated(first)) allocate (first(raw%rows + 1), stat=stat)
        call ending%check_allocation(stat, "first")
        if (stat /= 0) return
        if (c_associated(raw%first)) then
            call c_f_pointer(raw%first, from_zero, [raw%rows])
            do r = 1, raw%rows
                first(r) = from_zero(r) + 1
            end do
        else
            first = 1
        end if
        first(raw%rows + 1) = raw%entries + 1

        view = nearkin_view(int(raw%rows, int32), raw%entries, raw%rebuilt /= 0)
        view%first => first
        view%ids => nothing
        view%count => nothing
        view%members => nothing
        per_axis = [int(dimension, int64), raw%extent]
        if (c_associated(raw%ids)) call c_f_pointer(raw%ids, view%ids, [raw%rows])
        if (c_associated(raw%count)) call c_f_pointer(raw%count, view%count, [raw%rows])
        if (c_associated(raw%members)) call c_f_pointer(raw%members, view%members, [raw%extent])
        if (c_associated(raw%shifts)) call c_f_pointer(raw%shifts, view%shifts, per_axis)
        if (c_associated(raw%distances)) call c_f_pointer(raw%distances, view%distances, [raw%extent])
        if (c_associated(raw%vectors)) call c_f_pointer(raw%vectors, view%vectors, per_axis)
    end subroutine point_at

    function row_int64(self, r) result(members)
        class(nearkin_view), intent(in) :: self
        integer(int64), intent(in) :: r
        integer(int32), pointer :: members(:)

        if (r < 1 .or. r > self%rows) then
            call halt("nearkin: there is no row "//text(r)//" among "//text(self%rows))
        else if (self%count(r) > size(self%members, kind=int64)) then
            call halt("nearkin: a list made with NEARKIN_COUNT_ONLY has no members")
        end if
        members => self%members(self%first(r):self%first(r) + self%count(r) - 1)
    end function row_int64

    function row_int32(self, r) result(members)
        class(nearkin_view), intent(in) :: self
        integer(int32), intent(in) :: r
        integer(int32), pointer :: members(:)

        members => row_int64(self, int(r, int64))
    end function row_int32
end module nearkin_views
