!> The operations of internal/linalg/factorizations.F90, by ScaLAPACK. Each matrix starts a matrix of the workspace,
!> and so has the alignment that ScaLAPACK needs.
module pxrsvd_factorizations
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_base, only: eps, wp
    use pxrsvd_arena, only: area, arena_t, halted, integers_size, take
    use pxrsvd_entries, only: copy
    use pxrsvd_grid, only: broadcast, combine_maxima, everywhere, grid
    use pxrsvd_jacobi, only: jacobi_size, jacobi_values
    use pxrsvd_lines, only: by_columns, by_rows
    use pxrsvd_reflectors, only: gather_tau, panel_work
    use pxrsvd_scalapack, only: pxgebrd, pxgeqpf, pxgesvd, pxgetrf, pxpotrf
    use pxrsvd_view, only: block_of, entry_of, own_count, own_lines, shape, size, view_of, view_t
    implicit none (type, external)
    private
    public :: factor_lu, pivoted_qr, left_svd, bidiagonalize, jacobi_values, has_cholesky
    public :: pivoted_qr_size, left_svd_size, bidiagonal_size, jacobi_size

contains

    !> Gives all processes the positive integers that ScaLAPACK has left beside the lines of x.
    subroutine gather_indices(x, side, part, indices)
        type(view_t), intent(in) :: x
        integer, intent(in) :: side, part(:)
        integer, contiguous, intent(out) :: indices(:)

        indices = 0
        indices(own_lines(x, side)) = part(:own_count(x, side))
        call combine_maxima(indices)
    end subroutine gather_indices

    subroutine factor_lu(a, pivots, info, arena)
        type(view_t), intent(in) :: a
        integer, contiguous, intent(out) :: pivots(:)
        integer, intent(out) :: info
        type(arena_t), value :: arena
        integer, allocatable :: own_pivots(:)
        integer :: j

        info = 1
        if (halted(arena)) return
        allocate (own_pivots(size(a%storage, 1) + block_of(a, by_rows)), source=0)
        call pxgetrf(size(a, 1), size(a, 2), a%storage, 1, 1, a%desc, own_pivots, info)
        call gather_indices(view_of(a, bottom=minval(shape(a))), by_rows, own_pivots, pivots)
        pivots = [(max(j, min(pivots(j), size(a, 1))), j=1, size(pivots))]
        info = merge(0, 1, everywhere(info == 0))
    end subroutine factor_lu

    logical function has_cholesky(a)
        type(view_t), intent(in) :: a
        integer :: info

        call pxpotrf("U", size(a, 1), a%storage, 1, 1, a%desc, info)
        has_cholesky = everywhere(info == 0)
    end function has_cholesky

    pure real(real64) function pivoted_qr_size(m, n)
        integer, intent(in) :: m, n

        pivoted_qr_size = integers_size(n) + min(m, n)
    end function pivoted_qr_size

    subroutine pivoted_qr(a, tau, order, arena)
        type(view_t), intent(in) :: a
        type(SCALAR), contiguous, intent(inout) :: tau(:, :)
        integer, contiguous, intent(out) :: order(:)
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: own_tau(:, :)
        integer, pointer, contiguous :: own_order(:)
        type(SCALAR), allocatable :: work(:)
        real(wp), allocatable :: rwork(:)
        integer :: info

        call take(arena, own_order, size(a, 2))
        call take(arena, own_tau, minval(shape(a)), 1)
        if (halted(arena)) return
        allocate (work(panel_work(a)), rwork(IS_COMPLEX*(2*own_count(a, by_columns) + 1)))
#if IS_COMPLEX
        call pxgeqpf(size(a, 1), size(a, 2), a%storage, 1, 1, a%desc, own_order, own_tau, work, size(work), &
                     rwork, size(rwork), info)
#else
        call pxgeqpf(size(a, 1), size(a, 2), a%storage, 1, 1, a%desc, own_order, own_tau, work, size(work), info)
#endif
        call gather_tau(a, own_tau(:, 1), tau)
        call gather_indices(a, by_columns, own_order, order)
    end subroutine pivoted_qr

    pure real(real64) function left_svd_size(m, n)
        integer, intent(in) :: m, n

        left_svd_size = area(m, n)
    end function left_svd_size

    subroutine left_svd(job, a, values, converged, arena)
        character, intent(in) :: job
        type(view_t), intent(in) :: a
        real(wp), contiguous, intent(inout) :: values(:)
        logical, intent(out) :: converged
        type(arena_t), value :: arena
        type(SCALAR), allocatable :: work(:)
        real(wp), allocatable :: rwork(:)
        type(SCALAR) :: query(1), unused(1)
        type(view_t) :: u
        integer :: info

        converged = .true.
        call take(arena, u, size(a, 1), size(a, 2))
        if (halted(arena)) return
        allocate (rwork(IS_COMPLEX*(4*maxval(shape(a)) + 1)))
        call run(query, -1)
        ! The answer may have been rounded down, and leaves out the panels of a small matrix.
        allocate (work(ceiling(real(query(1), real64)*(1 + eps)) + panel_work(a)))
        call run(work, size(work))
        call broadcast(values)
        ! A process that gets no row of the vectors finds the values in another way, which PxGESVD takes for a fault.
        if (info == size(values) + 1 .and. size(a, 1) < product(grid%extents)) info = 0
        converged = everywhere(info == 0)
        if (job == "O") call copy(view_of(u, right=size(values)), view_of(a, right=size(values)))

    contains

        subroutine run(space, length)
            type(SCALAR), contiguous, intent(inout) :: space(:)
            integer, intent(in) :: length

#if IS_COMPLEX
            call pxgesvd(merge("V", "N", job == "O"), "N", size(a, 1), size(a, 2), a%storage, 1, 1, a%desc, values, &
                         u%storage, 1, 1, u%desc, unused, 1, 1, u%desc, space, length, rwork, info)
#else
            call pxgesvd(merge("V", "N", job == "O"), "N", size(a, 1), size(a, 2), a%storage, 1, 1, a%desc, values, &
                         u%storage, 1, 1, u%desc, unused, 1, 1, u%desc, space, length, info)
#endif
        end subroutine run

    end subroutine left_svd

    pure real(real64) function bidiagonal_size(n)
        integer, intent(in) :: n

        bidiagonal_size = 2*real(n, real64)
    end function bidiagonal_size

    subroutine bidiagonalize(a, diagonal, upper, arena)
        type(view_t), intent(in) :: a
        real(wp), contiguous, intent(inout) :: diagonal(:), upper(:)
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: tau(:, :)
        type(SCALAR), allocatable :: work(:)
        integer :: j, n, info

        n = size(a, 2)
        call take(arena, tau, n, 2)
        if (halted(arena)) return
        allocate (work(panel_work(a)))
        call pxgebrd(n, n, a%storage, 1, 1, a%desc, diagonal, upper, tau(:, 1), tau(:, 2), work, size(work), info)
        ! Each process has got only some of the two diagonals, but they also stand in a.
        do j = 1, n
            diagonal(j) = real(entry_of(a, j, j), wp)
            if (j < n) upper(j) = real(entry_of(a, j, j + 1), wp)
        end do
    end subroutine bidiagonalize

end module pxrsvd_factorizations
