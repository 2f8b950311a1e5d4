!> Exact scaling of a very large or very small A or B, and the way back.
!>
!> xTGSJA multiplies entries of A by entries of B, and goes wrong without notice if that overflows or underflows.
module xdropin_scaling
    use xdropin_matrix, only: matrix_t, part
    use xdropin_pair, only: pair_t
    use xrsvd_base, only: wp
    use xrsvd_info, only: out_of_range
    implicit none (type, external)
    private
    public :: normalize, restore_scale

    real(wp), parameter :: ulp = epsilon(1.0_wp)
    !> Norms within this many bits of 1 stay, which saves two passes. Products of rounding errors are then in range.
    integer, parameter :: moderate = maxexponent(ulp)/8

contains

    !> Divides A and B by 2**exponents, and sets LAPACK's tolerances. With NaN or Inf, it changes neither.
    subroutine normalize(pair, exponents, finite)
        type(pair_t), intent(inout) :: pair
        integer, intent(out) :: exponents(2)
        logical, intent(out) :: finite
        real(wp) :: norm_a, norm_b

        call measure(pair%a, norm_a, exponents(1))
        call measure(pair%b, norm_b, exponents(2))
        finite = norm_a < 1 .and. norm_b < 1
        if (.not. finite) return
        if (all(abs(exponents) <= moderate)) then
            norm_a = scale(norm_a, exponents(1))
            norm_b = scale(norm_b, exponents(2))
            exponents = 0
        else
            call multiply(pair%a, 1.0_wp, -exponents(1))
            call multiply(pair%b, 1.0_wp, -exponents(2))
        end if
#if IS_COMPLEX
        norm_a = one_norm(pair%a)
        norm_b = one_norm(pair%b)
#endif
        pair%norm_a = norm_a
        pair%norm_b = norm_b
        pair%tola = max(pair%a%m, pair%a%n)*norm_a*ulp
        pair%tolb = max(pair%b%m, pair%b%n)*norm_b*ulp
    end subroutine normalize

    !> The largest column sum of |Re| + |Im| is norm * 2**e, with norm < 1. NaN or Inf gives norm = 1.
    subroutine measure(a, norm, e)
        type(matrix_t), intent(in) :: a
        real(wp), intent(out) :: norm
        integer, intent(out) :: e
        ! No column is so long that the sum of its finite entries overflows after this shift.
        integer, parameter :: shift = 64

        e = 0
        norm = largest_sum(a, 1.0_wp)
        if (.not. norm <= huge(norm)) then
            e = shift
            norm = largest_sum(a, scale(1.0_wp, -shift))
        end if
        if (norm <= huge(norm)) then
            e = e + exponent(norm)
            norm = fraction(norm)
        else
            norm = 1
        end if
    end subroutine measure

    !> The largest column sum of weight * a, or the first that is not finite.
    pure real(wp) function largest_sum(a, weight) result(largest)
        type(matrix_t), intent(in) :: a
        real(wp), intent(in) :: weight
        ! Sums that run side by side let the compiler use vector instructions.
        integer, parameter :: lanes = 8
        real(wp) :: sums(lanes), total
        integer :: i, j, rest

        largest = 0
        rest = mod(a%m, lanes)
        do j = 1, merge(a%n, 0, a%m > 0)
            sums = 0
            do i = rest + 1, a%m, lanes
                sums = sums + ABS1(weight*a%x(i:i + lanes - 1, j))
            end do
            total = sum(sums) + sum(ABS1(weight*a%x(:rest, j)))
            if (.not. total <= largest) largest = total
            if (.not. total <= huge(total)) return
        end do
    end function largest_sum

#if IS_COMPLEX
    !> For a normalized a, in which a square that underflows does not count.
    pure real(wp) function one_norm(a)
        type(matrix_t), intent(in) :: a
        real(wp) :: total
        integer :: i, j

        one_norm = 0
        do j = 1, a%n
            total = 0
            do i = 1, a%m
                total = total + sqrt(ABS2(a%x(i, j)))
            end do
            one_norm = max(one_norm, total)
        end do
    end function one_norm
#endif

    !> a = a * factor * 2**e, where that power of two need not be in range.
    subroutine multiply(a, factor, e)
        type(matrix_t), intent(in) :: a
        real(wp), intent(in) :: factor
        integer, intent(in) :: e
        real(wp) :: first, second
        integer :: i, j

        first = scale(factor, e/2)
        second = scale(1.0_wp, e - e/2)
        do j = 1, a%n
            do i = 1, a%m
                a%x(i, j) = (a%x(i, j)*first)*second
            end do
        end do
    end subroutine multiply

    !> Turns ALPHA, BETA and R of the normalized pair into those of the given one.
    subroutine restore_scale(pair, exponents, info)
        type(pair_t), intent(inout) :: pair
        integer, intent(in) :: exponents(2)
        integer, intent(out) :: info
        type(matrix_t) :: row
        real(wp) :: before(2), after(2), length
        integer :: i, e, n, k, l

        n = pair%a%n
        k = pair%k
        l = pair%l
        info = 0
        if (all(exponents == 0)) return
        do i = 1, k + l
            ! The vector (alpha 2**ea, beta 2**eb) has the norm length * 2**e, which goes into row i of R.
            before = [pair%alpha(i), pair%beta(i)]
            e = maxval(exponent(before) + exponents, mask=before > 0)
            after = scale(before, exponents - e)
            length = hypot(after(1), after(2))
            after = after/length
            pair%alpha(i) = after(1)
            pair%beta(i) = after(2)
            if (i <= pair%a%m) then
                row = part(pair%a, i, i, n - k - l + i, n)
            else
                row = part(pair%b, i - k, i - k, n - k - l + i, n)
            end if
            call multiply(row, length, e)

            ! What underflow takes from a cosine or sine must be within the rounding errors of its matrix.
            if (minval(after) < tiny(ulp)) then
                if (any(before > ulp .and. after/tiny(ulp) < before)) info = out_of_range
            end if
            if (.not. is_finite(row)) info = out_of_range
        end do
    end subroutine restore_scale

    pure logical function is_finite(row)
        type(matrix_t), intent(in) :: row

        is_finite = all(LARGER_PART(row%x(1, :row%n)) <= huge(ulp))
    end function is_finite

end module xdropin_scaling
