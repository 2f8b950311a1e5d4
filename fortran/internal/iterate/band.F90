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

    !> Whether the windows cost less than one that covers all.
    logical function is_banded(reach)
        real(wp), intent(in) :: reach(:)
        real(wp) :: budget
        integer :: first, last

        budget = real(widest_window(size(reach)), wp)**2
        last = 0
        do while (next_window(reach, first, last))
            budget = budget - cost(first, last)
            if (budget < 0) exit
        end do
        is_banded = budget >= 0
    end function is_banded

    !> The window for the next columns after `last`: as many of them as makes each the cheapest.
    logical function next_window(reach, first, last) result(found)
        real(wp), intent(in) :: reach(:)
        integer, intent(out) :: first
        integer, intent(inout) :: last
        real(wp) :: least
        integer :: start, top, j

        start = last + 1
        top = size(reach)
        first = 0
        least = huge(least)
        do j = start, size(reach)
            if (reach(j) == 0) cycle
            top = min(top, max(1, j - nint(reach(j))))
            if (cost(top, j)/(j - start + 1) > least) cycle
            least = cost(top, j)/(j - start + 1)
            first = top
            last = j
        end do
        found = first > 0
    end function next_window

    pure real(wp) function cost(first, last)
        integer, intent(in) :: first, last

        cost = real(max(last - first + 1, least_window), wp)**2
    end function cost

end module xrsvd_band
