!> The values of a graded triplet, by a route that keeps them to a small relative error but yields no factors.
!>
!> Unitary transformations of A mix its scales. Elimination does not: with the rows of B and the columns of C evened
!> out, A = L D U has well-conditioned L and U, and
!>     C inv(A) B = (C inv(U)) inv(D) (inv(L) B).
!> A graded QR factorization of the left two factors puts all the scales into the rows of R. R times the last factor
!> can then be formed without harm. This follows Drmac (2000), and Demmel and others (1999).
module xrsvd_reference
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, area, arena_t, halted, reals_size, take
    use xrsvd_base, only: eps, one, wp
    use xrsvd_blas, only: gemm, trmm, trsm
    use xrsvd_blocks, only: ranks_t
    use xrsvd_elimination, only: factor_ldu, ldu_size, pivots_t, solve_with_l, solve_with_u
    use xrsvd_entries, only: clear, copy, copy_adjoint, is_finite, largest, scale_by, scale_matrix, set_identity
    use xrsvd_graded, only: graded_qr, graded_qr_size, graded_values, graded_values_size
    use xrsvd_householder, only: adopt_reflectors, apply_left, apply_right, factor_in_place, factoring_size, &
                                 reflectors_t
    use xrsvd_lines, only: column_sizes, lift_factor, order_to_swaps, row_sizes, scale_columns, scale_rows, swap_rows
    use xrsvd_triplet, only: shape_t, triplet_t
    implicit none (type, external)
    private
    public :: eliminate_triplet, core_values, product_values, eliminating_size, core_values_size, product_values_size

    !> Smaller numbers have lost digits to underflow, or would in the next step.
    real(wp), parameter :: least = tiny(eps)/eps

    !> The exponent that the largest entries are given: as high as their squares allow, to leave room below.
    integer, parameter :: top_exponent = maxexponent(eps)/2 - 16

