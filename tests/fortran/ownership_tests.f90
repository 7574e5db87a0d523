! Copies of handles. Each test also counts on valgrind to find a leak or a second free.
module ownership_tests
    use checks, only: check, dp, lists, near, refused, scattered, stat, why
    use nearkin, only: NEARKIN_INVALID_ARGUMENT, nearkin_create, nearkin_destroy, nearkin_family_search, &
        nearkin_get_count, nearkin_index, nearkin_insert, nearkin_list, nearkin_list_destroy
    implicit none
    private
    public :: test_ownership

    type :: body
        type(nearkin_index) :: index
        type(nearkin_list) :: list
        real, allocatable :: mass(:)
    end type body

contains

    subroutine test_ownership()
        call scalars()
        call arrays()
        call many_at_once()
        call components()
        call lists_act_as_values()
        call copies_behind_our_back()
    end subroutine test_ownership

    function index_of(n) result(index)
        integer, intent(in) :: n
        type(nearkin_index) :: index

        call nearkin_create(index)
        call nearkin_insert(index, scattered(3, n))
    end function index_of

    function body_of(n) result(made)
        integer, intent(in) :: n
        type(body) :: made

        made%index = index_of(n)
        call nearkin_family_search(made%index, 2, made%list)
    end function body_of

    integer function objects_in(index) result(objects)
        type(nearkin_index), intent(in) :: index

        objects = -1
        call nearkin_get_count(index, objects, stat, why)
    end function objects_in

    logical function is_whole(each, n)
        type(body), intent(in) :: each
        integer, intent(in) :: n

        is_whole = objects_in(each%index) == n
        if (is_whole) is_whole = lists(each%list, near(scattered(3, n), 2.0_dp))
    end function is_whole

    subroutine wipe(index)
        type(nearkin_index), intent(out) :: index

        call check("intent(out) starts afresh", objects_in(index) == -1)
    end subroutine wipe

    subroutine scalars()
        type(nearkin_index) :: a, b

        a = index_of(4)
        a = index_of(5)
        call check("a function's result, assigned", objects_in(a) == 5)
        call check("a function's result, passed on", objects_in(index_of(6)) == 6)
        b = a
        call nearkin_insert(b, scattered(3, 2))
        call check("two names share an index", objects_in(a) == 7)
        call wipe(a)
        b = b
        call check("the last name keeps it", objects_in(b) == 7)
        call nearkin_destroy(b)
        call nearkin_destroy(b)
        call nearkin_insert(b, scattered(3, 2), stat=stat, errmsg=why)
        call refused("a destroyed index", NEARKIN_INVALID_ARGUMENT, "has been destroyed")
    end subroutine scalars

    subroutine arrays()
        type(nearkin_index) :: pair(2)
        type(nearkin_index), allocatable :: many(:), moved(:)

        pair = [index_of(4), index_of(5)]
        allocate (many(5), moved(0))
        many = pair(1)
        many(2:3) = pair
        call nearkin_destroy(pair)
        call move_alloc(many, moved)
        call check("arrays of indexes", 10*objects_in(moved(5)) + objects_in(moved(3)) == 45)
    end subroutine arrays

    ! The module's table of handles must grow, and then use its places again.
    subroutine many_at_once()
        type(nearkin_index) :: indexes(70)
        integer :: k

        do k = 1, 70
            indexes(k) = index_of(k + 3)
        end do
        call nearkin_destroy(indexes(::2))
        do k = 1, 70, 2
            indexes(k) = index_of(k + 3)
        end do
        call check("many indexes at once", all([(objects_in(indexes(k)) == k + 3, k=1, 70)]))
    end subroutine many_at_once

    subroutine components()
        type(body) :: one, pair(2), copies(2)
        type(body), allocatable :: gone

        allocate (gone)
        gone = body_of(4)
        one = body_of(9)
        one = gone
        deallocate (gone)
        call check("a component outlives its original", is_whole(one, 4))
        pair(1) = one
        pair(2) = body_of(5)
        copies = pair
        pair(2) = one
        call check("arrays of types that hold handles", is_whole(copies(2), 5))
    end subroutine components

    subroutine lists_act_as_values()
        type(nearkin_index) :: index
        type(nearkin_list) :: old, new

        index = index_of(40)
        call nearkin_family_search(index, 0.25, new)
        old = new
        call check("assigning a list copies no members", associated(old%members, new%members))
        call nearkin_family_search(index, 0.75, new)
        call nearkin_destroy(index)
        call check("the new search", lists(new, near(scattered(3, 40), 0.75_dp)))
        call nearkin_list_destroy(new)
        call check("leaves the old rows", lists(old, near(scattered(3, 40), 0.25_dp)) .and. new%rows == 0)
    end subroutine lists_act_as_values

    subroutine copies_behind_our_back()
        type(nearkin_index) :: original, next
        type(nearkin_index), allocatable :: copy

        original = index_of(4)
        allocate (copy, source=original)
        call check("a sourced copy works", objects_in(copy) == 4)
        deallocate (copy)
        call check("and frees nothing", objects_in(original) == 4)
        allocate (copy, source=original)
        call nearkin_destroy(original)
        next = index_of(5)
        call nearkin_insert(copy, scattered(3, 2), stat=stat, errmsg=why)
        call refused("a copy that outlived its original", NEARKIN_INVALID_ARGUMENT, "original has gone")
        deallocate (copy)
        call check("and it harms no later index", objects_in(next) == 5)
    end subroutine copies_behind_our_back
end module ownership_tests
