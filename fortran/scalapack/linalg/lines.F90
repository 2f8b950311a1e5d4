!> The operations of internal/linalg/lines.F90 on distributed matrices. Each process has all of every vector.
module pxrsvd_lines
    use xrsvd_base, only: wp
    use xrsvd_lines, only: by_columns, by_rows, local_column_sizes => column_sizes, divide_locally => divide_rows, &
                           lift_factor, order_by_size, order_to_swaps, local_row_sizes => row_sizes, &
                           scale_columns_locally => scale_columns, scale_rows_locally => scale_rows, &
                           local_square_sums => square_sums, local_sum_exponents => sum_exponents, &
                           swap_rows_locally => swap_rows
    use pxrsvd_grid, only: combine_maxima, combine_sums, grid
    use pxrsvd_moves, only: swap_lines
    use pxrsvd_view, only: local, own_count, own_lines, size, view_t
    implicit none (type, external)
    private
    public :: by_rows, by_columns, line_sizes, row_sizes, column_sizes, square_sums, sum_exponents, lift_factor, &
              scale_rows, scale_columns, divide_rows, order_by_size, order_to_swaps, swap_rows, swap_columns

contains

    !> The entries of a vector that go with this process's lines, or ones if there is no vector.
    function own(x, side, values) result(part)
        type(view_t), intent(in) :: x
        integer, intent(in) :: side
        real(wp), optional, intent(in) :: values(:)
        real(wp), allocatable :: part(:)

        allocate (part(own_count(x, side)), source=1.0_wp)
        if (present(values)) part = values(own_lines(x, side))
    end function own

    !> The reverse, with zeros for the lines of others.
    subroutine embed(x, side, part, values)
        type(view_t), intent(in) :: x
        integer, intent(in) :: side
        real(wp), intent(in) :: part(:)
        real(wp), intent(out) :: values(:)

        values(:size(x, side)) = 0
        if (size(local(x)) > 0) values(own_lines(x, side)) = part
    end subroutine embed

    subroutine line_sizes(x, rows, columns)
        type(view_t), intent(in) :: x
        real(wp), contiguous, intent(out) :: rows(:), columns(:)

        call row_sizes(x, rows)
        call column_sizes(x, columns)
    end subroutine line_sizes

    subroutine row_sizes(x, rows, weights)
        type(view_t), intent(in) :: x
        real(wp), contiguous, intent(out) :: rows(:)
        real(wp), optional, intent(in) :: weights(:)
        real(wp), allocatable :: part(:)

        allocate (part(own_count(x, by_rows)))
        call local_row_sizes(local(x), part, own(x, by_columns, weights))
        call embed(x, by_rows, part, rows)
        call combine_maxima(rows(:size(x, 1)))
    end subroutine row_sizes

    subroutine column_sizes(x, columns, weights)
        type(view_t), intent(in) :: x
        real(wp), contiguous, intent(out) :: columns(:)
        real(wp), optional, intent(in) :: weights(:)
        real(wp), allocatable :: part(:)

        allocate (part(own_count(x, by_columns)))
        call local_column_sizes(local(x), part, own(x, by_rows, weights))
        call embed(x, by_columns, part, columns)
        call combine_maxima(columns(:size(x, 2)))
    end subroutine column_sizes

    subroutine square_sums(x, side, sums, weighted, weights)
        type(view_t), intent(in) :: x
        integer, intent(in) :: side, weighted
        real(wp), contiguous, intent(out) :: sums(:)
        real(wp), intent(in) :: weights(:)
        real(wp), allocatable :: part(:)

        allocate (part(own_count(x, side)))
        call local_square_sums(local(x), side, part, weighted, own(x, weighted, weights))
        call embed(x, side, part, sums)
        call combine_sums(sums(:size(x, side)))
    end subroutine square_sums

    function sum_exponents(x) result(sums)
        type(view_t), intent(in) :: x
        integer :: sums(2)

        sums = local_sum_exponents(local(x))
        call combine_sums(sums)
    end function sum_exponents

    subroutine scale_rows(x, factors)
        type(view_t), intent(in) :: x
        real(wp), intent(in) :: factors(:)

        call scale_rows_locally(local(x), own(x, by_rows, factors))
    end subroutine scale_rows

    subroutine scale_columns(x, factors)
        type(view_t), intent(in) :: x
        real(wp), intent(in) :: factors(:)

        call scale_columns_locally(local(x), own(x, by_columns, factors))
    end subroutine scale_columns

    subroutine divide_rows(x, factors)
        type(view_t), intent(in) :: x
        real(wp), intent(in) :: factors(:)

        call divide_locally(local(x), own(x, by_rows, factors))
    end subroutine divide_rows

    subroutine swap_rows(x, swaps, undo)
        type(view_t), intent(in) :: x
        integer, intent(in) :: swaps(:)
        logical, intent(in) :: undo
        integer :: i, turn

        if (grid%extents(by_rows) == 1) then
            ! With whole columns at hand, going through one at a time suits the cache.
            call swap_rows_locally(local(x), swaps, undo)
            return
        end if
        do turn = 1, size(swaps)
            i = merge(size(swaps) + 1 - turn, turn, undo)
            call swap_lines(x, by_rows, i, swaps(i))
        end do
    end subroutine swap_rows

    subroutine swap_columns(x, swaps)
        type(view_t), intent(in) :: x
        integer, intent(in) :: swaps(:)
        integer :: j

        do j = 1, size(swaps)
            call swap_lines(x, by_columns, j, swaps(j))
        end do
    end subroutine swap_columns

end module pxrsvd_lines
