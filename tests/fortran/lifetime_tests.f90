! Each way in which a variable can end must destroy its index or list. valgrind cannot always tell,
! as the module's table still reaches a handle that has leaked, so these tests watch through copies.
module lifetime_tests
    use checks, only: check, has_ended, scattered
    use nearkin, only: nearkin_create, nearkin_family_search, nearkin_index, nearkin_insert, nearkin_list
    implicit none
    private
    public :: test_lifetimes

    type :: body
        type(nearkin_index) :: index
        type(nearkin_list) :: list
    end type body

    type :: model
        type(body) :: fixed(2)
        type(body), allocatable :: parts(:)
    end type model

    type(nearkin_index), allocatable :: watched_index
    type(nearkin_list), allocatable :: watched_list

contains

    subroutine test_lifetimes()
        call scalars()
        call check_ended("as local variables")
        call arrays()
        call check_ended("in local arrays")
        call components()
        call check_ended("as components")
        call allocatable_components()
        call check_ended("in an allocatable component")
        call function_result()
        call check_ended("that a function gave")
        call within_one_procedure()
    end subroutine test_lifetimes

    subroutine make_and_watch(index, list)
        type(nearkin_index), intent(inout) :: index
        type(nearkin_list), intent(inout) :: list

        call nearkin_create(index)
        call nearkin_insert(index, scattered(3, 5))
        call nearkin_family_search(index, 2, list)
        allocate (watched_index, source=index)
        allocate (watched_list, source=list)
        if (any([has_ended(watched_index), has_ended(watched_list)])) error stop "ended too soon"
    end subroutine make_and_watch

    subroutine check_ended(how)
        character(len=*), intent(in) :: how

        call check("an index and a list end "//how, all([has_ended(watched_index), has_ended(watched_list)]))
        deallocate (watched_index, watched_list)
    end subroutine check_ended

    subroutine scalars()
        type(nearkin_index) :: index
        type(nearkin_list) :: list

        call make_and_watch(index, list)
    end subroutine scalars

    subroutine arrays()
        type(nearkin_index) :: indexes(2, 2)
        type(nearkin_list), allocatable :: lists(:)

        allocate (lists(3))
        call make_and_watch(indexes(2, 2), lists(3))
    end subroutine arrays

    subroutine components()
        type(model) :: whole

        call make_and_watch(whole%fixed(1)%index, whole%fixed(2)%list)
    end subroutine components

    subroutine allocatable_components()
        type(model) :: whole

        allocate (whole%parts(2))
        call make_and_watch(whole%parts(1)%index, whole%parts(2)%list)
    end subroutine allocatable_components

    function new_index(list) result(index)
        type(nearkin_list), intent(inout) :: list
        type(nearkin_index) :: index

        call make_and_watch(index, list)
    end function new_index

    subroutine function_result()
        type(nearkin_index) :: index
        type(nearkin_list) :: list

        index = new_index(list)
    end subroutine function_result

    subroutine wipe(index, list)
        type(nearkin_index), intent(out) :: index
        type(nearkin_list), intent(out) :: list

        associate (unused => index, unused_too => list)
        end associate
    end subroutine wipe

    subroutine within_one_procedure()
        type(body) :: plain, empty
        class(body), allocatable :: polymorphic
        type(body), pointer :: pointed_at

        block
            type(body) :: inner

            call make_and_watch(inner%index, inner%list)
        end block
        call check_ended("with their block")
        call make_and_watch(plain%index, plain%list)
        call wipe(plain%index, plain%list)
        call check_ended("as intent(out) arguments")
        call make_and_watch(plain%index, plain%list)
        plain = empty
        call check_ended("when they are assigned to")
        allocate (polymorphic, pointed_at)
        call make_and_watch(polymorphic%index, pointed_at%list)
        deallocate (polymorphic, pointed_at)
        call check_ended("when they are deallocated")
    end subroutine within_one_procedure
end module lifetime_tests
