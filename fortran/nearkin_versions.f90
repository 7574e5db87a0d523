! The version of the library that is running. NEARKIN_VERSION_MAJOR and so on are that of these modules.
module nearkin_versions
    use nearkin_c, only: c_nearkin_version
    use nearkin_messages, only: from_c
    implicit none
    private
    public :: nearkin_version

contains

    function nearkin_version() result(version)
        character(len=:), allocatable :: version

        call from_c(c_nearkin_version(), version)
    end function nearkin_version
end module nearkin_versions
