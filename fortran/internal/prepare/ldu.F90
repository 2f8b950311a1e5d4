!> The nonunitary compression of Algorithm 5: A = L D U with complete pivoting.
module xrsvd_ldu
    use xrsvd_base, only: one, wp
    use xrsvd_blas, only: gemm, trmm, trsm
    use xrsvd_entries, only: exchange_columns, largest, swap
    use xrsvd_triplet, only: triplet_t
    implicit none (type, external)
    private
    public :: eliminate

contains

    !> Turns the block of A in the first m rows and last n columns into [0 D; 0 0], with D diagonal of order `rank`.
    !> `rank` comes as decided, and changes only to keep pivots above `limit` or to drop zero ones.
    subroutine eliminate(t, m, n, rank, limit)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: m, n
        integer, intent(inout) :: rank
        real(wp), intent(in) :: limit
        type(SCALAR) :: pivot
        integer :: j, r

        associate (a => t%a(:m, size(t%a, 2) - n + 1:), b => t%b(:m, :), c => t%c(:, size(t%a, 2) - n + 1:), &
                   p => t%p(:, :m), q => t%q(:, size(t%a, 2) - n + 1:))
            call factor_ldu(a, b, c, p, q, rank, limit)
            r = rank

            ! B = inv(L) B and P = P L, where L is completed by the identity. Likewise C and Q with U.
            call trsm("LLNU", a(:r, :r), b(:r, :))
            call gemm("N", "N", a(r + 1:, :r), b(:r, :), b(r + 1:, :), -one, one)
            call trmm("RLNU", a(:r, :r), p(:, :r))
            call gemm("N", "N", p(:, r + 1:), a(r + 1:, :r), p(:, :r), one, one)
            call trsm("RUNU", a(:r, :r), c(:, :r))
            call gemm("N", "N", c(:, :r), a(:r, r + 1:), c(:, r + 1:), -one, one)
            call trmm("RUCU", a(:r, :r), q(:, :r))
            call gemm("N", "C", q(:, r + 1:), a(:r, r + 1:), q(:, :r), one, one)

            do j = 1, r
                pivot = a(j, j)
                a(:, j) = 0
                a(j, j) = pivot
            end do
            a(:, r + 1:) = 0
            call exchange_columns(a, r)
            call exchange_columns(c, r)
            call exchange_columns(q, r)
        end associate
    end subroutine eliminate

    !> Overwrites a with L, D and U, and permutes the others along. LAPACK's xGETC2 would perturb small pivots.
    subroutine factor_ldu(a, b, c, p, q, rank, limit)
        type(SCALAR), intent(inout) :: a(:, :), b(:, :), c(:, :), p(:, :), q(:, :)
        integer, intent(inout) :: rank
        real(wp), intent(in) :: limit
        integer :: i, j, k, column
        real(wp) :: best, candidate

        do k = 1, minval(shape(a))
            best = 0
            column = k
            do j = k, size(a, 2)
                candidate = largest(a(k:, j:j))
                if (candidate > best) column = j
                best = max(best, candidate)
            end do
            if (best <= merge(limit, 0.0_wp, k > rank)) exit

            i = k - 1 + maxloc(LARGER_PART(a(k:, column)), 1)
            if (i /= k) then
                call swap(a(k, :), a(i, :))
                call swap(b(k, :), b(i, :))
                call swap(p(:, k), p(:, i))
            end if
            if (column /= k) then
                call swap(a(:, k), a(:, column))
                call swap(c(:, k), c(:, column))
                call swap(q(:, k), q(:, column))
            end if
            a(k + 1:, k) = a(k + 1:, k)/a(k, k)
            do j = k + 1, size(a, 2)
                do i = k + 1, size(a, 1)
                    a(i, j) = a(i, j) - a(i, k)*a(k, j)
                end do
                a(k, j) = a(k, j)/a(k, k)
            end do
        end do
        rank = k - 1
    end subroutine factor_ldu

end module xrsvd_ldu
