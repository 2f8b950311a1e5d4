!> The expert drivers from Fortran: batches with leading dimensions, balancing, estimates and the monitor.
module test_expert
    use, intrinsic :: iso_c_binding, only: c_double, c_f_pointer, c_funloc, c_int, c_loc, c_ptr
    use harness, only: check, check_info, check_ratio, describe
    use matrices, only: check_equivalence, diagonal, gaussian, random_unitary, wp
    use rsvdlapack, only: gsvd, psvd, rsvd_cancelled, rsvd_schur, rsvdvals, xggpsvdx
    implicit none (type, external)
    private
    public :: test_expert_drivers

    type, bind(c) :: watch_t
        real(c_double) :: last = 0
        integer(c_int) :: calls = 0, cancel_at = 0, falls = 0
    end type watch_t

contains

    subroutine test_expert_drivers()
        call test_units()
        call test_very_wide()
        call test_monitor()
    end subroutine test_expert_drivers

    !> Through the short calls. With unitary matrices all values are 1, in any units.
    subroutine test_units()
        integer, parameter :: n = 7
        type(SCALAR), dimension(n, n) :: a, b, c, units, inverse
        real(wp) :: sigma(n), beta(n), errors(n), scales(n)
        logical :: noise(3*n)
        integer :: i, k, l

        call describe("short calls in mixed units")
        scales = [(2.0_wp**(2*i), i=-3, 3)]
        units = diagonal(n, n, scales)
        inverse = diagonal(n, n, 1/scales)
        a = matmul(units, matmul(random_unitary(n), units))
        b = matmul(units, random_unitary(n))
        c = matmul(random_unitary(n), units)
        call rsvdvals(a, b, c, sigma, sigma_error=errors)
        call check_ones(sigma, errors, "rsvdvals")
        call psvd(c, matmul(inverse, random_unitary(n)), sigma, sigma_error=errors)
        call check_ones(sigma, errors, "psvd")
        call rsvd_schur(a, b, c, sigma, sigma_error=errors)
        call check_ones(sigma, errors, "rsvd_schur")

        a = random_unitary(n)
        b = random_unitary(n)
        a(:, 3) = a(:, 3)*epsilon(sigma)**2
        b(:, 3) = b(:, 3)*epsilon(sigma)**2
        call gsvd(a, b, sigma, beta, k, l, noise=noise)
        call check(k + l == n - 1 .and. all(noise .eqv. [(i == n + 3, i=1, 3*n)]), "a column of noise is named")
        call gsvd(a, b, sigma, beta, k, l, balance=.true., sigma_error=errors, noise=noise)
        call check(k + l == n .and. .not. any(noise), "with balance it is data")
        call check_ones(sigma/beta, errors, "gsvd")
    end subroutine test_units

    !> One list of this length would overflow the usual stack of 8 MiB.
    subroutine test_very_wide()
        integer, parameter :: n = 1100000
        type(SCALAR), allocatable :: a(:, :), b(:, :), x(:, :)
        real(wp), allocatable :: alpha(:), beta(:)
        integer :: k, l

        call describe("gsvd of a very wide pair")
        allocate (a(1, n), b(1, n), x(n, 2), alpha(n), beta(n))
        ! Few nonzeros, since a BLAS that adds a million terms in order loses most of single precision.
        a = 0
        a(1, ::n/4) = 1
        b = 0
        b(1, n) = 2
        call gsvd(a, b, alpha, beta, k, l, x=x)
        call check(k == 1 .and. l == 1 .and. all(alpha(:2) == [1, 0]), "the ranks are right")
        call check(abs(abs(x(n, 2)) - 2) < sqrt(epsilon(beta)), "X has the row of B")
    end subroutine test_very_wide

    subroutine check_ones(sigma, errors, name)
        real(wp), intent(in) :: sigma(:), errors(:)
        character(len=*), intent(in) :: name

        call check_ratio(real(maxval(abs(sigma - 1))/(size(sigma)*epsilon(sigma)), c_double), name//" finds the values")
        call check(all(abs(sigma - 1) <= errors .and. errors < sqrt(epsilon(sigma))), name//" bounds their errors")
    end subroutine check_ones

    subroutine test_monitor()
        integer, parameter :: n = 2, ld = 3, members = 4000
        type(SCALAR), allocatable, dimension(:, :, :) :: a, b, first, second, u, v
        type(SCALAR), allocatable :: work(:)
        type(SCALAR) :: size_of_work(1)
        type(watch_t), target :: watch
        real(wp), allocatable :: s(:, :), errors(:, :), etamax(:)
        integer, allocatable :: ncycle(:)
        integer :: ifail, info

        call describe("a watched batch of products")
        first = reshape(gaussian(ld, n*members), [ld, n, members])
        second = reshape(gaussian(ld, n*members), [ld, n, members])
        allocate (a, b, u, v, mold=first)
        allocate (s(ld, members), errors(ld, members), etamax(members), ncycle(members))
        call run(size_of_work, -1)
        allocate (work(int(size_of_work(1))))

        call run(work, size(work))
        call check_info(info, 0)
        call check(watch%calls > 1 .and. watch%falls == 0 .and. watch%last == 1, "the fraction rises to 1")
        call check_equivalence(matmul(first(:n, :, members), second(:n, :, members)), u(:n, :, members), &
                               diagonal(n, n, s(:n, members)), v(:n, :, members), "the last product")

        watch = watch_t(cancel_at=1)
        call run(work, size(work))
        call check_info(info, rsvd_cancelled)
        call check(watch%calls == 1 .and. ifail == 0, "a monitor that has cancelled is not called again")

    contains

        subroutine run(space, length)
            type(SCALAR), intent(inout) :: space(:)
            integer, intent(in) :: length

            a = first
            b = second
            call xggpsvdx("U", "V", "E", "A", n, n, n, members, a, ld, b, ld, 0.0_wp, 0, s, errors, ld, u, ld, v, ld, &
                          ncycle, etamax, c_funloc(monitor), c_loc(watch), ifail, space, length, info)
        end subroutine run

    end subroutine test_monitor

    integer(c_int) function monitor(fraction, context) bind(c)
        real(c_double), value :: fraction
        type(c_ptr), value :: context
        type(watch_t), pointer :: watch

        call c_f_pointer(context, watch)
        if (fraction < watch%last) watch%falls = watch%falls + 1
        watch%last = fraction
        watch%calls = watch%calls + 1
        monitor = merge(1_c_int, 0_c_int, watch%calls == watch%cancel_at)
    end function monitor

end module test_expert
