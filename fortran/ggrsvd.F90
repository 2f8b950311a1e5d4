!> Computes the restricted singular values and the generalized Schur form of a triplet (A, B, C).
!>
!> For any shapes and ranks it finds unitary P, Q, U and V such that
!>
!>     P^H A Q = [0 0 A13 A14 A15]    P^H B U = [0 B12 B13 B14]    V^H C Q = [0 C12 C13 C14 C15]
!>               [0 0  0  A24 A25]              [0  0  B23 B24]              [0  0   0  C24 C25]
!>               [0 0  0   0  A35]              [0  0   0  B34]              [0  0   0   0  C35]
!>               [0 0  0   0   0 ]              [0  0   0  B44]              [0  0   0   0   0 ]
!>               [0 0  0   0   0 ]              [0  0   0   0 ]
!>
!> A13, A24, A35, B44 and C12 are nonsingular and upper triangular, B23 and C24 are upper triangular, and B12
!> and C35 upper trapezoidal. The core's `C24 inv(A24) B23` is diagonal to rounding, nonnegative and ascending;
!> it holds the reciprocals of the finite nonzero values.
!>
!> | argument | meaning |
!> | --- | --- |
!> | JOBP, JOBQ | 'P', 'Q': compute the factor. 'N': do not. |
!> | JOBU | 'U': all of U. 'S': its last min(MA,NB) columns; the others meet only zeros. 'N': none. |
!> | JOBV | 'V': all of V. 'S': its first min(MC,NA) columns. 'N': none. |
!> | JOBR | 'S': decide the ranks of A, [A B] and [A; C]. An infinite value may then come out as a huge one. |
!> | | 'F': also those of B, C and [A B; C 0]. The core is then nonsingular, as xPOSTRSVD needs. |
!> | PREP | Decide ranks on the input as given, by 'Q': pivoted QR, or 'S': the SVD. |
!> | | 'B': balance the rows and columns first, and use pivoted QR. No result then depends on their units. |
!> | | 'L': balance, and factor A as L D U. P and Q are then not unitary, |
!> | | and the input is `P A Q^H`, `P B U^H` and `V C Q^H` with the A, B and C on exit. |
!> | METHOD | 'A': choose by size. 'W': warm start. 'T': cold start, by tiles. 'P': cold start, pointwise. |
!> | MA, NA, NB, MC | A is MA by NA, B is MA by NB and C is MC by NA. Each is at least 0. |
!> | A(LDA,NA), B(LDB,NB), C(LDC,NA) | The triplet. On exit its Schur form, with exact zeros. |
!> | LDA, LDB, LDC | At least the number of rows, and 1. |
!> | TOLA, TOLB, TOLC | Rank tolerances below 1, relative to the matrix's longest row or column. |
!> | | If negative, eps times the largest of 8, `min(MA, 2 (NA+NB))`, `min(NA, 2 (MA+MC))`, |
!> | | and the square root of each size. If TOLA is negative, NB > MA and MC > NA, |
!> | | a negative TOLB stands for at least `min(eps NB / 2, eps^(2/3))`, and TOLC likewise with MC. |
!> | TAU | As in xRSVD22. |
!> | MAXIT | The most cycles to run. If not positive, 100. |
!> | BLOCKS(18) | The block sizes: A's five rows, A's five columns, B's four columns and C's four rows. |
!> | SIGMA(min(MA,NA)) | The values, descending: infinite ones, those of the core, zeros. |
!> | ALPHA(*), BETA(*), GAMMA(*) | Their min(MA,NA) triplets: `sigma = alpha / (beta gamma)`, with |
!> | | `alpha^2 + beta^2 gamma^2 = 1`. See xEXTRSVD. |
!> | P(LDP,MA), Q(LDQ,NA) | The factors. One that is not computed is not referenced. |
!> | U(LDU,*), V(LDV,*) | The factors, with NB and MC rows, and as many columns as JOBU and JOBV say. |
!> | LDP, LDQ, LDU, LDV | At least 1, and the number of rows if the factor is computed. |
!> | NCYCLE | The number of cycles. It is 0 if the warm start left nothing to do. |
!> | ETAMAX | The largest cancellation in a 2-by-2 step of these cycles. See xRSVD22. |
!> | WORK(LWORK) | Workspace. After a query, WORK(1) is the size that is needed. |
!> | LWORK | The size of WORK, or -1 for a query. Less than a query asks for may do, but then rows and |
!> | | columns that are much smaller than others cost digits. |
!> | INFO | 0: success. -i: argument i is illegal. |
!> | | 1: no convergence. All results are set, and only the core's product is not yet diagonal. |
!> | | 2: NaN or Inf in the input, which is then unchanged. |
!> | | 3: the size of the workspace does not fit an INTEGER. A query still returns it. |
!> | | 4: the LAPACK in use has another integer width than this library. |
!> | | 5: an entry of a resulting matrix overflows. |
subroutine xggrsvd(jobp, jobq, jobu, jobv, jobr, prep, method, ma, na, nb, mc, a, lda, b, ldb, c, ldc, &
                   tola, tolb, tolc, tau, maxit, blocks, sigma, alpha, beta, gamma, p, ldp, q, ldq, u, ldu, v, ldv, &
                   ncycle, etamax, work, lwork, info)
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t
    use xrsvd_arguments, only: factor, holds, is, lean, open_workspace, read_options, require, require_controls, &
                               require_triplet, simple_info
    use xrsvd_base, only: wp
    use xrsvd_blocks, only: blocks_t, packed
    use xrsvd_info, only: not_finite
    use xrsvd_normalize, only: all_finite
    use xrsvd_progress, only: run_t
    use xrsvd_solve_triplet, only: schur_size, solve_schur
    use xrsvd_triplet, only: options_t, report_t, shape_t, triplet_t
    implicit none (type, external)
    !py shape :: a(ma, na), b(ma, nb), c(mc, na)
    !py shape :: p(factor(jobp, ma)), q(factor(jobq, na)), u(factor(jobu, nb, ma)), v(factor(jobv, mc, na))
    !py shape(min(ma, na)) :: sigma, alpha, beta, gamma
    character, intent(in) :: jobp, jobq, jobu, jobv, jobr, prep, method
    integer, intent(in) :: ma, na, nb, mc, lda, ldb, ldc, maxit, ldp, ldq, ldu, ldv, lwork
    type(SCALAR), target, intent(inout) :: a(lda, *), b(ldb, *), c(ldc, *), work(*)
    real(wp), intent(in) :: tola, tolb, tolc, tau
    integer, intent(out) :: blocks(18), ncycle, info
    real(wp), intent(out) :: sigma(*), alpha(*), beta(*), gamma(*), etamax
    type(SCALAR), target, intent(out) :: p(ldp, *), q(ldq, *), u(ldu, *), v(ldv, *)
    type(run_t), target :: run
    type(arena_t) :: arena
    type(options_t) :: options
    type(triplet_t) :: t
    type(blocks_t) :: sizes
    type(report_t) :: report
    real(real64) :: best, least
    integer :: n

    info = 0
    call require(info, 1, [is(jobp, "PN"), is(jobq, "QN"), is(jobu, "USN"), is(jobv, "VSN"), is(jobr, "SF"), &
                           is(prep, "QSBL"), is(method, "AWTP")])
    call require(info, 8, [ma, na, nb, mc] >= 0)
    call require_triplet(info, 13, ma, mc, lda, ldb, ldc)
    call require_controls(info, 18, [tola, tolb, tolc], tau)
    call require(info, 29, [holds(ldp, ma, jobp), holds(ldq, na, jobq), holds(ldu, nb, jobu), holds(ldv, mc, jobv)], 2)
    if (info /= 0) return
    options = read_options(jobr, prep, method, [tola, tolb, tolc], tau, maxit)
    best = schur_size(shape_t(ma, na, nb, mc), options, is(jobp, "P"), is(jobq, "Q"))
    least = schur_size(shape_t(ma, na, nb, mc), lean(options), is(jobp, "P"), is(jobq, "Q"))
    if (.not. open_workspace(best, least, work, lwork, 39, run, arena, info)) return
    options%lean = size(arena%free) < best

    t = triplet_t(a(:ma, :na), b(:ma, :nb), c(:mc, :na), factor(jobp, p, ldp, ma, ma), factor(jobq, q, ldq, na, na), &
                  factor(jobu, u, ldu, nb, ma), factor(jobv, v, ldv, mc, na))
    if (.not. all_finite(t)) then
        info = not_finite
        return
    end if

    n = min(ma, na)
    call solve_schur(t, options, sizes, report, arena, sigma(:n), alpha(:n), beta(:n), gamma(:n))
    blocks = packed(shape_t(ma, na, nb, mc), sizes)
    ncycle = report%cycles
    etamax = report%eta_max
    info = simple_info(report%info, run)
end subroutine xggrsvd
