! What a mesh and a horizon make together.
module nearkin_mesh_checks
    use, intrinsic :: iso_fortran_env, only: real64
    use nearkin_c, only: c_nearkin_check_mesh, nearkin_mesh_report => c_nearkin_mesh_report
    use nearkin_indexes, only: nearkin_index, open_index, opened_index
    use nearkin_numbers, only: take
    use nearkin_outcomes, only: outcome
    use nearkin_searches, only: read_search, request
    implicit none
    private
    public :: nearkin_check_mesh, nearkin_mesh_report

contains

    subroutine nearkin_check_mesh(index, horizon, report, margin, stat, errmsg)
        type(nearkin_index), intent(in) :: index
        class(*), intent(in), target :: horizon
        type(nearkin_mesh_report), intent(inout) :: report
        class(*), intent(in), optional :: margin
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(opened_index) :: opened
        type(request), target :: asked
        type(outcome) :: ending
        real(real64) :: share

        share = 0
        call open_index(index, opened, ending)
        call read_search(horizon, opened%count, opened%dimension, asked, ending)
        call take(margin, "margin", share, ending)
        if (ending%ok()) call ending%check(c_nearkin_check_mesh(opened%handle, asked%raw, share, report))
        call ending%report("nearkin_check_mesh", stat, errmsg)
    end subroutine nearkin_check_mesh
end module nearkin_mesh_checks
