!> The shape of a problem, the caller's choices, and the report on a call.
module xrsvd_options
    use xrsvd_base, only: wp
    implicit none (type, external)
    private

    !> Names of the three matrices, and their places in arrays of length 3.
    integer, parameter, public :: of_a = 1, of_b = 2, of_c = 3

    !> A is ma by na, B is ma by nb, and C is mc by na. If B is the identity, nb is 0.
    type, public :: shape_t
        integer :: ma = 0, na = 0, nb = 0, mc = 0
        logical :: unit_b = .false.
    end type shape_t

    !> The letters are those of the arguments BALANC, PREP, METHOD and RULE.
    type, public :: options_t
        character :: balance = "N", prep = "Q", method = "A", rule = "R"
        !> Decide all six ranks, so that the core is nonsingular.
        logical :: all_ranks = .false.
        !> Nothing but the values is wanted, so that the core need not be sorted.
        logical :: values_only = .false.
        !> Estimate the errors of the values.
        logical :: sense = .false.
        !> The workspace has no room for the care that graded input needs.
        logical :: lean = .false.
        real(wp) :: tol(3) = -1
        real(wp) :: tau = huge(1.0_wp)
        integer :: max_cycles = 100
        !> The core has passed the stopping test once, and that was not enough.
        logical :: thorough = .false.
    end type options_t

    type, public :: report_t
        integer :: info = 0, cycles = 0
        !> How often the warm start had to mend its first guess, and how many exchanges sorted the core.
        integer :: rounds = 0, exchanges = 0
        real(wp) :: eta_max = 1, rho = 0, residual = 0
    end type report_t

end module xrsvd_options
