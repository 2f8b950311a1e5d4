!> The SVD of one finite product C B, as the restricted SVD of (I, B, C).
module xrsvd_solve_product
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, reals_size, take
    use xrsvd_base, only: eps, wp
    use xrsvd_blocks, only: blocks_t, locate_core
    use xrsvd_converge, only: expect
    use xrsvd_entries, only: frobenius, reverse_columns, set_identity
    use xrsvd_errors, only: list_errors
    use xrsvd_householder, only: apply_left, apply_right, factor_qr, factor_rq, factoring_size, reflectors_t
    use xrsvd_info, only: out_of_range
    use xrsvd_inner_balance, only: balance_inner, balance_inner_size
    use xrsvd_iterate, only: iterate, iteration_size
    use xrsvd_lapack, only: REAL_LASRT
    use xrsvd_levels, only: rounding_levels, rounding_levels_size
    use xrsvd_normalize, only: normalize
    use xrsvd_polish, only: find_reference, finding_size, reference_size, reference_t
    use xrsvd_shrink, only: expand, shrink_single, shrink_size, shrunk_t, start_factors
    use xrsvd_triplet, only: diagonals, of_a, of_b, of_c, options_t, report_t, shape_t, triplet_t
    implicit none (type, external)
    private
    public :: solve_product, product_size

    !> A reference value is taken if it lies within this many eps |C| |B|, times the order, of the iteration's.
    !> One that is right always does, and a wider margin would let a wrong one show in the residual.
    real(wp), parameter :: allowance = 4

