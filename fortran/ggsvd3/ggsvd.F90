#include "rwork.h"

!> LAPACK's deprecated xGGSVD. It is xGGSVD3 without LWORK: WORK has max(3 N, M, P) + N entries.
subroutine xggsvd(jobu, jobv, jobq, m, n, p, k, l, a, lda, b, ldb, alpha, beta, u, ldu, v, ldv, q, ldq, work, &
                  RWORK_IWORK, info)
    use xdropin_arguments, only: first_illegal, pair_from, report
    use xdropin_driver, only: decompose
    use xdropin_pair, only: pair_t
    use xrsvd_base, only: wp
    implicit none (type, external)
    character, intent(in) :: jobu, jobv, jobq
    integer, intent(in) :: m, n, p, lda, ldb, ldu, ldv, ldq
    integer, intent(inout) :: k, l
    type(SCALAR), target, intent(inout) :: a(lda, *), b(ldb, *), u(ldu, *), v(ldv, *), q(ldq, *), work(*)
    real(wp), target, intent(inout) :: alpha(*), beta(*)
#if IS_COMPLEX
    real(wp), target, intent(inout) :: rwork(*)
#endif
    integer, target, intent(inout) :: iwork(*)
    integer, intent(out) :: info
    type(pair_t) :: pair

    info = -first_illegal(jobu, jobv, jobq, m, n, p, lda, ldb, ldu, ldv, ldq)
    if (info /= 0) then
        call report("xggsvd", -info)
        return
    end if

    pair = pair_from(jobu, jobv, jobq, m, n, p, a, lda, b, ldb, alpha, beta, u, ldu, v, ldv, q, ldq, iwork)
#if IS_COMPLEX
    pair%rwork => rwork(:2*n)
#endif
    call decompose(pair, work(:max(3*n, m, p) + n), k, l, info)
end subroutine xggsvd
