!> The way from a finite triplet to its generalized Schur form, which all drivers share.
module xrsvd_schur_form
    use xrsvd_base, only: arena_t, eps, wp
    use xrsvd_entries, only: set_identity
    use xrsvd_equilibrate, only: equilibrate
    use xrsvd_householder, only: apply_left, factor_qr, factor_rq, reflectors_t
    use xrsvd_info, only: no_convergence
    use xrsvd_iterate, only: iterate, triangularize_core
    use xrsvd_normalize, only: normalize
    use xrsvd_reduce, only: reduce
    use xrsvd_triplet, only: blocks_t, locate_core, options_t, report_t, triplet_t
    implicit none (type, external)
    private
    public :: schur_form

    !> The factorizations that made a wide B, a tall C and, if B = I, a tall A square.
    type :: shrunk_t
        type(reflectors_t) :: p, u, v
    end type shrunk_t

contains

    !> Sets the factors, and leaves A, B and C scaled by t%e. U and V may have any number of columns from the
    !> economy size on. With options%max_cycles = 0 it stops after the preprocessing.
    subroutine schur_form(t, choices, blocks, report, arena)
        type(triplet_t), intent(inout) :: t
        type(options_t), intent(in) :: choices
        type(blocks_t), intent(out) :: blocks
        type(report_t), intent(out) :: report
        type(arena_t), value :: arena
        type(options_t) :: options
        type(triplet_t) :: small
        type(shrunk_t) :: shrunk
        logical :: dense, failed

        call set_identity(t%p, 0)
        call set_identity(t%q, 0)
        call set_identity(t%u, size(t%b, 2) - size(t%u, 2))
        call set_identity(t%v, 0)
        options = choices
        where (options%tol < 0) options%tol = default_tolerance(t)
        if (options%prep == "L") call equilibrate(t, arena)
        call normalize(t)
        call shrink(t, small, shrunk, arena)

        call reduce(small, options, blocks, dense, failed, arena)
        call locate_core(small, blocks)
        if (options%max_cycles > 0) then
            call iterate(small, dense, options, report, arena)
        else if (dense) then
            call triangularize_core(small, arena)
        end if
        if (failed) report%info = no_convergence

        call expand(shrunk%p, t%p, arena)
        call expand(shrunk%u, t%u, arena)
        call expand(shrunk%v, t%v, arena)
        blocks%p(5) = size(t%a, 1) - sum(blocks%p(:4))
        blocks%m(1) = max(0, size(t%b, 2) - sum(blocks%m(2:)))
        blocks%n(4) = size(t%c, 1) - sum(blocks%n(:3))
        call locate_core(t, blocks)
    end subroutine schur_form

    !> A dimension that is shrunk at once counts only with its square root, as its rounding errors do.
    real(wp) function default_tolerance(t)
        type(triplet_t), intent(in) :: t
        integer :: order, longest

        order = merge(size(t%a, 2), maxval(shape(t%a)), t%unit_b)
        longest = max(size(t%a, 1), size(t%b, 2), size(t%c, 1))
        default_tolerance = eps*max(real(max(order, 8), wp), sqrt(real(longest, wp)))
    end function default_tolerance

    !> `small` is the part of t that stays nonzero. The reflectors stay in the arena.
    subroutine shrink(t, small, shrunk, arena)
        type(triplet_t), intent(inout) :: t
        type(triplet_t), intent(out) :: small
        type(shrunk_t), intent(out) :: shrunk
        type(arena_t), intent(inout) :: arena
        integer :: m, n

        m = size(t%a, 1)
        n = size(t%a, 2)
        small = t
        if (size(t%b, 2) > m) then
            call factor_rq(t%b, shrunk%u, arena)
            small%b => t%b(:, size(t%b, 2) - m + 1:)
            small%u => t%u(max(size(t%u, 1) - m, 0) + 1:, size(t%u, 2) - m + 1:)
        end if
        if (size(t%c, 1) > n) then
            call factor_qr(t%c, shrunk%v, arena)
            small%c => t%c(:n, :)
            small%v => t%v(:min(size(t%v, 1), n), :n)
        end if
        if (t%unit_b .and. m > n) then
            call factor_qr(t%a, shrunk%p, arena)
            small%a => t%a(:n, :)
            small%b => t%b(:n, :)
            small%p => t%p(:min(size(t%p, 1), n), :n)
        end if
    end subroutine shrink

    subroutine expand(h, factor, arena)
        type(reflectors_t), intent(in) :: h
        type(SCALAR), intent(inout) :: factor(:, :)
        type(arena_t), intent(in) :: arena

        if (associated(h%v) .and. size(factor, 1) > 0) call apply_left("N", h, factor, arena)
    end subroutine expand

end module xrsvd_schur_form
