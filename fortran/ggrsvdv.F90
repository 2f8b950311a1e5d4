!> Computes the restricted singular values of a batch of triplets of one shape.
!>
!> It is faster than xGGRSVD without factors, since it need not finish the Schur form. A build with OpenMP
!> spreads triplets of order up to 64 over threads; larger ones leave the threads to the BLAS.
!>
!> | argument | meaning |
!> | --- | --- |
!> | JOBR, PREP, METHOD | As in xGGRSVD. |
!> | MA, NA, NB, MC | Each A is MA by NA, each B is MA by NB and each C is MC by NA. All are at least 0. |
!> | NBATCH | The number of triplets, at least 0. |
!> | A(LDA,NA,NBATCH), B(LDB,NB,NBATCH), C(LDC,NA,NBATCH) | The triplets. Destroyed on exit. |
!> | LDA, LDB, LDC | At least the number of rows, and 1. |
!> | TOLA, TOLB, TOLC, TAU, MAXIT | As in xGGRSVD. |
!> | SIGMA(LDS,NBATCH) | Each column holds the min(MA,NA) values of a triplet, descending. |
!> | LDS | At least min(MA,NA) and 1. |
!> | IFAIL | If INFO is 1 or 2, the first triplet that failed. Otherwise 0. |
!> | WORK(LWORK) | As in xGGRSVD. |
!> | LWORK | As in xGGRSVD. |
!> | | With OpenMP a query asks for one share a thread, but one share is enough. |
!> | INFO | 0: success. -i: argument i is illegal. |
!> | | 1: no convergence for some triplet. All values are set, but its are estimates. |
!> | | 2 to 4: as in xGGRSVD. |
subroutine xggrsvdv(jobr, prep, method, ma, na, nb, mc, nbatch, a, lda, b, ldb, c, ldc, tola, tolb, tolc, tau, maxit, &
                    sigma, lds, ifail, work, lwork, info)
    use, intrinsic :: iso_fortran_env, only: real64
!$  use omp_lib, only: omp_get_max_threads
    use xrsvd_arguments, only: factor, holds, is, open_workspace, read_options, require, require_controls, &
                               require_triplet
    use xrsvd_base, only: arena_t, wp
    use xrsvd_info, only: no_convergence, not_finite
    use xrsvd_lapack, only: REAL_LASRT
    use xrsvd_normalize, only: all_finite
    use xrsvd_schur_form, only: schur_form
    use xrsvd_triplet, only: blocks_t, options_t, report_t, triplet_t
    use xrsvd_values, only: list_values
    use xrsvd_workspace, only: schur_size
    implicit none (type, external)
    !py shape :: a(ma, na, nbatch), b(ma, nb, nbatch), c(mc, na, nbatch), sigma(min(ma, na), nbatch)
    !py destroyed :: a, b, c
    character, intent(in) :: jobr, prep, method
    integer, intent(in) :: ma, na, nb, mc, nbatch, lda, ldb, ldc, maxit, lds, lwork
    type(SCALAR), target, intent(inout) :: a(lda, na, *), b(ldb, nb, *), c(ldc, na, *), work(*)
    real(wp), intent(in) :: tola, tolb, tolc, tau
    real(wp), intent(out) :: sigma(lds, *)
    integer, intent(out) :: ifail, info
    type(arena_t) :: arena
    type(options_t) :: options
    real(real64) :: share
    integer :: i, threads, first_failure

    info = 0
    ifail = 0
    call require(info, 1, [is(jobr, "SF"), is(prep, "QSL"), is(method, "AWTP")])
    call require(info, 4, [ma, na, nb, mc, nbatch] >= 0)
    call require_triplet(info, 10, ma, mc, lda, ldb, ldc)
    call require_controls(info, 15, [tola, tolb, tolc], tau)
    call require(info, 21, [holds(lds, min(ma, na))])

    ! Each share is a whole number of cache lines, so that no result depends on the thread.
    share = 16*aint(schur_size(ma, na, nb, mc)/16 + 1)
    threads = 1
!$  if (max(ma, na, nb, mc) <= 64) threads = max(1, min(nbatch, int(omp_get_max_threads())))
    if (lwork /= -1) threads = max(1, min(threads, int(lwork/max(share, 1.0_real64))))
    if (.not. open_workspace(threads*share, work, lwork, 24, arena, info)) return

    do i = 1, nbatch
        if (all_finite(member(i))) cycle
        ifail = i
        info = not_finite
        return
    end do

    options = read_options(jobr, prep, method, [tola, tolb, tolc], tau, maxit)
    options%values_only = .true.
    first_failure = huge(first_failure)
    !$omp parallel do num_threads(threads) reduction(min: first_failure)
    do i = 1, threads
        first_failure = min(first_failure, solve_share(i))
    end do
    if (first_failure <= nbatch) then
        ifail = first_failure
        info = no_convergence
    end if

contains

    type(triplet_t) function member(j)
        integer, intent(in) :: j

        member = triplet_t(a(:ma, :, j), b(:ma, :, j), c(:mc, :, j), factor("N", work, 1, ma, ma), &
                           factor("N", work, 1, na, na), factor("N", work, 1, nb, nb), factor("N", work, 1, mc, mc))
    end function member

    !> Solves the triplets that fall to one thread, and returns the first that did not converge.
    integer function solve_share(thread) result(failure)
        integer, intent(in) :: thread
        type(arena_t) :: own
        type(triplet_t) :: t
        type(blocks_t) :: blocks
        type(report_t) :: report
        integer :: j, length, ignored

        own%free => arena%free((thread - 1)*int(share) + 1:thread*int(share))
        length = nbatch/threads
        failure = huge(failure)
        do j = (thread - 1)*length + 1, merge(nbatch, thread*length, thread == threads)
            t = member(j)
            call schur_form(t, options, blocks, report, own)
            call list_values("N", t, blocks, sigma(:min(ma, na), j))
            call REAL_LASRT("D", min(ma, na), sigma(:min(ma, na), j), ignored)
            if (report%info /= 0) failure = min(failure, j)
        end do
    end function solve_share

end subroutine xggrsvdv
