!> The RSVD of an upper triangular 2-by-2 triplet: Algorithms 2 and 3, in the paper's notation.
!>
!> The error analysis depends on the order of evaluation, which the parentheses fix.
!> The compiler must not fuse multiplications and additions here.
module xrsvd_kernel
    use xrsvd_base, only: eps, one, wp, zero
    use xrsvd_entries, only: phase, times_power
    use xrsvd_lapack, only: REAL_LASV2, xlartg
    implicit none (type, external)
    private
    public :: solve_2x2

    !> The factors of one solution, and the measures that go with it.
    type, public :: solution_t
        type(SCALAR) :: p(2, 2) = 0, q(2, 2) = 0, u(2, 2) = 0, v(2, 2) = 0
        real(wp) :: eta_max = 1, rho = 0
    end type solution_t

    !> What one choice of U and V leads to. Only one row of G and K and one column of H and L can serve.
    type :: choice_t
        type(SCALAR) :: g(2) = 0, k(2) = 0, h(2) = 0, l(2) = 0
        real(wp) :: eta_g = 0, eta_k = 0, eta_h = 0, eta_l = 0, eta_max = 0
    end type choice_t

    !> Products of three entries are safe while all nonzero entries lie between these.
    integer, parameter :: top = floor((maxexponent(1.0_wp) - 7)/3.0_wp)
    real(wp), parameter :: upper = 2.0_wp**top, lower = 1/upper

    type(SCALAR), parameter :: j(2, 2) = reshape([zero, -one, one, zero], [2, 2])

