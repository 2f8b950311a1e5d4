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
    use xrsvd_arguments, only: factor, holds, is, open_workspace, require, require_triplet, upper
    use xrsvd_base, only: arena_t, wp
    use xrsvd_info, only: not_finite
    use xrsvd_normalize, only: all_finite, restore_scale
    use xrsvd_schur_form, only: schur_form
    use xrsvd_triplet, only: blocks_t, options_t, packed, report_t, triplet_t
    use xrsvd_workspace, only: schur_size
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
    type(arena_t) :: arena

    info = 0
    call require(info, 1, [is(jobp, "PN"), is(jobq, "QN"), is(jobu, "USN"), is(jobv, "VSN"), is(jobr, "SF"), &
                           is(prep, "QSL")])
    call require(info, 7, [ma, na, nb, mc] >= 0)
    call require_triplet(info, 12, ma, mc, lda, ldb, ldc)
    call require(info, 17, [tola, tolb, tolc] < 1)
    call require(info, 22, [holds(ldp, ma, jobp), holds(ldq, na, jobq), holds(ldu, nb, jobu), holds(ldv, mc, jobv)], 2)
    if (.not. open_workspace(schur_size(ma, na, nb, mc), work, lwork, 30, arena, info)) return

    t = triplet_t(a(:ma, :na), b(:ma, :nb), c(:mc, :na), factor(jobp, p, ldp, ma, ma), factor(jobq, q, ldq, na, na), &
                  factor(jobu, u, ldu, nb, ma), factor(jobv, v, ldv, mc, na))
    if (.not. all_finite(t)) then
        info = not_finite
        return
    end if

    options = options_t(prep=upper(prep), all_ranks=is(jobr, "F"), tol=[tola, tolb, tolc], max_cycles=0)
    call schur_form(t, options, sizes, report, arena)
    call restore_scale(t, report%info)
    blocks = packed(sizes)
    info = report%info
end subroutine xpreprsvd
