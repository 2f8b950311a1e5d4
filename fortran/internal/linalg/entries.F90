!> Operations that touch each entry of a matrix once: copies, permutations, norms and exact scaling.
module xrsvd_entries
    use xrsvd_base, only: eps, one, wp, zero
    use xrsvd_lapack, only: xlassq
    implicit none (type, external)
    private
    public :: copy, copy_upper, copy_adjoint, copy_mirrored, set_identity, is_identity, clear, clear_lower, &
              clear_below, reverse_rows, reverse_columns, exchange_columns, swap, largest, is_finite, frobenius, &
              safe_frobenius, longest_line, times_power, scale_matrix, scale_by, phase, lift_zero_pivots, &
              is_zero, is_upper

    !> A single running sum or maximum waits for its own last step. So many side by side keep a processor busy.
    integer, parameter :: lanes = 8

contains

    !> y = x. Between pointers, an assignment would make a temporary copy.
    pure subroutine copy(x, y)
        type(SCALAR), intent(in) :: x(:, :)
        type(SCALAR), intent(out) :: y(:, :)

        y = x
    end subroutine copy

    !> y = the upper triangle of x.
    pure subroutine copy_upper(x, y)
        type(SCALAR), intent(in) :: x(:, :)
        type(SCALAR), intent(out) :: y(:, :)
        integer :: i, j

        do j = 1, size(x, 2)
            i = min(j, size(x, 1))
            y(:i, j) = x(:i, j)
            y(i + 1:, j) = 0
        end do
    end subroutine copy_upper

    !> y = x^H.
    pure subroutine copy_adjoint(x, y)
        type(SCALAR), intent(in) :: x(:, :)
        type(SCALAR), intent(out) :: y(:, :)

        call copy_mirrored(x, y(size(y, 1):1:-1, size(y, 2):1:-1))
    end subroutine copy_adjoint

    !> y = J x^H J, where J reverses the order. This turns an RQ factorization into a QR.
    pure subroutine copy_mirrored(x, y)
        type(SCALAR), intent(in) :: x(:, :)
        type(SCALAR), intent(out) :: y(:, :)
        ! A square of this order lies on few enough pages and cache lines.
        integer, parameter :: side = 32
        integer :: i, j, top, left, m, n

        m = size(x, 1)
        n = size(x, 2)
        do left = 1, n, side
            do top = 1, m, side
                do i = top, min(top + side - 1, m)
                    do j = left, min(left + side - 1, n)
                        y(n + 1 - j, m + 1 - i) = CONJ(x(i, j))
                    end do
                end do
            end do
        end do
    end subroutine copy_mirrored

    !> Ones on the diagonal that starts `offset` rows down, zeros elsewhere.
    pure subroutine set_identity(x, offset)
        type(SCALAR), intent(out) :: x(:, :)
        integer, intent(in) :: offset
        integer :: j

        if (size(x, 1) == 0) return
        x = 0
        do j = 1, min(size(x, 2), size(x, 1) - offset)
            x(offset + j, j) = 1
        end do
    end subroutine set_identity

    pure logical function is_identity(x)
        type(SCALAR), intent(in) :: x(:, :)
        integer :: j

        is_identity = .false.
        if (size(x, 1) /= size(x, 2)) return
        do j = 1, size(x, 2)
            if (x(j, j) /= one) return
            if (count(x(:, j) /= zero) > 1) return
        end do
        is_identity = .true.
    end function is_identity

    pure logical function is_zero(x)
        type(SCALAR), intent(in) :: x(:, :)
        integer :: j

        is_zero = .false.
        do j = 1, size(x, 2)
            ! Unlike ANY, COUNT cannot end early, and so runs on vectors.
            if (count(x(:, j) /= zero) > 0) return
        end do
        is_zero = .true.
    end function is_zero

    !> Whether all is zero below the diagonal.
    pure logical function is_upper(x)
        type(SCALAR), intent(in) :: x(:, :)
        integer :: j

        is_upper = .false.
        do j = 1, size(x, 2)
            if (.not. is_zero(x(j + 1:, j:j))) return
        end do
        is_upper = .true.
    end function is_upper

    pure subroutine clear(x)
        type(SCALAR), intent(out) :: x(:, :)

        x = 0
    end subroutine clear

    !> Sets to zero the entries that are smaller than `least`.
    pure subroutine clear_below(x, least)
        type(SCALAR), intent(inout) :: x(:, :)
        real(wp), intent(in) :: least
        integer :: j

        ! By columns, since some compilers would store a mask of the whole matrix.
        do j = 1, size(x, 2)
            where (ABS1(x(:, j)) < least) x(:, j) = 0
        end do
    end subroutine clear_below

    pure subroutine clear_lower(x)
        type(SCALAR), intent(inout) :: x(:, :)
        integer :: j

        do j = 1, size(x, 2)
            x(j + 1:, j) = 0
        end do
    end subroutine clear_lower

    !> Rounding can make a triangular block of a normalized matrix exactly singular although its rank was
    !> decided as full. A change far below rounding mends that.
    pure subroutine lift_zero_pivots(x)
        type(SCALAR), intent(inout) :: x(:, :)
        integer :: j

        do j = 1, size(x, 2)
            if (x(j, j) == zero) x(j, j) = eps**2
        end do
    end subroutine lift_zero_pivots

    elemental subroutine swap(x, y)
        type(SCALAR), intent(inout) :: x, y
        type(SCALAR) :: old

        old = x
        x = y
        y = old
    end subroutine swap

    pure subroutine reverse_rows(x)
        type(SCALAR), intent(inout) :: x(:, :)
        type(SCALAR) :: old
        integer :: i, j, m

        m = size(x, 1)
        do j = 1, size(x, 2)
            do i = 1, m/2
                old = x(i, j)
                x(i, j) = x(m + 1 - i, j)
                x(m + 1 - i, j) = old
            end do
        end do
    end subroutine reverse_rows

    pure subroutine reverse_columns(x)
        type(SCALAR), intent(inout) :: x(:, :)
        type(SCALAR) :: old
        integer :: i, j, n

        n = size(x, 2)
        do j = 1, n/2
            do i = 1, size(x, 1)
                old = x(i, j)
                x(i, j) = x(i, n + 1 - j)
                x(i, n + 1 - j) = old
            end do
        end do
    end subroutine reverse_columns

    !> Moves the first n columns of x behind the others.
    pure subroutine exchange_columns(x, n)
        type(SCALAR), intent(inout) :: x(:, :)
        integer, intent(in) :: n

        if (n == 0 .or. n == size(x, 2)) return
        call reverse_columns(x(:, :n))
        call reverse_columns(x(:, n + 1:))
        call reverse_columns(x)
    end subroutine exchange_columns

    !> The largest real or imaginary part of a finite matrix, in magnitude.
    pure real(wp) function largest(x)
        type(SCALAR), intent(in) :: x(:, :)
        real(wp) :: tops(lanes)
        integer :: i, j, whole

        whole = size(x, 1)/lanes*lanes
        largest = 0
        tops = 0
        do j = 1, size(x, 2)
            do i = 1, whole, lanes
                tops = max(tops, LARGER_PART(x(i:i + lanes - 1, j)))
            end do
            do i = whole + 1, size(x, 1)
                largest = max(largest, LARGER_PART(x(i, j)))
            end do
        end do
        if (whole > 0) largest = max(largest, maxval(tops))
    end function largest

    pure logical function is_finite(x)
        type(SCALAR), intent(in) :: x(:, :)
        type(SCALAR) :: nans(lanes), rest
        integer :: i, j, whole

        ! x - x is NaN for NaN and Inf, and otherwise zero.
        whole = size(x, 1)/lanes*lanes
        nans = 0
        rest = 0
        do j = 1, size(x, 2)
            do i = 1, whole, lanes
                nans = nans + (x(i:i + lanes - 1, j) - x(i:i + lanes - 1, j))
            end do
            rest = rest + sum(x(whole + 1:, j) - x(whole + 1:, j))
        end do
        if (whole > 0) rest = rest + sum(nans)
        is_finite = rest == zero
    end function is_finite

    pure real(wp) function sum_of_squares(x) result(total)
        type(SCALAR), intent(in) :: x(:)
        real(wp) :: sums(lanes)
        integer :: i, whole

        whole = size(x)/lanes*lanes
        total = sum(ABS2(x(whole + 1:)))
        if (whole == 0) return
        sums = 0
        do i = 1, whole, lanes
            sums = sums + ABS2(x(i:i + lanes - 1))
        end do
        total = total + sum(sums)
    end function sum_of_squares

    !> The Frobenius norm of a matrix whose largest entry is near one.
    pure real(wp) function frobenius(x)
        type(SCALAR), intent(in) :: x(:, :)
        integer :: j

        if (size(x, 1) < lanes) then
            frobenius = sqrt(sum(ABS2(x)))
            return
        end if
        frobenius = 0
        do j = 1, size(x, 2)
            frobenius = frobenius + sum_of_squares(x(:, j))
        end do
        frobenius = sqrt(frobenius)
    end function frobenius

    !> The Frobenius norm of any matrix whose columns are contiguous.
    real(wp) function safe_frobenius(x) result(norm)
        type(SCALAR), intent(in) :: x(:, :)
        real(wp) :: squares
        integer :: j

        norm = frobenius(x)
        if (norm > sqrt(tiny(eps))/eps .and. norm <= huge(eps)) return
        norm = 0
        squares = 1
        do j = 1, size(x, 2)
            call xlassq(size(x, 1), x(:, j), 1, norm, squares)
        end do
        norm = norm*sqrt(squares)
    end function safe_frobenius

    !> The largest 2-norm of a row or column, for a matrix whose largest entry is near one.
    !> `rows` is workspace for one number a row.
    real(wp) function longest_line(x, rows)
        type(SCALAR), intent(in) :: x(:, :)
        real(wp), intent(out) :: rows(size(x, 1))
        integer :: j

        longest_line = 0
        rows = 0
        do j = 1, size(x, 2)
            rows = rows + ABS2(x(:, j))
            longest_line = max(longest_line, sum_of_squares(x(:, j)))
        end do
        longest_line = sqrt(max(longest_line, maxval(rows)))
    end function longest_line

    !> x 2^e, for any e.
    elemental function times_power(x, e) result(y)
        type(SCALAR), intent(in) :: x
        integer, intent(in) :: e
        type(SCALAR) :: y

