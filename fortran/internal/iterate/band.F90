!> Covers the entries that are still to be mended with square windows on the diagonal.
!> Column j has such entries up to reach(j) rows above the diagonal. A window costs the square of its order.
module xrsvd_band
    use xrsvd_base, only: wp
    implicit none (type, external)
    private
    public :: is_banded, next_window, widest_window

    !> A narrower window leaves the BLAS so little to do at a time that it takes as long as one of this order.
    integer, parameter :: least_window = 32

    !> All windows together may cost as much as one of this fraction of the order. Each also needs a product.
    real(wp), parameter :: widest_fraction = 0.875_wp

contains

    pure integer function widest_window(order)
        integer, intent(in) :: order

        widest_window = int(widest_fraction*order)
    end function widest_window

    !> Whether the windows cost less than one that covers all. If so, rest(j) is the least cost from column j on.
    logical function is_banded(reach, rest)
        real(wp), intent(in) :: reach(:)
        real(wp), intent(out) :: rest(:)
        integer :: first, last, j

        is_banded = widest_window(size(reach)) >= least_window
        if (.not. is_banded) return
        do j = size(reach), 1, -1
            rest(j) = cost_after(j, rest)
            if (reach(j) > 0) rest(j) = least_cost(reach, rest, j, first, last)
        end do
        is_banded = rest(1) <= cost(1, widest_window(size(reach)))
    end function is_banded

    !> The window that follows column `last`, after is_banded.
    logical function next_window(reach, rest, first, last) result(found)
        real(wp), intent(in) :: reach(:), rest(:)
        integer, intent(out) :: first
        integer, intent(inout) :: last
        integer :: start

        first = 0
        do start = last + 1, size(reach)
            if (reach(start) > 0) exit
        end do
        found = start <= size(reach)
        if (found) found = least_cost(reach, rest, start, first, last) > 0
    end function next_window

    !> For the columns from `start` on, with the window that this column should have.
    real(wp) function least_cost(reach, rest, start, first, last) result(least)
        real(wp), intent(in) :: reach(:), rest(:)
        integer, intent(in) :: start
        integer, intent(out) :: first, last
        integer :: top, j

        least = huge(least)
        first = 1
        last = size(reach)
        top = start
        do j = start, size(reach)
            top = min(top, max(1, j - nint(reach(j))))
            if (cost(top, j) > least) exit
            if (cost(top, j) + cost_after(j, rest) >= least) cycle
            least = cost(top, j) + cost_after(j, rest)
            first = top
            last = j
        end do
    end function least_cost

    pure real(wp) function cost_after(column, rest)
        integer, intent(in) :: column
        real(wp), intent(in) :: rest(:)

        cost_after = 0
        if (column < size(rest)) cost_after = rest(column + 1)
    end function cost_after

    pure real(wp) function cost(first, last)
        integer, intent(in) :: first, last

        cost = real(max(last - first + 1, least_window), wp)**2
    end function cost

end module xrsvd_band
