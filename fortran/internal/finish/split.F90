!> Splits a converged, nonsingular core as A = S Da T, B = S Db and C = Dc T, where Da, Db and Dc are the
!> diagonals, and S and T are unit upper triangular.
!>
!> S from B alone and T from C alone would miss A by the condition of B or C times the rounding level.
!> So each pair (s_ij, t_ij) is fitted by least squares to entry (i, j) of all three equations.
module xrsvd_split
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, area, arena_t, halted, take
    use xrsvd_base, only: eps, one, wp
    use xrsvd_blas, only: gemm, trmm, trsm
    use xrsvd_entries, only: copy, copy_mirrored, frobenius, lift_zero_pivots, set_identity
    use xrsvd_householder, only: factor_in_place, factoring_size, reflectors_t
    use xrsvd_iterate, only: iterate, iteration_size
    use xrsvd_polish, only: polish, reference_t
    use xrsvd_triplet, only: core, of_a, of_b, of_c, options_t, report_t, shape_t, triplet_t
    implicit none (type, external)
    private
    public :: split_core, split_size

    !> The fit runs on squares of this order, and matrix products do the rest. Larger ones leave less to the products.
    integer, parameter :: strip = 32

    !> Each balancing costs a further iteration. One nearly always suffices, and a misfit that three leave is noise.
    integer, parameter :: max_balancings = 3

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
    subroutine split_core(t, options, reference, left, right, report, arena)
        type(triplet_t), intent(inout) :: t
        type(options_t), intent(in) :: options
        type(reference_t), intent(in) :: reference
        type(SCALAR), pointer, contiguous, intent(out) :: left(:, :), right(:, :)
        type(report_t), intent(inout) :: report
        type(arena_t), intent(inout) :: arena
        type(arena_t) :: whole
        type(options_t) :: again
        real(wp) :: misfit, goal
        logical :: polishing
        integer :: attempt, m

        whole = arena
        again = options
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
            left = 0
            right = 0
            associate (w => right(t%iq + 1:t%iq + t%k, t%iq + 1:t%iq + t%k))
                if (t%unit_b) then
                    call fit_pair(core(t, of_a), core(t, of_c), frobenius(t%a), frobenius(t%c), w, misfit)
                else
                    call fit_triplet(t, left(t%ip + 1:t%ip + t%k, t%ip + 1:t%ip + t%k), w, misfit)
                end if
            end associate
            if (misfit <= goal .or. attempt == max_balancings .or. report%info /= 0) exit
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
    pure subroutine fit_pair(a, c, norm_a, norm_c, w, misfit)
        type(SCALAR), intent(in) :: a(:, :), c(:, :)
        real(wp), intent(in) :: norm_a, norm_c
        type(SCALAR), intent(inout) :: w(:, :)
        real(wp), intent(out) :: misfit
        type(SCALAR) :: ratio
        real(wp) :: lever, scales(2), total
        integer :: i, j

        misfit = 0
        do j = 1, size(a, 2)
            do i = 1, j
                ratio = a(i, i)/c(i, i)
                lever = ABS1(ratio)*(norm_c/norm_a)
                scales = [1.0_wp, lever]*(1/max(1.0_wp, lever))
                total = 1/sum(scales**2)
                w(i, j) = total*(scales(2)**2*a(i, j) + scales(1)*((scales(1)*ratio)*c(i, j)))
                misfit = misfit + total*ABS2(scales(1)*(a(i, j) - ratio*c(i, j)))
            end do
        end do
        misfit = sqrt(misfit)/max(norm_a, tiny(norm_a))
    end subroutine fit_pair

    !> s = S and w = Da T, column by column from the diagonal upward, blocked like a triangular Sylvester solver.
    !> Until its turn, an entry of w holds what is left of that entry of A.
    subroutine fit_triplet(t, s, w, misfit)
        type(triplet_t), intent(in) :: t
        type(SCALAR), intent(inout) :: s(:, :), w(:, :)
        real(wp), intent(out) :: misfit
        type(SCALAR), pointer :: a(:, :), b(:, :), c(:, :)
        real(wp) :: norm_a, weight_b, weight_c
        integer :: i1, i2, j1, j2, j, l

        misfit = 0
        if (t%k == 0) return
        a => core(t, of_a)
        b => core(t, of_b)
        c => core(t, of_c)
        norm_a = frobenius(t%a)
        weight_b = frobenius(t%b)/norm_a
        weight_c = frobenius(t%c)/norm_a
        call set_identity(s, 0)
        call copy(a, w)
        do j1 = 1, t%k, strip
            j2 = min(j1 + strip - 1, t%k)
            do i1 = j1, 1, -strip
                i2 = min(i1 + strip - 1, t%k)
                do j = j1, j2
                    do l = max(j1, i2 + 1), j - 1
                        w(i1:i2, j) = w(i1:i2, j) - s(i1:i2, l)*w(l, j)
                    end do
                    call fit_column(i1, min(i2, j - 1), j)
                end do
                if (i1 < j1) call gemm("N", "N", s(:i1 - 1, i1:i2), w(i1:i2, j1:j2), w(:i1 - 1, j1:j2), -one, one)
            end do
        end do
        misfit = sqrt(misfit)/norm_a

    contains

        !> The gap that S from B and T from C leave in A is shared out among the three equations, by the squares of
        !> their levers. Those are scaled against overflow, and no term is added only to be taken away again.
        subroutine fit_column(first, last, column)
            integer, intent(in) :: first, last, column
            type(SCALAR) :: by_b, by_c, from_a, from_b, from_c
            real(wp) :: levers(3), shares(3), total
            integer :: i

            by_b = a(column, column)/b(column, column)
            do i = last, first, -1
                by_c = a(i, i)/c(i, i)
                levers = [1.0_wp, ABS1(by_b)*weight_b, ABS1(by_c)*weight_c]
                levers = levers*(1/maxval(levers))
                total = 1/sum(levers**2)
                shares = total*levers**2
                from_a = w(i, column)
                from_b = b(i, column)*by_b
                from_c = c(i, column)*by_c
                misfit = misfit + total*ABS2(levers(of_a)*(from_a - from_b - from_c))
                s(i, column) = (shares(of_b)*(from_a - from_c) + (shares(of_a) + shares(of_c))*from_b)/a(column, column)
                w(i, column) = shares(of_c)*(from_a - from_b) + (shares(of_a) + shares(of_b))*from_c
                w(first:i - 1, column) = w(first:i - 1, column) - s(first:i - 1, i)*w(i, column)
            end do
        end subroutine fit_column

    end subroutine fit_triplet

    !> Makes the core's rows of [A B] orthonormal, by a triangular factor that goes into P.
    !>
    !> If these rows, or the columns of [A; C], are ill-conditioned, then a product that is diagonal to
    !> rounding can be far from any that splits. Balancing removes that, and leaves the values as they are.
    subroutine balance_rows(t, arena)
        type(triplet_t), intent(inout) :: t
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: r(:, :)
        type(reflectors_t) :: h

        associate (a => t%a(t%ip + 1:t%ip + t%k, t%iq + 1:), b => t%b(t%ip + 1:t%ip + t%k, t%iu + 1:))
            call take(arena, h%v, size(a, 2) + size(b, 2), t%k)
            call take(arena, r, t%k, t%k)
            if (halted(arena)) return
            call copy_mirrored(a, h%v(:size(a, 2), :))
            call copy_mirrored(b, h%v(size(a, 2) + 1:, :))
            call factor_in_place(h, arena)
            if (halted(arena)) return
            call copy_mirrored(h%v(:t%k, :), r)
            call trsm("LUNN", r, a)
            call trsm("LUNN", r, b)
            call trmm("RUNN", r, t%p(:, t%ip + 1:t%ip + t%k))
        end associate
    end subroutine balance_rows

    !> Makes the core's columns of [A; C] orthonormal, by a triangular factor that goes into Q.
    subroutine balance_columns(t, arena)
        type(triplet_t), intent(inout) :: t
        type(arena_t), value :: arena
        type(reflectors_t) :: h

        associate (a => t%a(:t%ip + t%k, t%iq + 1:t%iq + t%k), c => t%c(:t%iv + t%k, t%iq + 1:t%iq + t%k))
            call take(arena, h%v, size(a, 1) + size(c, 1), t%k)
            if (halted(arena)) return
            call copy(a, h%v(:size(a, 1), :))
            call copy(c, h%v(size(a, 1) + 1:, :))
            call factor_in_place(h, arena)
            if (halted(arena)) return
            call trsm("RUNN", h%v(:t%k, :), a)
            call trsm("RUNN", h%v(:t%k, :), c)
            call trmm("RUCN", h%v(:t%k, :), t%q(:, t%iq + 1:t%iq + t%k))
        end associate
    end subroutine balance_columns

end module xrsvd_split
