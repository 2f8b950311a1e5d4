!> LAPACK's LU, pivoted QR, SVD and eigensolver, with their workspace taken from the arena.
!> All matrices are finite and nonempty.
module xrsvd_factorizations
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, area, arena_t, halted, integers_size, reals_size, take, take_rest
    use xrsvd_base, only: wp
    use xrsvd_blas, only: ld, start, trsm
    use xrsvd_entries, only: frobenius, is_finite, largest, scale_matrix
    use xrsvd_lapack, only: xgeqp3, xgesvd, xgetrf, xgetrs, xheev, xheevd, xlarnv
    implicit none (type, external)
    private
    public :: solve, distance_to_singular, pivoted_qr, left_svd, eigenvectors
    public :: solve_size, distance_size, pivoted_qr_size, left_svd_size, eigenvectors_size, lapack_block

contains

    !> The width of the blocks in which LAPACK factors a matrix whose shorter side is k, as its ILAENV has it.
    !> With less room it works in narrower ones, and is only slower.
    pure integer function lapack_block(k)
        integer, intent(in) :: k

        lapack_block = merge(32, 0, k > 128)
    end function lapack_block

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
        call xgetrf(n, n, start(a), ld(a), pivots, info)
        call advance(arena, n, n, n/3)
        if (info /= 0) return
        call xgetrs(trans, n, size(b, 2), start(a), ld(a), pivots, start(b), ld(b), info)
        call advance(arena, n, n, size(b, 2))
        solved = is_finite(b)
    end subroutine solve

    pure real(real64) function distance_size(n)
        integer, intent(in) :: n

        distance_size = integers_size(n) + n
    end function distance_size

    !> A cautious estimate, from below, of the smallest singular value of a tall or square a, whose largest entry is
    !> `top`. Destroys a.
    !>
    !> It takes three steps of inverse iteration from a random vector, a fifth of the work of xGECON. They fall short
    !> by the margin of 4 sqrt(n) with a chance of about 1 / (64 n), and only if many values lie that near the smallest.
    real(wp) function distance_to_singular(a, top, arena) result(distance)
        type(SCALAR), target, intent(inout) :: a(:, :)
        real(wp), intent(in) :: top
        type(arena_t), value :: arena
        integer, pointer, contiguous :: pivots(:)
        type(SCALAR), pointer, contiguous :: x(:, :)
        integer :: n, step, e, seed(4), info

        n = size(a, 2)
        distance = 0
        call take(arena, pivots, n)
        call take(arena, x, n, 1)
        if (halted(arena)) return
        call xgetrf(size(a, 1), n, start(a), ld(a), pivots, info)
        call advance(arena, size(a, 1), n, n/2)

        ! After large growth, the factors say nothing about a.
        if (info /= 0 .or. .not. is_finite(a)) return
        if (largest(a(:n, :)) > max(n*top, 2.0_wp)) return
        seed = [5, 7, 11, 13]
        call xlarnv(2, seed, n, x)
        do step = 1, 3
            x = x*(1/frobenius(x))
            if (step == 2) then
                call trsm("LUCN", a(:n, :), x)
                call trsm("LLCU", a(:n, :), x)
            else
                call trsm("LLNU", a(:n, :), x)
                call trsm("LUNN", a(:n, :), x)
            end if
            if (.not. is_finite(x)) return
            e = exponent(largest(x))
            call scale_matrix(x, -e)
        end do
        distance = scale(1/frobenius(x), -e)/(4*sqrt(real(n, wp)))
    end function distance_to_singular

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

    !> xHEEVD's documented sizes, in which a complex matrix takes the room of two real ones, and room for its blocks.
    pure real(real64) function eigenvectors_size(n)
        integer, intent(in) :: n

        eigenvectors_size = reals_size(n) + integers_size(5*n + 3) + 2*area(n, n) &
                            + (n + 1.0_real64)*(6 + lapack_block(n))
    end function eigenvectors_size

    !> Overwrites the lower triangle of a Hermitian a with its eigenvectors, for ascending eigenvalues.
    subroutine eigenvectors(a, converged, arena)
        type(SCALAR), contiguous, intent(inout) :: a(:, :)
        logical, intent(out) :: converged
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: work(:)
        real(wp), pointer, contiguous :: values(:), rwork(:)
        integer, pointer, contiguous :: iwork(:)
        ! Up to this order xHEEVD runs the QR iteration too, but only after asking ILAENV for the bound.
        ! LAPACK's test programs bring an ILAENV that answers 0, on which xSTEDC crashes.
        integer, parameter :: undivided = 25
        integer :: n, info

        n = size(a, 1)
        converged = .false.
        call take(arena, values, n)
        call take(arena, iwork, 5*n + 3)
        call take(arena, rwork, (2*n*n + 5*n + 1)*IS_COMPLEX)
        call take_rest(arena, work, merge(n*n + 2*n, 2*n*n + 6*n + 1, IS_COMPLEX == 1))
        if (halted(arena)) return
#if IS_COMPLEX
        if (n <= undivided) then
            call xheev("V", "L", n, a, n, values, work, size(work), rwork, info)
        else
            call xheevd("V", "L", n, a, n, values, work, size(work), rwork, size(rwork), iwork, size(iwork), info)
        end if
#else
        if (n <= undivided) then
            call xheev("V", "L", n, a, n, values, work, size(work), info)
        else
            call xheevd("V", "L", n, a, n, values, work, size(work), iwork, size(iwork), info)
        end if
#endif
        call advance(arena, n, n, 3*n)
        converged = info == 0
    end subroutine eigenvectors

end module xrsvd_factorizations
