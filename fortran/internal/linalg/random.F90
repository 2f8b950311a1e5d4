!> Pseudorandom numbers for probes, from the minimal standard generator of Park and Miller (1988).
!> LAPACK's xLARNV would take a twentieth of the time of a problem of order 50.
module xrsvd_random
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use xrsvd_base, only: wp
    implicit none (type, external)
    private
    public :: set_random, shake_entries

    integer(int64), parameter, public :: multiplier = 48271
    !> A seed is positive and less than this.
    integer, parameter, public :: modulus = 2147483647

contains

    !> All real and imaginary parts are uniform in (-1, 1). The seed moves on.
    subroutine set_random(x, seed)
        type(SCALAR), intent(out) :: x(:, :)
        integer, intent(inout) :: seed
        integer :: i, j

        do j = 1, size(x, 2)
            do i = 1, size(x, 1)
                x(i, j) = draw(seed)
            end do
        end do
    end subroutine set_random

    !> Changes each entry by a random multiple of itself, of up to `change`.
    subroutine shake_entries(x, change, seed)
        type(SCALAR), intent(inout) :: x(:, :)
        real(wp), intent(in) :: change
        integer, intent(inout) :: seed
        integer :: i, j

        do j = 1, size(x, 2)
            do i = 1, size(x, 1)
                x(i, j) = x(i, j) + change*draw(seed)*x(i, j)
            end do
        end do
    end subroutine shake_entries

    function draw(seed) result(number)
        integer, intent(inout) :: seed
        type(SCALAR) :: number

        number = uniform(seed)
#if IS_COMPLEX
        number = cmplx(real(number), uniform(seed), wp)
#endif
    end function draw

    real(wp) function uniform(seed)
        integer, intent(inout) :: seed
        integer(int64) :: next

        ! Modulo 2^31 - 1, the high bits count as ones. Adding them is faster than dividing.
        next = multiplier*seed
        next = iand(next, int(modulus, int64)) + shiftr(next, 31)
        seed = int(merge(next - modulus, next, next >= modulus))
        uniform = real(seed*(2.0_real64/modulus) - 1, wp)
    end function uniform

end module xrsvd_random
