!> Turns the generalized Schur form from xGGRSVD with JOBR = 'F' into the diagonal or triangular form of xGGRSVDF.
!>
!> If the core is too ill-conditioned to split as it is, the routine balances it and iterates on it again.
!> The values can therefore differ from those of xGGRSVD by rounding errors.
!>
!> | argument | meaning |
!> | --- | --- |
!> | FORM | As in xGGRSVDF. |
!> | JOBU, JOBV | What was passed to xGGRSVD. 'U', 'V': all of the factor. 'S': its economy size. 'N': none. |
!> | MA, NA, NB, MC | A is MA by NA, B is MA by NB and C is MC by NA. Each is at least 0. |
!> | BLOCKS(18) | The block sizes from xGGRSVD. |
!> | A(LDA,NA), B(LDB,NB), C(LDC,NA) | The Schur form. On exit Sa, Sb and Sc. |
!> | LDA, LDB, LDC | At least the number of rows, and 1. |
!> | RANKS(6), SIGMA(min(MA,NA)), ALPHA(*), BETA(*), GAMMA(*) | As in xGGRSVDF. |
!> | X(LDX,MA), Y(LDY,NA) | On entry P and Q. On exit the factors that FORM names. |
!> | U(LDU,*), V(LDV,*) | On entry as from xGGRSVD, on exit as from xGGRSVDF. |
!> | S(LDS,MA), T(LDT,NA) | As in xGGRSVDF. |
!> | LDX, LDY, LDU, LDV, LDS, LDT | At least 1, and the number of rows if the array is referenced. |
!> | WORK(LWORK), LWORK | As in xGGRSVD. |
!> | INFO | 0: success. -i: argument i is illegal. A query does not check BLOCKS. |
!> | | 1 to 5: as in xGGRSVDF. |
!> | | 6: the core has a zero on a diagonal. |
subroutine xpostrsvd(form, jobu, jobv, ma, na, nb, mc, blocks, a, lda, b, ldb, c, ldc, ranks, sigma, alpha, beta, &
                     gamma, x, ldx, y, ldy, u, ldu, v, ldv, s, lds, t, ldt, work, lwork, info)
    use xrsvd_arguments, only: factor, holds, is, open_workspace, require, require_triplet, upper
    use xrsvd_base, only: arena_t, wp
    use xrsvd_diagonal_form, only: diagonal_form, fits_full_form, has_singular_core, six_ranks
    use xrsvd_entries, only: is_finite
    use xrsvd_factor_forms, only: convert_factors
    use xrsvd_info, only: not_finite, singular
    use xrsvd_normalize, only: all_finite, normalize
    use xrsvd_triplet, only: options_t, report_t, triplet_t, unpacked
    use xrsvd_workspace, only: post_size
    implicit none (type, external)
    !py shape :: a(ma, na), b(ma, nb), c(mc, na), x(ma, ma), y(na, na)
    !py shape :: u(factor(jobu, nb, ma)), v(factor(jobv, mc, na))
    !py shape(min(ma, na)) :: sigma, alpha, beta, gamma
    !py shape :: s(merge(ma, 0, is(form, "T")), merge(ma, 0, is(form, "T")))
    !py shape :: t(merge(na, 0, is(form, "T")), merge(na, 0, is(form, "T")))
    !py default :: jobu = 'N', jobv = 'N'
    character, intent(in) :: form, jobu, jobv
    integer, intent(in) :: ma, na, nb, mc, blocks(18), lda, ldb, ldc, ldx, ldy, ldu, ldv, lds, ldt, lwork
    type(SCALAR), target, intent(inout) :: a(lda, *), b(ldb, *), c(ldc, *), x(ldx, *), y(ldy, *), u(ldu, *), v(ldv, *)
    integer, intent(out) :: ranks(6), info
    real(wp), intent(out) :: sigma(*), alpha(*), beta(*), gamma(*)
    type(SCALAR), target, intent(out) :: s(lds, *), t(ldt, *)
    type(SCALAR), target, intent(inout) :: work(*)
    type(arena_t) :: arena
    type(triplet_t) :: w
    type(report_t) :: report
    character :: jobs
    integer :: n

    info = 0
    jobs = merge("T", "N", is(form, "T"))
    call require(info, 1, [is(form, "DTI"), is(jobu, "USN"), is(jobv, "VSN")])
    call require(info, 4, [ma, na, nb, mc] >= 0)
    if (lwork /= -1) call require(info, 8, [fits_full_form(unpacked(blocks), ma, na, nb, mc)])
    call require_triplet(info, 10, ma, mc, lda, ldb, ldc)
    call require(info, 21, [holds(ldx, ma), holds(ldy, na), holds(ldu, nb, jobu), holds(ldv, mc, jobv), &
                            holds(lds, ma, jobs), holds(ldt, na, jobs)], 2)
    if (.not. open_workspace(post_size(ma, na, nb, mc), work, lwork, 33, arena, info)) return

    w = triplet_t(a(:ma, :na), b(:ma, :nb), c(:mc, :na), x(:ma, :ma), y(:na, :na), factor(jobu, u, ldu, nb, ma), &
                  factor(jobv, v, ldv, mc, na))
    if (.not. (all_finite(w) .and. is_finite(w%p) .and. is_finite(w%q) .and. is_finite(w%u) .and. is_finite(w%v))) then
        info = not_finite
    else if (has_singular_core(w, unpacked(blocks))) then
        info = singular
    end if
    if (info /= 0) return

    n = min(ma, na)
    call normalize(w)
    call diagonal_form(w, unpacked(blocks), options_t(), sigma(:n), alpha(:n), beta(:n), gamma(:n), report, arena)
    call convert_factors(upper(form), w%p, w%q, factor(jobs, s, lds, ma, ma), factor(jobs, t, ldt, na, na), &
                         report%info, arena)
    ranks = six_ranks(unpacked(blocks))
    info = report%info
end subroutine xpostrsvd
