!> Rows and columns that lie below the rank tolerance. Such a line may be in a tiny unit, or be what rounding
!> left of a zero, as when a constant column is centred. Scaling would make data of it.
module xrsvd_noise
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted, reals_size, take
    use xrsvd_base, only: wp
    use xrsvd_entries, only: largest
    use xrsvd_lines, only: by_rows, lift_factor
    implicit none (type, external)
    private
    public :: clear_noise, noise_size

contains

    pure real(real64) function noise_size(lines)
        integer, intent(in) :: lines

        noise_size = 2*reals_size(lines)
    end function noise_size

    !> Sets to zero each line of this `side` whose norm is below tol(1) times that of the longest in x, and likewise
    !> below tol(2) in y if y is present. `marks` gets a 1 for those that were not zero before.
    subroutine clear_noise(x, side, tol, arena, y, marks)
        type(SCALAR), target, intent(inout) :: x(:, :)
        integer, intent(in) :: side
        real(wp), intent(in) :: tol(:)
        type(arena_t), value :: arena
        type(SCALAR), target, optional, intent(inout) :: y(:, :)
        integer, optional, intent(inout) :: marks(:)
        real(wp), pointer, contiguous :: in_x(:), in_y(:)
        logical :: cleared
        integer :: i

        call take(arena, in_x, size(x, side))
        call take(arena, in_y, size(x, side))
        if (halted(arena)) return
        call relative_norms(x, side, in_x)
        if (present(y)) call relative_norms(y, side, in_y)
        do i = 1, size(in_x)
            if (in_x(i) >= tol(1)) cycle
            cleared = .false.
            if (present(y)) then
                if (in_y(i) >= tol(2)) cycle
                call clear(y)
            end if
            call clear(x)
            if (present(marks) .and. cleared) marks(i) = 1
        end do

    contains

        subroutine clear(z)
            type(SCALAR), target, intent(inout) :: z(:, :)
            type(SCALAR), pointer :: line(:, :)

            if (side == by_rows) then
                line => z(i:i, :)
            else
                line => z(:, i:i)
            end if
            cleared = cleared .or. largest(line) > 0
            line = 0
        end subroutine clear

    end subroutine clear_noise

    !> The 2-norm of each line over that of the longest.
    pure subroutine relative_norms(x, side, norms)
        type(SCALAR), intent(in) :: x(:, :)
        integer, intent(in) :: side
        real(wp), intent(out) :: norms(:)
        real(wp) :: unit
        integer :: j

        unit = lift_factor(largest(x), 1.0_wp)
        norms = 0
        do j = 1, size(x, 2)
            if (side == by_rows) then
                norms = norms + ABS2(unit*x(:, j))
            else
                norms(j) = sum(ABS2(unit*x(:, j)))
            end if
        end do
        if (maxval(norms) > 0) norms = sqrt(norms/maxval(norms))
    end subroutine relative_norms

end module xrsvd_noise
