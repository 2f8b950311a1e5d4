!> The expert driver for products: the SVD of xGGPSVD for each product in a batch, with error estimates and a monitor.
!>
!> | argument | meaning |
!> | --- | --- |
!> | JOBU, JOBV | As in xGGPSVD. |
!> | SENSE | As in xGGRSVDX. |
!> | METHOD | As in xGGRSVD. |
!> | M, N, K | Each A is M by K and each B is K by N. All are at least 0. |
!> | NBATCH | The number of products, at least 0. |
!> | A(LDA,K,NBATCH), B(LDB,N,NBATCH) | The factors of the products. Destroyed on exit. |
!> | LDA, LDB | At least the number of rows, and 1. |
!> | TAU, MAXIT | As in xGGRSVD. |
!> | S(LDS,NBATCH) | Each column holds the min(M,N) singular values of a product, descending. |
!> | SIGERR(LDS,*) | For each value an estimate, meant to lie above, of its relative error. It is 0 for the zeros |
!> | | after the first K values. Not referenced if SENSE = 'N'. |
!> | LDS | At least min(M,N) and 1. |
!> | U(LDU,*), V(LDV,*) | The singular vectors, with M and N rows, and as many columns as their jobs say. |
!> | | Those of one product follow those of the one before. |
!> | LDU, LDV | At least 1, and the number of rows if the factor is computed. |
!> | NCYCLE(NBATCH), ETAMAX(NBATCH) | As in xGGRSVD. |
!> | MONITOR, CONTEXT, IFAIL | As in xGGRSVDX. |
!> | WORK(LWORK), LWORK | As in xGGRSVDX. |
!> | INFO | As in xGGRSVDX. |
subroutine xggpsvdx(jobu, jobv, sense, method, m, n, k, nbatch, a, lda, b, ldb, tau, maxit, s, sigerr, lds, u, ldu, &
                    v, ldv, ncycle, etamax, monitor, context, ifail, work, lwork, info)
    use, intrinsic :: iso_c_binding, only: c_funptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arguments, only: expert_options, factor, holds, is, require, require_controls
    use xrsvd_base, only: wp
    use xrsvd_batch, only: batch_t, close_batch, next_member, open_batch, turn_t
    use xrsvd_info, only: not_finite
    use xrsvd_normalize, only: all_finite
    use xrsvd_solve_product, only: product_size, solve_product
    use xrsvd_triplet, only: options_t, triplet_t
    implicit none (type, external)
    !py shape :: a(m, k, nbatch), b(k, n, nbatch), u(factor(jobu, m, n), nbatch), v(factor(jobv, n, m), nbatch)
    !py shape(min(m, n), nbatch) :: s, sigerr
    !py shape(nbatch) :: ncycle, etamax
    !py default :: sense = 'E'
    !py destroyed :: a, b
    character, intent(in) :: jobu, jobv, sense, method
    integer, intent(in) :: m, n, k, nbatch, lda, ldb, maxit, lds, ldu, ldv, lwork
    type(SCALAR), target, intent(inout) :: a(lda, k, *), b(ldb, n, *), work(*)
    real(wp), intent(in) :: tau
    real(wp), intent(out) :: s(lds, *), sigerr(lds, *), etamax(*)
    type(SCALAR), target, intent(out) :: u(ldu, *), v(ldv, *)
    integer, intent(out) :: ncycle(*), ifail, info
    type(c_funptr), value :: monitor
    type(c_ptr), value :: context
    type(batch_t), target :: batch
    type(options_t) :: options
    real(real64) :: needed
    integer :: i

    info = 0
    ifail = 0
    call require(info, 1, [is(jobu, "USN"), is(jobv, "VSN"), is(sense, "EN"), is(method, "AWTP")])
    call require(info, 5, [m, n, k, nbatch] >= 0)
    call require(info, 10, [holds(lda, m), holds(ldb, k)], 2)
    call require_controls(info, 13, [real(wp) ::], tau)
    call require(info, 17, [holds(lds, min(m, n)), holds(ldu, m, jobu), holds(ldv, n, jobv)], 2)
    if (info /= 0) return
    options = expert_options(sense, "B", "Q", method, [real(wp) :: 0, 0, 0], tau, maxit)
    needed = product_size(m, n, k, options)
    if (.not. open_batch(nbatch, max(m, n, k), needed, needed, work, lwork, 28, batch, info, monitor, context)) return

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

    type(triplet_t) function member(j)
        integer, intent(in) :: j

        member = triplet_t(a(:0, :0, j), b(:k, :, j), a(:m, :, j), a(:0, :, j), a(:0, :, j), &
                           factor(jobv, v, ldv, n, m, j), factor(jobu, u, ldu, m, n, j))
    end function member

    subroutine solve_members()
        type(turn_t), target :: turn
        integer :: j

        do while (next_member(batch, turn))
            j = turn%member
            call solve_product(member(j), options, s(:min(m, n), j), turn%report, turn%arena, &
                               sigerr(:merge(min(m, n), 0, options%sense), j))
            ncycle(j) = turn%report%cycles
            etamax(j) = turn%report%eta_max
        end do
    end subroutine solve_members

end subroutine xggpsvdx
