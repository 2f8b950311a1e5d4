!> Whether a matrix has rows or columns so much smaller than others that errors relative to its norm would harm
!> them, and the scaling that evens them out.
module xrsvd_evenness
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted, reals_size, take
    use xrsvd_base, only: eps, wp
    use xrsvd_entries, only: largest, scale_matrix
    use xrsvd_lines, only: by_columns, by_rows, column_sizes, lift_factor, line_sizes, row_sizes, scale_columns, &
                           scale_rows, sum_exponents
    implicit none (type, external)
    private
    public :: take_profile, measure, uneven_sides, lift_lines, center_logarithms, profile_size

    !> The sizes of the rows and columns of a matrix, and the largest of them.
    type, public :: profile_t
        real(wp), pointer, contiguous :: rows(:) => null(), columns(:) => null()
        real(wp) :: top = 0
    end type profile_t

    !> Even lines lie, in the harmonic mean, within this many times log2(their number) of the largest. Chance spreads
    !> those of a nearly rank-one matrix about a third as far. A stricter bound sends such matrices the slower way
    !> for nothing; under a looser one, mild scalings cost digits.
    real(wp), parameter :: spread_per_bit = 8

    !> Among very many lines the mean would overlook a single one. None may lie below this fraction of the largest.
    real(wp), parameter :: least_even = max(2.0_wp**(-16), sqrt(eps))

    !> Each sweep shrinks the imbalance by about the share of zeros, so these suffice unless the matrix is banded.
    integer, parameter :: max_sweeps = 16

contains

    pure real(real64) function profile_size(m, n)
        integer, intent(in) :: m, n

        profile_size = reals_size(m) + reals_size(n)
    end function profile_size

    !> The profile stays in the arena.
    subroutine take_profile(x, profile, arena)
        type(MATRIX), intent(in) :: x(:, :)
        type(profile_t), intent(out) :: profile
        type(arena_t), intent(inout) :: arena

        call take(arena, profile%rows, size(x, 1))
        call take(arena, profile%columns, size(x, 2))
        if (.not. halted(arena)) call measure(x, profile)
    end subroutine take_profile

    subroutine measure(x, profile)
        type(MATRIX), intent(in) :: x(:, :)
        type(profile_t), intent(inout) :: profile

        call line_sizes(x, profile%rows, profile%columns)
        profile%top = max(0.0_wp, maxval(profile%columns))
    end subroutine measure

    !> Whether the rows, and whether the columns, are uneven. Destroys the profile.
    function uneven_sides(x, profile) result(uneven)
        type(MATRIX), intent(in) :: x(:, :)
        type(profile_t), intent(inout) :: profile
        logical :: uneven(2)

        uneven(by_rows) = .not. are_even(profile%rows)
        uneven(by_columns) = .not. are_even(profile%columns)
        if (.not. all(uneven)) return

        ! One large column sets the sizes of all rows, by the chance of its entries. Look at them without that.
        profile%columns = lift_factor(profile%columns, profile%top)
        call row_sizes(x, profile%rows, profile%columns)
        uneven(by_rows) = .not. are_even(profile%rows)
        if (.not. uneven(by_rows)) return
        call row_sizes(x, profile%rows)
        profile%rows = lift_factor(profile%rows, profile%top)
        call column_sizes(x, profile%columns, profile%rows)
        uneven(by_columns) = .not. are_even(profile%columns)
    end function uneven_sides

    !> Zero lines do not count.
    pure logical function are_even(sizes)
        real(wp), contiguous, intent(in) :: sizes(:)
        real(wp) :: top, least
        integer :: lines

        are_even = .true.
        top = maxval(sizes)
        if (.not. top > 0) return
        least = minval(sizes, sizes > 0)
        if (least >= top/spread_per_bit) return
        lines = count(sizes > 0)
        are_even = least/top >= least_even
        if (are_even) are_even = sum(top/max(sizes, least), sizes > 0) &
                                 <= spread_per_bit*lines*log(real(lines, wp))/log(2.0_wp)
    end function are_even

    !> Brings the rows, and then the columns, of these `sides` to the size of the largest. It needs a profile_size.
    subroutine lift_lines(x, sides, arena)
        type(MATRIX), intent(inout) :: x(:, :)
        logical, intent(in) :: sides(2)
        type(arena_t), value :: arena
        type(profile_t) :: profile

        call take_profile(x, profile, arena)
        if (halted(arena)) return
        if (sides(by_rows)) then
            profile%rows = lift_factor(profile%rows, profile%top)
            call scale_rows(x, profile%rows)
            call column_sizes(x, profile%columns)
        end if
        if (sides(by_columns)) then
            profile%columns = lift_factor(profile%columns, profile%top)
            call scale_columns(x, profile%columns)
        end if
    end subroutine lift_lines

    !> Scales until the nonzeros of each line have a mean exponent near zero (Curtis and Reid, 1972), and then
    !> normalizes. The largest entries mislead lift_lines where the largest column has zeros. This scaling does not
    !> depend on how x was scaled before.
    subroutine center_logarithms(x)
        type(MATRIX), intent(inout) :: x(:, :)
        integer :: i, j, sweep

        do sweep = 1, max_sweeps
            do j = 1, size(x, 2)
                call shift(x(:, j:j), -mean_exponent(x(:, j:j)))
            end do
            if (has_centered_rows(x)) exit
            do i = 1, size(x, 1)
                call shift(x(i:i, :), -mean_exponent(x(i:i, :)))
            end do
        end do
        call scale_matrix(x, -exponent(largest(x)))
    end subroutine center_logarithms

    logical function has_centered_rows(x)
        type(MATRIX), intent(in) :: x(:, :)
        integer :: i

        has_centered_rows = .false.
        do i = 1, size(x, 1)
            if (abs(mean_exponent(x(i:i, :))) > 1) return
        end do
        has_centered_rows = .true.
    end function has_centered_rows

    integer function mean_exponent(line)
        type(MATRIX), intent(in) :: line(:, :)
        integer :: sums(2)

        sums = sum_exponents(line)
        mean_exponent = sums(1)/max(sums(2), 1)
    end function mean_exponent

    !> x = x 2^e, short of overflow.
    subroutine shift(x, e)
        type(MATRIX), intent(inout) :: x(:, :)
        integer, intent(in) :: e

        call scale_matrix(x, min(e, maxexponent(1.0_wp) - 1 - exponent(largest(x))))
    end subroutine shift

end module xrsvd_evenness
