!> The working precision.
module xrsvd_base
    implicit none (type, external)
    private

    integer, parameter, public :: wp = REAL_KIND
    real(wp), parameter, public :: eps = epsilon(1.0_wp)
    type(SCALAR), parameter, public :: zero = 0, one = 1

end module xrsvd_base
