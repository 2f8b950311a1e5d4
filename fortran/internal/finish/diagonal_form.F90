!> The postprocessing phase (section 7): from a Schur form with a nonsingular core to the diagonal form.
!>
!> X = P left and Y^H = right Q^H, with `left` and `right` upper triangular until a last permutation.
module xrsvd_diagonal_form
    use xrsvd_base, only: arena_t, one, wp, zero
    use xrsvd_blas, only: gemm, trmm, trsm
    use xrsvd_entries, only: copy, exchange_columns, is_finite, largest, lift_zero_pivots, phase, scale_matrix, &
                             set_identity
    use xrsvd_info, only: out_of_range
    use xrsvd_split, only: split_core
    use xrsvd_transform, only: qr, rq
    use xrsvd_triplet, only: blocks_t, locate_core, of_a, of_c, options_t, report_t, triplet_t
    use xrsvd_values, only: core_value, list_values, sort_values, value_t
    implicit none (type, external)
    private
    public :: diagonal_form, fits_full_form, six_ranks, has_singular_core, scale_column

contains

    !> Turns P and Q into X and Y, and A, B and C into Sigma_a, Sigma_b and Sigma_c.
    subroutine diagonal_form(t, blocks, options, sigma, alpha, beta, gamma, report, arena)
        type(triplet_t), intent(inout) :: t
        type(blocks_t), intent(in) :: blocks
        type(options_t), intent(in) :: options
        real(wp), contiguous, intent(out) :: sigma(:), alpha(:), beta(:), gamma(:)
        type(report_t), intent(inout) :: report
        type(arena_t), intent(in) :: arena
        type(triplet_t) :: nonzero

        ! An economy U goes with the last columns of B.
        nonzero = t
        nonzero%b => t%b(:, size(t%b, 2) - size(t%u, 2) + 1:)
        call locate_core(nonzero, blocks)
        call full_factors(nonzero, blocks, options, report, arena)
        call list_values("P", nonzero, blocks, sigma, alpha, beta, gamma)
        call locate_core(t, blocks)
        associate (i => blocks%p(1) + blocks%p(3) + 1, last => sum(blocks%p(:3)))
            call sort_values(sigma(i:last), alpha(i:last), beta(i:last), gamma(i:last), &
                             t%p, t%q(:, t%iq - t%ip + 1:), t%u, t%v(:, t%iv + 1:))
        end associate
        call store_sigmas(t, blocks, alpha, beta, gamma)
    end subroutine diagonal_form

    !> Turns P and Q into X and Y, and orders the columns of U. Of A, B and C only the core stays valid.
    subroutine full_factors(t, blocks, options, report, arena)
        type(triplet_t), intent(inout) :: t
        type(blocks_t), intent(in) :: blocks
        type(options_t), intent(in) :: options
        type(report_t), intent(inout) :: report
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: left(:, :), right(:, :)
        integer :: p(2), q(2), zeros

        ! With C35 = [0 R], the identity completes it to a nonsingular block.
        p = t%ip + t%k + [0, blocks%p(3)]
        q = t%iq + t%k + [0, blocks%p(3)]
        call rq(t, of_c, t%iv + t%k + [0, blocks%n(3)], q, arena)
        call qr(t, of_a, p, q, arena)
        if (report%info /= 0) return

        call split_core(t, options, left, right, report, arena)
        call complete_factors(t, blocks, left, right)
        call trmm("RUNN", left, t%p)
        call trmm("RUCN", right, t%q)
        call scale_factors(t, blocks, report%info)

        associate (unmet => blocks%p(3) - blocks%n(3))
            call exchange_columns(t%p(:, :p(1)), t%ip)
            call exchange_columns(t%p(:, p(1) + 1:p(2)), unmet)
            call exchange_columns(t%q(:, t%iq - t%ip + 1:q(1)), t%ip)
            call exchange_columns(t%q(:, q(1) + 1:), unmet)
        end associate
        zeros = size(t%u, 2) - sum(blocks%m(2:))
        call exchange_columns(t%u(:, zeros + 1:zeros + p(1)), t%ip)
        call exchange_columns(t%u(:, :zeros + p(1)), zeros)
    end subroutine full_factors

    !> Whether A, B or C has a zero on the diagonal of the core.
    logical function has_singular_core(t, blocks)
        type(triplet_t), value :: t
        type(blocks_t), intent(in) :: blocks
        integer :: i

        call locate_core(t, blocks)
        has_singular_core = .true.
        do i = 1, t%k
            if (any([t%a(t%ip + i, t%iq + i), t%b(t%ip + i, t%iu + i), t%c(t%iv + i, t%iq + i)] == zero)) return
        end do
        has_singular_core = .false.
    end function has_singular_core

    !> Fills `left` with the columns of B and `right` with the rows of C, and solves for what A still lacks.
    subroutine complete_factors(t, blocks, left, right)
        type(triplet_t), intent(in) :: t
        type(blocks_t), intent(in) :: blocks
        type(SCALAR), intent(inout) :: left(:, :), right(:, :)
        integer :: i, p1, p2, p3, p4, q1, q2, q3, q4, met

        p1 = t%ip
        p2 = p1 + t%k
        p3 = p2 + blocks%p(3)
        p4 = p3 + blocks%p(4)
        q1 = blocks%q(1)
        q2 = q1 + blocks%q(2)
        q3 = t%iq
        q4 = q3 + t%k
        met = size(right, 1) - blocks%n(3)

        call copy(t%b(:p1, t%iu - p1 + 1:t%iu), left(:p1, :p1))
        call copy(t%b(:p4, t%iu + t%k + 1:), left(:p4, p3 + 1:p4))
        call set_identity(left(p4 + 1:, p4 + 1:), 0)
        call set_identity(right(:q1, :q1), 0)
        call copy(t%c(:t%iv, :), right(q1 + 1:q2, :))
        call set_identity(right(q4 + 1:met, q4 + 1:met), 0)
        call copy(t%c(t%iv + t%k + 1:t%iv + t%k + blocks%n(3), :), right(met + 1:, :))
        do i = 1, t%k
            left(:p1, p1 + i) = t%b(:p1, t%iu + i)/t%b(p1 + i, t%iu + i)
            right(q3 + i, q4 + 1:) = t%c(t%iv + i, q4 + 1:)*(t%a(p1 + i, q3 + i)/t%c(t%iv + i, q3 + i))
        end do

        call lift_zero_pivots(left(:p1, :p1))
        call lift_zero_pivots(right(q4 + 1:, q4 + 1:))
        associate (first_rows => right(q2 + 1:q3, q2 + 1:), third_columns => left(p1 + 1:p3, p2 + 1:p3))
            call copy(t%a(:p1, q2 + 1:), first_rows)
            call gemm("N", "N", left(:p1, p1 + 1:p2), right(q3 + 1:q4, q2 + 1:), first_rows, -one, one)
            call trsm("LUNN", left(:p1, :p1), first_rows)
            call copy(t%a(p1 + 1:p3, q4 + 1:), third_columns)
            call gemm("N", "N", left(p1 + 1:p3, p1 + 1:p2), right(q3 + 1:q4, q4 + 1:), third_columns, -one, one)
            call trsm("RUNN", right(q4 + 1:, q4 + 1:), third_columns)
        end associate
    end subroutine complete_factors

    !> Gives the columns of X and Y the scale of the input, with the normalized triplets between them.
    subroutine scale_factors(t, blocks, info)
        type(triplet_t), intent(inout) :: t
        type(blocks_t), intent(in) :: blocks
        integer, intent(inout) :: info
        type(value_t) :: s
        integer :: i, j, ea, eb, ec, ex, offset

        ea = t%e(1)
        eb = t%e(2)
        ec = t%e(3)
        offset = t%iq - t%ip
        do j = 1, size(t%p, 2)
            i = j - t%ip
            if (i >= 1 .and. i <= t%k) then
                s = core_value("P", t, i)
                if (s%alpha == 0) info = out_of_range
                associate (a => t%a(j, offset + j), b => t%b(j, t%iu + i), c => t%c(t%iv + i, offset + j))
                    call scale_column(t%p(:, j:j), b, s%beta, eb, info)
                    call scale_column(t%q(:, offset + j:offset + j), CONJ(c/a), s%gamma, ec, info)
                end associate
                cycle
            end if
            ! X takes the scale of B where it meets B, and Y that of C; their product has that of A.
            ex = ea/2
            if (i < 1 .or. (j > sum(blocks%p(:3)) .and. j <= sum(blocks%p(:4)))) ex = eb
            if (j > sum(blocks%p(:3)) - blocks%n(3) .and. j <= sum(blocks%p(:3))) ex = ea - ec
            call scale_column(t%p(:, j:j), one, 1.0_wp, ex, info)
            if (j <= sum(blocks%p(:3))) call scale_column(t%q(:, offset + j:offset + j), one, 1.0_wp, ea - ex, info)
        end do
        do j = 1, offset
            call scale_column(t%q(:, j:j), one, 1.0_wp, merge(ea/2, ec, j <= blocks%q(1)), info)
        end do
    end subroutine scale_factors

    !> x = x 2^e numerator / denominator. `info` tells if it overflows or vanishes.
    subroutine scale_column(x, numerator, denominator, e, info)
        type(SCALAR), intent(inout) :: x(:, :)
        type(SCALAR), intent(in) :: numerator
        real(wp), intent(in) :: denominator
        integer, intent(in) :: e
        integer, intent(inout) :: info

        if (size(x, 1) == 0) return
        if (denominator > 0 .and. abs(numerator) <= huge(denominator)) then
            x = x*(phase(numerator)*(fraction(abs(numerator))/fraction(denominator)))
            call scale_matrix(x, e + exponent(abs(numerator)) - exponent(denominator))
            if (is_finite(x) .and. largest(x) > 0) return
        end if
        info = out_of_range
    end subroutine scale_column

    !> Overwrites A, B and C with Sigma_a, Sigma_b and Sigma_c. alpha, beta and gamma list all triplets.
    subroutine store_sigmas(t, blocks, alpha, beta, gamma)
        type(triplet_t), intent(inout) :: t
        type(blocks_t), intent(in) :: blocks
        real(wp), intent(in) :: alpha(:), beta(:), gamma(:)
        integer :: i, rank, offset, infinite, last

        rank = sum(blocks%p(:3))
        infinite = rank - t%k
        offset = t%iq - t%ip
        last = size(t%u, 2)
        t%a = 0
        t%b = 0
        t%c = 0
        call set_identity(t%a(:rank, offset + 1:), 0)
        call set_identity(t%b(:t%ip + t%k, :t%ip + t%k), 0)
        call set_identity(t%b(rank + 1:rank + blocks%p(4), last - blocks%p(4) + 1:last), 0)
        call set_identity(t%c(:t%iv, blocks%q(1) + 1:offset), 0)
        call set_identity(t%c(t%iv + t%k + 1:t%iv + t%k + blocks%n(3), t%iq + t%k + 1:), 0)
        do i = 1, t%k
            t%a(i, offset + i) = alpha(infinite + i)
            t%b(i, i) = beta(infinite + i)
            t%c(t%iv + i, offset + i) = gamma(infinite + i)
        end do
    end subroutine store_sigmas

    !> Whether these are the blocks of a Schur form of that size, after all six rank decisions.
    pure logical function fits_full_form(blocks, ma, na, nb, mc)
        type(blocks_t), intent(in) :: blocks
        integer, intent(in) :: ma, na, nb, mc

        associate (p => blocks%p, q => blocks%q, m => blocks%m, n => blocks%n)
            fits_full_form = all([p, q, m, n] >= 0) .and. all([p, q, m, n] <= max(ma, na, nb, mc))
            if (.not. fits_full_form) return
            fits_full_form = all([sum(p), sum(q), sum(m), sum(n)] == [ma, na, nb, mc]) .and. all(q(3:) == p(:3)) &
                             .and. all(m(2:) == p([1, 2, 4])) .and. all(n(:2) == [q(2), p(2)]) .and. n(3) <= p(3)
        end associate
    end function fits_full_form

    !> The ranks of A, B, C, [A B], [A; C] and [A B; C 0].
    pure function six_ranks(blocks) result(ranks)
        type(blocks_t), intent(in) :: blocks
        integer :: ranks(6)

        ranks(:5) = [sum(blocks%p(:3)), sum(blocks%m(2:)), sum(blocks%n(:3)), sum(blocks%p(:4)), sum(blocks%q(2:))]
        ranks(6) = blocks%p(2) + ranks(4) + ranks(5) - ranks(1)
    end function six_ranks

end module xrsvd_diagonal_form
