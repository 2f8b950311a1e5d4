!> Computes the restricted singular values and the generalized Schur form of a distributed triplet (A, B, C).
!>
!> This is xGGRSVD with ScaLAPACK's four arguments for each matrix. All processes of the grid call it together.
!> Only the local arrays, LWORK and each descriptor's context and leading dimension may differ between them, and they
!> all get the same values, BLOCKS, NCYCLE, ETAMAX and INFO.
!>
!> | argument | meaning |
!> | --- | --- |
!> | JOBP, JOBQ, JOBU, JOBV, JOBR, PREP | As in xGGRSVD. |
!> | METHOD | 'A': choose by size. 'W': warm start. 'T': cold start, by tiles. |
!> | MA, NA, NB, MC | As in xGGRSVD. |
!> | A(*), B(*), C(*) | The local parts of the matrices that hold the triplet. On exit they hold its Schur form. |
!> | IA, JA, IB, JB, IC, JC | The global row and column at which each matrix of the triplet starts. |
!> | DESCA(9), DESCB(9), DESCC(9) | Their descriptors, all with one context. Blocks and sources may differ. |
!> | TOLA, TOLB, TOLC, TAU, MAXIT, BLOCKS(18), SIGMA(*), ALPHA(*), BETA(*), GAMMA(*) | As in xGGRSVD. |
!> | P(*), Q(*), U(*), V(*) | The local parts of the matrices that get the factors, which have MA, NA, NB and MC |
!> | | rows, and as many columns as their jobs say. |
!> | IP, JP, DESCP(9), IQ, JQ, DESCQ(9), IU, JU, DESCU(9), IV, JV, DESCV(9) | Where each factor starts, and its |
!> | | descriptor. None of the four arguments of a factor that is not computed is referenced. |
!> | NCYCLE, ETAMAX | As in xGGRSVD. |
!> | WORK(LWORK) | Local workspace. After a query, WORK(1) is the size that each process needs. |
!> | LWORK | The size of WORK, or -1 on all processes for a query. |
!> | INFO | 0: success. -i: argument i is illegal on some process, or differs between them. |
!> | | -(100 i + j): likewise entry j of the descriptor that is argument i. |
!> | | 1 to 5: as in xGGRSVD. |
subroutine pxggrsvd(jobp, jobq, jobu, jobv, jobr, prep, method, ma, na, nb, mc, a, ia, ja, desca, b, ib, jb, descb, &
                    c, ic, jc, descc, tola, tolb, tolc, tau, maxit, blocks, sigma, alpha, beta, gamma, &
                    p, ip, jp, descp, q, iq, jq, descq, u, iu, ju, descu, v, iv, jv, descv, &
                    ncycle, etamax, work, lwork, info)
    use xrsvd_arena, only: arena_t
    use xrsvd_arguments, only: is, read_options, require, require_controls, simple_info
    use xrsvd_base, only: wp
    use xrsvd_info, only: not_finite
    use xrsvd_progress, only: run_t
    use pxrsvd_blocks, only: blocks_t, packed
    use pxrsvd_descriptors, only: factor_shape, finish_checks, open_grid, open_workspaces, require_alike, &
                                  require_matrix, submatrix
    use pxrsvd_normalize, only: all_finite
    use pxrsvd_solve_triplet, only: schur_size, solve_schur
    use pxrsvd_triplet, only: options_t, report_t, shape_t, triplet_t
    use pxrsvd_view, only: context_at
    implicit none (type, external)
    character, intent(in) :: jobp, jobq, jobu, jobv, jobr, prep, method
    integer, intent(in) :: ma, na, nb, mc, ia, ja, ib, jb, ic, jc, maxit, ip, jp, iq, jq, iu, ju, iv, jv, lwork
    integer, intent(in) :: desca(*), descb(*), descc(*), descp(*), descq(*), descu(*), descv(*)
    type(SCALAR), target, intent(inout) :: a(*), b(*), c(*), p(*), q(*), u(*), v(*), work(*)
    real(wp), intent(in) :: tola, tolb, tolc, tau
    integer, intent(out) :: blocks(18), ncycle, info
    real(wp), intent(out) :: sigma(*), alpha(*), beta(*), gamma(*), etamax
    type(run_t), target :: run
    type(arena_t) :: arena
    type(options_t) :: options
    type(shape_t) :: d
    type(triplet_t) :: t
    type(blocks_t) :: sizes
    type(report_t) :: report
    integer :: n

    if (.not. open_grid([desca(context_at), descb(context_at), descc(context_at)], 15, info)) return
    call require(info, 1, [is(jobp, "PN"), is(jobq, "QN"), is(jobu, "USN"), is(jobv, "VSN"), is(jobr, "SF"), &
                           is(prep, "QSBL"), is(method, "AWT")])
    call require_alike(info, 1, [jobp, jobq, jobu, jobv, jobr, prep, method])
    call require(info, 8, [ma, na, nb, mc] >= 0)
    call require_alike(info, 8, [ma, na, nb, mc])
    call require_matrix(info, 12, [ma, na], ia, ja, desca)
    call require_matrix(info, 16, [ma, nb], ib, jb, descb)
    call require_matrix(info, 20, [mc, na], ic, jc, descc)
    call require_controls(info, 24, [tola, tolb, tolc], tau)
    call require_alike(info, 24, [tola, tolb, tolc, tau])
    call require_alike(info, 28, [maxit])
    call require_matrix(info, 34, [ma, ma], ip, jp, descp, jobp)
    call require_matrix(info, 38, [na, na], iq, jq, descq, jobq)
    call require_matrix(info, 42, factor_shape(jobu, nb, ma), iu, ju, descu, jobu)
    call require_matrix(info, 46, factor_shape(jobv, mc, na), iv, jv, descv, jobv)
    if (.not. finish_checks(desca, lwork, 53, info)) return
    d = shape_t(ma, na, nb, mc)
    options = read_options(jobr, prep, method, [tola, tolb, tolc], tau, maxit)
    if (.not. open_workspaces(schur_size(d, options, is(jobp, "P"), is(jobq, "Q")), work, lwork, 53, run, arena, &
                              info)) return

    t = triplet_t(submatrix([ma, na], a, ia, ja, desca), submatrix([ma, nb], b, ib, jb, descb), &
                  submatrix([mc, na], c, ic, jc, descc), submatrix([ma, ma], p, ip, jp, descp, jobp), &
                  submatrix([na, na], q, iq, jq, descq, jobq), &
                  submatrix(factor_shape(jobu, nb, ma), u, iu, ju, descu, jobu), &
                  submatrix(factor_shape(jobv, mc, na), v, iv, jv, descv, jobv))
    if (.not. all_finite(t)) then
        info = not_finite
        return
    end if

    n = min(ma, na)
    call solve_schur(t, options, sizes, report, arena, sigma(:n), alpha(:n), beta(:n), gamma(:n))
    blocks = packed(d, sizes)
    ncycle = report%cycles
    etamax = report%eta_max
    info = simple_info(report%info, run)
end subroutine pxggrsvd
