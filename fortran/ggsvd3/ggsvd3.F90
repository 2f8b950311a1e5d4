#include "rwork.h"

!> LAPACK's xGGSVD3, with its arguments and its results:
!>
!>     U^H A Q = D1 [0 R],    V^H B Q = D2 [0 R].
!>
!> Any positive LWORK will do, since the scratch arrays are allocated. The size that a query returns lets the
!> routine finish by LAPACK's own method if that fails. docs/ggsvd3.md has the positive values of INFO.
subroutine xggsvd3(jobu, jobv, jobq, m, n, p, k, l, a, lda, b, ldb, alpha, beta, u, ldu, v, ldv, q, ldq, work, lwork, &
                   RWORK_IWORK, info)
    use, intrinsic :: iso_fortran_env, only: int64
    use xdropin_arguments, only: first_illegal, pair_from, report
    use xdropin_driver, only: decompose
    use xdropin_pair, only: pair_t
    use xrsvd_base, only: wp
    implicit none (type, external)
    character, intent(in) :: jobu, jobv, jobq
    integer, intent(in) :: m, n, p, lda, ldb, ldu, ldv, ldq, lwork
    integer, intent(inout) :: k, l
    type(SCALAR), target, intent(inout) :: a(lda, *), b(ldb, *), u(ldu, *), v(ldv, *), q(ldq, *), work(*)
    real(wp), target, intent(inout) :: alpha(*), beta(*)
#if IS_COMPLEX
    real(wp), target, intent(inout) :: rwork(*)
#endif
    integer, target, intent(inout) :: iwork(*)
    integer, intent(out) :: info
    ! LAPACK reports LWORK under this number, although it is argument 22.
    integer, parameter :: lwork_position = 24
    type(pair_t) :: pair
    integer(int64) :: advised

    info = -first_illegal(jobu, jobv, jobq, m, n, p, lda, ldb, ldu, ldv, ldq)
    if (info == 0 .and. lwork < 1 .and. lwork /= -1) info = -lwork_position
    if (info /= 0) then
        call report("xggsvd3", -info)
        return
    end if

    if (lwork /= -1) then
        pair = pair_from(jobu, jobv, jobq, m, n, p, a, lda, b, ldb, alpha, beta, u, ldu, v, ldv, q, ldq, iwork)
#if IS_COMPLEX
        pair%rwork => rwork(:2*n)
#endif
        call decompose(pair, work(:lwork), k, l, info)
    end if

    ! Single precision must not round the size down.
    advised = n + max(3*int(n, int64) + 1, int(max(m, p), int64))
    work(1) = real(advised, wp)
    if (int(work(1), int64) < advised) work(1) = nearest(real(advised, wp), 1.0_wp)
end subroutine xggsvd3
