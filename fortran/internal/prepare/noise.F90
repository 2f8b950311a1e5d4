!> Rows and columns that lie below the rank tolerance. Such a line may be in a tiny unit, or be what rounding
!> left of a zero, as when a constant column is centred. Scaling would make data of it.
module xrsvd_noise
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted, reals_size, take
    use xrsvd_base, only: wp
    use xrsvd_entries, only: clear, largest
    use xrsvd_lines, only: by_rows, column_sizes, lift_factor, row_sizes, square_sums
    implicit none (type, external)
    private
    public :: clear_noise, noise_size

contains

    !> For a matrix with no more than so many rows or columns.
    pure real(real64) function noise_size(lines)
        integer, intent(in) :: lines

        noise_size = 3*reals_size(lines)
    end function noise_size

    !> Sets to zero each line of this `side` whose norm is below tol(1) times that of the longest in x, and likewise
    !> below tol(2) in y if y is present. `marks` gets a 1 for those that were not zero before.
    !> If `lifted`, a lone x is measured with the lines across evened out, so that a diagonal x has no noise.
    subroutine clear_noise(x, side, tol, arena, y, marks, lifted)
        type(MATRIX), target, intent(inout) :: x(:, :)
        integer, intent(in) :: side
        real(wp), intent(in) :: tol(:)
        type(arena_t), value :: arena
        type(MATRIX), target, optional, intent(inout) :: y(:, :)
        integer, optional, intent(inout) :: marks(:)
        logical, optional, intent(in) :: lifted
        real(wp), pointer, contiguous :: in_x(:), in_y(:), weights(:)
        logical :: cleared, lifting
        integer :: i, weighted

        lifting = .false.
        if (present(lifted)) lifting = lifted
        weighted = merge(3 - side, side, lifting)
        call take(arena, in_x, size(x, side))
        call take(arena, in_y, size(x, side))
        call take(arena, weights, size(x, weighted))
        if (halted(arena)) return
        if (lifting) then
            if (side == by_rows) call column_sizes(x, weights)
            if (side /= by_rows) call row_sizes(x, weights)
            weights = lift_factor(weights, 1.0_wp)
        else
            weights = lift_factor(largest(x), 1.0_wp)
        end if
        call relative_norms(x, side, in_x, weighted, weights)
        if (present(y)) then
            weights = lift_factor(largest(y), 1.0_wp)
            call relative_norms(y, side, in_y, side, weights)
        end if
        do i = 1, size(in_x)
            if (in_x(i) >= tol(1)) cycle
            cleared = .false.
            if (present(y)) then
                if (in_y(i) >= tol(2)) cycle
                call clear_line(y)
            end if
            call clear_line(x)
            if (present(marks) .and. cleared) marks(i) = 1
        end do

    contains

        subroutine clear_line(z)
            type(MATRIX), target, intent(inout) :: z(:, :)
            type(MATRIX), pointer :: line(:, :)

            if (side == by_rows) then
                line => z(i:i, :)
            else
                line => z(:, i:i)
            end if
            cleared = cleared .or. largest(line) > 0
            call clear(line)
        end subroutine clear_line

    end subroutine clear_noise

    !> The 2-norm of each line over that of the longest, with weights as in square_sums.
    pure subroutine relative_norms(x, side, norms, weighted, weights)
        type(MATRIX), intent(in) :: x(:, :)
        integer, intent(in) :: side, weighted
        real(wp), contiguous, intent(out) :: norms(:)
        real(wp), contiguous, intent(in) :: weights(:)

        call square_sums(x, side, norms, weighted, weights)
        if (maxval(norms) > 0) norms = sqrt(norms/maxval(norms))
    end subroutine relative_norms

end module xrsvd_noise
