!> Explicit interfaces to the PBLAS and ScaLAPACK routines in use.
module pxrsvd_scalapack
    use xrsvd_base, only: wp
    implicit none (type, external)
    private
    public :: numroc, indxl2g, indxg2p, pxgeadd, pxgemm, pxherk, pxtrsm, pxtrmm, pxgetrf, pxgeqrf, pxgeqpf, pxgebrd, &
              pxgesvd, pxheevd, pxpotrf

    interface
        pure integer function numroc(n, block, process, source, processes)
            implicit none (type, external)
            integer, intent(in) :: n, block, process, source, processes
        end function numroc

        pure integer function indxl2g(line, block, process, source, processes)
            implicit none (type, external)
            integer, intent(in) :: line, block, process, source, processes
        end function indxl2g

        pure integer function indxg2p(line, block, process, source, processes)
            implicit none (type, external)
            integer, intent(in) :: line, block, process, source, processes
        end function indxg2p

        subroutine pxgeadd(trans, m, n, alpha, a, ia, ja, desca, beta, c, ic, jc, descc)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: trans
            integer, intent(in) :: m, n, ia, ja, desca(9), ic, jc, descc(9)
            type(SCALAR), intent(in) :: alpha, beta, a(*)
            type(SCALAR), intent(inout) :: c(*)
        end subroutine pxgeadd

        subroutine pxgemm(transa, transb, m, n, k, alpha, a, ia, ja, desca, b, ib, jb, descb, beta, c, ic, jc, &
                          descc)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: transa, transb
            integer, intent(in) :: m, n, k, ia, ja, desca(9), ib, jb, descb(9), ic, jc, descc(9)
            type(SCALAR), intent(in) :: alpha, beta, a(*), b(*)
            type(SCALAR), intent(inout) :: c(*)
        end subroutine pxgemm

        subroutine pxherk(uplo, trans, n, k, alpha, a, ia, ja, desca, beta, c, ic, jc, descc)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: uplo, trans
            integer, intent(in) :: n, k, ia, ja, desca(9), ic, jc, descc(9)
            real(wp), intent(in) :: alpha, beta
            type(SCALAR), intent(in) :: a(*)
            type(SCALAR), intent(inout) :: c(*)
        end subroutine pxherk

        subroutine pxtrsm(side, uplo, trans, diag, m, n, alpha, a, ia, ja, desca, b, ib, jb, descb)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: side, uplo, trans, diag
            integer, intent(in) :: m, n, ia, ja, desca(9), ib, jb, descb(9)
            type(SCALAR), intent(in) :: alpha, a(*)
            type(SCALAR), intent(inout) :: b(*)
        end subroutine pxtrsm

        subroutine pxtrmm(side, uplo, trans, diag, m, n, alpha, a, ia, ja, desca, b, ib, jb, descb)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: side, uplo, trans, diag
            integer, intent(in) :: m, n, ia, ja, desca(9), ib, jb, descb(9)
            type(SCALAR), intent(in) :: alpha, a(*)
            type(SCALAR), intent(inout) :: b(*)
        end subroutine pxtrmm

        subroutine pxgetrf(m, n, a, ia, ja, desca, ipiv, info)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: m, n, ia, ja, desca(9)
            type(SCALAR), intent(inout) :: a(*)
            integer, intent(out) :: ipiv(*), info
        end subroutine pxgetrf

        subroutine pxpotrf(uplo, n, a, ia, ja, desca, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: uplo
            integer, intent(in) :: n, ia, ja, desca(9)
            type(SCALAR), intent(inout) :: a(*)
            integer, intent(out) :: info
        end subroutine pxpotrf

        subroutine pxgeqrf(m, n, a, ia, ja, desca, tau, work, lwork, info)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: m, n, ia, ja, desca(9), lwork
            type(SCALAR), intent(inout) :: a(*), tau(*), work(*)
            integer, intent(out) :: info
        end subroutine pxgeqrf

#if IS_COMPLEX
        subroutine pxgeqpf(m, n, a, ia, ja, desca, ipiv, tau, work, lwork, rwork, lrwork, info)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: m, n, ia, ja, desca(9), lwork
            type(SCALAR), intent(inout) :: a(*), tau(*), work(*)
            integer, intent(out) :: ipiv(*), info
            real(wp), intent(inout) :: rwork(*)
            integer, intent(in) :: lrwork
        end subroutine pxgeqpf
#else
        subroutine pxgeqpf(m, n, a, ia, ja, desca, ipiv, tau, work, lwork, info)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: m, n, ia, ja, desca(9), lwork
            type(SCALAR), intent(inout) :: a(*), tau(*), work(*)
            integer, intent(out) :: ipiv(*), info
        end subroutine pxgeqpf
#endif

        subroutine pxgebrd(m, n, a, ia, ja, desca, d, e, tauq, taup, work, lwork, info)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: m, n, ia, ja, desca(9), lwork
            type(SCALAR), intent(inout) :: a(*), tauq(*), taup(*), work(*)
            real(wp), intent(out) :: d(*), e(*)
            integer, intent(out) :: info
        end subroutine pxgebrd

#if IS_COMPLEX
        subroutine pxgesvd(jobu, jobvt, m, n, a, ia, ja, desca, s, u, iu, ju, descu, vt, ivt, jvt, descvt, work, &
                           lwork, rwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: jobu, jobvt
            integer, intent(in) :: m, n, ia, ja, desca(9), iu, ju, descu(9), ivt, jvt, descvt(9), lwork
            type(SCALAR), intent(inout) :: a(*), u(*), vt(*), work(*)
            real(wp), intent(inout) :: s(*)
            integer, intent(out) :: info
            real(wp), intent(inout) :: rwork(*)
        end subroutine pxgesvd
#else
        subroutine pxgesvd(jobu, jobvt, m, n, a, ia, ja, desca, s, u, iu, ju, descu, vt, ivt, jvt, descvt, work, &
                           lwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: jobu, jobvt
            integer, intent(in) :: m, n, ia, ja, desca(9), iu, ju, descu(9), ivt, jvt, descvt(9), lwork
            type(SCALAR), intent(inout) :: a(*), u(*), vt(*), work(*)
            real(wp), intent(inout) :: s(*)
            integer, intent(out) :: info
        end subroutine pxgesvd
#endif

#if IS_COMPLEX
        subroutine pxheevd(jobz, uplo, n, a, ia, ja, desca, w, z, iz, jz, descz, work, lwork, rwork, lrwork, iwork, &
                           liwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: jobz, uplo
            integer, intent(in) :: n, ia, ja, desca(9), iz, jz, descz(9), lwork, liwork
            type(SCALAR), intent(inout) :: a(*), z(*), work(*)
            real(wp), intent(out) :: w(*)
            integer, intent(out) :: iwork(*), info
            real(wp), intent(inout) :: rwork(*)
            integer, intent(in) :: lrwork
        end subroutine pxheevd
#else
        subroutine pxheevd(jobz, uplo, n, a, ia, ja, desca, w, z, iz, jz, descz, work, lwork, iwork, liwork, info)
            import :: wp
            implicit none (type, external)
            character, intent(in) :: jobz, uplo
            integer, intent(in) :: n, ia, ja, desca(9), iz, jz, descz(9), lwork, liwork
            type(SCALAR), intent(inout) :: a(*), z(*), work(*)
            real(wp), intent(out) :: w(*)
            integer, intent(out) :: iwork(*), info
        end subroutine pxheevd
#endif
    end interface

end module pxrsvd_scalapack
