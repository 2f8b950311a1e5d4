!> The operations of internal/linalg/entries.F90 on distributed matrices.
module pxrsvd_entries
    use xrsvd_base, only: wp
    use xrsvd_entries, only: clear_locally => clear, clear_below_locally => clear_below, &
                             local_frobenius => frobenius, is_finite_locally => is_finite, local_largest => largest, &
                             lift_locally => lift_zero_pivots, phase, local_safe_frobenius => safe_frobenius, &
                             scale_by_locally => scale_by, scale_locally => scale_matrix, swap, times_power, &
                             is_zero_locally => is_zero
    use pxrsvd_grid, only: combine_maxima, combine_sums, everywhere
    use pxrsvd_lines, only: by_columns, by_rows, square_sums
    use pxrsvd_moves, only: assign, gather, reverse_lines, scatter
    use pxrsvd_view, only: local, own_lines, set_entry, size, view_of, view_t
    implicit none (type, external)
    private
    public :: copy, copy_upper, copy_adjoint, copy_mirrored, set_identity, is_identity, clear, clear_lower, &
              clear_below, reverse_rows, reverse_columns, exchange_columns, swap, largest, is_finite, frobenius, &
              safe_frobenius, longest_line, times_power, scale_matrix, scale_by, phase, lift_zero_pivots, &
              is_zero, is_upper

    !> One of the two may be a small array that all processes have.
    interface copy
        module procedure copy_view, gather, scatter
    end interface copy

contains

    subroutine copy_view(x, y)
        type(view_t), intent(in) :: x, y

        call assign("N", x, y)
    end subroutine copy_view

    subroutine copy_upper(x, y)
        type(view_t), intent(in) :: x, y

        call copy(x, y)
        call clear_lower(y)
    end subroutine copy_upper

    subroutine copy_adjoint(x, y)
        type(view_t), intent(in) :: x, y

        call assign("C", x, y)
    end subroutine copy_adjoint

    subroutine copy_mirrored(x, y)
        type(view_t), intent(in) :: x, y

        call copy_adjoint(x, y)
        call reverse_rows(y)
        call reverse_columns(y)
    end subroutine copy_mirrored

    subroutine set_identity(x, offset)
        type(view_t), intent(in) :: x
        integer, intent(in) :: offset
        integer :: j

        if (size(x, 1) == 0) return
        call clear(x)
        do j = 1, min(size(x, 2), size(x, 1) - offset)
            call set_entry(x, offset + j, j, AS_SCALAR(1))
        end do
    end subroutine set_identity

    logical function is_identity(x)
        type(view_t), intent(in) :: x
        type(SCALAR), pointer :: part(:, :)
        integer, allocatable :: rows(:), columns(:)
        integer :: j

        is_identity = size(x, 1) == size(x, 2)
        if (.not. is_identity) return
        part => local(x)
        rows = own_lines(x, by_rows)
        columns = own_lines(x, by_columns)
        do j = 1, size(part, 2)
            if (is_identity) is_identity = all(part(:, j) == merge(1, 0, rows == columns(j)))
        end do
        is_identity = everywhere(is_identity)
    end function is_identity

    logical function is_zero(x)
        type(view_t), intent(in) :: x

        is_zero = everywhere(is_zero_locally(local(x)))
    end function is_zero

    logical function is_upper(x)
        type(view_t), intent(in) :: x
        integer :: j

        is_upper = .true.
        do j = 1, min(size(x, 1) - 1, size(x, 2))
            if (is_upper) is_upper = is_zero_locally(local(view_of(x, top=j + 1, left=j, right=j)))
        end do
        is_upper = everywhere(is_upper)
    end function is_upper

    subroutine clear(x)
        type(view_t), intent(in) :: x

        call clear_locally(local(x))
    end subroutine clear

    subroutine clear_below(x, least)
        type(view_t), intent(in) :: x
        real(wp), intent(in) :: least

        call clear_below_locally(local(x), least)
    end subroutine clear_below

    subroutine clear_lower(x)
        type(view_t), intent(in) :: x
        integer :: j

        do j = 1, min(size(x, 1) - 1, size(x, 2))
            call clear(view_of(x, top=j + 1, left=j, right=j))
        end do
    end subroutine clear_lower

    subroutine lift_zero_pivots(x)
        type(view_t), intent(in) :: x
        integer :: j

        do j = 1, size(x, 2)
            call lift_locally(local(view_of(x, j, j, j, j)))
        end do
    end subroutine lift_zero_pivots

    subroutine reverse_rows(x)
        type(view_t), intent(in) :: x

        call reverse_lines(x, by_rows)
    end subroutine reverse_rows

    subroutine reverse_columns(x)
        type(view_t), intent(in) :: x

        call reverse_lines(x, by_columns)
    end subroutine reverse_columns

    subroutine exchange_columns(x, n)
        type(view_t), intent(in) :: x
        integer, intent(in) :: n

        if (n == 0 .or. n == size(x, 2)) return
        call reverse_columns(view_of(x, right=n))
        call reverse_columns(view_of(x, left=n + 1))
        call reverse_columns(x)
    end subroutine exchange_columns

    real(wp) function largest(x)
        type(view_t), intent(in) :: x
        real(wp) :: top(1)

        top = local_largest(local(x))
        call combine_maxima(top)
        largest = top(1)
    end function largest

    logical function is_finite(x)
        type(view_t), intent(in) :: x

        is_finite = everywhere(is_finite_locally(local(x)))
    end function is_finite

    real(wp) function frobenius(x)
        type(view_t), intent(in) :: x
        real(wp) :: squares(1)

        squares = local_frobenius(local(x))**2
        call combine_sums(squares)
        frobenius = sqrt(squares(1))
    end function frobenius

    real(wp) function safe_frobenius(x) result(norm)
        type(view_t), intent(in) :: x
        real(wp) :: top(1), squares(1)

        norm = local_safe_frobenius(local(x))
        top = max(norm, tiny(norm))
        call combine_maxima(top)
        squares = (norm/top)**2
        call combine_sums(squares)
        norm = top(1)*sqrt(squares(1))
    end function safe_frobenius

    real(wp) function longest_line(x, rows)
        type(view_t), intent(in) :: x
        real(wp), contiguous, intent(out) :: rows(:)
        real(wp), allocatable :: columns(:), ones(:)

        allocate (columns(size(x, 2)))
        allocate (ones(size(x, 2)), source=1.0_wp)
        call square_sums(x, by_rows, rows, by_columns, ones)
        call square_sums(x, by_columns, columns, by_columns, ones)
        longest_line = sqrt(max(0.0_wp, maxval(rows(:size(x, 1))), maxval(columns)))
    end function longest_line

    subroutine scale_matrix(x, e)
        type(view_t), intent(in) :: x
        integer, intent(in) :: e

        call scale_locally(local(x), e)
    end subroutine scale_matrix

    subroutine scale_by(x, factor)
        type(view_t), intent(in) :: x
        type(SCALAR), intent(in) :: factor

        call scale_by_locally(local(x), factor)
    end subroutine scale_by

end module pxrsvd_entries
