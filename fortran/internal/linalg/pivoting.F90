!> The parts of one step of Gaussian elimination with complete pivoting.
module xrsvd_pivoting
    use xrsvd_base, only: wp, zero
    implicit none (type, external)
    private
    public :: largest_row, eliminate_column, subtracted

contains

    !> The place of the largest entry in a matrix of one column.
    pure integer function largest_row(x)
        type(SCALAR), intent(in) :: x(:, :)

        largest_row = maxloc(LARGER_PART(x(:, 1)), 1)
    end function largest_row

    !> With a(1, 1) as the pivot, leaves a column of L below it, a row of U beside it, and the Schur complement.
    !> `sizes` are those of the columns, before and after.
    pure subroutine eliminate_column(a, sizes)
        type(SCALAR), intent(inout) :: a(:, :)
        real(wp), contiguous, intent(inout) :: sizes(:)
        integer :: j

        a(2:, 1) = a(2:, 1)/a(1, 1)
        do j = 2, size(a, 2)
            if (a(1, j) == zero) cycle
            call subtract(size(a, 1) - 1, a(2:, 1), a(1, j), a(2:, j), sizes(j))
            a(1, j) = a(1, j)/a(1, 1)
        end do
    end subroutine eliminate_column

    !> y = y - x factor, and the size of the result.
    pure subroutine subtract(n, x, factor, y, top)
        integer, intent(in) :: n
        type(SCALAR), intent(in) :: x(n), factor
        type(SCALAR), intent(inout) :: y(n)
        real(wp), intent(out) :: top
        integer :: i

        top = 0
        do i = 1, n
            y(i) = y(i) - x(i)*factor
            top = max(top, LARGER_PART(y(i)))
        end do
    end subroutine subtract

    !> Entry (i, j) of |L| |D| |U| after `steps` pivots.
    pure real(wp) function subtracted(a, i, j, steps)
        type(SCALAR), intent(in) :: a(:, :)
        integer, intent(in) :: i, j, steps
        integer :: l

        subtracted = 0
        do l = 1, steps
            subtracted = subtracted + ABS1(a(i, l))*ABS1(a(l, l))*ABS1(a(l, j))
        end do
    end function subtracted

end module xrsvd_pivoting
