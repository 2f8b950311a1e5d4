!> Splits off the few singular values of an explicit product that tower over all others.
!>
!> One nearly singular direction of A, or a mean in the data, makes such a value. The eigenvectors of M M^H would
!> serve it and little else, and the rest would need a second eigenproblem of nearly the same order. But across a wide
!> gap, subspace iteration converges in a few steps of order n^2.
module xrsvd_dominant
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, take
    use xrsvd_base, only: eps, one, wp
    use xrsvd_blas, only: gemm
    use xrsvd_entries, only: copy_adjoint, frobenius, largest, scale_by, scale_matrix, set_identity
    use xrsvd_householder, only: apply_left, apply_right, factor_rq, reflectors_size, reflectors_t
    use xrsvd_random, only: set_random
    implicit none (type, external)
    private
    public :: split_off_dominant, has_equal_values, dominant_size

    !> The most values that are split off. The iteration takes one vector more, to see the gap.
    integer, parameter, public :: most_dominant = 7

    !> Below this order, looking for them adds more than a hundredth to the time.
    integer, parameter, public :: least_dominated = 128

    !> A narrower gap takes more steps than it saves. Its first estimate is rough, so half of it lets the steps go on.
    real(wp), parameter :: least_gap = 8

    !> Values that differ by less than this, in the norm of m, count as equal. A lower bound has eigenvectors computed
    !> from rounding errors; a higher one leaves true differences to a further round.
    real(wp), parameter :: noise = 4*eps

contains

    !> What stays in the arena. Meanwhile it takes less than a matrix like m.
    pure real(real64) function dominant_size(n, count)
        integer, intent(in) :: n, count

        dominant_size = area(count, n) + reflectors_size(n, count)
    end function dominant_size

    !> m = H^H m G for unitary H and G, so that its last `count` rows and columns hold the largest values, and can be
    !> treated apart. If count = 0, there is no H. In either case m may be scaled by a power of two.
    subroutine split_off_dominant(m, count, h, arena)
        type(MATRIX), intent(inout) :: m(:, :)
        integer, intent(out) :: count
        type(reflectors_t), intent(out) :: h
        type(arena_t), intent(inout) :: arena
        type(MATRIX), pointer, contiguous :: z(:, :)
        integer :: n

        n = size(m, 1)
        count = 0
        if (n < least_dominated) return
        call scale_matrix(m, -exponent(largest(m)))
        call gather_in_last_columns(m, count, arena)
        if (count == 0) return
        call take(arena, z, count, n)
        if (halted(arena)) return
        call copy_adjoint(m(:, n - count + 1:), z)
        call factor_rq(z, .false., h, arena)
        call apply_left("C", h, m, arena)
    end subroutine split_off_dominant

    !> m = m G. The steps multiply by m and m^H in turn, and each divides the error by the gap.
    subroutine gather_in_last_columns(m, count, arena)
        type(MATRIX), intent(inout) :: m(:, :)
        integer, intent(out) :: count
        type(arena_t), value :: arena
        integer, parameter :: width = most_dominant + 1
        type(MATRIX), pointer, contiguous :: y(:, :), z(:, :)
        type(arena_t) :: scratch
        type(reflectors_t) :: g
        real(wp) :: values(width), error
        integer :: n, i, step, seed

        n = size(m, 1)
        count = 0
        call take(arena, y, n, width)
        call take(arena, z, width, n)
        if (halted(arena)) return
        seed = 141421356
        call set_random(y, seed)
        error = 1
        do step = 1, digits(eps)
            scratch = arena
            call gemm("C", merge("C", "N", mod(step, 2) == 1), y, m, z)
            call factor_rq(z, .false., g, scratch)
            if (halted(arena)) exit
            do i = 1, width
                values(i) = abs(z(width + 1 - i, n + 1 - i))
            end do
            if (step == 2) count = before_last_gap(values)
            if (step >= 2) then
                if (count == 0) return
                if (.not. values(count) > values(count + 1)*(least_gap/2)) exit
                error = error*(values(count + 1)/values(count))
            end if
            if (error < eps .and. mod(step, 2) == 0) then
                call apply_right(m, g, scratch)
                return
            end if
            call set_identity(y, n - width)
            call apply_left("N", g, y, scratch)
        end do
        count = 0
    end subroutine gather_in_last_columns

    !> How many of the falling values come before their last wide gap. Those among the errors of the first do not count.
    pure integer function before_last_gap(values) result(count)
        real(wp), intent(in) :: values(:)

        do count = size(values) - 1, 1, -1
            if (values(count) > max(least_gap*values(count + 1), sqrt(eps)*values(1))) return
        end do
    end function before_last_gap

    !> Whether the values that split_off_dominant has left in the leading block of this `order` are equal, but for the
    !> errors that the dominant ones can cause. Then any V serves them. A random vector tells, by being an eigenvector.
    logical function has_equal_values(m, order, arena)
        type(MATRIX), intent(in) :: m(:, :)
        integer, intent(in) :: order
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: y(:, :), z(:, :)
        real(wp) :: value
        integer :: seed

        has_equal_values = .false.
        call take(arena, y, order, 1)
        call take(arena, z, order, 1)
        if (halted(arena)) return
        seed = 244948974
        call set_random(y, seed)
        call scale_by(y, one/frobenius(y))
        call gemm("C", "N", m(:order, :order), y, z)
        value = frobenius(z)

        ! Values too small for their squares are left to a later round.
        has_equal_values = value < sqrt(tiny(eps))/eps
        if (has_equal_values) return
        call gemm("N", "N", m(:order, :order), z, y, one/value**2, -one)
        has_equal_values = frobenius(y) <= min(noise*frobenius(m)/value, sqrt(sqrt(eps)))
    end function has_equal_values

end module xrsvd_dominant
