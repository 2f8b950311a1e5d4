!> The positive values of INFO. The comment above each is its message.
module xrsvd_info
    implicit none (type, external)
    private

    !> the iteration did not converge
    integer, parameter, public :: no_convergence = 1
    !> the input contains NaN or Inf
    integer, parameter, public :: not_finite = 2
    !> the workspace is too large for the integer type
    integer, parameter, public :: workspace_overflow = 3
    !> the linked LAPACK has another integer width
    integer, parameter, public :: integer_mismatch = 4
    !> a result is out of the floating-point range
    integer, parameter, public :: out_of_range = 5
    !> a block that must be nonsingular has a zero on its diagonal
    integer, parameter, public :: singular = 6
    !> the monitor cancelled the call
    integer, parameter, public :: cancelled = 7
    !> a step needed more workspace than the query had reported
    integer, parameter, public :: workspace_overrun = 8
    !> an SVD of LAPACK did not converge
    integer, parameter, public :: svd_failed = 9
    !> not enough memory for the workspace
    integer, parameter, public :: no_memory = 100

end module xrsvd_info
