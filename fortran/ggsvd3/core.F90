!> The generalized SVD of the core by xGGQSVD, in LAPACK's form.
!>
!> xGGQSVD gives A = U C X^H and B = V S X^H. The QL factorization X = Q R^H turns that into U^H A Q = C R and
!> V^H B Q = S R. It works on copies, so that A and B stay as they were unless it is `done`.
module xdropin_core
    use xdropin_lapack, only: xgeqlf, xggqsvd, xungql
    use xdropin_matrix, only: clear, copy, is_empty, matrix_t, part, whole
    use xdropin_pair, only: job, near_underflow, pair_t
    use xdropin_reflectors, only: scratch_size
    use xrsvd_base, only: wp
    use xrsvd_lapack, only: xgemm
    implicit none (type, external)
    private
    public :: outruns_rotations, diagonalize_whole, diagonalize_core

contains

    !> Whether this module is faster than xTGSJA for an A23 of m rows and n columns.
    pure logical function outruns_rotations(m, n)
        integer, intent(in) :: m, n
        ! With fewer entries, a few cycles of rotations cost less than the set-up of xGGQSVD.
        integer, parameter :: least_entries = 100
        ! For one or two rows xTGSJA needs only two cycles, and wins up to this many columns.
        integer, parameter :: least_columns = 64

        outruns_rotations = m == 0 .or. n >= least_columns
        if (.not. outruns_rotations .and. m > 2) outruns_rotations = min(m, n)*n >= least_entries
    end function outruns_rotations

    !> For a pair that is its own core, so that U, V and Q are those of the core.
    subroutine diagonalize_whole(pair, done)
        type(pair_t), intent(inout) :: pair
        logical, intent(out) :: done

        call solve(pair%a, pair%b, pair%u, pair%v, pair%q, pair%alpha, pair%beta, done)
    end subroutine diagonalize_whole

    !> For a reduced pair, whose U, V, Q and A13 take up the factors of the core.
    subroutine diagonalize_core(pair, done)
        type(pair_t), intent(inout) :: pair
        logical, intent(out) :: done
        type(SCALAR), allocatable, target :: u(:, :), v(:, :), q(:, :), before(:, :)
        type(matrix_t) :: a23
        integer :: n, k, l, order_u, order_v, order_q, status

        n = pair%a%n
        k = pair%k
        l = pair%l
        a23 = part(pair%a, k + 1, k + l, n - l + 1, n)
        pair%alpha = 0
        pair%beta = 0
        pair%alpha(:k) = 1
        pair%beta(k + 1:k + l) = 1
        ! If A has no part in the core, then B13 is the end of R as it stands.
        done = is_empty(a23)
        if (done) return

        order_u = min(pair%u%m, a23%m)
        order_v = min(pair%v%m, l)
        order_q = merge(0, l, is_empty(pair%q) .and. k == 0)
        allocate (u(order_u, order_u), v(order_v, order_v), q(order_q, order_q), &
                  before(max(pair%u%m, pair%v%m, pair%q%m, k), l), stat=status)
        if (status /= 0) return
        call solve(a23, part(pair%b, 1, l, n - l + 1, n), whole(u), whole(v), whole(q), &
                   pair%alpha(k + 1:k + l), pair%beta(k + 1:k + l), done)
        if (.not. done) return

        call multiply(part(pair%u, 1, pair%u%m, k + 1, k + l), u)
        call multiply(part(pair%v, 1, pair%v%m, 1, l), v)
        call multiply(part(pair%q, 1, n, n - l + 1, n), q)
        call multiply(part(pair%a, 1, k, n - l + 1, n), q)

    contains

        !> x = x factor.
        subroutine multiply(x, factor)
            type(matrix_t), intent(in) :: x
            type(SCALAR), contiguous, intent(in) :: factor(:, :)
            type(SCALAR), parameter :: zero = 0, one = 1

            if (is_empty(x)) return
            call copy(x, part(whole(before), 1, x%m, 1, x%n))
            call xgemm("N", "N", x%m, x%n, x%n, one, before, size(before, 1), factor, x%n, zero, x%x, x%ld)
        end subroutine multiply

    end subroutine diagonalize_core

    !> For a nonempty a, and a b of full column rank. Sets each factor that is not empty, and stores R in a and b.
    subroutine solve(a, b, u, v, q, alpha, beta, done)
        type(matrix_t), intent(in) :: a, b, u, v, q
        real(wp), contiguous, intent(inout) :: alpha(:), beta(:)
        logical, intent(out) :: done
        type(SCALAR), allocatable, target :: x(:, :)
        type(SCALAR), allocatable :: tau(:), work(:)
        integer :: n, status, info

        n = a%n
        done = .false.
        allocate (x(n, n), tau(n), work(scratch_size(n, n)), stat=status)
        if (status == 0) call quotient_svd(a, b, u, v, x, alpha, beta, done)
        if (.not. done) return

        call xgeqlf(n, n, x, n, tau, work, size(work), info)
        call store_r(x, a)
        call store_r(x, b)
        if (is_empty(q)) return
        call copy(whole(x), q)
        call xungql(n, n, n, q%x, q%ld, tau, work, size(work), info)
    end subroutine solve

    subroutine quotient_svd(a, b, u, v, x, alpha, beta, done)
        type(matrix_t), intent(in) :: a, b, u, v
        type(SCALAR), contiguous, intent(inout) :: x(:, :)
        real(wp), contiguous, intent(inout) :: alpha(:), beta(:)
        logical, intent(out) :: done
        ! LAPACK's tests allow a residual of this many ulp for each row or column.
        real(wp), parameter :: allowed = 20
        type(SCALAR), allocatable, target :: c(:, :), s(:, :)
        type(SCALAR), allocatable :: work(:)
        real(wp), allocatable :: sigma(:)
        type(SCALAR) :: needed(1)
        real(wp) :: eta, residual
        integer :: k, l, cycles, status, info

        done = .false.
        allocate (c(a%m, a%n), s(b%m, b%n), sigma(a%n), stat=status)
        if (status /= 0) return
        call run(needed, -1)
        if (info /= 0) return
        allocate (work(int(needed(1))), stat=status)
        if (status /= 0) return

        call copy(a, whole(c))
        call copy(b, whole(s))
        call run(work, size(work))
        if (info == 0) done = l == a%n .and. residual <= allowed*max(a%m, b%m)*epsilon(residual)

    contains

        subroutine run(space, length)
            type(SCALAR), contiguous, intent(inout) :: space(:)
            integer, intent(in) :: length

            ! The tolerances are minute: the ranks are settled, and LAPACK sets no value to zero for being small.
            call xggqsvd(job(u, "U"), job(v, "V"), "X", "Q", "A", a%m, a%n, b%m, c, a%m, s, b%m, &
                         near_underflow, near_underflow, 0.0_wp, 0, k, l, sigma, alpha, beta, u%x, u%ld, v%x, v%ld, &
                         x, a%n, cycles, eta, residual, space, length, info)
        end subroutine run

    end subroutine quotient_svd

    !> Stores as many rows of R as fit, and zeros elsewhere. R is the adjoint of the lower triangle of x.
    subroutine store_r(x, r)
        type(SCALAR), intent(in) :: x(:, :)
        type(matrix_t), intent(in) :: r
        integer :: i, j

        call clear(r)
        do j = 1, r%n
            do i = 1, min(j, r%m)
                r%x(i, j) = CONJ(x(j, i))
            end do
        end do
    end subroutine store_r

end module xdropin_core
