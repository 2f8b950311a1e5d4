!> The QR factorization, and products with the reflectors of a QR or RQ factorization.
!>
!> LAPACK applies up to a few dozen reflectors one by one, however large the other matrix is. Here they always
!> go in blocks, which is what makes the full factors of a tall or wide pair cheap.
module xdropin_reflectors
    use, intrinsic :: iso_fortran_env, only: int64
    use xdropin_lapack, only: xlarfb
    use xdropin_matrix, only: is_empty, matrix_t, part, set_identity
    use xrsvd_base, only: wp
    use xrsvd_lapack, only: xgeqr2, xlarft, xunm2r
    implicit none (type, external)
    private
    public :: scratch_size, factor_qr, apply_qr_adjoint, form_qr_factor, apply_rq_factor

    !> The letter for the adjoint. Some real LAPACK routines reject 'C'.
    character, parameter, public :: adjoint = merge("C", "T", IS_COMPLEX == 1)
    !> The reflectors in a block, as in LAPACK. With fewer the products run slower, and with more the set-up shows.
    integer, parameter :: panel = 32
    !> A matrix with fewer columns takes its reflectors one by one: it would not repay the set-up of a block.
    integer, parameter :: narrow = 24

contains

    !> Enough for the routines here and for LAPACK's blocked ones, where up to k reflectors meet n rows or columns.
    pure integer function scratch_size(n, k)
        integer, intent(in) :: n, k
        ! xUNMRQ sets this much aside for its triangular factor.
        integer, parameter :: triangle = 65*64

        scratch_size = int(min((min(k, panel) + 3)*(n + 1_int64) + triangle, int(huge(n), int64)))
    end function scratch_size

    !> As xGEQRF, which would not use blocks below 128 columns.
    subroutine factor_qr(a, tau, scratch)
        type(matrix_t), intent(in) :: a
        type(SCALAR), contiguous, intent(inout) :: tau(:), scratch(:)
        type(matrix_t) :: block
        integer :: j, width, info

        width = merge(panel, panel/2, a%n >= 4*panel)
        do j = 1, min(a%m, a%n), width
            block = part(a, j, a%m, j, min(j + width - 1, a%m))
            call xgeqr2(block%m, block%n, block%x, block%ld, tau(j:), scratch, info)
            call reflect(adjoint, block, tau(j:), part(a, j, a%m, j + block%n, a%n), scratch)
        end do
    end subroutine factor_qr

    !> c = H c or H^H c, for a panel of a QR factorization.
    subroutine reflect(trans, block, tau, c, scratch)
        character, intent(in) :: trans
        type(matrix_t), intent(in) :: block, c
        type(SCALAR), contiguous, intent(in) :: tau(:)
        type(SCALAR), contiguous, intent(inout) :: scratch(:)
        integer :: info

        if (is_empty(c)) return
        if (c%n < narrow) then
            call xunm2r("L", trans, c%m, c%n, block%n, block%x, block%ld, tau, c%x, c%ld, scratch, info)
            return
        end if
        associate (t => scratch(:panel**2), work => scratch(panel**2 + 1:))
            call xlarft("F", "C", block%m, block%n, block%x, block%ld, tau, t, panel)
            call xlarfb("L", trans, "F", "C", c%m, c%n, block%n, block%x, block%ld, t, panel, c%x, c%ld, work, c%n)
        end associate
    end subroutine reflect

    !> c = (H(1) H(2) ...)^H c, for the reflectors that a QR factorization left in h.
    subroutine apply_qr_adjoint(h, tau, c, scratch)
        type(matrix_t), intent(in) :: h, c
        type(SCALAR), contiguous, intent(in) :: tau(:)
        type(SCALAR), contiguous, intent(inout) :: scratch(:)
        integer :: j

        do j = 1, size(tau), panel
            call reflect(adjoint, part(h, j, h%m, j, min(j + panel - 1, size(tau))), tau(j:), &
                         part(c, j, c%m, 1, c%n), scratch)
        end do
    end subroutine apply_qr_adjoint

    !> Sets the square u to H(1) H(2) ..., from the reflectors that a QR factorization left in h.
    subroutine form_qr_factor(h, tau, u, scratch)
        type(matrix_t), intent(in) :: h, u
        type(SCALAR), contiguous, intent(in) :: tau(:)
        type(SCALAR), contiguous, intent(inout) :: scratch(:)
        integer :: j

        call set_identity(u)
        if (is_empty(u) .or. size(tau) == 0) return
        ! Taken from the last to the first, each block changes only a trailing corner.
        do j = size(tau) - mod(size(tau) - 1, panel), 1, -panel
            call reflect("N", part(h, j, h%m, j, min(j + panel - 1, size(tau))), tau(j:), &
                         part(u, j, u%m, j, u%n), scratch)
        end do
    end subroutine form_qr_factor

    !> q = q Z^H, where h holds the RQ factorization [0 R] Z.
    subroutine apply_rq_factor(h, tau, q, scratch)
        type(matrix_t), intent(in) :: h, q
        type(SCALAR), contiguous, intent(in) :: tau(:)
        type(SCALAR), contiguous, intent(inout) :: scratch(:)
        type(matrix_t) :: block
        integer :: first, last

        if (is_empty(q)) return
        do last = h%m, 1, -panel
            first = max(1, last - panel + 1)
            block = part(h, first, last, 1, h%n - h%m + last)
            associate (t => scratch(:panel**2), work => scratch(panel**2 + 1:))
                call xlarft("B", "R", block%n, block%m, block%x, block%ld, tau(first:), t, panel)
                call xlarfb("R", "N", "B", "R", q%m, block%n, block%m, block%x, block%ld, t, panel, q%x, q%ld, &
                            work, q%m)
            end associate
        end do
    end subroutine apply_rq_factor

end module xdropin_reflectors
