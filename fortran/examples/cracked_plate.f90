! A square plate with a central crack, pulled apart: cracked_plate N STEPS.
!
! It is a bond-based explicit solver for a brittle material in plane stress, on N x N points. The
! side, Young's modulus and the density are the units. It writes cracked_plate.vtk for ParaView, and
! the damage as cracked_plate.bmp.
program cracked_plate
    use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit, int8, int32, int64
    use nearkin, only: NEARKIN_AXES_FIRST, NEARKIN_SURFACE_ENERGY, nearkin_cracks, nearkin_create, &
        nearkin_damage, nearkin_family_search, nearkin_index, nearkin_insert, nearkin_list, &
        nearkin_mark_bonds, nearkin_partial_volumes, nearkin_surface, nearkin_surface_correction
    implicit none
    real(dp), parameter :: pi = acos(-1.0_dp), critical_stretch = 0.01_dp, half_crack = 0.1_dp
    type(nearkin_index) :: index
    type(nearkin_list) :: bonds
    type(nearkin_surface) :: surface
    type(nearkin_cracks) :: crack
    real(dp), allocatable :: x(:, :), u(:, :), fractions(:), factors(:), damage(:)
    integer(int8), allocatable :: broken(:)
    integer(int64) :: cut
    real(dp) :: spacing, horizon
    character(len=200) :: warning
    integer :: n, steps, i, j

    n = argument(1, 10, 5000)
    steps = argument(2, 0, huge(steps))
    spacing = 1.0_dp/n
    horizon = 3.015_dp*spacing
    allocate (x(2, n*n), u(2, n*n))
    do concurrent(i=1:n, j=1:n)
        x(:, i + n*(j - 1)) = ([i, j] - 0.5_dp)*spacing
    end do

    ! From points to corrected, pre-cracked bonds.
    call nearkin_create(index, dimension=2, layout=NEARKIN_AXES_FIRST)
    call nearkin_insert(index, x)
    call nearkin_family_search(index, horizon, bonds)
    call nearkin_partial_volumes(index, bonds, spacing, fractions)
    surface%method = NEARKIN_SURFACE_ENERGY
    surface%volume = spacing**2
    call nearkin_surface_correction(index, bonds, surface, factors, fractions, warning=warning)
    if (warning /= "") write (error_unit, "(a)") trim(warning)
    crack%segments = reshape([0.5_dp - half_crack, 0.5_dp, 0.5_dp + half_crack, 0.5_dp], [4, 1])
    call nearkin_mark_bonds(index, bonds, crack, broken, cut)
    print "(a,i0,/,a,i0)", "bonds: ", bonds%entries, "cut: ", cut

    call pull_apart(9/(pi*horizon**3)*factors*fractions*spacing**2)

    call nearkin_damage(index, bonds, broken, damage, fractions=fractions)
    print "(a,i0)", "broken: ", count(broken /= 0, kind=int64) - cut
    call write_vtk("cracked_plate.vtk")
    call write_picture("cracked_plate.bmp")
    print "(a)", "wrote: cracked_plate.vtk cracked_plate.bmp"

contains

    ! A bond pulls with its stiffness times its stretch, until that passes the critical one.
    subroutine pull_apart(stiffness)
        real(dp), intent(in) :: stiffness(:)
        real(dp), allocatable :: v(:, :)
        real(dp) :: dt, rate, force(2), before(2), now(2), stretch
        integer(int64) :: k
        integer :: step, p, q

        ! The plate ends at 1.6 times the strain at which Griffith's criterion lets the crack run.
        dt = 0.6_dp*spacing
        rate = 1.6_dp*critical_stretch*sqrt(9*horizon/(4*pi**2*half_crack))/(max(steps, 1)*dt)
        allocate (v(2, n*n))
        u = 0
        v(1, :) = -rate*(x(1, :) - 0.5_dp)/3
        v(2, :) = rate*(x(2, :) - 0.5_dp)
        do step = 1, steps
            u = u + dt*v
            do p = 1, n*n
                force = 0
                do k = bonds%first(p), bonds%first(p) + bonds%count(p) - 1
                    if (broken(k) /= 0) cycle
                    q = bonds%members(k)
                    before = x(:, q) - x(:, p)
                    now = before + (u(:, q) - u(:, p))
                    stretch = sqrt(sum(now**2)/sum(before**2)) - 1
                    if (stretch > critical_stretch) broken(k) = 1
                    force = force + stiffness(k)*stretch/sqrt(sum(now**2))*now
                end do
                ! The grips, one horizon deep, keep their speed along y.
                if (abs(x(2, p) - 0.5_dp) > 0.5_dp - horizon) force(2) = 0
                v(:, p) = v(:, p) + dt*force
            end do
            if (mod(step, max(steps/100, 1)) == 0 .or. step == steps) then
                write (error_unit, "(2a,i0,a,i0)", advance="no") achar(13), "step ", step, " of ", steps
                flush (error_unit)
            end if
        end do
        write (error_unit, "(a)") ""
    end subroutine pull_apart

    subroutine write_vtk(path)
        character(len=*), intent(in) :: path
        integer :: file, p

        open (newunit=file, file=path, status="replace", action="write")
        write (file, "(a)") "# vtk DataFile Version 3.0", "A cracked plate", "ASCII", "DATASET STRUCTURED_POINTS"
        write (file, "(a,2(1x,i0),a)") "DIMENSIONS", n, n, " 1"
        write (file, "(a,3es15.7)") "ORIGIN", x(:, 1), 0.0_dp, "SPACING", spacing, spacing, spacing
        write (file, "(a,i0,2(/,a))") "POINT_DATA ", n*n, "SCALARS damage double", "LOOKUP_TABLE default"
        write (file, "(f8.6)") damage
        write (file, "(a)") "VECTORS displacement double"
        write (file, "(3es16.7e3)") (u(:, p), 0.0_dp, p=1, n*n)
        close (file)
    end subroutine write_vtk

    ! Damage runs from pale at 0 to dark red at 0.5, which is a free surface.
    subroutine write_picture(path)
        character(len=*), intent(in) :: path
        real(dp), parameter :: whole(3) = [240, 232, 226], parted(3) = [20, 10, 150]
        integer(int32) :: header(13), pixels, row, column, zoom
        real(dp) :: share
        integer :: file

        ! A width that 4 divides needs no padding.
        zoom = int(4*max(100/n, 1), int32)
        pixels = int(n, int32)*zoom
        ! The file's size, where the pixels begin, their number, and one plane of 24 bits. It is
        ! little-endian, as x86 and ARM are.
        header = [integer(int32) :: 54 + 3*pixels**2, 0, 54, 40, pixels, pixels, 1 + 24*2**16, 0, 0, 0, 0, 0, 0]
        open (newunit=file, file=path, status="replace", action="write", access="stream")
        write (file) "BM", header
        do row = 0, pixels - 1
            do column = 0, pixels - 1
                share = min(2*damage(1 + column/zoom + n*(row/zoom)), 1.0_dp)
                write (file) char(nint(whole + share*(parted - whole)))
            end do
        end do
        close (file)
    end subroutine write_picture

    integer function argument(place, least, most)
        integer, intent(in) :: place, least, most
        character(len=32) :: word
        integer :: failure

        call get_command_argument(place, word)
        read (word, "(i32)", iostat=failure) argument
        if (command_argument_count() /= 2 .or. failure /= 0) argument = -1
        if (least <= argument .and. argument <= most) return
        write (error_unit, "(a)") "usage: cracked_plate N STEPS, with N from 10 to 5000; try 100 1000"
        flush (error_unit)
        stop 2
    end function argument
end program cracked_plate
