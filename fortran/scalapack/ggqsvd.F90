!> Computes the generalized (quotient) singular value decomposition of a distributed pair (A, B).
!>
!> This is xGGQSVD with ScaLAPACK's four arguments for each matrix, and is called as PxGGRSVD is.
!>
!> | argument | meaning |
!> | --- | --- |
!> | JOBU, JOBV, JOBX, PREP | As in xGGQSVD. |
!> | METHOD | As in PxGGRSVD. |
!> | M, N, P | As in xGGQSVD. |
!> | A(*), B(*) | The local parts of the matrices that hold the pair, which is destroyed on exit. |
!> | IA, JA, IB, JB | The global row and column at which each matrix of the pair starts. |
!> | DESCA(9), DESCB(9) | As in PxGGRSVD. |
!> | TOLA, TOLB, TAU, MAXIT, K, L, SIGMA(N), ALPHA(N), BETA(N) | As in xGGQSVD. |
!> | U(*), V(*), X(*) | The local parts of the matrices that get the factors of xGGQSVD, which have M, P and N |
!> | | rows, and as many columns as their jobs say. |
!> | IU, JU, DESCU(9), IV, JV, DESCV(9), IX, JX, DESCX(9) | Where each factor starts, and its descriptor. |
!> | | None of the four arguments of a factor that is not computed is referenced. |
!> | NCYCLE, ETAMAX, RESID | As in xGGQSVD. |
!> | WORK(LWORK), LWORK | As in PxGGRSVD. |
!> | INFO | 0: success. -i and -(100 i + j): as for PxGGRSVD. |
!> | | 1 to 5: as in xGGQSVD. |
subroutine pxggqsvd(jobu, jobv, jobx, prep, method, m, n, p, a, ia, ja, desca, b, ib, jb, descb, tola, tolb, tau, &
                    maxit, k, l, sigma, alpha, beta, u, iu, ju, descu, v, iv, jv, descv, x, ix, jx, descx, &
                    ncycle, etamax, resid, work, lwork, info)
    use xrsvd_arena, only: arena_t
    use xrsvd_arguments, only: is, read_options, require, require_controls, simple_info, upper
    use xrsvd_base, only: wp
    use xrsvd_info, only: not_finite
    use xrsvd_progress, only: run_t
    use pxrsvd_blocks, only: blocks_t
    use pxrsvd_descriptors, only: factor_shape, finish_checks, open_grid, open_workspaces, require_alike, &
                                  require_matrix, submatrix
    use pxrsvd_normalize, only: all_finite
    use pxrsvd_solve_pair, only: pair_size, solve_pair
    use pxrsvd_triplet, only: options_t, report_t, shape_t, triplet_t
    use pxrsvd_view, only: context_at
    implicit none (type, external)
    character, intent(in) :: jobu, jobv, jobx, prep, method
    integer, intent(in) :: m, n, p, ia, ja, ib, jb, maxit, iu, ju, iv, jv, ix, jx, lwork
    integer, intent(in) :: desca(*), descb(*), descu(*), descv(*), descx(*)
    type(SCALAR), target, intent(inout) :: a(*), b(*), u(*), v(*), x(*), work(*)
    real(wp), intent(in) :: tola, tolb, tau
    integer, intent(out) :: k, l, ncycle, info
    real(wp), intent(out) :: sigma(*), alpha(*), beta(*), etamax, resid
    type(run_t), target :: run
    type(arena_t) :: arena
    type(options_t) :: options
    type(triplet_t) :: t
    type(blocks_t) :: blocks
    type(report_t) :: report

    if (.not. open_grid([desca(context_at), descb(context_at)], 12, info)) return
    call require(info, 1, [is(jobu, "USN"), is(jobv, "VSN"), is(jobx, "XSN"), is(prep, "QSB"), is(method, "AWT")])
    call require_alike(info, 1, [jobu, jobv, jobx, prep, method])
    call require(info, 6, [m, n, p] >= 0)
    call require_alike(info, 6, [m, n, p])
    call require_matrix(info, 9, [m, n], ia, ja, desca)
    call require_matrix(info, 13, [p, n], ib, jb, descb)
    call require_controls(info, 17, [tola, tolb], tau)
    call require_alike(info, 17, [tola, tolb, tau])
    call require_alike(info, 20, [maxit])
    call require_matrix(info, 26, factor_shape(jobu, m, n), iu, ju, descu, jobu)
    call require_matrix(info, 30, factor_shape(jobv, p, n), iv, jv, descv, jobv)
    call require_matrix(info, 34, factor_shape(jobx, n, m + p), ix, jx, descx, jobx)
    if (.not. finish_checks(desca, lwork, 42, info)) return
    options = read_options("F", prep, method, [tola, tola, tolb], tau, maxit)
    if (.not. open_workspaces(pair_size(shape_t(m, n, 0, p, unit_b=.true.), options, upper(jobx)), work, lwork, 42, &
                              run, arena, info)) return

    t = triplet_t(submatrix([m, n], a, ia, ja, desca), submatrix([m, 0], a, ia, ja, desca), &
                  submatrix([p, n], b, ib, jb, descb), submatrix(factor_shape(jobu, m, n), u, iu, ju, descu, jobu), &
                  submatrix(factor_shape(jobx, n, m + p), x, ix, jx, descx, jobx), &
                  submatrix([0, 0], a, ia, ja, desca), submatrix(factor_shape(jobv, p, n), v, iv, jv, descv, jobv), &
                  unit_b=.true.)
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
end subroutine pxggqsvd
