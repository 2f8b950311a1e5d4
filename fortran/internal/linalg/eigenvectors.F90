!> The eigenvectors of a Hermitian matrix whose entries are neither huge nor tiny.
!>
!> These are the steps of xHEEVD, but for the last: its xUNMTR applies the reflectors in narrower blocks, or singly.
module xrsvd_eigenvectors
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, area, arena_t, halted, integers_size, reals_size, take, take_rest
    use xrsvd_base, only: wp
    use xrsvd_entries, only: copy
    use xrsvd_factorizations, only: lapack_block
    use xrsvd_householder, only: adopt_reflectors, apply_left, reflectors_t
    use xrsvd_lapack, only: xheev, xhetrd, xstedc
    implicit none (type, external)
    private
    public :: eigenvectors, eigenvectors_size

    !> Up to this order xSTEDC runs the QR iteration too, but only after asking ILAENV for the bound.
    !> LAPACK's test programs bring an ILAENV that answers 0, on which it crashes.
    integer, parameter :: undivided = 25

contains

    !> xHEEVD's documented sizes, in which a complex matrix takes the room of two real ones, and room for its blocks.
    pure real(real64) function eigenvectors_size(n)
        integer, intent(in) :: n

        eigenvectors_size = reals_size(n) + integers_size(5*n + 3) + 2*area(n, n) &
                            + (n + 1.0_real64)*(6 + lapack_block(n))
    end function eigenvectors_size

    !> Overwrites the lower triangle of a with its eigenvectors, for ascending eigenvalues.
    subroutine eigenvectors(a, converged, arena)
        type(SCALAR), target, contiguous, intent(inout) :: a(:, :)
        logical, intent(out) :: converged
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: tau(:, :), z(:, :), work(:)
        real(wp), pointer, contiguous :: values(:), lower(:)
        type(reflectors_t) :: h
        integer :: j, n, info

        n = size(a, 1)
        converged = .false.
        call take(arena, values, n)
        if (n <= undivided) then
            call iterate_qr(a, values, converged, arena)
            return
        end if
        call take(arena, lower, n)
        call take(arena, tau, 1, n)
        call take(arena, z, n, n)
        call take_rest(arena, work, n)
        if (halted(arena)) return
        call xhetrd("L", n, a, n, values, lower, tau(1, 2:), work, size(work), info)
        call advance(arena, n, n, n)
        call divide_and_conquer(values, lower, z, converged, arena)
        if (.not. converged) return

        ! Moved by one column, the reflectors are those of a QR factorization whose first one does nothing.
        tau(1, 1) = 0
        do j = n - 1, 2, -1
            a(j + 1:, j) = a(j + 1:, j - 1)
        end do
        h%v => a
        call adopt_reflectors(h, tau, arena)
        call apply_left("N", h, z, arena)
        call copy(z, a)
    end subroutine eigenvectors

    subroutine iterate_qr(a, values, converged, arena)
        type(SCALAR), contiguous, intent(inout) :: a(:, :)
        real(wp), contiguous, intent(inout) :: values(:)
        logical, intent(inout) :: converged
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: work(:)
        real(wp), pointer, contiguous :: rwork(:)
        integer :: n, info

        n = size(a, 1)
        call take(arena, rwork, 3*n*IS_COMPLEX)
        call take_rest(arena, work, 3*n)
        if (halted(arena)) return
#if IS_COMPLEX
        call xheev("V", "L", n, a, n, values, work, size(work), rwork, info)
#else
        call xheev("V", "L", n, a, n, values, work, size(work), info)
#endif
        converged = info == 0
    end subroutine iterate_qr

    subroutine divide_and_conquer(diagonal, lower, z, converged, arena)
        real(wp), contiguous, intent(inout) :: diagonal(:), lower(:)
        type(SCALAR), contiguous, intent(inout) :: z(:, :)
        logical, intent(inout) :: converged
        type(arena_t), value :: arena
        real(wp), pointer, contiguous :: rwork(:)
        integer, pointer, contiguous :: iwork(:)
#if IS_COMPLEX
        type(SCALAR) :: unused(1)
#endif
        integer :: n, info

        n = size(z, 1)
        call take(arena, iwork, 5*n + 3)
        call take(arena, rwork, (1 + IS_COMPLEX)*n*n + 4*n + 1)
        if (halted(arena)) return
#if IS_COMPLEX
        call xstedc("I", n, diagonal, lower, z, n, unused, 1, rwork, size(rwork), iwork, size(iwork), info)
#else
        call xstedc("I", n, diagonal, lower, z, n, rwork, size(rwork), iwork, size(iwork), info)
#endif
        call advance(arena, n, n, n)
        converged = info == 0
    end subroutine divide_and_conquer

end module xrsvd_eigenvectors
