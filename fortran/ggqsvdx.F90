!> The expert driver for pairs: the generalized SVD of xGGQSVD for each pair in a batch, with balancing, error
!> estimates and a monitor.
!>
!> | argument | meaning |
!> | --- | --- |
!> | JOBU, JOBV, JOBX | As in xGGQSVD. |
!> | SENSE, BALANC | As in xGGRSVDX. |
!> | PREP | Decide ranks by 'Q': pivoted QR, or 'S': the SVD. |
!> | METHOD | As in xGGRSVD. |
!> | M, N, P | Each A is M by N and each B is P by N. All are at least 0. |
!> | NBATCH | The number of pairs, at least 0. |
!> | A(LDA,N,NBATCH), B(LDB,N,NBATCH) | The pairs. Destroyed on exit. |
!> | LDA, LDB | At least the number of rows, and 1. |
!> | TOLA, TOLB, TAU, MAXIT | As in xGGQSVD. |
!> | K(NBATCH), L(NBATCH) | L is the rank of B, and K + L that of [A; B]. |
!> | SIGMA(LDS,NBATCH) | Each column holds the K + L values of a pair, descending, and zeros up to min(N,M+P). |
!> | ALPHA(LDS,NBATCH), BETA(LDS,NBATCH) | Likewise their cosines and sines. |
!> | SIGERR(LDS,*) | As in xGGRSVDX. |
!> | LDS | At least min(N,M+P) and 1. |
!> | U(LDU,*), V(LDV,*), X(LDX,*) | The factors, with M, P and N rows, and as many columns as their jobs say. |
!> | | Those of one pair follow those of the one before. |
!> | LDU, LDV, LDX | At least 1, and the number of rows if the factor is computed. |
!> | NOISE(M+N+P,NBATCH) | For each row of A, column of both and row of B, in that order: |
!> | | 1 if it was nonzero and was taken for noise, and otherwise 0. |
!> | NCYCLE(NBATCH), ETAMAX(NBATCH), RESID(NBATCH) | As in xGGQSVD. |
!> | MONITOR, CONTEXT, IFAIL | As in xGGRSVDX. |
!> | WORK(LWORK), LWORK | As in xGGRSVDX. |
!> | INFO | As in xGGRSVDX. |
subroutine xggqsvdx(jobu, jobv, jobx, sense, balanc, prep, method, m, n, p, nbatch, a, lda, b, ldb, tola, tolb, tau, &
                    maxit, k, l, sigma, alpha, beta, sigerr, lds, u, ldu, v, ldv, x, ldx, noise, ncycle, etamax, &
                    resid, monitor, context, ifail, work, lwork, info)
    use, intrinsic :: iso_c_binding, only: c_funptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arguments, only: expert_options, factor, holds, is, require, require_controls, upper
    use xrsvd_base, only: wp
    use xrsvd_batch, only: batch_t, close_batch, next_member, open_batch, turn_t
    use xrsvd_blocks, only: blocks_t
    use xrsvd_info, only: not_finite
    use xrsvd_normalize, only: all_finite
    use xrsvd_solve_pair, only: pair_size, solve_pair
    use xrsvd_triplet, only: options_t, shape_t, triplet_t
    implicit none (type, external)
    !py shape :: a(m, n, nbatch), b(p, n, nbatch), u(factor(jobu, m, n), nbatch), v(factor(jobv, p, n), nbatch)
    !py shape :: x(factor(jobx, n, m + p), nbatch), noise(m + n + p, nbatch)
    !py shape(min(n, m + p), nbatch) :: sigma, alpha, beta, sigerr
    !py shape(nbatch) :: k, l, ncycle, etamax, resid
    !py default :: sense = 'E', balanc = 'A'
    !py destroyed :: a, b
    character, intent(in) :: jobu, jobv, jobx, sense, balanc, prep, method
    integer, intent(in) :: m, n, p, nbatch, lda, ldb, maxit, lds, ldu, ldv, ldx, lwork
    type(SCALAR), target, intent(inout) :: a(lda, n, *), b(ldb, n, *), work(*)
    real(wp), intent(in) :: tola, tolb, tau
    integer, intent(out) :: k(*), l(*), noise(m + n + p, *), ncycle(*), ifail, info
    real(wp), intent(out) :: sigma(lds, *), alpha(lds, *), beta(lds, *), sigerr(lds, *), etamax(*), resid(*)
    type(SCALAR), target, intent(out) :: u(ldu, *), v(ldv, *), x(ldx, *)
    type(c_funptr), value :: monitor
    type(c_ptr), value :: context
    type(batch_t), target :: batch
    type(options_t) :: options
    real(real64) :: needed
    integer :: i

    info = 0
    ifail = 0
    call require(info, 1, [is(jobu, "USN"), is(jobv, "VSN"), is(jobx, "XSN"), is(sense, "EN"), is(balanc, "ABN"), &
                           is(prep, "QS"), is(method, "AWTP")])
    call require(info, 8, [m, n, p, nbatch] >= 0)
    call require(info, 13, [holds(lda, m), holds(ldb, p)], 2)
    call require_controls(info, 16, [tola, tolb], tau)
    call require(info, 26, [holds(lds, min(n, m + p)), holds(ldu, m, jobu), holds(ldv, p, jobv), &
                            holds(ldx, n, jobx)], 2)
    if (info /= 0) return
    options = expert_options(sense, balanc, prep, method, [tola, tola, tolb], tau, maxit)
    needed = pair_size(shape_t(m, n, 0, p, unit_b=.true.), options, upper(jobx))
    if (.not. open_batch(nbatch, max(m, n, p), needed, needed, work, lwork, 41, batch, info, monitor, context)) return

    do i = 1, nbatch
        if (all_finite(member(i))) cycle
        ifail = i
        info = not_finite
        return
    end do
    !$omp parallel num_threads(batch%threads)
    call solve_members()
    !$omp end parallel
    call close_batch(batch, ifail, info)

contains

    type(triplet_t) function member(j)
        integer, intent(in) :: j

        member = triplet_t(a(:m, :, j), a(:m, :0, j), b(:p, :, j), factor(jobu, u, ldu, m, n, j), &
                           factor(jobx, x, ldx, n, m + p, j), a(:0, :0, j), factor(jobv, v, ldv, p, n, j), &
                           unit_b=.true.)
    end function member

    subroutine solve_members()
        type(turn_t), target :: turn
        type(blocks_t) :: blocks
        integer :: j, r

        r = min(n, m + p)
        do while (next_member(batch, turn))
            j = turn%member
            call solve_pair(member(j), options, is(jobx, "X"), blocks, sigma(:r, j), alpha(:r, j), beta(:r, j), &
                            turn%report, turn%arena, sigerr(:merge(r, 0, options%sense), j), noise(:, j))
            k(j) = blocks%before
            l(j) = blocks%core + blocks%c_only
            ncycle(j) = turn%report%cycles
            etamax(j) = turn%report%eta_max
            resid(j) = turn%report%residual
        end do
    end subroutine solve_members

end subroutine xggqsvdx
