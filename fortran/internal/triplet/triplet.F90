!> A triplet under transformation, the sizes of its blocks, and the caller's choices.
module xrsvd_triplet
    use xrsvd_base, only: wp
    implicit none (type, external)
    private
    public :: matrix, locate_core, core, packed, unpacked

    !> Names of the three matrices, and their places in arrays of length 3.
    integer, parameter, public :: of_a = 1, of_b = 2, of_c = 3

    !> Every step keeps P A Q^H 2^e(1), P B U^H 2^e(2) and V C Q^H 2^e(3) equal to the input.
    !> A factor that is not wanted has no rows, so that no step needs to ask.
    type, public :: triplet_t
        type(SCALAR), pointer :: a(:, :) => null(), b(:, :) => null(), c(:, :) => null()
        type(SCALAR), pointer :: p(:, :) => null(), q(:, :) => null(), u(:, :) => null(), v(:, :) => null()
        integer :: e(3) = 0
        !> B is the identity, and U is P. Then b and u have no columns.
        logical :: unit_b = .false.
        !> The order of the core, and how many columns of P, Q, U and V come before it.
        integer :: k = 0, ip = 0, iq = 0, iu = 0, iv = 0
    end type triplet_t

    !> The block sizes of the generalized Schur form.
    type, public :: blocks_t
        integer :: p(5) = 0, q(5) = 0, m(4) = 0, n(4) = 0
    end type blocks_t

    type, public :: options_t
        character :: prep = "Q", method = "A", rule = "R"
        !> Decide all six ranks, so that the core is nonsingular.
        logical :: all_ranks = .false.
        !> Nothing but the values is wanted, so that the core need not be sorted.
        logical :: values_only = .false.
        real(wp) :: tol(3) = -1
        real(wp) :: tau = huge(1.0_wp)
        integer :: max_cycles = 100
    end type options_t

    type, public :: report_t
        integer :: info = 0, cycles = 0
        real(wp) :: eta_max = 1, rho = 0
    end type report_t

contains

    function matrix(t, which) result(x)
        type(triplet_t), intent(in) :: t
        integer, intent(in) :: which
        type(SCALAR), pointer :: x(:, :)

        x => t%a
        if (which == of_b) x => t%b
        if (which == of_c) x => t%c
    end function matrix

    !> The square block of A, B or C that belongs to the core.
    function core(t, which) result(x)
        type(triplet_t), intent(in) :: t
        integer, intent(in) :: which
        type(SCALAR), pointer :: x(:, :)

        if (which == of_a) then
            x => t%a(t%ip + 1:t%ip + t%k, t%iq + 1:t%iq + t%k)
        else if (which == of_c) then
            x => t%c(t%iv + 1:t%iv + t%k, t%iq + 1:t%iq + t%k)
        else if (t%unit_b) then
            x => t%b(t%ip + 1:t%ip + t%k, :)
        else
            x => t%b(t%ip + 1:t%ip + t%k, t%iu + 1:t%iu + t%k)
        end if
    end function core

    !> Counts B's columns from the last, since t may leave out leading zero columns.
    subroutine locate_core(t, blocks)
        type(triplet_t), intent(inout) :: t
        type(blocks_t), intent(in) :: blocks

        t%k = blocks%p(2)
        t%ip = blocks%p(1)
        t%iq = sum(blocks%q(:3))
        t%iu = size(t%b, 2) - sum(blocks%m(3:))
        t%iv = blocks%n(1)
    end subroutine locate_core

    pure function packed(blocks) result(sizes)
        type(blocks_t), intent(in) :: blocks
        integer :: sizes(18)

        sizes = [blocks%p, blocks%q, blocks%m, blocks%n]
    end function packed

    pure type(blocks_t) function unpacked(sizes)
        integer, intent(in) :: sizes(18)

        unpacked = blocks_t(sizes(1:5), sizes(6:10), sizes(11:14), sizes(15:18))
    end function unpacked

end module xrsvd_triplet
