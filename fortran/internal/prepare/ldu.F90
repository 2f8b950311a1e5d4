!> The nonunitary compression of Algorithm 5: A = L D U with complete pivoting. It needs the ldu_size of A.
module xrsvd_ldu
    use xrsvd_arena, only: arena_t, halted
    use xrsvd_base, only: one, wp
    use xrsvd_blas, only: gemm, trmm
    use xrsvd_elimination, only: factor_ldu, pivots_t, solve_with_l, solve_with_u
    use xrsvd_entries, only: clear, exchange_columns
    use xrsvd_lines, only: swap_columns
    use xrsvd_span, only: columns_of, part, rows_of, span_t
    use xrsvd_triplet, only: triplet_t
    implicit none (type, external)
    private
    public :: eliminate

contains

    !> Turns a block of A into [0 D; 0 0], with D diagonal of order `rank`.
    !> `rank` comes as decided, and changes only to keep pivots above `limit` or to drop zero ones.
    subroutine eliminate(t, rows, columns, rank, limit, arena)
        type(triplet_t), intent(inout) :: t
        type(span_t), intent(in) :: rows, columns
        integer, intent(inout) :: rank
        real(wp), intent(in) :: limit
        type(arena_t), value :: arena
        type(MATRIX), pointer :: a(:, :), c(:, :), p(:, :), q(:, :)
        type(pivots_t) :: pivots
        type(SCALAR) :: pivot
        integer :: j, r

        a => part(t%a, rows, columns)
        c => columns_of(t%c, columns)
        p => columns_of(t%p, rows)
        q => columns_of(t%q, columns)
        call factor_ldu(a, rank, limit, 0.0_wp, pivots, arena)
        if (halted(arena)) return
        r = size(pivots%rows)
        rank = r

        ! B = inv(L) B and P = P L, and C = C inv(U) and Q = Q U^H.
        call solve_with_l(a, pivots, rows_of(t%b, rows))
        call swap_columns(p, pivots%rows)
        call trmm("RLNU", a(:r, :r), p(:, :r))
        call gemm("N", "N", p(:, r + 1:), a(r + 1:, :r), p(:, :r), one, one)
        call solve_with_u(a, pivots, c)
        call swap_columns(q, pivots%columns)
        call trmm("RUCU", a(:r, :r), q(:, :r))
        call gemm("N", "C", q(:, r + 1:), a(:r, r + 1:), q(:, :r), one, one)

        do j = 1, r
            pivot = a(j, j)
            call clear(a(:, j:j))
            a(j, j) = pivot
        end do
        call clear(a(:, r + 1:))

        ! [D 0] becomes [0 D].
        call exchange_columns(a, r)
        call exchange_columns(c, r)
        call exchange_columns(q, r)
    end subroutine eliminate

end module xrsvd_ldu
