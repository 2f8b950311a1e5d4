!> The extraction phase (section 6): restricted values and triplets from the diagonals.
!> Fractions and exponents are kept apart, so that only a result can overflow or underflow.
module xrsvd_values
    use xrsvd_base, only: wp, zero
    use xrsvd_blocks, only: blocks_t
    use xrsvd_entries, only: is_finite, largest, phase, scale_by, scale_matrix, times_power
    use xrsvd_info, only: out_of_range
    use xrsvd_lines, only: swap_columns
    use xrsvd_triplet, only: diagonals, triplet_t
    implicit none (type, external)
    private
    public :: extract, core_value, list_values, sort_values, scale_column, infinity

    !> sigma = alpha / (beta gamma)
    type, public :: value_t
        real(wp) :: sigma = 0, alpha = 0, beta = 1, gamma = 1
    end type value_t

contains

    !> Algorithm 4 for the entries x 2^e of A, B and C. With scaling = 'P', alpha^2 + beta^2 gamma^2 = 1;
    !> with 'G' also beta = 1; with 'C', alpha^2 + beta^2 + gamma^2 = 1; with 'N' only sigma is computed.
    type(value_t) function extract(scaling, x, e) result(s)
        character, intent(in) :: scaling
        type(SCALAR), intent(in) :: x(3)
        integer, intent(in) :: e(3)
        real(wp) :: f(3), norm
        integer :: n(3), half, shift

        if (any(x == zero)) then
            if (x(1) /= zero) s = value_t(infinity(), 1, merge(0, 1, x(2) == zero), merge(0, 1, x(3) == zero))
            if (scaling == "C" .and. s%beta + s%gamma > 0) then
                s = value_t(s%sigma, s%alpha*sqrt(0.5_wp), s%beta*sqrt(0.5_wp), s%gamma*sqrt(0.5_wp))
            end if
            return
        end if

        n = exponent(LARGER_PART(x))
        f = abs(times_power(x, -n))
        n = n + e
        s%sigma = scale(f(1)/(f(2)*f(3)), n(1) - n(2) - n(3))
        if (scaling == "N") return

        ! hypot(|a|, |b c|) = norm 4^half
        half = ceiling(max(n(1), n(2) + n(3))/2.0_wp)
        norm = hypot(scale(f(1), n(1) - 2*half), scale(f(2)*f(3), n(2) + n(3) - 2*half))
        s%alpha = scale(f(1)/norm, n(1) - 2*half)
        if (scaling == "P") then
            ! Only the product of beta and gamma is prescribed, so one can keep the other in range.
            shift = into_range(n(2) - half) - into_range(n(3) - half)
            s%beta = scale(f(2)/sqrt(norm), n(2) - half + shift)
            s%gamma = scale(f(3)/sqrt(norm), n(3) - half - shift)
        else if (scaling == "G") then
            s%gamma = scale(f(2)*f(3)/norm, n(2) + n(3) - 2*half)
        else
            ! With cosine = 1 / sqrt(1 + sigma^2), beta^2 = gamma^2 = cosine / (1 + cosine).
            norm = f(2)*f(3)/norm
            shift = n(2) + n(3) - 2*half
            s%alpha = s%alpha/(1 + scale(norm, shift))
            s%beta = scale(sqrt(scale(norm, modulo(shift, 2))/(1 + scale(norm, shift))), (shift - modulo(shift, 2))/2)
            s%gamma = s%beta
        end if
    end function extract

    !> In a function of its own, because procedures that use IEEE_ARITHMETIC save and restore the floating-point state.
    real(wp) function infinity()
        use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_value

        infinity = ieee_value(1.0_wp, ieee_positive_inf)
    end function infinity

    !> What must be added to the exponent e to keep it clear of the ends of the range.
    pure integer function into_range(e)
        integer, intent(in) :: e
        ! Eight bits to spare let a factor that is scaled by it stay in range too.
        integer, parameter :: limit = maxexponent(1.0_wp) - 8

        into_range = max(-limit, min(e, limit)) - e
    end function into_range

    type(value_t) function core_value(scaling, t, i)
        character, intent(in) :: scaling
        type(triplet_t), intent(in) :: t
        integer, intent(in) :: i

        core_value = extract(scaling, diagonals(t, i), t%e)
    end function core_value

    !> All values: the infinite ones, those of the core, and zeros.
    subroutine list_values(scaling, t, blocks, sigma, alpha, beta, gamma)
        character, intent(in) :: scaling
        type(triplet_t), intent(in) :: t
        type(blocks_t), intent(in) :: blocks
        real(wp), contiguous, intent(out) :: sigma(:)
        real(wp), optional, intent(out) :: alpha(:), beta(:), gamma(:)
        type(value_t) :: s
        integer :: i, infinite

        infinite = blocks%before + blocks%after
        do i = 1, size(sigma)
            s = value_t()
            if (i <= infinite) then
                s = value_t(infinity(), 1, 0, 0)
                if (i <= blocks%b_before) s%beta = 1
                if (i > blocks%b_before .and. i <= blocks%b_before + blocks%c_after) s%gamma = 1
            else if (i <= infinite + t%k) then
                s = core_value(scaling, t, i - infinite)
            end if
            sigma(i) = s%sigma
            if (present(alpha)) alpha(i) = s%alpha
            if (present(beta)) beta(i) = s%beta
            if (present(gamma)) gamma(i) = s%gamma
        end do
    end subroutine list_values

    !> A sorted core can leave values out of order that are equal to rounding. This sorts them with their
    !> triplets and, in the diagonal form, with the columns of the four factors.
    pure subroutine sort_values(sigma, alpha, beta, gamma, x, y, u, v)
        real(wp), intent(inout) :: sigma(:), alpha(:), beta(:)
        real(wp), optional, intent(inout) :: gamma(:)
        type(MATRIX), optional, intent(inout) :: x(:, :), y(:, :), u(:, :), v(:, :)
        integer :: i, j

        do i = 1, size(sigma) - 1
            j = i - 1 + maxloc(sigma(i:), 1)
            if (j == i) cycle
            sigma([i, j]) = sigma([j, i])
            alpha([i, j]) = alpha([j, i])
            beta([i, j]) = beta([j, i])
            if (present(gamma)) gamma([i, j]) = gamma([j, i])
            if (present(x)) call swap_columns(x(:, i:), [j - i + 1])
            if (present(y)) call swap_columns(y(:, i:), [j - i + 1])
            if (present(u)) call swap_columns(u(:, i:), [j - i + 1])
            if (present(v)) call swap_columns(v(:, i:), [j - i + 1])
        end do
    end subroutine sort_values

    !> x = x 2^e numerator / denominator. `info` tells if it overflows or vanishes.
    subroutine scale_column(x, numerator, denominator, e, info)
        type(MATRIX), intent(inout) :: x(:, :)
        type(SCALAR), intent(in) :: numerator
        real(wp), intent(in) :: denominator
        integer, intent(in) :: e
        integer, intent(inout) :: info

        if (size(x, 1) == 0) return
        if (denominator > 0 .and. abs(numerator) <= huge(denominator)) then
            call scale_by(x, phase(numerator)*(fraction(abs(numerator))/fraction(denominator)))
            call scale_matrix(x, e + exponent(abs(numerator)) - exponent(denominator))
            if (is_finite(x) .and. largest(x) > 0) return
        end if
        info = out_of_range
    end subroutine scale_column

end module xrsvd_values
