!> Computes the full restricted singular value decomposition of a triplet (A, B, C).
!>
!> For any shapes and ranks it finds nonsingular X and Y and unitary U and V such that
!>
!>     A = X Sa Y^H,    B = X Sb U^H,    C = V Sc Y^H,
!>
!>     Sa = [0 0 Da 0 0 0]    Sb = [Db 0 0 0]    Sc = [0 I 0  0 0 0]
!>          [0 0 0  I 0 0]         [0  I 0 0]         [0 0 Dc 0 0 0]
!>          [0 0 0  0 I 0]         [0  0 0 0]         [0 0 0  0 I 0]
!>          [0 0 0  0 0 I]         [0  0 0 0]         [0 0 0  0 0 0]
!>          [0 0 0  0 0 0]         [0  0 0 I]
!>          [0 0 0  0 0 0]         [0  0 0 0]
!>
!> The diagonal Da, Db and Dc hold the triplets of the finite nonzero values, in descending order of the values.
!> With the ranks r, the six row blocks of Sa have the sizes `abc + a - ab - ac`, `ac + b - abc`, `ab + c - abc`,
!> `abc - b - c`, `ab - a` and `MA - ab`, and its first two column blocks `NA - ac` and `ac - a`.
!>
!> | argument | meaning |
!> | --- | --- |
!> | FORM | 'D': return X and Y. 'I': return `inv(X^H)` and `inv(Y^H)`, the paper's X and Y. |
!> | | 'T': return the unitary P and Q in X and Y, and upper triangular S and T, with `X = P S` and `Y^H = T Q^H`. |
!> | JOBU | 'U': all of U. 'S': min(MA,NB) columns, which go with as many first columns of Sb. 'N': none. |
!> | JOBV | 'V': all of V. 'S': its first min(MC,NA) columns. 'N': none. |
!> | PREP, METHOD | As in xGGRSVD. |
!> | MA, NA, NB, MC | A is MA by NA, B is MA by NB and C is MC by NA. Each is at least 0. |
!> | A(LDA,NA), B(LDB,NB), C(LDC,NA) | The triplet. On exit Sa, Sb and Sc. |
!> | LDA, LDB, LDC | At least the number of rows, and 1. |
!> | TOLA, TOLB, TOLC, TAU, MAXIT | As in xGGRSVD. |
!> | RANKS(6) | The ranks a, b, c, ab, ac and abc of A, B, C, [A B], [A; C] and [A B; C 0]. |
!> | SIGMA(min(MA,NA)), ALPHA(*), BETA(*), GAMMA(*) | As in xGGRSVD. |
!> | X(LDX,MA), Y(LDY,NA) | The factors that FORM names. |
!> | U(LDU,*), V(LDV,*) | As in xGGRSVD. |
!> | S(LDS,MA), T(LDT,NA) | The triangular factors. Referenced only if FORM = 'T'. |
!> | LDX, LDY, LDU, LDV, LDS, LDT | At least 1, and the number of rows if the array is referenced. |
!> | NCYCLE, ETAMAX | As in xGGRSVD. |
!> | RESID | The largest relative residual of A, and of B and C if U and V are computed, in the Frobenius norm. |
!> | | That of A is relative to `abs(X) Sa abs(Y^H)`. Beyond order 32 it is sampled with 12 vectors. |
!> | WORK(LWORK), LWORK | As in xGGRSVD. |
!> | INFO | 0: success. -i: argument i is illegal. |
!> | | 1: no convergence. |
!> | | 2 to 4: as in xGGRSVD. |
!> | | 5: a factor or a triplet is outside the floating-point range. |
subroutine xggrsvdf(form, jobu, jobv, prep, method, ma, na, nb, mc, a, lda, b, ldb, c, ldc, tola, tolb, tolc, tau, &
                    maxit, ranks, sigma, alpha, beta, gamma, x, ldx, y, ldy, u, ldu, v, ldv, s, lds, t, ldt, &
                    ncycle, etamax, resid, work, lwork, info)
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t
    use xrsvd_arguments, only: factor, holds, is, lean, open_workspace, read_options, require, require_controls, &
                               require_triplet, simple_info, upper
    use xrsvd_base, only: wp
    use xrsvd_blocks, only: blocks_t, rank_list
    use xrsvd_factor_forms, only: convert_factors, convert_size
    use xrsvd_info, only: not_finite
    use xrsvd_normalize, only: all_finite
    use xrsvd_progress, only: run_t
    use xrsvd_solve_diagonal, only: diagonal_size, solve_diagonal
    use xrsvd_triplet, only: options_t, report_t, shape_t, triplet_t
    implicit none (type, external)
    !py shape :: a(ma, na), b(ma, nb), c(mc, na), x(ma, ma), y(na, na)
    !py shape :: u(factor(jobu, nb, ma)), v(factor(jobv, mc, na))
    !py shape(min(ma, na)) :: sigma, alpha, beta, gamma
    !py shape :: s(merge(ma, 0, is(form, "T")), merge(ma, 0, is(form, "T")))
    !py shape :: t(merge(na, 0, is(form, "T")), merge(na, 0, is(form, "T")))
    character, intent(in) :: form, jobu, jobv, prep, method
    integer, intent(in) :: ma, na, nb, mc, lda, ldb, ldc, maxit, ldx, ldy, ldu, ldv, lds, ldt, lwork
    type(SCALAR), target, intent(inout) :: a(lda, *), b(ldb, *), c(ldc, *), work(*)
    real(wp), intent(in) :: tola, tolb, tolc, tau
    integer, intent(out) :: ranks(6), ncycle, info
    real(wp), intent(out) :: sigma(*), alpha(*), beta(*), gamma(*), etamax, resid
    type(SCALAR), target, intent(out) :: x(ldx, *), y(ldy, *), u(ldu, *), v(ldv, *), s(lds, *), t(ldt, *)
    type(run_t), target :: run
    type(arena_t) :: arena
    type(triplet_t) :: w
    type(options_t) :: options
    type(blocks_t) :: blocks
    type(report_t) :: report
    real(real64) :: best, least, converting
    character :: jobs
    integer :: n

    info = 0
    jobs = merge("T", "N", is(form, "T"))
    call require(info, 1, [is(form, "DTI"), is(jobu, "USN"), is(jobv, "VSN"), is(prep, "QSBL"), is(method, "AWTP")])
    call require(info, 6, [ma, na, nb, mc] >= 0)
    call require_triplet(info, 11, ma, mc, lda, ldb, ldc)
    call require_controls(info, 16, [tola, tolb, tolc], tau)
    call require(info, 27, [holds(ldx, ma), holds(ldy, na), holds(ldu, nb, jobu), holds(ldv, mc, jobv), &
                            holds(lds, ma, jobs), holds(ldt, na, jobs)], 2)
    if (info /= 0) return
    options = read_options("F", prep, method, [tola, tolb, tolc], tau, maxit)
    converting = merge(0.0_real64, convert_size(max(ma, na)), is(form, "D"))
    best = max(diagonal_size(shape_t(ma, na, nb, mc), options), converting)
    least = max(diagonal_size(shape_t(ma, na, nb, mc), lean(options)), converting)
    if (.not. open_workspace(best, least, work, lwork, 42, run, arena, info)) return
    options%lean = size(arena%free) < best

    w = triplet_t(a(:ma, :na), b(:ma, :nb), c(:mc, :na), x(:ma, :ma), y(:na, :na), factor(jobu, u, ldu, nb, ma), &
                  factor(jobv, v, ldv, mc, na))
    if (.not. all_finite(w)) then
        info = not_finite
        return
    end if

    n = min(ma, na)
    call solve_diagonal(w, options, blocks, sigma(:n), alpha(:n), beta(:n), gamma(:n), report, arena)
    call convert_factors(upper(form), w%p, w%q, factor(jobs, s, lds, ma, ma), factor(jobs, t, ldt, na, na), &
                         report%info, arena)
    ranks = rank_list(blocks)
    resid = report%residual
    ncycle = report%cycles
    etamax = report%eta_max
    info = simple_info(report%info, run)
end subroutine xggrsvdf
