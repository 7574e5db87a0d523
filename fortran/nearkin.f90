! The one module that a solver uses. Everything public in the modules below is part of it.
module nearkin
    ! allow(use-all)
    use nearkin_c_constants
    implicit none
    public
end module nearkin
