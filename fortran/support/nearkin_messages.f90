! The library's messages, reworded for a reader who counts from 1.
!
! No function here has a result of deferred length: gfortran keeps that length in a static
! variable, which threads would share.
module nearkin_messages
    use, intrinsic :: iso_c_binding, only: c_char, c_f_pointer, c_null_char, c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, int64
    implicit none
    private
    public :: count_from_one, from_c, text

    ! A whole number, or the shape of an array, as text.
    interface text
        module procedure text_of_int32, text_of_int64, text_of_shape
    end interface text

    ! What comes before a place that the library counts from 0.
    character(len=*), parameter :: places(*) = [character(len=24) :: &
        "objects: object", "queries: query", "cell: vector", "periodic vector", "excluded pair", &
        "product of vectors", "search: first_row", "search: first_row is"]

contains

    pure character(len=64) function listed(numbers)
        integer(int64), intent(in) :: numbers(:)

        write (listed, "(*(i0,:,','))") numbers
    end function listed

    pure function text_of_int64(number) result(words)
        integer(int64), intent(in) :: number
        character(len=len_trim(listed([number]))) :: words

        words = listed([number])
    end function text_of_int64

    pure function text_of_int32(number) result(words)
        integer(int32), intent(in) :: number
        character(len=len_trim(listed([int(number, int64)]))) :: words

        words = listed([int(number, int64)])
    end function text_of_int32

    pure function text_of_shape(extents) result(words)
        integer(int64), intent(in) :: extents(:)
        character(len=len_trim(listed(extents)) + 2) :: words

        words = "("//trim(listed(extents))//")"
    end function text_of_shape

    subroutine from_c(string, words)
        type(c_ptr), intent(in) :: string
        character(len=:), allocatable, intent(out) :: words
        character(kind=c_char, len=1), pointer :: letters(:)
        integer :: length

        call c_f_pointer(string, letters, [huge(0_int32)])
        length = 0
        do while (letters(length + 1) /= c_null_char)
            length = length + 1
        end do
        words = transfer(letters(:length), repeat(" ", length))
    end subroutine from_c

    ! "object 4" becomes "object 5", and "ids[4]" becomes "ids(5)". Ids are labels, and stay.
    pure subroutine count_from_one(message, words)
        character(len=*), intent(in) :: message
        character(len=:), allocatable, intent(out) :: words
        character(len=*), parameter :: aside = " (counting from 0)"
        integer :: at, last
        integer(int64) :: place

        words = ""
        at = 1
        do while (at <= len(message))
            last = at + verify(message(at:)//" ", "0123456789") - 2
            if (index(message(at:), aside) == 1) then
                at = at + len(aside)
            else if (last < at .or. last - at > 17) then
                words = words//message(at:max(at, last))
                at = max(at, last) + 1
            else
                read (message(at:last), *) place
                if (opens_subscript(words) .and. index(message(last + 1:), "]") == 1) then
                    words = words(:len(words) - 1)//"("//text(place + 1)//")"
                    last = last + 1
                else if (names_place(words)) then
                    words = words//text(place + 1)
                else
                    words = words//message(at:last)
                end if
                at = last + 1
            end if
        end do
    end subroutine count_from_one

    pure logical function opens_subscript(words)
        character(len=*), intent(in) :: words

        opens_subscript = ends_with(words, "[") .and. .not. ends_with(" "//words, " [")
    end function opens_subscript

    pure logical function names_place(words)
        character(len=*), intent(in) :: words
        integer :: k

        names_place = ends_with(words, " and ") .and. index(words, "product of vectors") > 0
        do k = 1, size(places)
            if (ends_with(words, trim(places(k))//" ")) names_place = .true.
        end do
    end function names_place

    pure logical function ends_with(words, ending)
        character(len=*), intent(in) :: words, ending

        ends_with = len(words) >= len(ending)
        if (ends_with) ends_with = words(len(words) - len(ending) + 1:) == ending
    end function ends_with
end module nearkin_messages
