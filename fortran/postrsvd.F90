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
!> | WORK(LWORK), LWORK | As in xKOGRSVD. |
!> | INFO | 0: success. -i: argument i is illegal. A query does not check BLOCKS. |
!> | | 1 to 5: as in xGGRSVDF. |
!> | | 6: the core has a zero on a diagonal. |
subroutine xpostrsvd(form, jobu, jobv, ma, na, nb, mc, blocks, a, lda, b, ldb, c, ldc, ranks, sigma, alpha, beta, &
                     gamma, x, ldx, y, ldy, u, ldu, v, ldv, s, lds, t, ldt, work, lwork, info)
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t
    use xrsvd_arguments, only: factor, holds, is, open_workspace, require, require_triplet, simple_info, upper
    use xrsvd_base, only: wp
    use xrsvd_blocks, only: blocks_t, fits_full_form, locate_core, rank_list, unpacked
    use xrsvd_diagonal_form, only: arrange_diagonal_form, full_factors, has_singular_core
    use xrsvd_entries, only: is_finite
    use xrsvd_factor_forms, only: convert_factors, convert_size
    use xrsvd_info, only: not_finite, singular
    use xrsvd_normalize, only: all_finite, normalize
    use xrsvd_polish, only: reference_t
    use xrsvd_progress, only: run_t
    use xrsvd_split, only: split_size
    use xrsvd_triplet, only: options_t, report_t, shape_t, triplet_t
    use xrsvd_values, only: list_values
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
    type(run_t), target :: run
    type(arena_t) :: arena
    type(triplet_t) :: w, narrow
    type(blocks_t) :: sizes
    real(real64) :: needed
    type(report_t) :: report
    character :: jobs
    integer :: n

    info = 0
    jobs = merge("T", "N", is(form, "T"))
    call require(info, 1, [is(form, "DTI"), is(jobu, "USN"), is(jobv, "VSN")])
    call require(info, 4, [ma, na, nb, mc] >= 0)
    if (lwork /= -1) call require(info, 8, [fits_full_form(shape_t(ma, na, nb, mc), blocks)])
    call require_triplet(info, 10, ma, mc, lda, ldb, ldc)
    call require(info, 21, [holds(ldx, ma), holds(ldy, na), holds(ldu, nb, jobu), holds(ldv, mc, jobv), &
                            holds(lds, ma, jobs), holds(ldt, na, jobs)], 2)
    if (info /= 0) return
    needed = max(split_size(shape_t(ma, na, nb, mc)), convert_size(max(ma, na)))
    if (.not. open_workspace(needed, needed, work, lwork, 33, run, arena, info)) return

    w = triplet_t(a(:ma, :na), b(:ma, :nb), c(:mc, :na), x(:ma, :ma), y(:na, :na), factor(jobu, u, ldu, nb, ma), &
                  factor(jobv, v, ldv, mc, na))
    sizes = unpacked(blocks)
    call locate_core(w, sizes)
    if (.not. (all_finite(w) .and. is_finite(w%p) .and. is_finite(w%q) .and. is_finite(w%u) .and. is_finite(w%v))) then
        info = not_finite
    else if (has_singular_core(w)) then
        info = singular
    end if
    if (info /= 0) return

    n = min(ma, na)
    call normalize(w)
    ! An economy U goes with the last columns of B.
    narrow = w
    narrow%b => w%b(:, nb - size(w%u, 2) + 1:)
    call locate_core(narrow, sizes)
    call full_factors(narrow, sizes, options_t(), reference_t(), report, arena)
    call list_values("P", narrow, sizes, sigma(:n), alpha(:n), beta(:n), gamma(:n))
    call arrange_diagonal_form(w, sizes, sigma(:n), alpha(:n), beta(:n), gamma(:n), report%info)
    call convert_factors(upper(form), w%p, w%q, factor(jobs, s, lds, ma, ma), factor(jobs, t, ldt, na, na), &
                         report%info, arena)
    ranks = rank_list(sizes)
    info = simple_info(report%info, run)
end subroutine xpostrsvd