contains

    !> Replaces a, b and c with the lower triangular P^H A Q, P^H B U and V^H C Q, whose C adj(A) B is diagonal.
    !> If `ordered`, its larger entry comes first; otherwise the rotations are small, as convergence needs.
    subroutine solve_2x2(a, b, c, tau, ordered, s)
        type(SCALAR), intent(inout) :: a(2, 2), b(2, 2), c(2, 2)
        real(wp), intent(in) :: tau
        logical, intent(in) :: ordered
        type(solution_t), intent(out) :: s
        integer :: e(3)

        call enter_safe_range(a, e(1))
        call enter_safe_range(b, e(2))
        call enter_safe_range(c, e(3))
        if (c(1, 1) == zero .and. b(2, 2) == zero) then
            call solve_zero_product(a, b, c, s)
        else
            call solve_regular(a, b, c, tau, ordered, s)
        end if
        if (e(1) /= 0) a = times_power(a, e(1))
        if (e(2) /= 0) b = times_power(b, e(2))
        if (e(3) /= 0) c = times_power(c, e(3))
    end subroutine solve_2x2

    !> The top of the safe range leaves the most room for the small entries.
    pure subroutine enter_safe_range(x, e)
        type(SCALAR), intent(inout) :: x(2, 2)
        integer, intent(out) :: e
        real(wp) :: big

        x(2, 1) = 0
        big = max(LARGER_PART(x(1, 1)), LARGER_PART(x(1, 2)), LARGER_PART(x(2, 2)))
        e = 0
        if (big <= upper .and. all(LARGER_PART(x) >= lower .or. x == zero)) return
        e = exponent(big) - top
        x = times_power(x, -e)
    end subroutine enter_safe_range

    subroutine solve_zero_product(a, b, c, s)
        type(SCALAR), intent(inout) :: a(2, 2), b(2, 2), c(2, 2)
        type(solution_t), intent(inout) :: s

        s%v = rotation(CONJ(c(1, 2)), CONJ(c(2, 2)))
        s%u = rotation(-CONJ(b(1, 2)), CONJ(b(1, 1)))
        s%p = j
        s%q = j
        a = adjoint_times(j, times(a, j))
        b = adjoint_times(j, times(b, s%u))
        c = times(adjoint_times(s%v, c), j)
        b(2, 1) = 0
        c(2, 1) = 0
    end subroutine solve_zero_product

    subroutine solve_regular(a, b, c, tau, ordered, s)
        type(SCALAR), intent(inout) :: a(2, 2), b(2, 2), c(2, 2)
        real(wp), intent(in) :: tau
        logical, intent(in) :: ordered
        type(solution_t), intent(inout) :: s
        type(SCALAR) :: y1, x2, m12, g(2, 2), l(2, 2), new_a(2, 2)
        type(choice_t) :: w, other
        logical :: free, traded

        ! M = C adj(A) B = V Sigma U^H
        y1 = c(1, 1)*a(2, 2)
        x2 = a(1, 1)*b(2, 2)
        m12 = (y1*b(1, 2) + c(1, 2)*x2) - (c(1, 1)*a(1, 2))*b(2, 2)
        call svd_2x2(y1*b(1, 1), m12, c(2, 2)*x2, s%v, s%u)
        if (m12 /= zero) then
            s%rho = min(length(c(1, 1), c(1, 2))*length(a(2, 2)*b(1, 2) - a(1, 2)*b(2, 2), x2), &
                        length(y1, c(1, 2)*a(1, 1) - c(1, 1)*a(1, 2))*length(b(1, 2), b(2, 2)))
            s%rho = abs(m12)/max(s%rho, abs(m12))
        end if

        ! A zero on the diagonal of B or C fixes the order of the singular values.
        free = .not. ordered .and. c(1, 1) /= zero .and. c(2, 2) /= zero .and. b(1, 1) /= zero .and. b(2, 2) /= zero
        traded = free .and. max(ABS2(s%u(1, 1)), ABS2(s%v(1, 1))) < max(ABS2(s%u(1, 2)), ABS2(s%v(1, 2)))
        if (traded) then
            s%u = times(s%u, j)
            s%v = times(s%v, j)
        end if
        w = assess(a, b, c, s%v(:, 1), s%u(:, 2))
        if (free .and. w%eta_max > tau) then
            other = assess(a, b, c, -s%v(:, 2), s%u(:, 1))
            if (other%eta_max < w%eta_max) then
                w = other
                traded = .not. traded
                s%u = times(s%u, j)
                s%v = times(s%v, j)
            end if
        end if
        s%eta_max = w%eta_max

        ! Q makes G Q or Q^H H lower triangular, and P makes P^H L or K P so: whichever had less cancellation.
        if (all(w%h == zero) .or. (any(w%g /= zero) .and. w%eta_g <= w%eta_h)) then
            s%q = rotation(w%g(1), w%g(2))
        else
            s%q = rotation(w%h(2), -w%h(1))
        end if
        if (all(w%k == zero) .or. (any(w%l /= zero) .and. w%eta_l <= w%eta_k)) then
            s%p = rotation(w%l(2), -w%l(1))
        else
            s%p = rotation(w%k(1), w%k(2))
        end if

        g = adjoint_times(s%v, c)
        l = times(b, s%u)
        if (c(1, 1) == zero .and. is_negligible(g(2, 2), g)) g(2, 2) = 0
        if (b(2, 2) == zero .and. is_negligible(l(1, 2), l)) l(1, 2) = 0
        new_a = times(adjoint_times(s%p, a), s%q)
        l = adjoint_times(s%p, l)
        g = times(g, s%q)
        if (is_negligible(new_a(1, 2), new_a) .and. is_negligible(l(1, 2), l) .and. is_negligible(g(1, 2), g)) then
            a = new_a
            b = l
            c = g
        else if (traded) then
            call follow_u(a, b, c, s)
        else
            call follow_v(a, b, c, s)
        end if
        a(1, 2) = 0
        b(1, 2) = 0
        c(1, 2) = 0
    end subroutine solve_regular

    pure logical function is_negligible(entry, x)
        type(SCALAR), intent(in) :: entry, x(2, 2)

        is_negligible = any(LARGER_PART(entry) <= 16*eps*LARGER_PART(x))
    end function is_negligible

    !> The paper's analysis assumes that A is nonsingular and that M does not underflow. Where that fails,
    !> this derives Q, P and U from V one by one, which is stable whatever V is.
    !> It leaves the product diagonal in norm if the larger value comes first.
    subroutine follow_v(a, b, c, s)
        type(SCALAR), intent(inout) :: a(2, 2), b(2, 2), c(2, 2)
        type(solution_t), intent(inout) :: s

        c = adjoint_times(s%v, c)
        s%q = rotation(c(1, 1), c(1, 2))
        c = times(c, s%q)
        a = times(a, s%q)
        s%p = rotation(a(2, 2), -a(1, 2))
        a = adjoint_times(s%p, a)
        b = adjoint_times(s%p, b)
        s%u = rotation(b(1, 1), b(1, 2))
        b = times(b, s%u)
    end subroutine follow_v

    !> As follow_v, from U, for when the larger value comes second.
    subroutine follow_u(a, b, c, s)
        type(SCALAR), intent(inout) :: a(2, 2), b(2, 2), c(2, 2)
        type(solution_t), intent(inout) :: s

        b = times(b, s%u)
        s%p = rotation(b(2, 2), -b(1, 2))
        b = adjoint_times(s%p, b)
        a = adjoint_times(s%p, a)
        s%q = rotation(a(1, 1), a(1, 2))
        a = times(a, s%q)
        c = times(c, s%q)
        s%v = rotation(c(2, 2), -c(1, 2))
        c = adjoint_times(s%v, c)
    end subroutine follow_u

    !> The first rows of G = V^H C and K = G adj(A), the second columns of L = B U and H = adj(A) L,
    !> and the cancellation eta in each, from the first column of V and the second of U.
    pure type(choice_t) function assess(a, b, c, v, u) result(w)
        type(SCALAR), intent(in) :: a(2, 2), b(2, 2), c(2, 2), v(2), u(2)
        real(wp) :: g_hat(2), l_hat(2), a11, a12, a22

        w%g = [CONJ(v(1))*c(1, 1), CONJ(v(1))*c(1, 2) + CONJ(v(2))*c(2, 2)]
        w%l = [b(1, 1)*u(1) + b(1, 2)*u(2), b(2, 2)*u(2)]
        if (b(2, 2) == zero) w%l(1) = 0
        w%k = [w%g(1)*a(2, 2), w%g(2)*a(1, 1) - w%g(1)*a(1, 2)]
        w%h = [a(2, 2)*w%l(1) - a(1, 2)*w%l(2), a(1, 1)*w%l(2)]

        a11 = ABS1(a(1, 1))
        a12 = ABS1(a(1, 2))
        a22 = ABS1(a(2, 2))
        g_hat = [ABS1(v(1))*ABS1(c(1, 1)), ABS1(v(1))*ABS1(c(1, 2)) + ABS1(v(2))*ABS1(c(2, 2))]
        l_hat = [ABS1(b(1, 1))*ABS1(u(1)) + ABS1(b(1, 2))*ABS1(u(2)), ABS1(b(2, 2))*ABS1(u(2))]
        w%eta_g = cancellation(sum(g_hat), w%g)
        w%eta_l = cancellation(sum(l_hat), w%l)
        w%eta_k = cancellation(g_hat(1)*a22 + (g_hat(2)*a11 + g_hat(1)*a12), w%k)
        w%eta_h = cancellation((a22*l_hat(1) + a12*l_hat(2)) + a11*l_hat(2), w%h)
        w%eta_max = max(1.0_wp, lesser(w%eta_g, w%eta_h), lesser(w%eta_k, w%eta_l))
    end function assess

    !> Zero marks a vector that vanishes, and so cannot define a rotation.
    pure real(wp) function cancellation(bound, x)
        real(wp), intent(in) :: bound
        type(SCALAR), intent(in) :: x(2)

        cancellation = 0
        if (any(x /= zero)) cancellation = min(bound/sum(ABS1(x)), huge(bound))
    end function cancellation

    !> The cancellation in the vector that gets used.
    pure real(wp) function lesser(x, y)
        real(wp), intent(in) :: x, y

        lesser = merge(min(x, y), max(x, y), min(x, y) > 0)
    end function lesser

    !> Rotations such that V^H [f g; 0 h] U is diagonal, with its larger entry first.
    subroutine svd_2x2(f, g, h, v, u)
        type(SCALAR), intent(in) :: f, g, h
        type(SCALAR), intent(out) :: v(2, 2), u(2, 2)
        type(SCALAR) :: left, right
        real(wp) :: small, large, snr, csr, snl, csl

