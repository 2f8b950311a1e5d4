!> The 2-norms of all rows or all columns of a matrix.
module xrsvd_norms
    use xrsvd_base, only: wp
    use xrsvd_lines, only: by_rows, column_sizes, row_sizes, square_sums
    implicit none (type, external)
    private
    public :: line_norms

contains

    !> Nothing overflows but a norm that must. `scratch` is as long as `norms`.
    pure subroutine line_norms(x, side, norms, scratch)
        type(MATRIX), intent(in) :: x(:, :)
        integer, intent(in) :: side
        real(wp), contiguous, intent(out) :: norms(:), scratch(:)

        if (side == by_rows) then
            call row_sizes(x, scratch)
        else
            call column_sizes(x, scratch)
        end if
        scratch = 1/max(scratch, tiny(scratch))
        call square_sums(x, side, norms, side, scratch)
        norms = sqrt(norms)/scratch
    end subroutine line_norms

end module xrsvd_norms
