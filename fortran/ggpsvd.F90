!> Computes the singular value decomposition `A B = U diag(S) V^H` of a product, without relying on the product.
!>
!> This is the RSVD of (I, B, A). The result is exact for factors that are close to A and B, each relative to its
!> own norm, so small values keep digits that the rounded product has lost. No rank is decided, and no scaling of
!> the rows or columns of either factor costs the values digits.
!>
!> | argument | meaning |
!> | --- | --- |
!> | JOBU | 'U': all of U. 'S': its first min(M,N) columns. 'N': none. |
!> | JOBV | 'V': all of V. 'S': its first min(M,N) columns. 'N': none. |
!> | METHOD | As in xGGRSVD. |
!> | M, N, K | A is M by K and B is K by N. Each is at least 0. |
!> | A(LDA,K), B(LDB,N) | The factors of the product. Destroyed on exit. |
!> | LDA, LDB | At least the number of rows, and 1. |
!> | TAU, MAXIT | As in xGGRSVD. |
!> | S(min(M,N)) | The singular values, descending. |
!> | U(LDU,*), V(LDV,*) | The singular vectors, with M and N rows. |
!> | LDU, LDV | At least 1, and the number of rows if the factor is computed. |
!> | NCYCLE, ETAMAX | As in xGGRSVD. |
!> | WORK(LWORK), LWORK | As in xGGRSVD. |
!> | INFO | 0: success. -i: argument i is illegal. |
!> | | 1 to 4: as in xGGRSVDF. |
!> | | 5: a singular value overflows. |
subroutine xggpsvd(jobu, jobv, method, m, n, k, a, lda, b, ldb, tau, maxit, s, u, ldu, v, ldv, ncycle, etamax, &
                   work, lwork, info)
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t
    use xrsvd_arguments, only: factor, holds, is, lean, open_workspace, read_options, require, require_controls, &
                               simple_info
    use xrsvd_base, only: wp
    use xrsvd_info, only: not_finite
    use xrsvd_normalize, only: all_finite
    use xrsvd_progress, only: run_t
    use xrsvd_solve_product, only: product_size, solve_product
    use xrsvd_triplet, only: options_t, report_t, triplet_t
    implicit none (type, external)
    !py shape :: a(m, k), b(k, n), s(min(m, n)), u(factor(jobu, m, n)), v(factor(jobv, n, m))
    !py destroyed :: a, b
    character, intent(in) :: jobu, jobv, method
    integer, intent(in) :: m, n, k, lda, ldb, maxit, ldu, ldv, lwork
    type(SCALAR), target, intent(inout) :: a(lda, *), b(ldb, *), work(*)
    real(wp), intent(in) :: tau
    real(wp), intent(out) :: s(*), etamax
    type(SCALAR), target, intent(out) :: u(ldu, *), v(ldv, *)
    integer, intent(out) :: ncycle, info
    type(run_t), target :: run
    type(arena_t) :: arena
    type(triplet_t) :: t
    type(options_t) :: options
    type(report_t) :: report
    real(real64) :: best

    info = 0
    call require(info, 1, [is(jobu, "USN"), is(jobv, "VSN"), is(method, "AWTP")])
    call require(info, 4, [m, n, k] >= 0)
    call require(info, 8, [holds(lda, m), holds(ldb, k)], 2)
    call require_controls(info, 11, [real(wp) ::], tau)
    call require(info, 15, [holds(ldu, m, jobu), holds(ldv, n, jobv)], 2)
    if (info /= 0) return
    options = read_options("S", "Q", method, [real(wp) :: 0, 0, 0], tau, maxit)
    best = product_size(m, n, k, options)
    if (.not. open_workspace(best, product_size(m, n, k, lean(options)), work, lwork, 21, run, arena, info)) return
    options%lean = size(arena%free) < best

    t = triplet_t(a(:0, :0), b(:k, :n), a(:m, :k), a(:0, :k), a(:0, :k), factor(jobv, v, ldv, n, m), &
                  factor(jobu, u, ldu, m, n))
    if (.not. all_finite(t)) then
        info = not_finite
        return
    end if

    call solve_product(t, options, s(:min(m, n)), report, arena)
    ncycle = report%cycles
    etamax = report%eta_max
    info = simple_info(report%info, run)
end subroutine xggpsvd
