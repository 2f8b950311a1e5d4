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
!> | JOBX | 'X': compute X. 'N': do not. |
!> | PREP | Decide ranks by 'Q': pivoted QR, or 'S': the SVD. |
!> | METHOD | As in xGGRSVD. |
!> | M, N, P | A is M by N and B is P by N. Each is at least 0. |
!> | A(LDA,N), B(LDB,N) | The pair. Destroyed on exit. |
!> | LDA, LDB | At least the number of rows, and 1. |
!> | TOLA, TOLB | Rank tolerances below 1, relative to the matrix's longest row or column. |
!> | | If negative, `eps max(N, 8, sqrt(M), sqrt(P))`. |
!> | TAU, MAXIT | As in xGGRSVD. |
!> | K, L | L is the rank of B, and K + L that of [A; B]. |
!> | SIGMA(N) | The K + L values ALPHA / BETA, descending, of which the first K are infinite. Then zeros. |
!> | ALPHA(N), BETA(N) | The K + L cosines and sines. Then zeros. |
!> | U(LDU,*), V(LDV,*) | The unitary factors, with M and P rows. |
!> | X(LDX,N) | X, followed by an orthonormal basis of the common null space of A and B. |
!> | LDU, LDV, LDX | At least 1, and the number of rows if the factor is computed. |
!> | NCYCLE, ETAMAX | As in xGGRSVD. |
!> | RESID | The larger relative residual of A and B in the Frobenius norm, as far as their factors are computed. |
!> | | Beyond order 32 it is sampled with 32 vectors. |
!> | WORK(LWORK), LWORK | As in xGGRSVD. |
!> | INFO | 0: success. -i: argument i is illegal. |
!> | | 1 to 5: as in xGGRSVDF. |
subroutine xggqsvd(jobu, jobv, jobx, prep, method, m, n, p, a, lda, b, ldb, tola, tolb, tau, maxit, k, l, &
                   sigma, alpha, beta, u, ldu, v, ldv, x, ldx, ncycle, etamax, resid, work, lwork, info)
    use xrsvd_arguments, only: factor, holds, is, open_workspace, read_options, require, require_controls
    use xrsvd_base, only: arena_t, wp
    use xrsvd_info, only: not_finite
    use xrsvd_normalize, only: all_finite
    use xrsvd_pair_form, only: pair_form
    use xrsvd_residual, only: relative_residual, sketch_t, take_sketch
    use xrsvd_schur_form, only: schur_form
    use xrsvd_triplet, only: blocks_t, options_t, report_t, triplet_t
    use xrsvd_workspace, only: pair_size
    implicit none (type, external)
    !py shape :: a(m, n), b(p, n), u(factor(jobu, m, n)), v(factor(jobv, p, n)), x(factor(jobx, n))
    !py shape(n) :: sigma, alpha, beta
    !py destroyed :: a, b
    character, intent(in) :: jobu, jobv, jobx, prep, method
    integer, intent(in) :: m, n, p, lda, ldb, maxit, ldu, ldv, ldx, lwork
    type(SCALAR), target, intent(inout) :: a(lda, *), b(ldb, *), work(*)
    real(wp), intent(in) :: tola, tolb, tau
    integer, intent(out) :: k, l, ncycle, info
    real(wp), intent(out) :: sigma(*), alpha(*), beta(*), etamax, resid
    type(SCALAR), target, intent(out) :: u(ldu, *), v(ldv, *), x(ldx, *)
    type(arena_t) :: arena
    type(triplet_t) :: t
    type(options_t) :: options
    type(blocks_t) :: blocks
    type(report_t) :: report
    type(sketch_t) :: of_a, of_b

    info = 0
    call require(info, 1, [is(jobu, "USN"), is(jobv, "VSN"), is(jobx, "XN"), is(prep, "QS"), is(method, "AWTP")])
    call require(info, 6, [m, n, p] >= 0)
    call require(info, 10, [holds(lda, m), holds(ldb, p)], 2)
    call require_controls(info, 13, [tola, tolb], tau)
    call require(info, 23, [holds(ldu, m, jobu), holds(ldv, p, jobv), holds(ldx, n, jobx)], 2)
    if (.not. open_workspace(pair_size(m, n, p, is(jobx, "X")), work, lwork, 32, arena, info)) return

    t = triplet_t(a(:m, :n), a(:m, :0), b(:p, :n), factor(jobu, u, ldu, m, n), factor(jobx, x, ldx, n, n), a(:0, :0), &
                  factor(jobv, v, ldv, p, n), unit_b=.true.)
    if (.not. all_finite(t)) then
        info = not_finite
        return
    end if

    options = read_options("F", prep, method, [tola, tola, tolb], tau, maxit)
    options%values_only = is(jobu, "N") .and. is(jobv, "N") .and. is(jobx, "N")
    if (is(jobx, "X")) then
        of_a = take_sketch("N", t%a, arena)
        of_b = take_sketch("N", t%c, arena)
    end if
    call schur_form(t, options, blocks, report, arena)
    call pair_form(t, blocks, options, sigma(:n), alpha(:n), beta(:n), report, arena)
    resid = merge(0.0_wp, huge(resid), report%info == 0)
    if (is(jobx, "X") .and. report%info == 0) then
        resid = relative_residual(of_a, t%p, t%a, t%q, 0.0_wp, arena)
        resid = max(resid, relative_residual(of_b, t%v, t%c, t%q, 0.0_wp, arena))
    end if
    k = blocks%p(1)
    l = sum(blocks%n(:2))
    ncycle = report%cycles
    etamax = report%eta_max
    info = report%info
end subroutine xggqsvd
