!> Factorizations of a graded matrix, which is a well-conditioned one with rows and columns scaled at will.
!> They err in each entry relative to the sizes of its row and its column.
module xrsvd_graded
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, integers_size, reals_size, take
    use xrsvd_base, only: eps, wp
    use xrsvd_entries, only: clear_lower, copy_adjoint
    use xrsvd_factorizations, only: bidiagonal_size, bidiagonalize, jacobi_size, jacobi_values, pivoted_qr, &
                                    pivoted_qr_size
    use xrsvd_lapack, only: REAL_BDSQR
    use xrsvd_lines, only: order_by_size, row_sizes, swap_rows
    implicit none (type, external)
    private
    public :: graded_qr, graded_values, graded_qr_size, graded_values_size

    !> The error, in eps for each value, that their product may have. With less, right values are computed again by
    !> the slower method; with more, one of them can be off by as much.
    real(wp), parameter :: determinant_error = 8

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

        graded_values_size = max(graded_qr_size(m, n), &
                                 area(n, n) + max(6*reals_size(n) + bidiagonal_size(n), jacobi_size(n)))
    end function graded_values_size

    !> The singular values of a nonempty x with no more columns than rows, descending, each to a small relative
    !> error. They are all zero if LAPACK fails. Destroys x.
    !>
    !> As in LAPACK's xGESVDQ, a pivoted QR factorization comes first. Bidiagonalizing R^H, whose columns fall in
    !> size, then keeps the small values, unless a cluster of large ones lets a reflector mix them with it. The
    !> product of the values shows that, since it must be the determinant. The slower Jacobi method then takes over.
    subroutine graded_values(x, values, arena)
        type(MATRIX), contiguous, intent(inout) :: x(:, :)
        real(wp), contiguous, intent(out) :: values(:)
        type(arena_t), value :: arena
        type(arena_t) :: scratch
        type(SCALAR), pointer, contiguous :: tau(:, :)
        type(MATRIX), pointer, contiguous :: lower(:, :)
        integer, pointer, contiguous :: swaps(:), order(:)
        integer :: n

        n = size(x, 2)
        values = 0
        scratch = arena
        call graded_qr(x, tau, swaps, order, scratch)
        call take(arena, lower, n, n)
        if (halted(arena)) return
        call clear_lower(x(:n, :))
        call copy_adjoint(x(:n, :), lower)
        call by_bidiagonal(lower, values, arena)
        if (has_determinant(x, values)) return
        call copy_adjoint(x(:n, :), lower)
        call jacobi_values(lower, values, arena)
    end subroutine graded_values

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
