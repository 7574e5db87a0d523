! Where an export's rows come from, points to search or a list, and the C call that copies them.
module nearkin_sources
    use, intrinsic :: iso_c_binding, only: c_associated, c_f_pointer, c_funloc, c_int32_t, c_loc, &
        c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, int64, real32, real64
    use nearkin_batches_real32, only: batch_real32 => batch, read_positions
    use nearkin_batches_real64, only: batch_real64 => batch, read_positions
    use nearkin_boxes, only: nearkin_box, read_box
    use nearkin_c, only: c_nearkin_arrays, c_nearkin_find_families, c_nearkin_list_export, &
        c_nearkin_objects, c_nearkin_options
    use nearkin_c_constants, only: NEARKIN_LIMIT_EXCEEDED
    use nearkin_lists, only: list_to_read, nearkin_list
    use nearkin_messages, only: text
    use nearkin_numbers, only: take
    use nearkin_outcomes, only: outcome
    use nearkin_searches, only: read_search, request
    implicit none
    private
    public :: from_points, from_list, export, check_room

    type, public :: source
        private
        type(c_ptr) :: list = c_null_ptr, cell_place = c_null_ptr, periodic_place = c_null_ptr
        type(c_nearkin_options) :: options
        type(c_nearkin_objects) :: objects
        type(request) :: asked
        real(real64) :: cell(9) = 0
        integer(int32) :: periodic(3) = 0
    end type source

    ! Where the rows go. Once their sizes are known, prepare points `arrays` at room, or refuses.
    type, public, abstract :: destination
    contains
        procedure(preparation), deferred :: prepare
    end type destination

    abstract interface
        subroutine preparation(self, arrays, ending)
            import :: c_nearkin_arrays, destination, outcome
            implicit none
            class(destination), intent(inout), target :: self
            type(c_nearkin_arrays), intent(inout) :: arrays
            type(outcome), intent(inout) :: ending
        end subroutine preparation
    end interface

    interface from_points
        module procedure from_real32, from_real64
    end interface from_points

    type :: job
        class(destination), pointer :: to => null()
        type(outcome), pointer :: ending => null()
    end type job

contains

    subroutine from_real32(x, horizon, box, layout, threads, from, ending)
        real(real32), intent(in), target :: x(:, :)
        class(*), intent(in), target :: horizon
        type(nearkin_box), intent(in), optional :: box
        class(*), intent(in), optional :: layout, threads
        type(source), intent(inout), target :: from
        type(outcome), intent(inout) :: ending
        type(batch_real32) :: points

        call read_positions(x, layout, points, ending)
        call from_objects(points%raw, points%dimension, horizon, box, threads, from, ending)
    end subroutine from_real32

    subroutine from_real64(x, horizon, box, layout, threads, from, ending)
        real(real64), intent(in), target :: x(:, :)
        class(*), intent(in), target :: horizon
        type(nearkin_box), intent(in), optional :: box
        class(*), intent(in), optional :: layout, threads
        type(source), intent(inout), target :: from
        type(outcome), intent(inout) :: ending
        type(batch_real64) :: points

        call read_positions(x, layout, points, ending)
        call from_objects(points%raw, points%dimension, horizon, box, threads, from, ending)
    end subroutine from_real64

    subroutine from_objects(objects, dimension, horizon, box, threads, from, ending)
        type(c_nearkin_objects), intent(in) :: objects
        integer(int32), intent(in) :: dimension
        class(*), intent(in), target :: horizon
        type(nearkin_box), intent(in), optional :: box
        class(*), intent(in), optional :: threads
        type(source), intent(inout), target :: from
        type(outcome), intent(inout) :: ending

        from%objects = objects
        from%options = c_nearkin_options(dimension=dimension, first_id=1)
        call take(threads, "threads", from%options%threads, ending)
        call read_search(horizon, objects%count, dimension, from%asked, ending)
        if (.not. present(box)) return
        call read_box(box, dimension, from%cell, from%periodic, ending)
        from%cell_place = c_loc(from%cell)
        from%periodic_place = c_loc(from%periodic)
    end subroutine from_objects

    subroutine from_list(list, from, ending)
        type(nearkin_list), intent(in) :: list
        type(source), intent(inout) :: from
        type(outcome), intent(inout) :: ending

        from%list = list_to_read(list, ending)
    end subroutine from_list

    subroutine export(from, to, arrays, ending)
        type(source), intent(in), target :: from
        class(destination), intent(inout), target :: to
        type(c_nearkin_arrays), intent(out) :: arrays
        type(outcome), intent(inout), target :: ending
        type(job), target :: work
        integer(int32) :: status

        if (.not. ending%ok()) return
        work%to => to
        work%ending => ending
        if (c_associated(from%list)) then
            status = c_nearkin_list_export(from%list, c_funloc(make_room), c_loc(work), arrays)
        else
            status = c_nearkin_find_families(from%objects, from%asked%raw, from%cell_place, &
                                             from%periodic_place, from%options, &
                                             c_funloc(make_room), c_loc(work), arrays)
        end if
        call ending%check(status)
    end subroutine export

    integer(c_int32_t) function make_room(arrays, context) bind(c, name="")
        type(c_nearkin_arrays), intent(inout) :: arrays
        type(c_ptr), value, intent(in) :: context
        type(job), pointer :: work

        call c_f_pointer(context, work)
        call work%to%prepare(arrays, work%ending)
        make_room = work%ending%status
    end function make_room

    subroutine check_room(room, needed, name, ending)
        integer(int64), intent(in) :: room, needed
        character(len=*), intent(in) :: name
        type(outcome), intent(inout) :: ending

        if (room >= needed) return
        call ending%refuse(name//" is "//text(room)//", but "//text(needed)//" is needed", &
                           NEARKIN_LIMIT_EXCEEDED)
    end subroutine check_room
end module nearkin_sources
