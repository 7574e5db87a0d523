! Takes numbers of whatever kind the solver has, which need not be this module's default.
!
! Scalar arguments are class(*). Arrays never are: gfortran 12 passes a section such as atoms%id to
! a class(*) array with the wrong address and stride.
module nearkin_numbers
    use, intrinsic :: iso_fortran_env, only: int16, int32, int64, real32, real64, real128
    use nearkin_c_constants, only: NEARKIN_LIMIT_EXCEEDED
    use nearkin_messages, only: text
    use nearkin_outcomes, only: outcome
    implicit none
    private
    public :: take, give, narrow, check_size

    ! call take(argument, "name", number, ending) leaves number alone if the argument is absent.
    interface take
        module procedure take_int32, take_int64, take_real64
    end interface take

    ! Copies ids or types into the packed 32 bits that the library takes.
    interface narrow
        module procedure narrow_int32, narrow_int64
    end interface narrow

    ! The kind of 1d0 under -fdefault-real-8.
    integer, parameter :: widest = merge(real128, real64, real128 > 0)

contains

    subroutine take_int64(argument, name, number, ending)
        class(*), intent(in), optional :: argument
        character(len=*), intent(in) :: name
        integer(int64), intent(inout) :: number
        type(outcome), intent(inout) :: ending

        if (.not. present(argument)) return
        select type (argument)
        type is (integer(int16))
            number = argument
        type is (integer(int32))
            number = argument
        type is (integer(int64))
            number = argument
        class default
            call ending%refuse(name//" must be an integer")
        end select
    end subroutine take_int64

    subroutine take_int32(argument, name, number, ending)
        class(*), intent(in), optional :: argument
        character(len=*), intent(in) :: name
        integer(int32), intent(inout) :: number
        type(outcome), intent(inout) :: ending
        integer(int64) :: wide

        wide = number
        call take_int64(argument, name, wide, ending)
        if (fits(wide)) then
            number = int(wide, int32)
        else
            call refuse_wide(name, wide, ending)
        end if
    end subroutine take_int32

    subroutine take_real64(argument, name, number, ending)
        class(*), intent(in), optional :: argument
        character(len=*), intent(in) :: name
        real(real64), intent(inout) :: number
        type(outcome), intent(inout) :: ending

        if (.not. present(argument)) return
        select type (argument)
        type is (real(real32))
            number = real(argument, real64)
        type is (real(real64))
            number = argument
        type is (integer(int32))
            number = real(argument, real64)
        type is (integer(int64))
            number = real(argument, real64)
        class default
            select type (argument)
            type is (real(widest))
                number = real(argument, real64)
            class default
                call ending%refuse(name//" must be a number")
            end select
        end select
    end subroutine take_real64

    ! Sets an integer result, if it was asked for.
    subroutine give(number, name, argument, ending)
        integer(int64), intent(in) :: number
        character(len=*), intent(in) :: name
        class(*), intent(inout), optional :: argument
        type(outcome), intent(inout) :: ending

        if (.not. present(argument)) return
        select type (argument)
        type is (integer(int32))
            argument = int(min(number, int(huge(argument), int64)), int32)
            if (.not. fits(number)) call refuse_wide(name, number, ending)
        type is (integer(int64))
            argument = number
        class default
            call ending%refuse(name//" must be an integer of 32 or 64 bits")
        end select
    end subroutine give

    subroutine narrow_int32(given, name, numbers, ending)
        integer(int32), intent(in) :: given(:)
        character(len=*), intent(in) :: name
        integer(int32), allocatable, intent(out) :: numbers(:)
        type(outcome), intent(inout) :: ending
        integer :: stat

        allocate (numbers(size(given, kind=int64)), stat=stat)
        call ending%check_allocation(stat, name)
        if (stat == 0) numbers(:) = given
    end subroutine narrow_int32

    subroutine narrow_int64(wide, name, numbers, ending)
        integer(int64), intent(in) :: wide(:)
        character(len=*), intent(in) :: name
        integer(int32), allocatable, intent(out) :: numbers(:)
        type(outcome), intent(inout) :: ending
        integer(int64) :: k
        integer :: stat

        allocate (numbers(size(wide, kind=int64)), stat=stat)
        call ending%check_allocation(stat, name)
        do k = 1, size(wide, kind=int64)
            if (.not. fits(wide(k))) call refuse_wide(name//"("//text(k)//")", wide(k), ending)
            if (.not. ending%ok()) return
            numbers(k) = int(wide(k), int32)
        end do
    end subroutine narrow_int64

    ! The library cannot see the size of an array, so each is checked here.
    subroutine check_size(found, expected, name, ending)
        integer(int64), intent(in) :: found(:), expected(:)
        character(len=*), intent(in) :: name
        type(outcome), intent(inout) :: ending

        if (all(found == expected)) return
        call ending%refuse(name//" has the shape "//text(found)//"; it must be "//text(expected))
    end subroutine check_size

    elemental logical function fits(number)
        integer(int64), intent(in) :: number

        fits = -huge(0_int32) <= number .and. number <= huge(0_int32)
    end function fits

    subroutine refuse_wide(name, number, ending)
        character(len=*), intent(in) :: name
        integer(int64), intent(in) :: number
        type(outcome), intent(inout) :: ending

        call ending%refuse(name//" is "//text(number)//", which does not fit 32 bits", &
                           NEARKIN_LIMIT_EXCEEDED)
    end subroutine refuse_wide
end module nearkin_numbers
