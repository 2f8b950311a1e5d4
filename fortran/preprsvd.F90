!> Reduces a triplet (A, B, C) to the block pattern of the generalized Schur form.
!>
!> This is xGGRSVD without the iteration: the core (A24, B23, C24) is upper triangular, but its product is not
!> yet diagonal. xKOGRSVD takes it from there.
!>
!> | argument | meaning |
!> | --- | --- |
!> | JOBP, JOBQ, JOBU, JOBV, JOBR, PREP | As in xGGRSVD. |
!> | MA, NA, NB, MC | As in xGGRSVD. |
!> | A(LDA,NA), B(LDB,NB), C(LDC,NA) | The triplet. On exit it has the block pattern. |
!> | LDA, LDB, LDC, TOLA, TOLB, TOLC | As in xGGRSVD. |
!> | BLOCKS(18) | As in xGGRSVD. |
!> | | The core has order BLOCKS(2). |
!> | P(LDP,MA), Q(LDQ,NA), U(LDU,*), V(LDV,*), LDP, LDQ, LDU, LDV | As in xGGRSVD. |
!> | WORK(LWORK), LWORK | As in xGGRSVD. |
!> | INFO | 0: success. -i: argument i is illegal. |
!> | | 1: an SVD did not converge. |
!> | | 2 to 5: as in xGGRSVD. |
subroutine xpreprsvd(jobp, jobq, jobu, jobv, jobr, prep, ma, na, nb, mc, a, lda, b, ldb, c, ldc, tola, tolb, tolc, &
                     blocks, p, ldp, q, ldq, u, ldu, v, ldv, work, lwork, info)
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t
    use xrsvd_arguments, only: factor, holds, is, lean, open_workspace, read_options, require, require_triplet, &
                               simple_info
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
    character, intent(in) :: jobp, jobq, jobu, jobv, jobr, prep
    integer, intent(in) :: ma, na, nb, mc, lda, ldb, ldc, ldp, ldq, ldu, ldv, lwork
    real(wp), intent(in) :: tola, tolb, tolc
    type(SCALAR), target, intent(inout) :: a(lda, *), b(ldb, *), c(ldc, *), work(*)
    type(SCALAR), target, intent(out) :: p(ldp, *), q(ldq, *), u(ldu, *), v(ldv, *)
    integer, intent(out) :: blocks(18), info
    type(triplet_t) :: t
    type(options_t) :: options
    type(blocks_t) :: sizes
    type(report_t) :: report
    type(run_t), target :: run
    type(arena_t) :: arena
    real(real64) :: best, least

    info = 0
    call require(info, 1, [is(jobp, "PN"), is(jobq, "QN"), is(jobu, "USN"), is(jobv, "VSN"), is(jobr, "SF"), &
                           is(prep, "QSBL")])
    call require(info, 7, [ma, na, nb, mc] >= 0)
    call require_triplet(info, 12, ma, mc, lda, ldb, ldc)
    call require(info, 17, [tola, tolb, tolc] < 1)
    call require(info, 22, [holds(ldp, ma, jobp), holds(ldq, na, jobq), holds(ldu, nb, jobu), holds(ldv, mc, jobv)], 2)
    if (info /= 0) return
    options = read_options(jobr, prep, "A", [tola, tolb, tolc], 0.0_wp, 0)
    options%max_cycles = 0
    best = schur_size(shape_t(ma, na, nb, mc), options, is(jobp, "P"), is(jobq, "Q"))
    least = schur_size(shape_t(ma, na, nb, mc), lean(options), is(jobp, "P"), is(jobq, "Q"))
    if (.not. open_workspace(best, least, work, lwork, 30, run, arena, info)) return
    options%lean = size(arena%free) < best

    t = triplet_t(a(:ma, :na), b(:ma, :nb), c(:mc, :na), factor(jobp, p, ldp, ma, ma), factor(jobq, q, ldq, na, na), &
                  factor(jobu, u, ldu, nb, ma), factor(jobv, v, ldv, mc, na))
    if (.not. all_finite(t)) then
        info = not_finite
        return
    end if

    call solve_schur(t, options, sizes, report, arena)
    blocks = packed(shape_t(ma, na, nb, mc), sizes)
    info = simple_info(report%info, run)
end subroutine xpreprsvd
