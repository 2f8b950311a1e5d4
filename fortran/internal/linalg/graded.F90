!> Factorizations of a graded matrix, which is a well-conditioned one with rows and columns scaled at will.
!> They err in each entry relative to the sizes of its row and its column.
module xrsvd_graded
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, integers_size, reals_size, take
    use xrsvd_base, only: eps, wp
    use xrsvd_blas, only: trsm
    use xrsvd_entries, only: clear_lower, copy_adjoint, copy_upper, frobenius
    use xrsvd_factorizations, only: bidiagonal_size, bidiagonalize, jacobi_size, jacobi_values, pivoted_qr, &
                                    pivoted_qr_size
    use xrsvd_householder, only: factor_in_place, factoring_size, reflectors_t
    use xrsvd_lapack, only: REAL_BDSQR, REAL_LASRT
    use xrsvd_lines, only: order_by_size, row_sizes, swap_rows
    implicit none (type, external)
    private
    public :: graded_qr, graded_values, graded_qr_size, graded_values_size

    !> The error, in eps for each value, that their product may have. With less, right values are computed again by
    !> the slower method; with more, one of them can be off by as much.
    real(wp), parameter :: determinant_error = 8

    !> So many QR factorizations take about a tenth of the time of the Jacobi method.
    integer, parameter :: max_steps = 8