#if IS_COMPLEX
        y = cmplx(scale(real(x), e), scale(aimag(x), e), wp)
#else
        y = scale(x, e)
#endif
    end function times_power

    !> x = x 2^e, for any e.
    pure subroutine scale_matrix(x, e)
        type(SCALAR), intent(inout) :: x(:, :)
        integer, intent(in) :: e
        integer :: i, j

        if (abs(e) >= -minexponent(1.0_wp)) then
            ! As an array expression, this takes a temporary copy of x with some compilers.
            do j = 1, size(x, 2)
                do i = 1, size(x, 1)
                    x(i, j) = times_power(x(i, j), e)
                end do
            end do
        else if (e /= 0) then
            x = x*scale(1.0_wp, e)
        end if
    end subroutine scale_matrix

    pure subroutine scale_by(x, factor)
        type(SCALAR), intent(inout) :: x(:, :)
        type(SCALAR), intent(in) :: factor

        x = factor*x
    end subroutine scale_by

    !> x / |x|, or one for zero.
    elemental function phase(x) result(unit)
        type(SCALAR), intent(in) :: x
        type(SCALAR) :: unit

        unit = 1
        if (x == zero) return
#if IS_COMPLEX
        ! In two steps, because the modulus of a subnormal number is inaccurate.
        unit = cmplx(real(x)/LARGER_PART(x), aimag(x)/LARGER_PART(x), wp)
        unit = unit*(1/sqrt(ABS2(unit)))
#else
        unit = sign(1.0_wp, x)
#endif
    end function phase

end module xrsvd_entries
