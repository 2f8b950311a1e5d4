!> The one-sided Jacobi method by blocks of columns, which ScaLAPACK lacks.
!>
!> A step factors two blocks as Q R, has LAPACK's xGESVJ make the columns of R orthogonal, and multiplies by Q again.
!> All three err in each column relative to that column, so a graded matrix keeps its small values.
module pxrsvd_jacobi
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_base, only: eps, wp
    use xrsvd_blas, only: gemm
    use xrsvd_entries, only: clear_lower, safe_frobenius
    use xrsvd_lapack, only: REAL_LASRT, xgesvj
    use pxrsvd_arena, only: area, arena_t, halted, reals_size, take
    use pxrsvd_entries, only: clear, copy
    use pxrsvd_grid, only: both_ways, broadcast, everywhere, root
    use pxrsvd_lines, only: by_columns
    use pxrsvd_norms, only: line_norms
    use pxrsvd_reflectors, only: apply_block, factor_in_place, factoring_size, reflectors_t
    use pxrsvd_view, only: lines_of, size, view_of, view_t
    implicit none (type, external)
    private
    public :: jacobi_values, jacobi_size

    !> The columns in a block. Two blocks make one block of reflectors.
    integer, parameter :: width = 24

    !> As many as xGESVJ allows itself.
    integer, parameter :: max_sweeps = 30

contains

    pure real(real64) function jacobi_size(n)
        integer, intent(in) :: n

        jacobi_size = reals_size(n) + area(n, min(n, 2*width)) + factoring_size(n, min(n, 2*width))
    end function jacobi_size

    !> The singular values of a square a, descending, or zeros if the method fails. Destroys a.
    subroutine jacobi_values(a, values, arena)
        type(view_t), intent(in) :: a
        real(wp), contiguous, intent(inout) :: values(:)
        type(arena_t), value :: arena
        real(wp), pointer, contiguous :: scratch(:)
        logical :: changed
        integer :: sweep, i, j, n, info

        n = size(a, 2)
        values = 0
        call take(arena, scratch, n)
        do sweep = 1, max_sweeps
            changed = .false.
            do i = 1, n, width
                ! A lone block is paired with an empty one.
                do j = i + width, max(n, width + 1), width
                    call orthogonalize(lines_of(a, by_columns, i, i + width - 1), &
                                       lines_of(a, by_columns, j, j + width - 1), changed, arena)
                end do
            end do
            if (halted(arena)) return
            if (changed) cycle
            call line_norms(a, by_columns, values, scratch)
            call REAL_LASRT("D", n, values, info)
            return
        end do
    end subroutine jacobi_values

    subroutine orthogonalize(first, second, changed, arena)
        type(view_t), intent(in) :: first, second
        logical, intent(inout) :: changed
        type(arena_t), value :: arena
        type(SCALAR) :: r(size(first, 2) + size(second, 2), size(first, 2) + size(second, 2))
        type(reflectors_t) :: h
        type(view_t) :: pair

        call take(arena, pair, size(first, 1), size(r, 2))
        call take(arena, h%v, size(first, 1), size(r, 2))
        if (halted(arena)) return
        call copy(first, view_of(h%v, right=size(first, 2)))
        call copy(second, view_of(h%v, left=size(first, 2) + 1))
        call factor_in_place(h, arena)
        call copy(view_of(h%v, bottom=size(r, 1)), r)
        call clear_lower(r)
        if (everywhere(is_orthogonal(r, max(size(first, 1), 2*width)*eps/2))) return

        changed = .true.
        call rotate_columns(r)
        call broadcast(r, both_ways, root)
        call clear(pair)
        call copy(r, view_of(pair, bottom=size(r, 1)))
        call apply_block("L", "N", h, 1, pair, arena)
        call copy(view_of(pair, right=size(first, 2)), first)
        call copy(view_of(pair, left=size(first, 2) + 1), second)
    end subroutine orthogonalize

    !> Whether no two columns have a larger cosine. Those that have lost digits to underflow do not count.
    logical function is_orthogonal(r, cosine)
        type(SCALAR), intent(in) :: r(:, :)
        real(wp), intent(in) :: cosine
        type(SCALAR) :: units(size(r, 1), size(r, 2)), products(size(r, 2), size(r, 2))
        real(wp) :: norm
        integer :: j

        do j = 1, size(r, 2)
            norm = safe_frobenius(r(:, j:j))
            units(:, j) = 0
            if (norm >= tiny(eps)/eps) units(:, j) = r(:, j)*(1/norm)
        end do
        call gemm("C", "N", units, units, products)
        is_orthogonal = all([(all(abs(products(:j - 1, j)) <= cosine), j=2, size(r, 2))])
    end function is_orthogonal

    !> Turns an upper triangular r into its left singular vectors times its values. If xGESVJ does not converge, the
    !> result is still r times a unitary matrix, and the next sweep goes on from there.
    subroutine rotate_columns(r)
        type(SCALAR), contiguous, intent(inout) :: r(:, :)
        type(SCALAR) :: unused(1)
#if IS_COMPLEX
        type(SCALAR) :: work(4*width)
#endif
        real(wp) :: values(size(r, 2)), rwork(4*width)
        integer :: j, n, info

        n = size(r, 2)
#if IS_COMPLEX
        call xgesvj("U", "U", "N", n, n, r, n, values, 0, unused, 1, work, size(work), rwork, size(rwork), info)
#else
        call xgesvj("U", "U", "N", n, n, r, n, values, 0, unused, 1, rwork, size(rwork), info)
#endif
        do j = 1, n
            r(:, j) = r(:, j)*(rwork(1)*values(j))
        end do
    end subroutine rotate_columns

end module pxrsvd_jacobi