contains

    !> What graded_qr keeps in the arena and needs besides.
    pure real(real64) function graded_qr_size(m, n)
        integer, intent(in) :: m, n

        graded_qr_size = min(m, n) + integers_size(min(m, n)) + integers_size(n) &
                         + max(reals_size(m), pivoted_qr_size(m, n))
    end function graded_qr_size

    !> QR with column pivoting of a nonempty x, after `swaps` that put its largest rows first (Cox and Higham, 1998).
    !> The results stay in the arena.
    subroutine graded_qr(x, tau, swaps, order, arena)
        type(MATRIX), contiguous, intent(inout) :: x(:, :)
        type(SCALAR), pointer, contiguous, intent(out) :: tau(:, :)
        integer, pointer, contiguous, intent(out) :: swaps(:), order(:)
        type(arena_t), intent(inout) :: arena
        type(arena_t) :: scratch
        real(wp), pointer, contiguous :: sizes(:)

        call take(arena, tau, 1, minval(shape(x)))
        call take(arena, swaps, minval(shape(x)))
        call take(arena, order, size(x, 2))
        scratch = arena
        call take(scratch, sizes, size(x, 1))
        if (halted(arena)) return
        call row_sizes(x, sizes)
        call order_by_size(sizes, swaps)
        call swap_rows(x, swaps, .false.)
        call pivoted_qr(x, tau, order, arena)
    end subroutine graded_qr

    pure real(real64) function graded_values_size(m, n)
        integer, intent(in) :: m, n

        graded_values_size = max(graded_qr_size(m, n), factoring_size(n, n), &
                                 area(n, n) + max(6*reals_size(n) + bidiagonal_size(n), jacobi_size(n)))
    end function graded_values_size

    !> The singular values of a nonempty x with no more columns than rows, descending, each to a small relative
    !> error. They are all zero if LAPACK fails. Destroys x.
    !>
    !> As in LAPACK's xGESVDQ, a pivoted QR factorization comes first.
    subroutine graded_values(x, values, arena)
        type(MATRIX), contiguous, intent(inout) :: x(:, :)
        real(wp), contiguous, intent(out) :: values(:)
        type(arena_t), intent(in) :: arena
        type(arena_t) :: scratch
        type(SCALAR), pointer, contiguous :: tau(:, :)
        integer, pointer, contiguous :: swaps(:), order(:)

        values = 0
        scratch = arena
        call graded_qr(x, tau, swaps, order, scratch)
        if (halted(arena)) return
        call clear_lower(x(:size(x, 2), :))
        call triangle_values(x(:size(x, 2), :), values, arena)
    end subroutine graded_values

    !> Bidiagonalizing r^H, whose columns fall in size, keeps the small values, unless a cluster of large ones lets a
    !> reflector mix them with it. The product of the values shows that, since it must be the determinant. Then the two
    !> sides of a gap are treated apart or, for want of one, the far slower Jacobi method takes over.
    recursive subroutine triangle_values(r, values, arena)
        type(MATRIX), intent(inout) :: r(:, :)
        real(wp), contiguous, intent(inout) :: values(:)
        type(arena_t), intent(in) :: arena
        type(MATRIX), pointer, contiguous :: lower(:, :)
        type(arena_t) :: scratch
        integer :: k, ignored

        scratch = arena
        call take(scratch, lower, size(r, 1), size(r, 1))
        if (halted(arena)) return
        call copy_adjoint(r, lower)
        call by_bidiagonal(lower, values, scratch)
        if (has_determinant(r, values)) return
        k = widest_gap(r)
        if (has_parted(r, k, lower, scratch)) then
            call triangle_values(r(:k, :k), values(:k), arena)
            call triangle_values(r(k + 1:, k + 1:), values(k + 1:), arena)
            call REAL_LASRT("D", size(values), values, ignored)
        else if (.not. halted(arena)) then
            call copy_adjoint(r, lower)
            call jacobi_values(lower, values, scratch)
        end if
    end subroutine triangle_values

    !> The place after which the diagonal falls most, or zero if that is too little for has_parted.
    integer function widest_gap(r) result(k)
        type(MATRIX), intent(in) :: r(:, :)
        real(wp) :: fall
        integer :: j

        k = 0
        fall = eps**(1.0_wp/max_steps)
        do j = 1, size(r, 1) - 1
            if (.not. abs(r(j + 1, j + 1)) < fall*abs(r(j, j))) cycle
            fall = abs(r(j + 1, j + 1))/abs(r(j, j))
            k = j
        end do
    end function widest_gap

    !> Steps of the QR iteration shrink the block r12 beside the first k columns, each by the gap. Leaving it out then
    !> changes no value by more than a relative norm of inv(r11) r12. w is workspace.
    logical function has_parted(r, k, w, arena)
        type(MATRIX), intent(inout) :: r(:, :)
        integer, intent(in) :: k
        type(MATRIX), target, contiguous, intent(out) :: w(:, :)
        type(arena_t), intent(in) :: arena
        type(arena_t) :: scratch
        type(reflectors_t) :: h
        integer :: step

        has_parted = .false.
        if (k == 0) return
        h%v => w
        do step = 1, max_steps
            scratch = arena
            call copy_adjoint(r, w)
            call factor_in_place(h, scratch)
            if (halted(arena)) return
            call copy_upper(w, r)
            call trsm("LUNN", r(:k, :k), w(:k, k + 1:))
            has_parted = frobenius(w(:k, k + 1:)) <= eps
            if (has_parted) return
        end do
    end function has_parted

    subroutine by_bidiagonal(x, values, arena)
        type(MATRIX), contiguous, intent(inout) :: x(:, :)
        real(wp), contiguous, intent(inout) :: values(:)
        type(arena_t), value :: arena
        real(wp), pointer, contiguous :: upper(:), dummy(:), rwork(:)
        real(wp) :: unused(1)
        logical :: steep
        integer :: n, info

        n = size(x, 2)
        call take(arena, upper, n)
        call take(arena, dummy, n)
        call take(arena, rwork, 4*n)
        if (halted(arena)) return

        ! Without vectors xBDSQR squares the values, which halves the range. A dummy vector prevents that.
        steep = .not. abs(x(n, n)) > abs(x(1, 1))*sqrt(tiny(1.0_wp))
        call bidiagonalize(x, values, upper, arena)
        if (halted(arena)) return
        dummy = 0
        call REAL_BDSQR("U", n, 0, 0, merge(1, 0, steep), values, upper, unused, 1, unused, 1, dummy, n, rwork, info)
        if (info /= 0) values = 0
    end subroutine by_bidiagonal

    !> Whether the values multiply to the determinant of a triangular r, as far as its diagonal is nonzero.
    pure logical function has_determinant(r, values)
        type(MATRIX), intent(in) :: r(:, :)
        real(wp), intent(in) :: values(:)
        real(wp) :: quotient, pivot
        integer :: j, e

        quotient = 1
        e = 0
        do j = 1, size(values)
            pivot = abs(r(j, j))
            if (pivot == 0) exit
            quotient = quotient*(fraction(values(j))/fraction(pivot))
            e = e + exponent(values(j)) - exponent(pivot) + exponent(quotient)
            quotient = fraction(quotient)
        end do
        has_determinant = abs(e) <= 1
        if (has_determinant) has_determinant = abs(scale(quotient, e) - 1) <= determinant_error*size(values)*eps
    end function has_determinant

end module xrsvd_graded
