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
    use xrsvd_arguments, only: factor, holds, is, lean, read_options, require, require_controls, require_triplet, &
                               simple_info
    use xrsvd_base, only: wp
    use xrsvd_batch, only: batch_t, close_batch, next_member, open_batch, turn_t
    use xrsvd_blocks, only: blocks_t
    use xrsvd_info, only: not_finite
    use xrsvd_normalize, only: all_finite
    use xrsvd_solve_triplet, only: solve_values, values_size
    use xrsvd_triplet, only: options_t, shape_t, triplet_t
    implicit none (type, external)
    !py shape :: a(ma, na, nbatch), b(ma, nb, nbatch), c(mc, na, nbatch), sigma(min(ma, na), nbatch)
    !py destroyed :: a, b, c
    character, intent(in) :: jobr, prep, method
    integer, intent(in) :: ma, na, nb, mc, nbatch, lda, ldb, ldc, maxit, lds, lwork
    type(SCALAR), target, intent(inout) :: a(lda, na, *), b(ldb, nb, *), c(ldc, na, *), work(*)
    real(wp), intent(in) :: tola, tolb, tolc, tau
    real(wp), intent(out) :: sigma(lds, *)
    integer, intent(out) :: ifail, info
    type(batch_t), target :: batch
    type(options_t) :: options
    real(real64) :: best, least
    integer :: i

    info = 0
    ifail = 0
    call require(info, 1, [is(jobr, "SF"), is(prep, "QSBL"), is(method, "AWTP")])
    call require(info, 4, [ma, na, nb, mc, nbatch] >= 0)
    call require_triplet(info, 10, ma, mc, lda, ldb, ldc)
    call require_controls(info, 15, [tola, tolb, tolc], tau)
    call require(info, 21, [holds(lds, min(ma, na))])
    if (info /= 0) return
    options = read_options(jobr, prep, method, [tola, tolb, tolc], tau, maxit)
    best = values_size(shape_t(ma, na, nb, mc), options)
    least = values_size(shape_t(ma, na, nb, mc), lean(options))
    if (.not. open_batch(nbatch, max(ma, na, nb, mc), best, least, work, lwork, 24, batch, info)) return
    options%lean = batch%share < best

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
    info = simple_info(info, batch%run)

contains

    type(triplet_t) function member(j)
        integer, intent(in) :: j

        member = triplet_t(a(:ma, :, j), b(:ma, :, j), c(:mc, :, j), factor("N", work, 1, ma, ma), &
                           factor("N", work, 1, na, na), factor("N", work, 1, nb, nb), factor("N", work, 1, mc, mc))
    end function member

    subroutine solve_members()
        type(turn_t), target :: turn
        type(blocks_t) :: blocks

        do while (next_member(batch, turn))
            call solve_values(member(turn%member), options, blocks, sigma(:min(ma, na), turn%member), turn%report, &
                              turn%arena)
        end do
    end subroutine solve_members

end subroutine xggrsvdv
