!> LAPACK's LU, Cholesky, pivoted QR and SVDs, with their workspace taken from the arena.
!> All matrices are finite and nonempty.
module xrsvd_factorizations
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, area, arena_t, halted, integers_size, reals_size, take, take_rest
    use xrsvd_base, only: wp
    use xrsvd_blas, only: ld, start
    use xrsvd_entries, only: is_finite
    use xrsvd_lapack, only: xgebrd, xgeqp3, xgesvd, xgesvj, xgetrf, xgetrs, xpotrf
    implicit none (type, external)
    private
    public :: factor_lu, solve, pivoted_qr, left_svd, bidiagonalize, jacobi_values, has_cholesky
    public :: solve_size, pivoted_qr_size, left_svd_size, bidiagonal_size, jacobi_size, lapack_block

    !> The least workspace that xGESVJ accepts.
    integer, parameter :: jacobi_work = 6

contains

    !> The width of the blocks in which LAPACK factors a matrix whose shorter side is k, as its ILAENV has it.
    !> With less room it works in narrower ones, and is only slower.
    pure integer function lapack_block(k)
        integer, intent(in) :: k

        lapack_block = merge(32, 0, k > 128)
    end function lapack_block

    !> LU with partial pivoting. `info` is positive if a pivot is zero.
    subroutine factor_lu(a, pivots, info, arena)
        type(SCALAR), target, intent(inout) :: a(:, :)
        integer, contiguous, intent(out) :: pivots(:)
        integer, intent(out) :: info
        type(arena_t), intent(in) :: arena
        integer :: j

        call xgetrf(size(a, 1), size(a, 2), start(a), ld(a), pivots, info)
        ! Some libraries overflow on a subnormal pivot, and their search then returns anything.
        do j = 1, minval(shape(a))
            pivots(j) = max(j, min(pivots(j), size(a, 1)))
        end do
        call advance(arena, size(a, 1), size(a, 2), minval(shape(a))/2)
    end subroutine factor_lu

    !> Overwrites the upper triangle of a with the r of a = r^H r, if a is positive definite.
    logical function has_cholesky(a)
        type(SCALAR), contiguous, intent(inout) :: a(:, :)
        integer :: info

        call xpotrf("U", size(a, 1), a, size(a, 1), info)
        has_cholesky = info == 0
    end function has_cholesky

    pure real(real64) function solve_size(n)
        integer, intent(in) :: n

        solve_size = integers_size(n)
    end function solve_size

    !> b = inv(op(a)) b, destroying a. It fails if a is singular or the solution overflows.
    subroutine solve(trans, a, b, solved, arena)
        character, intent(in) :: trans
        type(SCALAR), target, intent(inout) :: a(:, :), b(:, :)
        logical, intent(out) :: solved
        type(arena_t), value :: arena
        integer, pointer, contiguous :: pivots(:)
        integer :: n, info

        n = size(a, 1)
        solved = .false.
        call take(arena, pivots, n)
        if (halted(arena)) return
        call factor_lu(a, pivots, info, arena)
        if (info /= 0) return
        call xgetrs(trans, n, size(b, 2), start(a), ld(a), pivots, start(b), ld(b), info)
        call advance(arena, n, n, size(b, 2))
        solved = is_finite(b)
    end subroutine solve

    pure real(real64) function pivoted_qr_size(m, n)
        integer, intent(in) :: m, n

        pivoted_qr_size = reals_size(2*n*IS_COMPLEX) + (n + 1.0_real64)*(3 + lapack_block(min(m, n)))
    end function pivoted_qr_size

    !> QR with column pivoting. Column j of the factorization is column order(j) of a.
    subroutine pivoted_qr(a, tau, order, arena)
        type(SCALAR), contiguous, intent(inout) :: a(:, :), tau(:, :)
        integer, contiguous, intent(out) :: order(:)
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: work(:)
        real(wp), pointer, contiguous :: rwork(:)
        integer :: m, n, info

        m = size(a, 1)
        n = size(a, 2)
        call take(arena, rwork, 2*n*IS_COMPLEX)
        call take_rest(arena, work, 3*n + 1)
        if (halted(arena)) return
        order = 0