contains

    pure real(real64) function eliminating_size(d)
        type(shape_t), intent(in) :: d
        integer :: r

        r = min(d%ma, d%na)
        eliminating_size = max(ldu_size(d%ma, d%na), reals_size(max(d%ma, d%na)), &
                               factoring_size(d%ma, r) - area(d%ma, r))
    end function eliminating_size

    !> The first step, for a normalized t whose A has the rank size(d) and entries with the relative error `tol`.
    !> Leaves inv(L) B and C inv(U) in t, and the moduli of D, times 2^shift, in d. A is then of no more use.
    !> B must be a square of order min(ma, na) if it stands for the identity. It fails if the range is too short.
    logical function eliminate_triplet(t, tol, d, shift, arena) result(done)
        type(triplet_t), intent(in) :: t
        real(wp), intent(in) :: tol
        real(wp), intent(out) :: d(:)
        integer, intent(out) :: shift
        type(arena_t), intent(in) :: arena

        call even_out(t, shift, arena)
        done = is_finite(t%a) .and. .not. halted(arena)
        if (done) done = is_eliminated(t, merge(tol, 0.0_wp, size(d) < minval(shape(t%a))), d, arena)
    end function eliminate_triplet

    pure real(real64) function core_values_size(d) result(total)
        type(shape_t), intent(in) :: d
        integer :: r

        r = min(d%ma, d%na)
        total = max(null_space_size(d%mc, d%na), product_values_size(d%mc, r, merge(r, d%nb, d%unit_b)))
        if (.not. d%unit_b) total = max(total, null_space_size(d%nb, d%ma))
    end function core_values_size

    !> The second step: the leading singular values of the core's product, as in product_values. Destroys B and C.
    subroutine core_values(t, ranks, d, values, e, arena)
        type(triplet_t), intent(in) :: t
        type(ranks_t), intent(in) :: ranks
        real(wp), intent(in) :: d(:)
        real(wp), contiguous, intent(out) :: values(:)
        integer, intent(out) :: e
        type(arena_t), intent(in) :: arena
        integer :: r, b_only, c_only

        ! Only what B and C can do without reaching beyond A counts: that is the core, and infinite values.
        r = ranks%a
        b_only = merge(0, ranks%ab - r, t%unit_b)
        c_only = ranks%ac - r
        if (b_only > 0) call keep_null_space(t%b(r + 1:, :), b_only, t%b(:r, :), .true., arena)
        if (c_only > 0) call keep_null_space(t%c(:, r + 1:), c_only, t%c(:, :r), .false., arena)
        call product_values(t%c(c_only + 1:, :r), t%b(:r, b_only + 1:merge(r, size(t%b, 2), t%unit_b)), values, e, &
                            arena, d)
    end subroutine core_values

    !> Lifts the rows of B and the columns of C, and A with them. A is also multiplied by 2^shift, to stay in range.
    subroutine even_out(t, shift, arena)
        type(triplet_t), intent(in) :: t
        integer, intent(out) :: shift
        type(arena_t), value :: arena
        real(wp), pointer, contiguous :: lifts(:)
        integer :: half

        shift = 0
        call take(arena, lifts, maxval(shape(t%a)))
        if (halted(arena)) return
        associate (rows => lifts(:size(t%a, 1)), columns => lifts(:size(t%a, 2)))
            if (.not. t%unit_b) then
                call row_sizes(t%b, rows)
                rows = lift_factor(rows, maxval(rows))
                call scale_rows(t%b, rows)
                shift = -exponent(maxval(rows))/2
                rows = rows*scale(1.0_wp, shift)
                call scale_rows(t%a, rows)
            end if
            call column_sizes(t%c, columns)
            columns = lift_factor(columns, maxval(columns))
            call scale_columns(t%c, columns)
            half = -exponent(maxval(columns))/2
            columns = columns*scale(1.0_wp, half)
            call scale_columns(t%a, columns)
            shift = shift + half
        end associate
        half = max(0, top_exponent - exponent(largest(t%a)))
        call scale_matrix(t%a, half)
        shift = shift + half
    end subroutine even_out

    !> The phases of D go into C.
    logical function is_eliminated(t, noise, d, arena)
        type(triplet_t), intent(in) :: t
        real(wp), intent(in) :: noise
        real(wp), intent(out) :: d(:)
        type(arena_t), value :: arena
        type(arena_t) :: scratch
        type(pivots_t) :: pivots
        integer :: j, r

        r = size(d)
        is_eliminated = .false.
        scratch = arena
        call factor_ldu(t%a, r, huge(noise), noise, pivots, scratch)
        if (halted(arena)) return
        if (size(pivots%rows) < r .or. .not. is_finite(t%a)) return
        call solve_with_u(t%a, pivots, t%c)
        if (.not. t%unit_b) call solve_with_l(t%a, pivots, t%b)
        call advance(arena, size(t%b, 2) + size(t%c, 1), r, r/2)
        do j = 1, r
            d(j) = abs(t%a(j, j))
            if (d(j) < least) return
            call scale_by(t%c(:, j:j), CONJ(t%a(j, j))/d(j))
        end do
        if (t%unit_b) call invert_l(t%a(:, :r), t%b(:r, :r), arena)
        is_eliminated = is_finite(t%b) .and. is_finite(t%c) .and. .not. halted(arena)
    end function is_eliminated

    !> For B = I, a tall L counts only through the triangular factor of its QR factorization.
    subroutine invert_l(l, inverse, arena)
        type(MATRIX), target, contiguous, intent(inout) :: l(:, :)
        type(MATRIX), intent(out) :: inverse(:, :)
        type(arena_t), value :: arena
        type(reflectors_t) :: h
        integer :: j

        call set_identity(inverse, 0)
        if (size(l, 1) == size(l, 2)) then
            call trsm("LLNU", l, inverse)
            return
        end if
        do j = 1, size(l, 2)
            call clear(l(:j - 1, j:j))
            l(j, j) = 1
        end do
        h%v => l
        call factor_in_place(h, arena)
        call trsm("LUNN", l(:size(l, 2), :), inverse)
    end subroutine invert_l

    pure real(real64) function null_space_size(m, n)
        integer, intent(in) :: m, n

        null_space_size = factoring_size(m, n) + graded_qr_size(m, n)
    end function null_space_size

    !> Turns x such that its columns after the first `rank` go with the null space of `constraint` if `from_right`,
    !> and otherwise its rows with the left null space.
    subroutine keep_null_space(constraint, rank, x, from_right, arena)
        type(MATRIX), intent(in) :: constraint(:, :)
        integer, intent(in) :: rank
        type(MATRIX), intent(inout) :: x(:, :)
        logical, intent(in) :: from_right
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: tau(:, :)
        integer, pointer, contiguous :: order(:)
        type(reflectors_t) :: h

        call take(arena, h%v, size(constraint, merge(2, 1, from_right)), size(constraint, merge(1, 2, from_right)))
        if (halted(arena)) return
        if (from_right) then
            call copy_adjoint(constraint, h%v)
        else
            call copy(constraint, h%v)
        end if
        call graded_qr(h%v, tau, h%swaps, order, arena)
        if (halted(arena)) return
        call adopt_reflectors(h, tau(:, :rank), arena)
        if (from_right) then
            call apply_right(x, h, arena)
        else
            call apply_left("C", h, x, arena)
        end if
    end subroutine keep_null_space

    !> For an m-by-k times a k-by-n matrix.
    pure real(real64) function product_values_size(m, k, n) result(total)
        integer, intent(in) :: m, k, n
        integer :: long, short

        long = max(min(m, k), n)
        short = min(m, k, n)
        total = max(area(m, k) + reals_size(k) + graded_qr_size(m, k), &
                    area(long, short) + reals_size(short) + graded_values_size(long, short))
    end function product_values_size

    !> The leading singular values of c inv(diag(d)) b, descending, as values 2^e. Destroys b.
    !> A value that is out of reach is zero.
    subroutine product_values(c, b, values, e, arena, d)
        type(MATRIX), intent(in) :: c(:, :)
        type(MATRIX), intent(inout) :: b(:, :)
        real(wp), contiguous, intent(out) :: values(:)
        integer, intent(out) :: e
        type(arena_t), value :: arena
        real(wp), optional, intent(in) :: d(:)
        type(MATRIX), pointer, contiguous :: w(:, :)
        real(wp), pointer, contiguous :: found(:)
        integer :: rows, count

        values = 0
        e = 0
        rows = minval(shape(c))
        if (min(rows, size(b, 2)) == 0) return
        call multiply(c, b, e, arena, d)
        call take(arena, w, max(rows, size(b, 2)), min(rows, size(b, 2)))
        call take(arena, found, min(rows, size(b, 2)))
        if (halted(arena)) return
        if (rows >= size(b, 2)) then
            call copy(b(:rows, :), w)
        else
            call copy_adjoint(b(:rows, :), w)
        end if
        if (.not. is_finite(w)) return
        call graded_values(w, found, arena)
        count = min(size(values), size(found))
        values(:count) = merge(found(:count), 0.0_wp, found(:count) >= least)
    end subroutine product_values

    !> Overwrites the first rows of b with a graded matrix that has the singular values of the product, over 2^e.
    subroutine multiply(c, b, e, arena, d)
        type(MATRIX), intent(in) :: c(:, :)
        type(MATRIX), intent(inout) :: b(:, :)
        integer, intent(out) :: e
        type(arena_t), value :: arena
        real(wp), optional, intent(in) :: d(:)
        type(MATRIX), pointer, contiguous :: w(:, :)
        type(SCALAR), pointer, contiguous :: tau(:, :)
        real(wp), pointer, contiguous :: lifts(:)
        integer, pointer, contiguous :: swaps(:), order(:)
        integer :: j, rows

        e = 0
        call take(arena, w, size(c, 1), size(c, 2))
        call take(arena, lifts, size(b, 1))
        if (halted(arena)) return

        ! The rows of b become even, and column j of w = c takes their scales and that of d(j).
        call copy(c, w)
        call row_sizes(b, lifts)
        do j = 1, size(lifts)
            if (lifts(j) == 0) call clear(w(:, j:j))
            if (present(d)) call scale_by(w(:, j:j), one/fraction(d(j)))
        end do
        lifts = lift_factor(lifts, 1.0_wp)
        call scale_rows(b, lifts)
        e = minexponent(eps)*8
        do j = 1, size(lifts)
            if (largest(w(:, j:j)) > 0) e = max(e, exponent(largest(w(:, j:j))) + weight(j) - top_exponent)
        end do
        do j = 1, size(lifts)
            call scale_matrix(w(:, j:j), weight(j) - e)
        end do

        call graded_qr(w, tau, swaps, order, arena)
        if (halted(arena)) return
        call order_to_swaps(order)
        call swap_rows(b, order, .false.)
        rows = minval(shape(w))
        call trmm("LUNN", w(:rows, :rows), b(:rows, :))
        call gemm("N", "N", w(:rows, rows + 1:), b(rows + 1:, :), b(:rows, :), one, one)
        call advance(arena, rows, size(b, 1), size(b, 2))

    contains

        integer function weight(i)
            integer, intent(in) :: i

            weight = 1 - exponent(lifts(i))
            if (present(d)) weight = weight - exponent(d(i))
        end function weight

    end subroutine multiply

end module xrsvd_reference
