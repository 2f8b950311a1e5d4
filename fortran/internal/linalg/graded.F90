!> Factorizations of a graded matrix, which is a well-conditioned one with rows and columns scaled at will.
!> They err in each entry relative to the sizes of its row and its column.
module xrsvd_graded
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, area, arena_t, halted, integers_size, reals_size, take, take_rest
    use xrsvd_base, only: wp
    use xrsvd_blas, only: ld, start
    use xrsvd_entries, only: copy_adjoint
    use xrsvd_factorizations, only: lapack_block, pivoted_qr, pivoted_qr_size
    use xrsvd_lapack, only: REAL_BDSQR, xgebrd
    use xrsvd_lines, only: order_by_size, row_sizes, swap_rows
    implicit none (type, external)
    private
    public :: graded_qr, graded_values, graded_qr_size, graded_values_size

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
        type(SCALAR), contiguous, intent(inout) :: x(:, :)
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

        graded_values_size = max(graded_qr_size(m, n), 6*reals_size(n) + area(n, 3 + 2*lapack_block(n)))
    end function graded_values_size

    !> The singular values of a nonempty x with no more columns than rows, descending, each to a small relative
    !> error. They are all zero if LAPACK fails. Destroys x.
    !>
    !> As in LAPACK's xGESVDQ, a pivoted QR factorization comes first. Bidiagonalizing R^H, whose columns fall in
    !> size, then keeps the small values. That rests on experiment, and has no proof.
    subroutine graded_values(x, values, arena)
        type(SCALAR), target, contiguous, intent(inout) :: x(:, :)
        real(wp), contiguous, intent(out) :: values(:)
        type(arena_t), value :: arena
        type(arena_t) :: scratch
        type(SCALAR), pointer, contiguous :: tau(:, :), work(:)
        real(wp), pointer, contiguous :: upper(:), dummy(:), rwork(:)
        integer, pointer, contiguous :: swaps(:), order(:)
        real(wp) :: unused(1)
        logical :: steep
        integer :: j, n, info

        n = size(x, 2)
        values = 0
        scratch = arena
        call graded_qr(x, tau, swaps, order, scratch)
        call take(arena, upper, n)
        call take(arena, dummy, n)
        call take(arena, rwork, 4*n)
        call take(arena, tau, n, 2)
        call take_rest(arena, work, n)
        if (halted(arena)) return

        ! Without vectors xBDSQR squares the values, which halves the range. A dummy vector prevents that.
        steep = .not. abs(x(n, n)) > abs(x(1, 1))*sqrt(tiny(1.0_wp))
        do j = 1, n
            x(j, j) = CONJ(x(j, j))
            call copy_adjoint(x(j:j, j + 1:), x(j + 1:n, j:j))
            x(j, j + 1:) = 0
        end do
        call xgebrd(n, n, start(x), ld(x), values, upper, tau(:, 1), tau(:, 2), work, size(work), info)
        call advance(arena, n, n, 4*n)
        dummy = 0
        call REAL_BDSQR("U", n, 0, 0, merge(1, 0, steep), values, upper, unused, 1, unused, 1, dummy, n, rwork, info)
        if (info /= 0) values = 0
    end subroutine graded_values

end module xrsvd_graded
