!> The sizes of a matrix's rows and columns, and their exact scaling and exchange. A line is a row or a column.
module xrsvd_lines
    use xrsvd_base, only: wp, zero
    use xrsvd_entries, only: swap
    implicit none (type, external)
    private
    public :: line_sizes, row_sizes, column_sizes, square_sums, sum_exponents, lift_factor, scale_rows, scale_columns, &
              divide_rows, divide_columns, order_by_size, order_to_swaps, swap_rows, swap_columns

    !> Names of the two kinds of line, and their places in arrays of length 2.
    integer, parameter, public :: by_rows = 1, by_columns = 2

contains

    !> The largest real or imaginary part in each row and in each column, in one pass.
    pure subroutine line_sizes(x, rows, columns)
        type(SCALAR), intent(in) :: x(:, :)
        real(wp), intent(out) :: rows(size(x, 1)), columns(size(x, 2))
        real(wp) :: top
        integer :: i, j

        rows = 0
        do j = 1, size(x, 2)
            top = 0
            do i = 1, size(x, 1)
                rows(i) = max(rows(i), LARGER_PART(x(i, j)))
                top = max(top, LARGER_PART(x(i, j)))
            end do
            columns(j) = top
        end do
    end subroutine line_sizes

    !> The sizes of the rows, with the columns multiplied by `weights` if present.
    pure subroutine row_sizes(x, rows, weights)
        type(SCALAR), intent(in) :: x(:, :)
        real(wp), intent(out) :: rows(size(x, 1))
        real(wp), optional, intent(in) :: weights(size(x, 2))
        real(wp) :: weight
        integer :: j

        rows = 0
        weight = 1
        do j = 1, size(x, 2)
            if (present(weights)) weight = weights(j)
            rows = max(rows, weight*LARGER_PART(x(:, j)))
        end do
    end subroutine row_sizes

    !> The sizes of the columns, with the rows multiplied by `weights` if present.
    pure subroutine column_sizes(x, columns, weights)
        type(SCALAR), intent(in) :: x(:, :)
        real(wp), intent(out) :: columns(size(x, 2))
        real(wp), optional, intent(in) :: weights(size(x, 1))
        real(wp) :: top, weight
        integer :: i, j

        weight = 1
        do j = 1, size(x, 2)
            top = 0
            do i = 1, size(x, 1)
                if (present(weights)) weight = weights(i)
                top = max(top, weight*LARGER_PART(x(i, j)))
            end do
            columns(j) = top
        end do
    end subroutine column_sizes

    !> The sum of squares along each line of a `side`, after multiplying the rows or the columns by weights.
    pure subroutine square_sums(x, side, sums, weighted, weights)
        type(SCALAR), intent(in) :: x(:, :)
        integer, intent(in) :: side, weighted
        real(wp), intent(out) :: sums(size(x, side))
        real(wp), intent(in) :: weights(size(x, weighted))
        integer :: j

        sums = 0
        do j = 1, size(x, 2)
            if (side == by_rows .and. weighted == by_rows) then
                sums = sums + ABS2(weights*x(:, j))
            else if (side == by_rows) then
                sums = sums + ABS2(weights(j)*x(:, j))
            else if (weighted == by_rows) then
                sums(j) = sum(ABS2(weights*x(:, j)))
            else
                sums(j) = sum(ABS2(weights(j)*x(:, j)))
            end if
        end do
    end subroutine square_sums

    !> The sum of the exponents of the nonzero entries, and their number.
    pure function sum_exponents(x) result(sums)
        type(SCALAR), intent(in) :: x(:, :)
        integer :: sums(2)

        sums = [sum(exponent(LARGER_PART(x))), count(x /= zero)]
    end function sum_exponents

    !> The power of two that gives a line of size `line` the exponent of `top`, as far as the range allows.
    !> It is 1 for a zero line.
    elemental real(wp) function lift_factor(line, top)
        real(wp), intent(in) :: line, top

        lift_factor = 1
        if (line > 0) lift_factor = scale(lift_factor, min(exponent(top) - exponent(line), maxexponent(top) - 1))
    end function lift_factor

    pure subroutine scale_rows(x, factors)
        type(SCALAR), intent(inout) :: x(:, :)
        real(wp), intent(in) :: factors(size(x, 1))
        integer :: j

        do j = 1, size(x, 2)
            x(:, j) = x(:, j)*factors
        end do
    end subroutine scale_rows

    pure subroutine scale_columns(x, factors)
        type(SCALAR), intent(inout) :: x(:, :)
        real(wp), intent(in) :: factors(size(x, 2))
        integer :: j

        do j = 1, size(x, 2)
            x(:, j) = x(:, j)*factors(j)
        end do
    end subroutine scale_columns

    !> Undoes scale_rows, for powers of two.
    pure subroutine divide_rows(x, factors)
        type(SCALAR), intent(inout) :: x(:, :)
        real(wp), intent(in) :: factors(size(x, 1))
        integer :: j

        do j = 1, size(x, 2)
            x(:, j) = x(:, j)*(1/factors)
        end do
    end subroutine divide_rows

    !> Undoes scale_columns, for powers of two.
    pure subroutine divide_columns(x, factors)
        type(SCALAR), intent(inout) :: x(:, :)
        real(wp), intent(in) :: factors(size(x, 2))
        integer :: j

        do j = 1, size(x, 2)
            x(:, j) = x(:, j)*(1/factors(j))
        end do
    end subroutine divide_columns

    !> The swaps that bring the largest lines to the front, in falling order. Destroys `sizes`.
    pure subroutine order_by_size(sizes, swaps)
        real(wp), intent(inout) :: sizes(:)
        integer, intent(out) :: swaps(:)
        integer :: i

        do i = 1, size(swaps)
            swaps(i) = i - 1 + maxloc(sizes(i:), 1)
            sizes(swaps(i)) = sizes(i)
        end do
    end subroutine order_by_size

    !> Turns a permutation into the swaps that bring line order(i) to place i.
    pure subroutine order_to_swaps(order)
        integer, intent(inout) :: order(:)
        integer :: i

        ! A line that stood before place i has since been swapped away.
        do i = 1, size(order)
            do while (order(i) < i)
                order(i) = order(order(i))
            end do
        end do
    end subroutine order_to_swaps

    !> Exchanges row i with row swaps(i), for rising i, or for falling i to `undo` that.
    pure subroutine swap_rows(x, swaps, undo)
        type(SCALAR), intent(inout) :: x(:, :)
        integer, intent(in) :: swaps(:)
        logical, intent(in) :: undo
        type(SCALAR) :: old
        integer :: i, j

        if (size(swaps) == 0) return
        do j = 1, size(x, 2)
            do i = merge(size(swaps), 1, undo), merge(1, size(swaps), undo), merge(-1, 1, undo)
                old = x(i, j)
                x(i, j) = x(swaps(i), j)
                x(swaps(i), j) = old
            end do
        end do
    end subroutine swap_rows

    !> Exchanges column j with column swaps(j), for rising j.
    pure subroutine swap_columns(x, swaps)
        type(SCALAR), intent(inout) :: x(:, :)
        integer, intent(in) :: swaps(:)
        integer :: j

        do j = 1, size(swaps)
            if (swaps(j) /= j) call swap(x(:, j), x(:, swaps(j)))
        end do
    end subroutine swap_columns

end module xrsvd_lines
