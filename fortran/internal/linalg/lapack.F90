!> Explicit interfaces to the BLAS and LAPACK routines in use.
module xrsvd_lapack
    use, intrinsic :: iso_fortran_env, only: int64
    use xrsvd_base, only: wp
    implicit none (type, external)
    private
    public :: xgemm, xherk, xtrsm, xtrsv, xtrmm, xlartg, REAL_LASV2, REAL_LASRT, xlassq, xlarfg, xgeqr2, xgeqrt, &
              xlarft, xunm2r, xgetrf, xgetrs, xgeqp3, xgesvd, xheev, xhetrd, xstedc, xpotrf, xgebrd, REAL_BDSQR, &
              xgesvj, ilaver

    interface
        subroutine xgemm(transa, transb, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: transa, transb
            integer, intent(in) :: m, n, k, lda, ldb, ldc
            type(SCALAR), intent(in) :: alpha, beta, a(*), b(*)
            type(SCALAR), intent(inout) :: c(*)
        end subroutine xgemm

        subroutine xherk(uplo, trans, n, k, alpha, a, lda, beta, c, ldc)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: uplo, trans
            integer, intent(in) :: n, k, lda, ldc
            real(wp), intent(in) :: alpha, beta
            type(SCALAR), intent(in) :: a(*)
            type(SCALAR), intent(inout) :: c(*)
        end subroutine xherk

        subroutine xtrsm(side, uplo, trans, diag, m, n, alpha, a, lda, b, ldb)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: side, uplo, trans, diag
            integer, intent(in) :: m, n, lda, ldb
            type(SCALAR), intent(in) :: alpha, a(*)
            type(SCALAR), intent(inout) :: b(*)
        end subroutine xtrsm

        subroutine xtrsv(uplo, trans, diag, n, a, lda, x, incx)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: uplo, trans, diag
            integer, intent(in) :: n, lda, incx
            type(SCALAR), intent(in) :: a(*)
            type(SCALAR), intent(inout) :: x(*)
        end subroutine xtrsv

        subroutine xtrmm(side, uplo, trans, diag, m, n, alpha, a, lda, b, ldb)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: side, uplo, trans, diag
            integer, intent(in) :: m, n, lda, ldb
            type(SCALAR), intent(in) :: alpha, a(*)
            type(SCALAR), intent(inout) :: b(*)
        end subroutine xtrmm

        subroutine xlartg(f, g, c, s, r)
            import :: wp
            implicit none (type, external)
            type(SCALAR), intent(in) :: f, g
            real(wp), intent(out) :: c
            type(SCALAR), intent(out) :: s, r
        end subroutine xlartg

        subroutine REAL_LASV2(f, g, h, ssmin, ssmax, snr, csr, snl, csl)
            import :: wp
            implicit none (type, external)
            real(wp), intent(in) :: f, g, h
            real(wp), intent(out) :: ssmin, ssmax, snr, csr, snl, csl
        end subroutine REAL_LASV2

        subroutine REAL_LASRT(id, n, d, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: id
            integer, intent(in) :: n
            real(wp), intent(inout) :: d(*)
            integer, intent(out) :: info
        end subroutine REAL_LASRT

        subroutine xlassq(n, x, incx, scale, sumsq)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: n, incx
            type(SCALAR), intent(in) :: x(*)
            real(wp), intent(inout) :: scale, sumsq
        end subroutine xlassq

        subroutine xlarfg(n, alpha, x, incx, tau)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: n, incx
            type(SCALAR), intent(inout) :: alpha, x(*)
            type(SCALAR), intent(out) :: tau
        end subroutine xlarfg

        subroutine xgeqr2(m, n, a, lda, tau, work, info)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: m, n, lda
            type(SCALAR), intent(inout) :: a(*), tau(*), work(*)
            integer, intent(out) :: info
        end subroutine xgeqr2

        subroutine xgeqrt(m, n, nb, a, lda, t, ldt, work, info)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: m, n, nb, lda, ldt
            type(SCALAR), intent(inout) :: a(*), t(*), work(*)
            integer, intent(out) :: info
        end subroutine xgeqrt

        subroutine xlarft(direct, storev, n, k, v, ldv, tau, t, ldt)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: direct, storev
            integer, intent(in) :: n, k, ldv, ldt
            type(SCALAR), intent(in) :: v(*), tau(*)
            type(SCALAR), intent(inout) :: t(*)
        end subroutine xlarft

        subroutine xunm2r(side, trans, m, n, k, a, lda, tau, c, ldc, work, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: side, trans
            integer, intent(in) :: m, n, k, lda, ldc
            type(SCALAR), intent(in) :: tau(*)
            type(SCALAR), intent(inout) :: a(*), c(*), work(*)
            integer, intent(out) :: info
        end subroutine xunm2r

        subroutine xhetrd(uplo, n, a, lda, d, e, tau, work, lwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: uplo
            integer, intent(in) :: n, lda, lwork
            type(SCALAR), intent(inout) :: a(*), tau(*), work(*)
            real(wp), intent(inout) :: d(*), e(*)
            integer, intent(out) :: info
        end subroutine xhetrd

        subroutine xpotrf(uplo, n, a, lda, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: uplo
            integer, intent(in) :: n, lda
            type(SCALAR), intent(inout) :: a(*)
            integer, intent(out) :: info
        end subroutine xpotrf

        subroutine xgetrf(m, n, a, lda, ipiv, info)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: m, n, lda
            type(SCALAR), intent(inout) :: a(*)
            integer, intent(inout) :: ipiv(*)
            integer, intent(out) :: info
        end subroutine xgetrf

        subroutine xgetrs(trans, n, nrhs, a, lda, ipiv, b, ldb, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: trans
            integer, intent(in) :: n, nrhs, lda, ldb, ipiv(*)
            type(SCALAR), intent(in) :: a(*)
            type(SCALAR), intent(inout) :: b(*)
            integer, intent(out) :: info
        end subroutine xgetrs

        subroutine xgebrd(m, n, a, lda, d, e, tauq, taup, work, lwork, info)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: m, n, lda, lwork
            type(SCALAR), intent(inout) :: a(*), tauq(*), taup(*), work(*)
            real(wp), intent(inout) :: d(*), e(*)
            integer, intent(out) :: info
        end subroutine xgebrd

        subroutine REAL_BDSQR(uplo, n, ncvt, nru, ncc, d, e, vt, ldvt, u, ldu, c, ldc, work, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: uplo
            integer, intent(in) :: n, ncvt, nru, ncc, ldvt, ldu, ldc
            real(wp), intent(inout) :: d(*), e(*), vt(*), u(*), c(*), work(*)
            integer, intent(out) :: info
        end subroutine REAL_BDSQR

        !> Declared with the widest integers, so that the caller can see how many bytes LAPACK writes.
        subroutine ilaver(major, minor, patch)
            import :: int64
            implicit none (type, external)
            integer(int64), intent(inout) :: major, minor, patch
        end subroutine ilaver

#if IS_COMPLEX
        subroutine xgesvj(joba, jobu, jobv, m, n, a, lda, sva, mv, v, ldv, work, lwork, rwork, lrwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: joba, jobu, jobv
            integer, intent(in) :: m, n, lda, mv, ldv, lwork, lrwork
            type(SCALAR), intent(inout) :: a(*), v(*), work(*)
            real(wp), intent(inout) :: sva(*), rwork(*)
            integer, intent(out) :: info
        end subroutine xgesvj

        subroutine xgeqp3(m, n, a, lda, jpvt, tau, work, lwork, rwork, info)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: m, n, lda, lwork
            type(SCALAR), intent(inout) :: a(*), tau(*), work(*)
            integer, intent(inout) :: jpvt(*)
            real(wp), intent(inout) :: rwork(*)
            integer, intent(out) :: info
        end subroutine xgeqp3

        subroutine xgesvd(jobu, jobvt, m, n, a, lda, s, u, ldu, vt, ldvt, work, lwork, rwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: jobu, jobvt
            integer, intent(in) :: m, n, lda, ldu, ldvt, lwork
            type(SCALAR), intent(inout) :: a(*), u(*), vt(*), work(*)
            real(wp), intent(inout) :: s(*), rwork(*)
            integer, intent(out) :: info
        end subroutine xgesvd

        subroutine xheev(jobz, uplo, n, a, lda, w, work, lwork, rwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: jobz, uplo
            integer, intent(in) :: n, lda, lwork
            type(SCALAR), intent(inout) :: a(*), work(*)
            real(wp), intent(inout) :: w(*), rwork(*)
            integer, intent(out) :: info
        end subroutine xheev

        subroutine xstedc(compz, n, d, e, z, ldz, work, lwork, rwork, lrwork, iwork, liwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: compz
            integer, intent(in) :: n, ldz, lwork, lrwork, liwork
            type(SCALAR), intent(inout) :: z(*), work(*)
            real(wp), intent(inout) :: d(*), e(*), rwork(*)
            integer, intent(inout) :: iwork(*)
            integer, intent(out) :: info
        end subroutine xstedc
#else
        subroutine xgesvj(joba, jobu, jobv, m, n, a, lda, sva, mv, v, ldv, work, lwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: joba, jobu, jobv
            integer, intent(in) :: m, n, lda, mv, ldv, lwork
            real(wp), intent(inout) :: a(*), v(*), sva(*), work(*)
            integer, intent(out) :: info
        end subroutine xgesvj

        subroutine xgeqp3(m, n, a, lda, jpvt, tau, work, lwork, info)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: m, n, lda, lwork
            type(SCALAR), intent(inout) :: a(*), tau(*), work(*)
            integer, intent(inout) :: jpvt(*)
            integer, intent(out) :: info
        end subroutine xgeqp3

        subroutine xgesvd(jobu, jobvt, m, n, a, lda, s, u, ldu, vt, ldvt, work, lwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: jobu, jobvt
            integer, intent(in) :: m, n, lda, ldu, ldvt, lwork
            type(SCALAR), intent(inout) :: a(*), u(*), vt(*), work(*)
            real(wp), intent(inout) :: s(*)
            integer, intent(out) :: info
        end subroutine xgesvd

        subroutine xheev(jobz, uplo, n, a, lda, w, work, lwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: jobz, uplo
            integer, intent(in) :: n, lda, lwork
            type(SCALAR), intent(inout) :: a(*), work(*)
            real(wp), intent(inout) :: w(*)
            integer, intent(out) :: info
        end subroutine xheev

        subroutine xstedc(compz, n, d, e, z, ldz, work, lwork, iwork, liwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: compz
            integer, intent(in) :: n, ldz, lwork, liwork
            real(wp), intent(inout) :: d(*), e(*), z(*), work(*)
            integer, intent(inout) :: iwork(*)
            integer, intent(out) :: info
        end subroutine xstedc
#endif
    end interface

end module xrsvd_lapack
