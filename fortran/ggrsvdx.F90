!> The expert driver for triplets: the values, the Schur form or the diagonal form of each triplet in a batch, with
!> balancing, error estimates and a monitor.
!>
!> It always decides all six ranks. xGGRSVD shows the Schur form, and xGGRSVDF the diagonal form. A build with OpenMP
!> spreads triplets of order up to 64 over threads; larger ones leave the threads to the BLAS.
!>
!> | argument | meaning |
!> | --- | --- |
!> | FORM | 'V': the values alone. All four jobs must be 'N'. 'S': the Schur form. |
!> | | 'D': the diagonal form, with X in P and Y in Q. JOBP must be 'P', and JOBQ 'Q'. |
!> | JOBP, JOBQ, JOBU, JOBV | As in xGGRSVD. |
!> | SENSE | 'E': estimate the errors of the values. 'N': do not. |
!> | BALANC | 'B': take every row and column as data, however small, and judge ranks after scaling. |
!> | | 'N': judge ranks on the matrices as given. |
!> | | 'A': as 'B', but a row or column that is below the tolerance in every matrix that has it is taken for |
!> | | rounding noise, and set to zero. See NOISE. |
!> | PREP | Decide ranks by 'Q': pivoted QR, or 'S': the SVD. |
!> | | 'L': as 'Q', but factor A as L D U. P and Q are then not unitary. |
!> | METHOD | As in xGGRSVD. |
!> | MA, NA, NB, MC | Each A is MA by NA, each B is MA by NB and each C is MC by NA. All are at least 0. |
!> | NBATCH | The number of triplets, at least 0. |
!> | A(LDA,NA,NBATCH), B(LDB,NB,NBATCH), C(LDC,NA,NBATCH) | The triplets. On exit in that form, or destroyed. |
!> | LDA, LDB, LDC | At least the number of rows, and 1. |
!> | TOLA, TOLB, TOLC, TAU, MAXIT | As in xGGRSVD. |
!> | BLOCKS(18,NBATCH) | For each Schur form, the sizes of A's five block rows, A's five block columns, |
!> | | B's four block columns and C's four block rows. |
!> | RANKS(6,NBATCH) | The ranks of A, B, C, [A B], [A; C] and [A B; C 0]. |
!> | SIGMA(LDS,NBATCH) | Each column holds the min(MA,NA) values of a triplet, descending. |
!> | ALPHA(LDS,*), BETA(LDS,*), GAMMA(LDS,*) | Their triplets, with `alpha^2 + beta^2 gamma^2 = 1`. |
!> | | Not referenced if FORM = 'V'. |
!> | SIGERR(LDS,*) | For each value an estimate, meant to lie above, of its relative error. It is 0 for an |
!> | | infinite or zero value, which is a rank decision. Not referenced if SENSE = 'N'. |
!> | LDS | At least min(MA,NA) and 1. |
!> | P(LDP,*), Q(LDQ,*), U(LDU,*), V(LDV,*) | The factors, with MA, NA, NB and MC rows, and as many columns |
!> | | as their jobs say. Those of one triplet follow those of the one before. |
!> | LDP, LDQ, LDU, LDV | At least 1, and the number of rows if the factor is computed. |
!> | NOISE(MA+NA+NB+MC,NBATCH) | For each row of A, column of A, column of B and row of C, in that order: |
!> | | 1 if it was nonzero and was taken for noise, and otherwise 0. |
!> | NCYCLE(NBATCH), ETAMAX(NBATCH) | As in xGGRSVD. |
!> | RESID(NBATCH) | As in xGGRSVDF. |
!> | | It is 0 unless FORM = 'D'. |
!> | MONITOR | A null pointer, or a C function `int monitor(double fraction, void *context)`. The calling thread |
!> | | calls it every few milliseconds, between steps, with the rising fraction of the work that is done, and |
!> | | last with 1. A result other than 0 cancels the routine. |
!> | CONTEXT | Passed on to MONITOR. Both are passed by value. |
!> | IFAIL | If INFO is 1, 2, 5 or 9, the first triplet that failed. Otherwise 0. |
!> | WORK(LWORK) | Workspace. After a query, WORK(1) is the size that is needed. |
!> | LWORK | The size of WORK, or -1 for a query. With OpenMP a query asks for one share a thread, but one is enough. |
!> | INFO | 0: success. -i: argument i is illegal. |
!> | | 1: no convergence for some triplet. The results of the others are set, as after 5 and 9. |
!> | | 2 to 5: as in xGGRSVD. |
!> | | 7: MONITOR cancelled the routine. No result is set, and the input may be destroyed. |
!> | | 9: an SVD of LAPACK did not converge. PREP = 'Q' needs none. |
subroutine xggrsvdx(form, jobp, jobq, jobu, jobv, sense, balanc, prep, method, ma, na, nb, mc, nbatch, &
                    a, lda, b, ldb, c, ldc, tola, tolb, tolc, tau, maxit, blocks, ranks, sigma, alpha, beta, gamma, &
                    sigerr, lds, p, ldp, q, ldq, u, ldu, v, ldv, noise, ncycle, etamax, resid, monitor, context, &
                    ifail, work, lwork, info)
    use, intrinsic :: iso_c_binding, only: c_funptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arguments, only: expert_options, factor, holds, is, require, require_controls, require_triplet
    use xrsvd_base, only: wp
    use xrsvd_batch, only: batch_t, close_batch, next_member, open_batch, turn_t
    use xrsvd_blocks, only: blocks_t, packed, rank_list
    use xrsvd_info, only: not_finite
    use xrsvd_normalize, only: all_finite
    use xrsvd_solve_diagonal, only: diagonal_size, solve_diagonal
    use xrsvd_solve_triplet, only: schur_size, solve_schur, solve_values, values_size
    use xrsvd_triplet, only: options_t, shape_t, triplet_t
    implicit none (type, external)
    !py shape :: a(ma, na, nbatch), b(ma, nb, nbatch), c(mc, na, nbatch), blocks(18, nbatch), ranks(6, nbatch)
    !py shape :: p(factor(jobp, ma), nbatch), q(factor(jobq, na), nbatch)
    !py shape :: u(factor(jobu, nb, ma), nbatch), v(factor(jobv, mc, na), nbatch), noise(ma + na + nb + mc, nbatch)
    !py shape(min(ma, na), nbatch) :: sigma, alpha, beta, gamma, sigerr
    !py shape(nbatch) :: ncycle, etamax, resid
    !py default :: sense = 'E', balanc = 'A'
    character, intent(in) :: form, jobp, jobq, jobu, jobv, sense, balanc, prep, method
    integer, intent(in) :: ma, na, nb, mc, nbatch, lda, ldb, ldc, maxit, lds, ldp, ldq, ldu, ldv, lwork
    type(SCALAR), target, intent(inout) :: a(lda, na, *), b(ldb, nb, *), c(ldc, na, *), work(*)
    real(wp), intent(in) :: tola, tolb, tolc, tau
    integer, intent(out) :: blocks(18, *), ranks(6, *), noise(ma + na + nb + mc, *), ncycle(*), ifail, info
    real(wp), intent(out) :: sigma(lds, *), alpha(lds, *), beta(lds, *), gamma(lds, *), sigerr(lds, *)
    real(wp), intent(out) :: etamax(*), resid(*)
    type(SCALAR), target, intent(out) :: p(ldp, *), q(ldq, *), u(ldu, *), v(ldv, *)
    type(c_funptr), value :: monitor
    type(c_ptr), value :: context
    type(batch_t), target :: batch
    type(options_t) :: options
    type(shape_t) :: d
    real(real64) :: needed
    integer :: i, longest

    info = 0
    ifail = 0
    call require(info, 1, [is(form, "VSD"), allows(jobp, "PN", "P"), allows(jobq, "QN", "Q"), &
                           allows(jobu, "USN", "USN"), allows(jobv, "VSN", "VSN"), is(sense, "EN"), is(balanc, "ABN"), &
                           is(prep, "QSL"), is(method, "AWTP")])
    call require(info, 10, [ma, na, nb, mc, nbatch] >= 0)
    call require_triplet(info, 16, ma, mc, lda, ldb, ldc)
    call require_controls(info, 21, [tola, tolb, tolc], tau)
    call require(info, 33, [holds(lds, min(ma, na)), holds(ldp, ma, jobp), holds(ldq, na, jobq), holds(ldu, nb, jobu), &
                            holds(ldv, mc, jobv)], 2)
    if (info /= 0) return
    d = shape_t(ma, na, nb, mc)
    options = expert_options(sense, balanc, prep, method, [tola, tolb, tolc], tau, maxit)
    if (is(form, "V")) then
        needed = values_size(d, options)
    else if (is(form, "S")) then
        needed = schur_size(d, options, is(jobp, "P"), is(jobq, "Q"))
    else
        needed = diagonal_size(d, options)
    end if
    longest = max(ma, na, nb, mc)
    if (.not. open_batch(nbatch, longest, needed, needed, work, lwork, 50, batch, info, monitor, context)) return

    do i = 1, nbatch
        if (all_finite(member(i))) cycle
        ifail = i
        info = not_finite
        return
    end do
    !$omp parallel num_threads(batch%threads)
    call solve_members()
    !$omp end parallel
    call close_batch(batch, ifail, info)

