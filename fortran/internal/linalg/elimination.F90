!> Gaussian elimination with complete pivoting, A = L D U, and the matching change of two neighbours of A.
!> LAPACK's xGETC2 would perturb small pivots, which are the data here.
module xrsvd_elimination
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, arena_t, halted, integers_size, reals_size, take
    use xrsvd_base, only: one, wp, zero
    use xrsvd_blas, only: gemm, trsm
    use xrsvd_entries, only: largest
    use xrsvd_lines, only: column_sizes, swap_columns, swap_rows
    use xrsvd_pivoting, only: eliminate_column, largest_row, subtracted
    implicit none (type, external)
    private
    public :: factor_ldu, solve_with_l, solve_with_u, ldu_size

    !> The exchanges of rows and of columns, one for each pivot.
    type, public :: pivots_t
        integer, pointer, contiguous :: rows(:) => null(), columns(:) => null()
    end type pivots_t

contains

    pure real(real64) function ldu_size(m, n)
        integer, intent(in) :: m, n

        ldu_size = 2*integers_size(min(m, n)) + reals_size(n)
    end function ldu_size

    !> Overwrites a with L, D and U, of which L and U have unit diagonals. The pivots stay in the arena.
    !>
    !> It takes `rank` pivots if they are nonzero, and further ones above `limit`. In a singular graded matrix, the
    !> rounding errors of large rows could pass for better pivots than the entries of small ones. So an entry that
    !> has cancelled to `noise` times what was subtracted from it is set to zero.
    subroutine factor_ldu(a, rank, limit, noise, pivots, arena)
        type(MATRIX), intent(inout) :: a(:, :)
        integer, intent(in) :: rank
        real(wp), intent(in) :: limit, noise
        type(pivots_t), intent(out) :: pivots
        type(arena_t), intent(inout) :: arena
        real(wp), pointer, contiguous :: sizes(:)
        integer :: i, j, k

        call take(arena, pivots%rows, minval(shape(a)))
        call take(arena, pivots%columns, minval(shape(a)))
        call take(arena, sizes, size(a, 2))
        if (halted(arena)) return
        call column_sizes(a, sizes)
        k = 1
        do while (k <= minval(shape(a)) .and. .not. halted(arena))
            j = k - 1 + maxloc(sizes(k:), 1)
            if (.not. sizes(j) > merge(limit, 0.0_wp, k > rank)) exit
            i = k - 1 + largest_row(a(k:, j:j))
            if (is_noise()) then
                a(i, j) = 0
                sizes(j) = largest(a(k:, j:j))
                cycle
            end if
            pivots%rows(k) = i
            pivots%columns(k) = j
            call swap_rows(a(k:, :), [i - k + 1], .false.)
            call swap_columns(a(:, k:), [j - k + 1])
            sizes(j) = sizes(k)
            call eliminate_column(a(k:, k:), sizes(k:))
            ! Unblocked operations take several times as long as others.
            call advance(arena, size(a, 1) - k, size(a, 2) - k, 8)
            k = k + 1
        end do
        pivots%rows => pivots%rows(:k - 1)
        pivots%columns => pivots%columns(:k - 1)

    contains

        logical function is_noise()
            is_noise = noise > 0
            if (is_noise) is_noise = a(i, j) /= zero
            if (is_noise) is_noise = sizes(j) <= noise*subtracted(a, i, j, k - 1)
        end function is_noise

    end subroutine factor_ldu

    !> b = inv(L) b with the rows exchanged, where the identity completes L.
    subroutine solve_with_l(a, pivots, b)
        type(MATRIX), intent(in) :: a(:, :)
        type(pivots_t), intent(in) :: pivots
        type(MATRIX), intent(inout) :: b(:, :)

        associate (r => size(pivots%rows))
            call swap_rows(b, pivots%rows, .false.)
            call trsm("LLNU", a(:r, :r), b(:r, :))
            call gemm("N", "N", a(r + 1:, :r), b(:r, :), b(r + 1:, :), -one, one)
        end associate
    end subroutine solve_with_l

    !> c = c inv(U) with the columns exchanged, where the identity completes U.
    subroutine solve_with_u(a, pivots, c)
        type(MATRIX), intent(in) :: a(:, :)
        type(pivots_t), intent(in) :: pivots
        type(MATRIX), intent(inout) :: c(:, :)

        associate (r => size(pivots%columns))
            call swap_columns(c, pivots%columns)
            call trsm("RUNU", a(:r, :r), c(:, :r))
            call gemm("N", "N", c(:, :r), a(:r, r + 1:), c(:, r + 1:), -one, one)
        end associate
    end subroutine solve_with_u

end module xrsvd_elimination
