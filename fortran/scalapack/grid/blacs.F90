!> Explicit interfaces to the BLACS routines in use.
module pxrsvd_blacs
    use xrsvd_base, only: wp
    implicit none (type, external)
    private
    public :: blacs_gridinfo, igebs2d, igebr2d, igsum2d, igamx2d, xgebs2d, xgebr2d, xgsum2d, xgesd2d, xgerv2d, &
              REAL_GAMX2D
#if IS_COMPLEX
    public :: REAL_GEBS2D, REAL_GEBR2D, REAL_GSUM2D
#endif

    interface
        subroutine blacs_gridinfo(context, rows, columns, row, column)
            implicit none (type, external)
            integer, intent(in) :: context
            integer, intent(out) :: rows, columns, row, column
        end subroutine blacs_gridinfo

        subroutine igebs2d(context, scope, top, m, n, a, lda)
            implicit none (type, external)
            integer, intent(in) :: context, m, n, lda
            character, intent(in) :: scope, top
            integer, intent(in) :: a(*)
        end subroutine igebs2d

        subroutine igebr2d(context, scope, top, m, n, a, lda, row, column)
            implicit none (type, external)
            integer, intent(in) :: context, m, n, lda, row, column
            character, intent(in) :: scope, top
            integer, intent(inout) :: a(*)
        end subroutine igebr2d

        subroutine igsum2d(context, scope, top, m, n, a, lda, row, column)
            implicit none (type, external)
            integer, intent(in) :: context, m, n, lda, row, column
            character, intent(in) :: scope, top
            integer, intent(inout) :: a(*)
        end subroutine igsum2d

        subroutine igamx2d(context, scope, top, m, n, a, lda, rows, columns, ldi, row, column)
            implicit none (type, external)
            integer, intent(in) :: context, m, n, lda, ldi, row, column
            character, intent(in) :: scope, top
            integer, intent(inout) :: a(*)
            integer, intent(inout) :: rows(*), columns(*)
        end subroutine igamx2d

        subroutine xgebs2d(context, scope, top, m, n, a, lda)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: context, m, n, lda
            character, intent(in) :: scope, top
            type(SCALAR), intent(in) :: a(*)
        end subroutine xgebs2d

        subroutine xgebr2d(context, scope, top, m, n, a, lda, row, column)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: context, m, n, lda, row, column
            character, intent(in) :: scope, top
            type(SCALAR), intent(inout) :: a(*)
        end subroutine xgebr2d

        subroutine xgsum2d(context, scope, top, m, n, a, lda, row, column)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: context, m, n, lda, row, column
            character, intent(in) :: scope, top
            type(SCALAR), intent(inout) :: a(*)
        end subroutine xgsum2d

        subroutine xgesd2d(context, m, n, a, lda, row, column)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: context, m, n, lda, row, column
            type(SCALAR), intent(in) :: a(*)
        end subroutine xgesd2d

        subroutine xgerv2d(context, m, n, a, lda, row, column)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: context, m, n, lda, row, column
            type(SCALAR), intent(inout) :: a(*)
        end subroutine xgerv2d

        subroutine REAL_GAMX2D(context, scope, top, m, n, a, lda, rows, columns, ldi, row, column)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: context, m, n, lda, ldi, row, column
            character, intent(in) :: scope, top
            real(wp), intent(inout) :: a(*)
            integer, intent(inout) :: rows(*), columns(*)
        end subroutine REAL_GAMX2D

#if IS_COMPLEX
        subroutine REAL_GEBS2D(context, scope, top, m, n, a, lda)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: context, m, n, lda
            character, intent(in) :: scope, top
            real(wp), intent(in) :: a(*)
        end subroutine REAL_GEBS2D

        subroutine REAL_GEBR2D(context, scope, top, m, n, a, lda, row, column)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: context, m, n, lda, row, column
            character, intent(in) :: scope, top
            real(wp), intent(inout) :: a(*)
        end subroutine REAL_GEBR2D

        subroutine REAL_GSUM2D(context, scope, top, m, n, a, lda, row, column)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: context, m, n, lda, row, column
            character, intent(in) :: scope, top
            real(wp), intent(inout) :: a(*)
        end subroutine REAL_GSUM2D
#endif
    end interface

end module pxrsvd_blacs