contains

    logical function allows(job, in_schur_form, in_diagonal_form)
        character, intent(in) :: job
        character(len=*), intent(in) :: in_schur_form, in_diagonal_form

        allows = is(job, "N")
        if (is(form, "S")) allows = is(job, in_schur_form)
        if (is(form, "D")) allows = is(job, in_diagonal_form)
    end function allows

    type(triplet_t) function member(j)
        integer, intent(in) :: j

        member = triplet_t(a(:ma, :, j), b(:ma, :, j), c(:mc, :, j), factor(jobp, p, ldp, ma, ma, j), &
                           factor(jobq, q, ldq, na, na, j), factor(jobu, u, ldu, nb, ma, j), &
                           factor(jobv, v, ldv, mc, na, j))
    end function member

    subroutine solve_members()
        type(turn_t), target :: turn
        type(blocks_t) :: sizes
        integer :: j, n, estimated

        n = min(ma, na)
        estimated = merge(n, 0, options%sense)
        do while (next_member(batch, turn))
            j = turn%member
            if (is(form, "V")) then
                call solve_values(member(j), options, sizes, sigma(:n, j), turn%report, turn%arena, &
                                  sigerr(:estimated, j), noise(:, j))
            else if (is(form, "S")) then
                call solve_schur(member(j), options, sizes, turn%report, turn%arena, sigma(:n, j), alpha(:n, j), &
                                 beta(:n, j), gamma(:n, j), sigerr(:estimated, j), noise(:, j))
            else
                call solve_diagonal(member(j), options, sizes, sigma(:n, j), alpha(:n, j), beta(:n, j), gamma(:n, j), &
                                    turn%report, turn%arena, sigerr(:estimated, j), noise(:, j))
            end if
            blocks(:, j) = packed(d, sizes)
            ranks(:, j) = rank_list(sizes)
            ncycle(j) = turn%report%cycles
            etamax(j) = turn%report%eta_max
            resid(j) = turn%report%residual
        end do
    end subroutine solve_members

end subroutine xggrsvdx