#if IS_COMPLEX
        call REAL_LASV2(abs(f), abs(g), abs(h), small, large, snr, csr, snl, csl)
        left = phase(g)*conjg(phase(h))
        right = phase(g)*conjg(phase(f))
#else
        call REAL_LASV2(f, g, h, small, large, snr, csr, snl, csl)
        left = 1
        right = 1
#endif
        if (f == zero .and. g == zero .and. h == zero) then
            v = plane(1.0_wp, zero)
            u = v
        else
            call unbias(csl, snl)
            call unbias(csr, snr)
            v = plane(csl, snl*left)
            u = plane(csr, snr*right)
        end if
    end subroutine svd_2x2

    !> For small angles xLASV2's c^2 + s^2 exceeds one on average, and the excess would add up over the steps.
    pure subroutine unbias(c, s)
        real(wp), intent(inout) :: c, s
        real(wp) :: big, excess

        big = max(abs(c), abs(s))
        excess = ((big - 1)*(big + 1) + min(abs(c), abs(s))**2)/2
        c = c - c*excess
        s = s - s*excess
    end subroutine unbias

    !> The rotation R with [f g] R = [* 0].
    function rotation(f, g) result(r)
        type(SCALAR), intent(in) :: f, g
        type(SCALAR) :: r(2, 2), s, norm
        real(wp) :: c

        call xlartg(CONJ(f), CONJ(g), c, s, norm)
        r = plane(c, s)
    end function rotation

    pure function plane(c, s) result(r)
        real(wp), intent(in) :: c
        type(SCALAR), intent(in) :: s
        type(SCALAR) :: r(2, 2)

        r(1, 1) = c
        r(2, 1) = CONJ(s)
        r(1, 2) = -s
        r(2, 2) = c
    end function plane

    !> x y. MATMUL would leave the order of evaluation to the compiler's library.
    pure function times(x, y) result(z)
        type(SCALAR), intent(in) :: x(2, 2), y(2, 2)
        type(SCALAR) :: z(2, 2)

        z(:, 1) = x(:, 1)*y(1, 1) + x(:, 2)*y(2, 1)
        z(:, 2) = x(:, 1)*y(1, 2) + x(:, 2)*y(2, 2)
    end function times

    !> x^H y.
    pure function adjoint_times(x, y) result(z)
        type(SCALAR), intent(in) :: x(2, 2), y(2, 2)
        type(SCALAR) :: z(2, 2)

        z(:, 1) = CONJ(x(1, :))*y(1, 1) + CONJ(x(2, :))*y(2, 1)
        z(:, 2) = CONJ(x(1, :))*y(1, 2) + CONJ(x(2, :))*y(2, 2)
    end function adjoint_times

    !> The 2-norm of [x y]. HYPOT is slow, and needed only where the squares leave the range.
    pure real(wp) function length(x, y)
        type(SCALAR), intent(in) :: x, y

        length = sqrt(ABS2(x) + ABS2(y))
        if (length > upper .or. length < lower) length = hypot(abs(x), abs(y))
    end function length

end module xrsvd_kernel
