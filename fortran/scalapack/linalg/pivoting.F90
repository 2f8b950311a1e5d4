!> The operations of internal/linalg/pivoting.F90 on distributed matrices.
module pxrsvd_pivoting
    use xrsvd_base, only: one, wp
    use pxrsvd_blas, only: gemm
    use pxrsvd_grid, only: combine_sums
    use pxrsvd_lines, only: column_sizes, row_sizes
    use pxrsvd_view, only: entry_of, local, size, view_of, view_t
    implicit none (type, external)
    private
    public :: largest_row, eliminate_column, subtracted

contains

    integer function largest_row(x)
        type(view_t), intent(in) :: x
        real(wp), allocatable :: sizes(:)

        allocate (sizes(size(x, 1)))
        call row_sizes(x, sizes)
        largest_row = maxloc(sizes, 1)
    end function largest_row

    subroutine eliminate_column(a, sizes)
        type(view_t), intent(in) :: a
        real(wp), contiguous, intent(inout) :: sizes(:)
        type(SCALAR), pointer :: part(:, :)
        type(view_t) :: column, row, rest
        type(SCALAR) :: pivot

        pivot = entry_of(a, 1, 1)
        column = view_of(a, top=2, right=1)
        row = view_of(a, bottom=1, left=2)
        rest = view_of(a, top=2, left=2)
        part => local(column)
        part = part/pivot
        call gemm("N", "N", column, row, rest, -one, one)
        part => local(row)
        part = part/pivot
        call column_sizes(rest, sizes(2:))
    end subroutine eliminate_column

    real(wp) function subtracted(a, i, j, steps)
        type(view_t), intent(in) :: a
        integer, intent(in) :: i, j, steps
        real(wp), allocatable :: terms(:)
        integer :: l

        allocate (terms(3*steps))
        do l = 1, steps
            terms(3*l - 2:3*l) = [own_size(i, l), own_size(l, l), own_size(l, j)]
        end do
        call combine_sums(terms)
        subtracted = sum(terms(1::3)*terms(2::3)*terms(3::3))

    contains

        !> It is zero on all processes but one.
        real(wp) function own_size(row, column)
            integer, intent(in) :: row, column
            type(SCALAR), pointer :: part(:, :)

            part => local(view_of(a, row, row, column, column))
            own_size = sum(ABS1(part))
        end function own_size

    end function subtracted

end module pxrsvd_pivoting