contains

    !> For an m-by-k times a k-by-n matrix.
    pure real(real64) function product_size(m, n, k, options) result(total)
        integer, intent(in) :: m, n, k
        type(options_t), intent(in) :: options
        type(shape_t) :: small
        integer :: r

        r = min(m, n, k)
        small = shape_t(r, r, r, r)
        total = max(iteration_size(r), rounding_levels_size(small))
        total = area(r, r) + shrink_size(shape_t(r, r, n, m), small, total)
        if (k > r) total = max(total, factoring_size(k, r))
        if (options%lean .or. r == 0) return
        total = max(total, balance_inner_size(m, n, k), finding_size(shape_t(k, k, n, m), unit_a=.true.))
        total = total + reference_size(r) + reals_size(r)
    end function product_size

    !> t comes with an empty A, and is destroyed. On exit C B = V diag(s) U^H, with s descending.
    !> `errors` must be present if options%sense.
    subroutine solve_product(t, choices, s, report, arena, errors)
        type(triplet_t), value :: t
        type(options_t), intent(in) :: choices
        real(wp), contiguous, intent(out) :: s(:)
        type(report_t), intent(out) :: report
        type(arena_t), value :: arena
        real(wp), optional, intent(out) :: errors(:)
        real(wp), pointer, contiguous :: levels(:)
        type(options_t) :: options
        type(reference_t) :: reference
        real(wp) :: bound
        logical :: settled
        integer :: k, e, info

        k = min(size(t%c, 1), size(t%c, 2), size(t%b, 2))
        s = 0
        if (present(errors)) errors = 0
        options = choices
        options%values_only = size(t%u, 1) + size(t%v, 1) == 0
        call start_factors(t)
        if (k == 0) return

        call normalize(t)
        if (.not. options%lean) call balance_inner(t, arena)
        if (t%graded) call find_reference(t, k, [.false., .false., .false.], options%sense, reference, arena)
        if (options%sense) call take(arena, levels, k)
        if (halted(arena)) return
        e = t%e(of_b) + t%e(of_c)
        bound = allowance*max(k, 8)*eps*frobenius(t%b)*frobenius(t%c)

        settled = t%graded .and. options%values_only .and. options%method == "A"
        if (settled) settled = all(reference%values > 0)
        if (settled) then
            s(:k) = scale(reference%values, reference%e + e)
            if (options%sense) levels = reference%errors
        else
            options%values_only = options%values_only .and. .not. (t%graded .or. options%sense)
            call decompose(t, options, s(:k), levels, report, arena)
            if (halted(arena)) return
            if (t%graded) call adopt_reference()
        end if
        if (options%sense) call list_errors(s(:k), levels, errors(:k))
        call REAL_LASRT("D", k, s, info)
        if (any(s > huge(s))) report%info = out_of_range

    contains

        subroutine adopt_reference()
            real(wp) :: better
            integer :: i

            do i = 1, k
                better = scale(reference%values(i), reference%e + e)
                if (reference%values(i) == 0 .or. .not. abs(better - s(i)) <= scale(bound, e)) cycle
                if (options%sense) levels(i) = min(reference%errors(i), levels(i) + abs(s(i)/better - 1))
                s(i) = better
            end do
        end subroutine adopt_reference

    end subroutine solve_product

    !> Sets the factors, the values in their order, and their rounding `levels` if options%sense.
    subroutine decompose(t, options, s, levels, report, arena)
        type(triplet_t), intent(inout) :: t
        type(options_t), intent(in) :: options
        real(wp), intent(out) :: s(:)
        real(wp), pointer, contiguous, intent(in) :: levels(:)
        type(report_t), intent(inout) :: report
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: identity(:, :)
        type(triplet_t) :: small
        type(shrunk_t) :: shrunk
        real(wp) :: x(3), dropped
        integer :: i, k

        k = size(s)
        s = 0
        dropped = 0
        if (size(t%b, 1) > k) then
            dropped = 2*eps*frobenius(t%b)*frobenius(t%c)
            call shorten_inner_dimension(t, arena)
        end if
        call take(arena, identity, k, k)
        if (halted(arena)) return
        call set_identity(identity, 0)
        t%a => identity
        t%p => t%p(:, :k)
        t%q => t%q(:, :k)
        call expect(t, arena)
        small = t
        call shrink_single(small, [.true., .true., .true.], shrunk, arena)
        call locate_core(small, blocks_t(core=k))
        call iterate(small, .true., options, report, arena)
        if (options%sense) call rounding_levels(small, blocks_t(core=k), levels, arena)
        call expand(t, shrunk, arena)
        if (halted(arena)) return

        ! The core ascends, at the end of U and at the start of V.
        do i = 1, k
            if (options%sense .and. i <= k/2) levels([i, k + 1 - i]) = levels([k + 1 - i, i])
            x = abs(diagonals(small, k + 1 - i))
            s(i) = scale(fraction(x(of_b))*fraction(x(of_c))/x(of_a), &
                         exponent(x(of_b)) + exponent(x(of_c)) + t%e(of_b) + t%e(of_c))
            ! What the shortening dropped of one factor meets the errors of the other.
            if (options%sense .and. dropped > 0) levels(i) = levels(i) + dropped/max(x(of_b)*x(of_c)/x(of_a), tiny(eps))
        end do
        call reverse_columns(t%u)
        call reverse_columns(t%v(:, :k))
    end subroutine decompose

    !> Makes the inner dimension the smallest of the three, and narrows t to it.
    subroutine shorten_inner_dimension(t, arena)
        type(triplet_t), intent(inout) :: t
        type(arena_t), value :: arena
        type(reflectors_t) :: h
        integer :: m, n, k

        m = size(t%c, 1)
        k = size(t%c, 2)
        n = size(t%b, 2)
        if (n <= m) then
            call factor_qr(t%b, t%graded, h, arena)
            call apply_right(t%c, h, arena)
            t%b => t%b(:n, :)
            t%c => t%c(:, :n)
        else
            call factor_rq(t%c, t%graded, h, arena)
            call apply_left("C", h, t%b, arena)
            t%b => t%b(k - m + 1:, :)
            t%c => t%c(:, k - m + 1:)
        end if
    end subroutine shorten_inner_dimension

end module xrsvd_solve_product
