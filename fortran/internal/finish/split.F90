!> Splits a converged, nonsingular core as A = S Da T, B = S Db and C = Dc T, where Da, Db and Dc are the
!> diagonals, and S and T are unit upper triangular.
!>
!> S from B alone and T from C alone would miss A by the condition of B or C times the rounding level.
!> So each pair (s_ij, t_ij) is fitted by least squares to entry (i, j) of all three equations.
module xrsvd_split
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, area, arena_t, halted, take
    use xrsvd_base, only: eps, one, wp
    use xrsvd_blas, only: blend_rows
    use xrsvd_entries, only: clear, copy, frobenius, lift_zero_pivots
    use xrsvd_householder, only: factoring_size
    use xrsvd_iterate, only: iterate, iteration_size
    use xrsvd_polish, only: polish, reference_t
    use xrsvd_rebalance, only: balance_columns, balance_rows
    use xrsvd_triplet, only: core, of_a, of_b, of_c, options_t, report_t, shape_t, triplet_t
#if !DISTRIBUTED
    use xrsvd_triplet_fit, only: fit_triplet
#endif
    implicit none (type, external)
    private
    public :: split_core, split_size

    !> Each balancing costs a further iteration. One nearly always suffices, and a misfit that three leave is noise.
    integer, parameter :: max_balancings = 3

    !> The fit judges these iterations, and looks after so many cycles. Their own test can fail for ever: polishing
    !> can leave a tiny row of A so much larger than its diagonal entry that the product is out of range.
    integer, parameter :: cycles_between_fits = 12

    !> Among equal values, even the moves of polishing can keep a core from splitting. A misfit that stays this far
    !> above its goal ends them. A lower bound costs graded values their digits, a higher one the factors theirs.
    real(wp), parameter :: stuck = 16

contains

    !> The two triangular factors or, in their place, what it takes to balance the core and iterate on it again.
    !> That covers the factorization of any one block too.
    pure real(real64) function split_size(d) result(total)
        type(shape_t), intent(in) :: d
        integer :: k

        k = min(d%ma, d%na, d%mc, merge(d%ma, d%nb, d%unit_b))
        total = max(area(d%na, d%na) + merge(0, 1, d%unit_b)*area(d%ma, d%ma), iteration_size(k), &
                    factoring_size(d%ma + min(d%mc, d%na), k), factoring_size(min(d%ma, d%na), min(d%ma, d%na)))
        if (.not. d%unit_b) total = max(total, factoring_size(d%na + min(d%nb, d%ma), k) + area(k, k))
    end function split_size

    !> Takes the square arrays `left` and `right`, of the orders of P and Q, from the arena, and stores S and
    !> Da T at the core's place in them; the rest is zero. If B = I, then S = I and `left` is empty.
    !> report%info must be 0.
    subroutine split_core(t, options, reference, left, right, report, arena)
        type(triplet_t), intent(inout) :: t
        type(options_t), intent(in) :: options
        type(reference_t), intent(in) :: reference
        type(MATRIX), pointer, contiguous, intent(out) :: left(:, :), right(:, :)
        type(report_t), intent(inout) :: report
        type(arena_t), intent(inout) :: arena
        type(arena_t) :: whole
        type(options_t) :: again
        real(wp) :: misfit, goal
        logical :: polishing
        integer :: attempt, m

        whole = arena
        again = options
        again%thorough = .true.
        again%max_cycles = min(options%max_cycles, cycles_between_fits)
        goal = 2*max(t%k, 4)*eps
        polishing = .true.
        m = merge(0, size(t%a, 1), t%unit_b)
        call take(arena, left, m, m)
        call take(arena, right, size(t%a, 2), size(t%a, 2))
        do attempt = 0, max_balancings
            call advance(arena, t%k, t%k, t%k/2)
            if (halted(arena)) return
            call lift_zero_pivots(core(t, of_b))
            call lift_zero_pivots(core(t, of_c))
            call clear(left)
            call clear(right)
            associate (w => right(t%iq + 1:t%iq + t%k, t%iq + 1:t%iq + t%k))
                if (t%unit_b) call fit_pair(core(t, of_a), core(t, of_c), frobenius(t%a), frobenius(t%c), w, misfit)
#if !DISTRIBUTED
                if (.not. t%unit_b) call fit_triplet(t, merge(stuck*goal, huge(goal), attempt < max_balancings), &
                                                     left(t%ip + 1:t%ip + t%k, t%ip + 1:t%ip + t%k), w, misfit)
#endif
            end associate
            if (misfit <= stuck*goal .or. attempt < max_balancings) report%info = 0
            if (misfit <= goal .or. attempt == max_balancings) exit
            if (.not. t%unit_b) call balance_rows(t, whole)
            call balance_columns(t, whole)
            call iterate(t, .false., again, report, whole)
            if (attempt > 0 .and. misfit > stuck*goal) polishing = .false.
            if (polishing) call polish(t, reference)
            ! The warm start stops as soon as it may. Cycles go on for as long as they gain.
            if (again%method /= "P") again%method = "T"
        end do
    end subroutine split_core

    !> w = Da T. Row i of A and row i of C are both multiples of it.
    subroutine fit_pair(a, c, norm_a, norm_c, w, misfit)
        type(MATRIX), intent(in) :: a(:, :), c(:, :)
        real(wp), intent(in) :: norm_a, norm_c
        type(MATRIX), intent(inout) :: w(:, :)
        real(wp), intent(out) :: misfit
        ! Working on this many rows at a time skips most zeros.
        integer, parameter :: strip = 64
        ! What the rows of A and C are multiplied by, for the gap between them and for the fit.
        type(SCALAR) :: gap(strip, 2), fit(strip, 2), ratio
        real(wp) :: lever, scales(2)
        integer :: i, first, last

        misfit = 0
        do first = 1, size(a, 1), strip
            last = min(first + strip - 1, size(a, 1))
            do i = first, last
                ratio = a(i, i)/c(i, i)
                lever = ABS1(ratio)*(norm_c/norm_a)
                scales = [1.0_wp, lever]*(1/max(1.0_wp, lever))
                scales = scales*(1/sqrt(sum(scales**2)))
                gap(i - first + 1, :) = [one*scales(1), -scales(1)*ratio]
                fit(i - first + 1, :) = [one*scales(2)**2, scales(1)*(scales(1)*ratio)]
            end do
            call blend(gap)
            misfit = misfit + frobenius(w(first:last, first:))**2
            call blend(fit)
        end do
        misfit = sqrt(misfit)/max(norm_a, tiny(norm_a))

    contains

        subroutine blend(factors)
            type(SCALAR), intent(in) :: factors(strip, 2)

            call copy(c(first:last, first:), w(first:last, first:))
            call blend_rows(factors(:, 1), a(first:last, first:), factors(:, 2), w(first:last, first:))
        end subroutine blend

    end subroutine fit_pair

end module xrsvd_split