#if IS_COMPLEX
        call xgeqp3(m, n, a, m, order, tau, work, size(work), rwork, info)
#else
        call xgeqp3(m, n, a, m, order, tau, work, size(work), info)
#endif
        ! Half of its operations are not blocked, and take several times as long.
        call advance(arena, m, n, 2*min(m, n))
    end subroutine pivoted_qr

    pure real(real64) function left_svd_size(m, n)
        integer, intent(in) :: m, n

        ! xGESVD first reduces a long matrix to its triangle, so only that needs room for blocks.
        left_svd_size = reals_size(5*min(m, n)*IS_COMPLEX) + max(m, n) + area(min(m, n), 4 + 2*lapack_block(min(m, n)))
    end function left_svd_size

    !> The singular values of a. With job = 'O' the left vectors overwrite a; with 'N' it is destroyed.
    subroutine left_svd(job, a, values, converged, arena)
        character, intent(in) :: job
        type(SCALAR), contiguous, intent(inout) :: a(:, :)
        real(wp), contiguous, intent(inout) :: values(:)
        logical, intent(out) :: converged
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: work(:)
        real(wp), pointer, contiguous :: rwork(:)
        type(SCALAR) :: u(1), vt(1)
        integer :: m, n, info

        m = size(a, 1)
        n = size(a, 2)
        converged = .true.
        call take(arena, rwork, 5*min(m, n)*IS_COMPLEX)
        call take_rest(arena, work, 4*min(m, n) + max(m, n))
        if (halted(arena)) return
#if IS_COMPLEX
        call xgesvd(job, "N", m, n, a, m, values, u, 1, vt, 1, work, size(work), rwork, info)
#else
        call xgesvd(job, "N", m, n, a, m, values, u, 1, vt, 1, work, size(work), info)
#endif
        call advance(arena, m, n, 4*min(m, n))
        converged = info == 0
    end subroutine left_svd

    pure real(real64) function bidiagonal_size(n)
        integer, intent(in) :: n

        bidiagonal_size = area(n, 3 + 2*lapack_block(n))
    end function bidiagonal_size

    !> The two diagonals of an upper bidiagonal form of a square a, which it destroys.
    subroutine bidiagonalize(a, diagonal, upper, arena)
        type(SCALAR), contiguous, intent(inout) :: a(:, :)
        real(wp), contiguous, intent(inout) :: diagonal(:), upper(:)
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: tau(:, :), work(:)
        integer :: n, info

        n = size(a, 2)
        call take(arena, tau, n, 2)
        call take_rest(arena, work, n)
        if (halted(arena)) return
        call xgebrd(n, n, a, n, diagonal, upper, tau(:, 1), tau(:, 2), work, size(work), info)
        call advance(arena, n, n, 4*n)
    end subroutine bidiagonalize

    pure real(real64) function jacobi_size(n)
        integer, intent(in) :: n

        jacobi_size = reals_size(max(2*n, jacobi_work)) + area(n, 2)
    end function jacobi_size

    !> The singular values of a lower triangular a, descending, by the one-sided Jacobi method, or zeros if that fails.
    !> Destroys a.
    subroutine jacobi_values(a, values, arena)
        type(SCALAR), contiguous, intent(inout) :: a(:, :)
        real(wp), contiguous, intent(inout) :: values(:)
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: work(:, :)
        real(wp), pointer, contiguous :: rwork(:)
        type(SCALAR) :: unused(1)
        integer :: n, info

        n = size(a, 2)
        call take(arena, rwork, max(2*n, jacobi_work))
        call take(arena, work, n, 2)
        if (halted(arena)) return
#if IS_COMPLEX
        call xgesvj("L", "N", "N", n, n, a, n, values, 0, unused, 1, work, size(work), rwork, size(rwork), info)
#else
        call xgesvj("L", "N", "N", n, n, a, n, values, 0, unused, 1, rwork, size(rwork), info)
#endif
        call advance(arena, n, n, 16*n)
        ! It returns the values divided by rwork(1).
        values = merge(rwork(1), 0.0_wp, info == 0)*values
    end subroutine jacobi_values

end module xrsvd_factorizations
