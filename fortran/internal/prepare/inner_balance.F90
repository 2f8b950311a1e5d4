!> Balancing of a product C B: the exact change of units along its inner dimension.
module xrsvd_inner_balance
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted
    use xrsvd_balance, only: tolerated_spread
    use xrsvd_base, only: wp
    use xrsvd_evenness, only: measure, profile_size, profile_t, take_profile, uneven_sides
    use xrsvd_lines, only: divide_columns, scale_rows
    use xrsvd_normalize, only: normalize
    use xrsvd_triplet, only: triplet_t
    implicit none (type, external)
    private
    public :: balance_inner, balance_inner_size

contains

    !> For an m-by-k times a k-by-n matrix.
    pure real(real64) function balance_inner_size(m, n, k)
        integer, intent(in) :: m, n, k

        balance_inner_size = profile_size(m, k) + profile_size(k, n)
    end function balance_inner_size

    !> Gives column j of a normalized C and row j of B one size, which cancels what scales they have in opposite
    !> directions and cannot underflow. Sets t%graded if any line is still small.
    subroutine balance_inner(t, arena)
        type(triplet_t), intent(inout) :: t
        type(arena_t), value :: arena
        type(profile_t) :: b, c
        integer :: j

        call take_profile(t%b, b, arena)
        call take_profile(t%c, c, arena)
        if (halted(arena)) return
        if (any(min(b%rows, c%columns) < 1/tolerated_spread)) then
            do j = 1, size(b%rows)
                if (min(b%rows(j), c%columns(j)) == 0) then
                    ! A line whose partner is zero has no part in the product, but would add its rounding errors.
                    t%b(j, :) = 0
                    t%c(:, j) = 0
                    b%rows(j) = 1
                else
                    b%rows(j) = scale(1.0_wp, (exponent(c%columns(j)) - exponent(b%rows(j)))/2)
                end if
            end do
            call scale_rows(t%b, b%rows)
            call divide_columns(t%c, b%rows)
            call normalize(t)
            call measure(t%b, b)
            call measure(t%c, c)
        end if
        t%graded = any(uneven_sides(t%b, b))
        if (.not. t%graded) t%graded = any(uneven_sides(t%c, c))
    end subroutine balance_inner

end module xrsvd_inner_balance
