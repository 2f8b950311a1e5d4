!> LAPACK's LU, pivoted QR, SVD and eigensolver, with their workspace taken from the arena.
!> All matrices are finite and nonempty.
module xrsvd_factorizations
    use xrsvd_base, only: arena_t, take, take_rest, wp
    use xrsvd_blas, only: ld, start
    use xrsvd_entries, only: is_finite, largest
    use xrsvd_lapack, only: xgecon, xgeqp3, xgesvd, xgetrf, xgetrs, xheev, xheevd
    implicit none (type, external)
    private
    public :: solve, distance_to_singular, pivoted_qr, left_svd, eigenvectors

contains

    !> b = inv(op(a)) b, destroying a. It fails if a is singular or the solution overflows.
    subroutine solve(trans, a, b, solved, arena)
        character, intent(in) :: trans
        type(SCALAR), target, intent(inout) :: a(:, :), b(:, :)
        logical, intent(out) :: solved
        type(arena_t), value :: arena
        integer, pointer, contiguous :: pivots(:)
        integer :: n, info

        n = size(a, 1)
        call take(arena, pivots, n)
        call xgetrf(n, n, start(a), ld(a), pivots, info)
        solved = info == 0
        if (.not. solved) return
        call xgetrs(trans, n, size(b, 2), start(a), ld(a), pivots, start(b), ld(b), info)
        solved = is_finite(b)
    end subroutine solve

    !> A cautious estimate, from below, of the smallest singular value of a tall or square a. Destroys a.
    real(wp) function distance_to_singular(a, arena) result(distance)
        type(SCALAR), target, intent(inout) :: a(:, :)
        type(arena_t), value :: arena
        integer, pointer, contiguous :: pivots(:)
        type(SCALAR), pointer, contiguous :: work(:, :)
        real(wp), pointer, contiguous :: rwork(:)
        real(wp) :: before
        integer :: n, info

        n = size(a, 2)
        call take(arena, pivots, n)
        call take(arena, rwork, 2*n)
        call take(arena, work, n, 4)
        before = largest(a)
        call xgetrf(size(a, 1), n, start(a), ld(a), pivots, info)

        ! After large growth, the factors say nothing about a.
        distance = 0
        if (info /= 0 .or. .not. is_finite(a)) return
        if (largest(a(:n, :)) > max(n*before, 2.0_wp)) return
#if IS_COMPLEX
        call xgecon("1", n, start(a), ld(a), 1.0_wp, distance, work, rwork, info)
#else
        call xgecon("1", n, start(a), ld(a), 1.0_wp, distance, work, pivots, info)
#endif
        distance = distance/(4*sqrt(real(n, wp)))
    end function distance_to_singular

    !> QR with column pivoting, of which the permutation is dropped.
    subroutine pivoted_qr(a, tau, arena)
        type(SCALAR), contiguous, intent(inout) :: a(:, :), tau(:, :)
        type(arena_t), value :: arena
        integer, pointer, contiguous :: pivots(:)
        type(SCALAR), pointer, contiguous :: work(:)
        real(wp), pointer, contiguous :: rwork(:)
        integer :: m, n, info

        m = size(a, 1)
        n = size(a, 2)
        call take(arena, pivots, n)
        call take(arena, rwork, 2*n*IS_COMPLEX)
        call take_rest(arena, work)
        pivots = 0
#if IS_COMPLEX
        call xgeqp3(m, n, a, m, pivots, tau, work, size(work), rwork, info)
#else
        call xgeqp3(m, n, a, m, pivots, tau, work, size(work), info)
#endif
    end subroutine pivoted_qr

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
        call take(arena, rwork, 5*min(m, n)*IS_COMPLEX)
        call take_rest(arena, work)
#if IS_COMPLEX
        call xgesvd(job, "N", m, n, a, m, values, u, 1, vt, 1, work, size(work), rwork, info)
#else
        call xgesvd(job, "N", m, n, a, m, values, u, 1, vt, 1, work, size(work), info)
#endif
        converged = info == 0
    end subroutine left_svd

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
        call take(arena, values, n)
        call take(arena, iwork, 5*n + 3)
        call take(arena, rwork, (2*n*n + 5*n + 1)*IS_COMPLEX)
        call take_rest(arena, work)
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
        converged = info == 0
    end subroutine eigenvectors

end module xrsvd_factorizations
