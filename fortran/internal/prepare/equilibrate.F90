!> The diagonal scaling of Algorithm 5, extended to zero rows of B and zero columns of C.
module xrsvd_equilibrate
    use xrsvd_base, only: arena_t, eps, take, wp, zero
    use xrsvd_entries, only: copy, largest, scale_matrix, times_power
    use xrsvd_factorizations, only: pivoted_qr
    use xrsvd_triplet, only: of_a, triplet_t
    implicit none (type, external)
    private
    public :: equilibrate

    !> Marks a row or column whose scale is not yet known.
    integer, parameter :: unknown = -huge(1)

    !> By how many bits leaving out a scaling must improve the condition of A.
    integer, parameter :: margin = 8

contains

    !> Scales the rows of [A B] and the columns of [A; C] by powers of two, such that those of B and C
    !> have their largest entry near one. This undoes any scaling that A shares with them.
    !> A scaling that A does not share can make it ill-conditioned, and is then left out.
    subroutine equilibrate(t, arena)
        type(triplet_t), intent(inout) :: t
        type(arena_t), value :: arena
        integer, pointer, contiguous :: rows(:), columns(:), least(:), bits(:)
        !> Bit 0 of a choice scales the rows, and bit 1 the columns.
        integer, parameter :: both = 3
        integer :: i, j, top, choice, best

        call take(arena, rows, size(t%a, 1))
        call take(arena, columns, size(t%a, 2))
        call take(arena, least, minval(shape(t%a)))
        call take(arena, bits, size(least))
        best = both
        do choice = both, merge(0, both + 1, size(least) > 1), -1
            call find_scales(t, btest(choice, 0), btest(choice, 1), rows, columns)
            call find_decay(t%a, rows, columns, bits, arena)
            if (choice /= both) then
                if (maxval(least - bits) <= margin + maxval(bits - least)) cycle
            end if
            best = choice
            least(:) = bits
        end do
        call find_scales(t, btest(best, 0), btest(best, 1), rows, columns)

        top = top_exponent(t%a, rows, columns)
        t%e(of_a) = t%e(of_a) + top
        call scale_lines(t%a, rows, columns, top)
        do j = 1, size(columns)
            call scale_matrix(t%c(:, j:j), -columns(j))
            call scale_matrix(t%q(:, j:j), columns(j))
        end do
        do i = 1, size(rows)
            call scale_matrix(t%b(i:i, :), -rows(i))
            call scale_matrix(t%p(:, i:i), rows(i))
        end do
    end subroutine equilibrate

    subroutine find_scales(t, by_b, by_c, rows, columns)
        type(triplet_t), intent(in) :: t
        logical, intent(in) :: by_b, by_c
        integer, intent(out) :: rows(:), columns(:)
        integer :: i

        rows = 0
        columns = 0
        do i = 1, merge(size(rows), 0, by_b)
            rows(i) = magnitude(t%b(i:i, :))
        end do
        do i = 1, merge(size(columns), 0, by_c)
            columns(i) = magnitude(t%c(:, i:i))
        end do
        call infer_scales(t%a, top_exponent(t%a, rows, columns), rows, columns)
    end subroutine find_scales

    !> By how many bits each pivot of the scaled a falls short of the first, down to the rounding level.
    subroutine find_decay(a, rows, columns, bits, arena)
        type(SCALAR), intent(in) :: a(:, :)
        integer, intent(in) :: rows(:), columns(:)
        integer, intent(out) :: bits(:)
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: w(:, :), tau(:, :)
        integer :: i

        call take(arena, w, size(a, 1), size(a, 2))
        call take(arena, tau, 1, size(bits))
        call copy(a, w)
        call scale_lines(w, rows, columns, top_exponent(a, rows, columns))
        call pivoted_qr(w, tau, arena)
        do i = 1, size(bits)
            bits(i) = -exponent(max(abs(w(i, i)), size(bits)*eps))
        end do
        bits = bits - minval(bits)
    end subroutine find_decay

    !> All exponents go in at once, since an entry may leave the range on the way.
    pure subroutine scale_lines(a, rows, columns, top)
        type(SCALAR), intent(inout) :: a(:, :)
        integer, intent(in) :: rows(:), columns(:), top
        integer :: j

        do j = 1, size(columns)
            a(:, j) = times_power(a(:, j), -rows - columns(j) - top)
        end do
    end subroutine scale_lines

    !> The exponent of the largest entry, but such that its power of two is a normal number.
    pure integer function magnitude(x)
        type(SCALAR), intent(in) :: x(:, :)

        magnitude = unknown
        if (largest(x) > 0) magnitude = max(exponent(largest(x)), minexponent(1.0_wp)) - 1
    end function magnitude

    !> The largest exponent in the scaled a, among the rows and columns of known scale, or else `otherwise`.
    pure integer function top_exponent(a, rows, columns, otherwise) result(top)
        type(SCALAR), intent(in) :: a(:, :)
        integer, intent(in) :: rows(:), columns(:)
        integer, optional, intent(in) :: otherwise
        integer :: i, j

        top = unknown
        do j = 1, size(a, 2)
            do i = 1, size(a, 1)
                if (rows(i) == unknown .or. columns(j) == unknown .or. a(i, j) == zero) cycle
                top = max(top, exponent(LARGER_PART(a(i, j))) - rows(i) - columns(j))
            end do
        end do
        if (top /= unknown) return
        top = 0
        if (present(otherwise)) top = otherwise
    end function top_exponent

    !> A zero row of B or column of C takes the scale that brings its part of A to the exponent `top`.
    !> This spreads from the known scales, and starts anew in each part of A that they do not reach.
    subroutine infer_scales(a, top, rows, columns)
        type(SCALAR), intent(in) :: a(:, :)
        integer, intent(in) :: top
        integer, intent(inout) :: rows(:), columns(:)
        integer :: i, j, left

        do while (any(rows == unknown) .or. any(columns == unknown))
            left = count(rows == unknown) + count(columns == unknown)
            do i = 1, size(rows)
                if (rows(i) == unknown) rows(i) = in_range(top_exponent(a(i:i, :), [top], columns, unknown))
            end do
            do j = 1, size(columns)
                if (columns(j) == unknown) columns(j) = in_range(top_exponent(a(:, j:j), rows, [top], unknown))
            end do
            if (count(rows == unknown) + count(columns == unknown) < left) cycle
            if (any(rows == unknown)) then
                rows(minloc(rows, 1)) = 0
            else
                where (columns == unknown) columns = 0
            end if
        end do
    end subroutine infer_scales

    pure integer function in_range(e)
        integer, intent(in) :: e

        in_range = e
        if (e /= unknown) in_range = max(minexponent(1.0_wp), min(e, maxexponent(1.0_wp) - 1))
    end function in_range

end module xrsvd_equilibrate
