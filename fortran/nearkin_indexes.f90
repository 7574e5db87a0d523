! An index: objects, their periodic cell, and one engine.
module nearkin_indexes
    use, intrinsic :: iso_c_binding, only: c_loc, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, int64, real64
    use nearkin_boxes, only: nearkin_box, read_box
    use nearkin_c, only: c_nearkin_create, c_nearkin_destroy, c_nearkin_get_count, &
        c_nearkin_options, c_nearkin_set_box
    use nearkin_holds, only: acquire, handle_in, hold, release, share
    use nearkin_layouts, only: take_layout
    use nearkin_numbers, only: take
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: nearkin_create, nearkin_destroy, nearkin_set_box, open_index, read_options, borrow_index

    ! Assignment gives another name to the same index, which ends with the last of its names.
    type, public :: nearkin_index
        type(hold), private :: handle
        integer(int32), private :: dimension = 3, layout = 0
    contains
        procedure, private :: assign
        generic :: assignment(=) => assign
    end type nearkin_index

    ! What the calls of other modules need of an index.
    type, public :: opened_index
        type(c_ptr) :: handle = c_null_ptr
        integer(int32) :: dimension = 3, layout = 0
        integer(int64) :: count = 0
    end type opened_index

contains

    subroutine nearkin_create(index, dimension, layout, engine, threads, first_id, memory_limit, &
                              expansion, device, stat, errmsg)
        type(nearkin_index), intent(inout) :: index
        class(*), intent(in), optional :: dimension, layout, engine, threads, first_id, &
            memory_limit, expansion, device
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(c_nearkin_options) :: options
        type(c_ptr) :: handle
        type(outcome) :: ending
        integer(int32) :: usual_layout

        handle = c_null_ptr
        call read_options(dimension, layout, engine, threads, first_id, memory_limit, expansion, &
                          device, options, usual_layout, ending)
        if (ending%ok()) call ending%check(c_nearkin_create(options, handle))
        if (ending%ok()) then
            call acquire(index%handle, handle, c_nearkin_destroy)
            index%dimension = merge(3_int32, options%dimension, options%dimension == 0)
            index%layout = usual_layout
        end if
        call ending%report("nearkin_create", stat, errmsg)
    end subroutine nearkin_create

    subroutine read_options(dimension, layout, engine, threads, first_id, memory_limit, expansion, &
                            device, options, usual_layout, ending)
        class(*), intent(in), optional :: dimension, layout, engine, threads, first_id, &
            memory_limit, expansion, device
        type(c_nearkin_options), intent(out) :: options
        integer(int32), intent(out) :: usual_layout
        type(outcome), intent(inout) :: ending

        options = c_nearkin_options(first_id=1)
        usual_layout = 0
        call take(dimension, "dimension", options%dimension, ending)
        call take_layout(layout, usual_layout, ending)
        call take(engine, "engine", options%engine, ending)
        call take(threads, "threads", options%threads, ending)
        call take(first_id, "first_id", options%first_id, ending)
        call take(memory_limit, "memory_limit", options%memory_limit, ending)
        call take(expansion, "expansion", options%expansion, ending)
        call take(device, "device", options%device, ending)
    end subroutine read_options

    ! Names an index that something else owns.
    subroutine borrow_index(index, handle, dimension, layout)
        type(nearkin_index), intent(inout) :: index
        type(c_ptr), intent(in) :: handle
        integer(int32), intent(in) :: dimension, layout

        call acquire(index%handle, handle, leave_alone)
        index%dimension = dimension
        index%layout = layout
    end subroutine borrow_index

    subroutine leave_alone(handle) bind(c, name="")
        type(c_ptr), value, intent(in) :: handle

        associate (unused => handle)
        end associate
    end subroutine leave_alone

    impure elemental subroutine nearkin_destroy(index)
        type(nearkin_index), intent(inout) :: index

        call release(index%handle)
    end subroutine nearkin_destroy

    impure elemental subroutine assign(self, other)
        class(nearkin_index), intent(inout) :: self
        type(nearkin_index), intent(in) :: other

        call share(self%handle, other%handle)
        self%dimension = other%dimension
        self%layout = other%layout
    end subroutine assign

    subroutine nearkin_set_box(index, box, stat, errmsg)
        type(nearkin_index), intent(inout) :: index
        type(nearkin_box), intent(in) :: box
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        real(real64), target :: cell(9)
        integer(int32), target :: periodic(3)
        type(opened_index) :: opened
        type(outcome) :: ending

        call open_index(index, opened, ending)
        call read_box(box, opened%dimension, cell, periodic, ending)
        if (ending%ok()) call ending%check(c_nearkin_set_box(opened%handle, c_loc(cell), c_loc(periodic)))
        call ending%report("nearkin_set_box", stat, errmsg)
    end subroutine nearkin_set_box

    subroutine open_index(index, opened, ending)
        type(nearkin_index), intent(in) :: index
        type(opened_index), intent(out), target :: opened
        type(outcome), intent(inout) :: ending

        opened%handle = handle_in(index%handle, "index", ending)
        opened%dimension = index%dimension
        opened%layout = index%layout
        if (ending%ok()) call ending%check(c_nearkin_get_count(opened%handle, c_loc(opened%count)))
    end subroutine open_index
end module nearkin_indexes
