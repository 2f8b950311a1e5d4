!> Computes the generalized (quotient) singular value decomposition of a pair (A, B).
!>
!> For any shapes and ranks it finds unitary U and V, and an X with K + L independent columns, such that
!>
!>     A = U C X^H,    B = V S X^H,    C^T C + S^T S = I.
!>
!> The nonzeros are `C(i,i) = ALPHA(i)` and `S(i,K+i) = BETA(K+i)`. K, L, ALPHA and BETA are those of
!> xGGSVD3, but sorted, and `X^H` is its `[0 R] Q^H`. This is the RSVD of (A, I, B), with I never stored.
!>
!> | argument | meaning |
!> | --- | --- |
!> | JOBU | 'U': all of U. 'S': its first min(M,N) columns. 'N': none. |
!> | JOBV | 'V': all of V. 'S': its first min(P,N) columns. 'N': none. |
!> | JOBX | 'X': X and the null space. 'S': X alone, in min(N,M+P) columns. 'N': none. |
!> | | With 'S' or 'N', time and memory are linear in a large N. |
!> | PREP | Decide ranks on the input as given, by 'Q': pivoted QR, or 'S': the SVD. |
!> | | 'B': balance the columns first, and use pivoted QR. No result then depends on their units. |
!> | METHOD | As in xGGRSVD. |
!> | M, N, P | A is M by N and B is P by N. Each is at least 0. |
!> | A(LDA,N), B(LDB,N) | The pair. Destroyed on exit. |
!> | LDA, LDB | At least the number of rows, and 1. |
!> | TOLA, TOLB | Rank tolerances below 1, relative to the matrix's longest row or column. |
!> | | If negative, eps times the largest of 8, `min(N, 2 (M+P))`, and the square root of each size. |
!> | TAU, MAXIT | As in xGGRSVD. |
!> | K, L | L is the rank of B, and K + L that of [A; B]. |
!> | SIGMA(N) | The K + L values ALPHA / BETA, descending, of which the first K are infinite. Then zeros. |
!> | ALPHA(N), BETA(N) | The K + L cosines and sines. Then zeros. |
!> | U(LDU,*), V(LDV,*) | The unitary factors, with M and P rows. |
!> | X(LDX,*) | X, followed for 'X' by an orthonormal basis of the common null space of A and B, |
!> | | and for 'S' by zeros. |
!> | LDU, LDV, LDX | At least 1, and the number of rows if the factor is computed. |
!> | NCYCLE, ETAMAX | As in xGGRSVD. |
!> | RESID | The larger relative residual of A and B in the Frobenius norm, as far as their factors are computed. |
!> | | Beyond order 32 it is sampled with 12 vectors. |
!> | WORK(LWORK), LWORK | As in xGGRSVD. |
!> | INFO | 0: success. -i: argument i is illegal. |
!> | | 1 to 5: as in xGGRSVDF. |
subroutine xggqsvd(jobu, jobv, jobx, prep, method, m, n, p, a, lda, b, ldb, tola, tolb, tau, maxit, k, l, &
                   sigma, alpha, beta, u, ldu, v, ldv, x, ldx, ncycle, etamax, resid, work, lwork, info)
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t
    use xrsvd_arguments, only: factor, holds, is, lean, open_workspace, read_options, require, require_controls, &
                               simple_info, upper
    use xrsvd_base, only: wp
    use xrsvd_blocks, only: blocks_t
    use xrsvd_info, only: not_finite
    use xrsvd_normalize, only: all_finite
    use xrsvd_progress, only: run_t
    use xrsvd_solve_pair, only: pair_size, solve_pair
    use xrsvd_triplet, only: options_t, report_t, shape_t, triplet_t
    implicit none (type, external)
    !py shape :: a(m, n), b(p, n), u(factor(jobu, m, n)), v(factor(jobv, p, n)), x(factor(jobx, n, m + p))
    !py shape(n) :: sigma, alpha, beta
    !py destroyed :: a, b
    character, intent(in) :: jobu, jobv, jobx, prep, method
    integer, intent(in) :: m, n, p, lda, ldb, maxit, ldu, ldv, ldx, lwork
    type(SCALAR), target, intent(inout) :: a(lda, *), b(ldb, *), work(*)
    real(wp), intent(in) :: tola, tolb, tau
    integer, intent(out) :: k, l, ncycle, info
    real(wp), intent(out) :: sigma(*), alpha(*), beta(*), etamax, resid
    type(SCALAR), target, intent(out) :: u(ldu, *), v(ldv, *), x(ldx, *)
    type(run_t), target :: run
    type(arena_t) :: arena
    type(triplet_t) :: t
    type(options_t) :: options
    type(blocks_t) :: blocks
    type(report_t) :: report
    real(real64) :: best, least

    info = 0
    call require(info, 1, [is(jobu, "USN"), is(jobv, "VSN"), is(jobx, "XSN"), is(prep, "QSB"), is(method, "AWTP")])
    call require(info, 6, [m, n, p] >= 0)
    call require(info, 10, [holds(lda, m), holds(ldb, p)], 2)
    call require_controls(info, 13, [tola, tolb], tau)
    call require(info, 23, [holds(ldu, m, jobu), holds(ldv, p, jobv), holds(ldx, n, jobx)], 2)
    if (info /= 0) return
    options = read_options("F", prep, method, [tola, tola, tolb], tau, maxit)
    best = pair_size(shape_t(m, n, 0, p, unit_b=.true.), options, upper(jobx))
    least = pair_size(shape_t(m, n, 0, p, unit_b=.true.), lean(options), upper(jobx))
    if (.not. open_workspace(best, least, work, lwork, 32, run, arena, info)) return
    options%lean = size(arena%free) < best

    t = triplet_t(a(:m, :n), a(:m, :0), b(:p, :n), factor(jobu, u, ldu, m, n), factor(jobx, x, ldx, n, m + p), &
                  a(:0, :0), factor(jobv, v, ldv, p, n), unit_b=.true.)
    if (.not. all_finite(t)) then
        info = not_finite
        return
    end if

    call solve_pair(t, options, is(jobx, "X"), blocks, sigma(:n), alpha(:n), beta(:n), report, arena)
    k = blocks%before
    l = blocks%core + blocks%c_only
    resid = report%residual
    ncycle = report%cycles
    etamax = report%eta_max
    info = simple_info(report%info, run)
end subroutine xggqsvd
