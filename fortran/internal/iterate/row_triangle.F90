!> The triangular factor of the RQ factorization of V^H M, where V holds the eigenvectors of M M^H.
!>
!> Unless these have left some values unresolved, the rows are nearly orthogonal, whatever their lengths. Their products
!> then give the triangle as accurately as reflectors do, in less than two thirds of the time.
module xrsvd_row_triangle
    use xrsvd_arena, only: advance, arena_t, halted, take
    use xrsvd_base, only: eps, wp
    use xrsvd_blas, only: add_gram
    use xrsvd_correction, only: order_within
    use xrsvd_entries, only: clear, copy, copy_adjoint, copy_mirrored, frobenius, reverse_columns, reverse_rows
    use xrsvd_factorizations, only: has_cholesky
    use xrsvd_householder, only: factor_rq, reflectors_t
    use xrsvd_lines, only: by_columns, by_rows, scale_rows, square_sums
    implicit none (type, external)
    private
    public :: triangularize_rows

contains

    !> The rows of m rise in length. It takes no more workspace than the correction that follows.
    subroutine triangularize_rows(m, arena)
        type(MATRIX), intent(inout) :: m(:, :)
        type(arena_t), value :: arena
        type(reflectors_t) :: h

        if (.not. by_products(m, arena)) call factor_rq(m, .false., h, arena)
    end subroutine triangularize_rows

    !> The Cholesky factor of m m^H, from its last row up. But for a leading corner, that is each product over the
    !> length of its longer row.
    logical function by_products(m, arena) result(done)
        type(MATRIX), intent(inout) :: m(:, :)
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: g(:, :), r(:, :)
        real(wp), pointer, contiguous :: inverse_lengths(:)
        integer :: j, k, n

        n = size(m, 1)
        done = frobenius(m(:1, :)) > sqrt(eps)*frobenius(m(n:, :))
        if (.not. done) return
        call take(arena, g, n, n)
        call take(arena, inverse_lengths, n)
        if (halted(arena)) return
        call clear(g)
        call add_gram(m, g)
        k = coupled_rows(g, inverse_lengths, arena)
        call take(arena, r, k, k)
        if (halted(arena)) return
        call copy(g(:k, :k), r)
        call reverse_rows(r)
        call reverse_columns(r)
        done = has_cholesky(r)
        call advance(arena, n, n, n/2 + k/6)
        do j = 1, k
            if (done) done = 4*abs(r(k + 1 - j, k + 1 - j))*inverse_lengths(j) >= 1
        end do
        if (.not. done) return
        call scale_rows(g, inverse_lengths)
        call copy_adjoint(g, m)
        call copy_mirrored(r, m(:k, :k))
    end function by_products

    !> The order of the corner outside which the squares of all cosines between rows add up to a rounding error.
    !> g has the products in its lower triangle.
    integer function coupled_rows(g, inverse_lengths, arena) result(k)
        type(MATRIX), intent(inout) :: g(:, :)
        real(wp), contiguous, intent(out) :: inverse_lengths(:)
        type(arena_t), value :: arena
        real(wp), pointer, contiguous :: diagonal(:), squares(:)
        integer :: j

        k = 1
        call take(arena, diagonal, size(g, 1))
        call take(arena, squares, size(g, 1))
        if (halted(arena)) return
        do j = 1, size(g, 1)
            diagonal(j) = abs(g(j, j))
            g(j, j) = 0
        end do
        inverse_lengths = 1/sqrt(max(diagonal, tiny(eps)))
        call square_sums(g, by_rows, squares, by_columns, inverse_lengths)
        squares = squares*inverse_lengths**2
        k = max(1, order_within(squares, eps))
        do j = 1, size(g, 1)
            g(j, j) = diagonal(j)
        end do
    end function coupled_rows

end module xrsvd_row_triangle
