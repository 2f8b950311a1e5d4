#include "rwork.h"

!> Explicit interfaces to xGGQSVD, and to the LAPACK routines that only this library calls.
module xdropin_lapack
    use xrsvd_base, only: wp
    implicit none (type, external)
    private
    public :: xgeqlf, xgerqf, xungql, xunmrq, xlarfb, xlapmt, xggsvp3, xtgsja, xggqsvd, XERBLA

    interface
        subroutine xgeqlf(m, n, a, lda, tau, work, lwork, info)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: m, n, lda, lwork
            type(SCALAR), intent(inout) :: a(*), tau(*), work(*)
            integer, intent(out) :: info
        end subroutine xgeqlf

        subroutine xgerqf(m, n, a, lda, tau, work, lwork, info)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: m, n, lda, lwork
            type(SCALAR), intent(inout) :: a(*), tau(*), work(*)
            integer, intent(out) :: info
        end subroutine xgerqf

        subroutine xungql(m, n, k, a, lda, tau, work, lwork, info)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: m, n, k, lda, lwork
            type(SCALAR), intent(in) :: tau(*)
            type(SCALAR), intent(inout) :: a(*), work(*)
            integer, intent(out) :: info
        end subroutine xungql

        subroutine xunmrq(side, trans, m, n, k, a, lda, tau, c, ldc, work, lwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: side, trans
            integer, intent(in) :: m, n, k, lda, ldc, lwork
            type(SCALAR), intent(in) :: tau(*)
            type(SCALAR), intent(inout) :: a(*), c(*), work(*)
            integer, intent(out) :: info
        end subroutine xunmrq

        subroutine xlarfb(side, trans, direct, storev, m, n, k, v, ldv, t, ldt, c, ldc, work, ldwork)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: side, trans, direct, storev
            integer, intent(in) :: m, n, k, ldv, ldt, ldc, ldwork
            type(SCALAR), intent(in) :: v(*), t(*)
            type(SCALAR), intent(inout) :: c(*), work(*)
        end subroutine xlarfb

        subroutine xlapmt(forward, m, n, x, ldx, k)
            import :: wp
            implicit none (type, external)
            logical, intent(in) :: forward
            integer, intent(in) :: m, n, ldx
            type(SCALAR), intent(inout) :: x(*)
            integer, intent(inout) :: k(*)
        end subroutine xlapmt

        subroutine xggsvp3(jobu, jobv, jobq, m, p, n, a, lda, b, ldb, tola, tolb, k, l, u, ldu, v, ldv, q, ldq, &
                           IWORK_RWORK, tau, work, lwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: jobu, jobv, jobq
            integer, intent(in) :: m, p, n, lda, ldb, ldu, ldv, ldq, lwork
            real(wp), intent(in) :: tola, tolb
            type(SCALAR), intent(inout) :: a(*), b(*), u(*), v(*), q(*), tau(*), work(*)
            integer, intent(inout) :: iwork(*)
#if IS_COMPLEX
            real(wp), intent(inout) :: rwork(*)
#endif
            integer, intent(out) :: k, l, info
        end subroutine xggsvp3

        subroutine xtgsja(jobu, jobv, jobq, m, p, n, k, l, a, lda, b, ldb, tola, tolb, alpha, beta, &
                          u, ldu, v, ldv, q, ldq, work, ncycle, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: jobu, jobv, jobq
            integer, intent(in) :: m, p, n, k, l, lda, ldb, ldu, ldv, ldq
            real(wp), intent(in) :: tola, tolb
            type(SCALAR), intent(inout) :: a(*), b(*), u(*), v(*), q(*), work(*)
            real(wp), intent(inout) :: alpha(*), beta(*)
            integer, intent(out) :: ncycle, info
        end subroutine xtgsja

        subroutine xggqsvd(jobu, jobv, jobx, prep, method, m, n, p, a, lda, b, ldb, tola, tolb, tau, maxit, k, l, &
                           sigma, alpha, beta, u, ldu, v, ldv, x, ldx, ncycle, etamax, resid, work, lwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: jobu, jobv, jobx, prep, method
            integer, intent(in) :: m, n, p, lda, ldb, maxit, ldu, ldv, ldx, lwork
            real(wp), intent(in) :: tola, tolb, tau
            type(SCALAR), intent(inout) :: a(*), b(*), u(*), v(*), x(*), work(*)
            real(wp), intent(out) :: sigma(*), alpha(*), beta(*), etamax, resid
            integer, intent(out) :: k, l, ncycle, info
        end subroutine xggqsvd

        !> In upper case, since a lower-case name that starts with x stands for one of each precision.
        subroutine XERBLA(name, position)
            implicit none (type, external)
            character(len=*), intent(in) :: name
            integer, intent(in) :: position
        end subroutine XERBLA
    end interface

end module xdropin_lapack
