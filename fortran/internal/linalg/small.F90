!> Linear algebra on matrices so small that a call to LAPACK or the BLAS costs more than its arithmetic.
module xrsvd_small
    use xrsvd_base, only: eps, one, wp, zero
    use xrsvd_entries, only: swap
    use xrsvd_lapack, only: xlarfg
    implicit none (type, external)
    private
    public :: small_qr, reflect_left, reflect_right, small_product, small_solve, small_times, small_left_vectors

    !> Up to this order, the Jacobi method finds singular vectors sooner than LAPACK finds eigenvectors.
    integer, parameter, public :: jacobi_order = 10

    !> A sum of squares between these has lost nothing to underflow or overflow.
    real(wp), parameter :: least_squares = tiny(eps)/eps**2, most_squares = 1/least_squares

contains

    !> The QR factorization of a, stored as by xGEQR2.
    subroutine small_qr(m, n, a, tau)
        integer, intent(in) :: m, n
        type(SCALAR), intent(inout) :: a(m, n)
        type(SCALAR), intent(out) :: tau(min(m, n))
        real(wp) :: below, total, beta
        integer :: j

        do j = 1, min(m, n)
            below = sum(ABS2(a(j + 1:, j)))
            total = below + ABS2(a(j, j))
            if (j == m .and. IS_COMPLEX == 0) then
                tau(j) = 0
            else if (merge(total, below, j == m) > least_squares .and. total < most_squares) then
                beta = -sign(sqrt(total), real(a(j, j), wp))
                tau(j) = (beta - a(j, j))*(1/beta)
                a(j + 1:, j) = a(j + 1:, j)*(one/(a(j, j) - beta))
                a(j, j) = beta
            else
                call xlarfg(m - j + 1, a(j, j), a(j + 1:, j), 1, tau(j))
            end if
            call reflect(m - j, a(j + 1:, j), CONJ(tau(j)), a(j:, j + 1:))
        end do
    end subroutine small_qr

    !> x = H^H x if `adjoint`, and otherwise H x, for the product H of the k reflectors in v.
    pure subroutine reflect_left(m, k, v, tau, adjoint, x)
        integer, intent(in) :: m, k
        type(SCALAR), intent(in) :: v(m, k), tau(k)
        logical, intent(in) :: adjoint
        type(SCALAR), intent(inout) :: x(:, :)
        integer :: j, turn

        do turn = 1, k
            j = merge(turn, k + 1 - turn, adjoint)
            call reflect(m - j, v(j + 1:, j), merge(CONJ(tau(j)), tau(j), adjoint), x(j:, :))
        end do
    end subroutine reflect_left

    !> x = x - tau [1; v] [1; v]^H x.
    pure subroutine reflect(n, v, tau, x)
        integer, intent(in) :: n
        type(SCALAR), intent(in) :: v(n), tau
        type(SCALAR), intent(inout) :: x(:, :)
        type(SCALAR) :: w
        integer :: j

        if (tau == zero) return
        do j = 1, size(x, 2)
            w = tau*(x(1, j) + sum(CONJ(v)*x(2:n + 1, j)))
            x(1, j) = x(1, j) - w
            x(2:n + 1, j) = x(2:n + 1, j) - w*v
        end do
    end subroutine reflect

    !> x = x H.
    pure subroutine reflect_right(m, k, v, tau, x)
        integer, intent(in) :: m, k
        type(SCALAR), intent(in) :: v(m, k), tau(k)
        type(SCALAR), intent(inout) :: x(:, :)
        ! So many rows at a time stay in the first cache.
        integer, parameter :: strip = 32
        type(SCALAR) :: w(strip)
        integer :: i, j, first, last

        do first = 1, size(x, 1), strip
            last = min(first + strip - 1, size(x, 1))
            associate (n => last - first + 1)
                do j = 1, k
                    if (tau(j) == zero) cycle
                    w(:n) = x(first:last, j)
                    do i = j + 1, m
                        w(:n) = w(:n) + x(first:last, i)*v(i, j)
                    end do
                    w(:n) = tau(j)*w(:n)
                    x(first:last, j) = x(first:last, j) - w(:n)
                    do i = j + 1, m
                        x(first:last, i) = x(first:last, i) - w(:n)*CONJ(v(i, j))
                    end do
                end do
            end associate
        end do
    end subroutine reflect_right

    !> c = alpha op(a) op(b) + beta c, where c is not read if beta = 0.
    pure subroutine small_product(transa, transb, a, b, c, alpha, beta)
        character, intent(in) :: transa, transb
        type(SCALAR), intent(in) :: a(:, :), b(:, :), alpha, beta
        type(SCALAR), intent(inout) :: c(:, :)
        type(SCALAR) :: total
        integer :: i, j

        do j = 1, size(c, 2)
            do i = 1, size(c, 1)
                if (transa == "N" .and. transb == "N") then
                    total = sum(a(i, :)*b(:, j))
                else if (transb == "N") then
                    total = sum(CONJ(a(:, i))*b(:, j))
                else if (transa == "N") then
                    total = sum(a(i, :)*CONJ(b(j, :)))
                else
                    total = CONJ(sum(a(:, i)*b(j, :)))
                end if
                if (beta == zero) c(i, j) = 0
                c(i, j) = alpha*total + beta*c(i, j)
            end do
        end do
    end subroutine small_product

    !> x = x r for an upper triangular r.
    pure subroutine small_times(x, r)
        type(SCALAR), intent(inout) :: x(:, :)
        type(SCALAR), intent(in) :: r(:, :)
        integer :: i, j

        do j = size(x, 2), 1, -1
            do i = 1, size(x, 1)
                x(i, j) = sum(x(i, :j)*r(:j, j))
            end do
        end do
    end subroutine small_times

    !> x = inv(r) x if `from_left`, and otherwise x inv(r), for an upper triangular r.
    pure subroutine small_solve(from_left, r, x)
        logical, intent(in) :: from_left
        type(SCALAR), intent(in) :: r(:, :)
        type(SCALAR), intent(inout) :: x(:, :)
        integer :: i, j

        if (from_left) then
            do i = size(x, 1), 1, -1
                do j = 1, size(x, 2)
                    x(i, j) = (x(i, j) - sum(r(i, i + 1:)*x(i + 1:, j)))/r(i, i)
                end do
            end do
        else
            do j = 1, size(x, 2)
                do i = 1, size(x, 1)
                    x(i, j) = (x(i, j) - sum(x(i, :j - 1)*r(:j - 1, j)))/r(j, j)
                end do
            end do
        end if
    end subroutine small_solve

    !> The left singular vectors of m, for ascending values, by the one-sided Jacobi method on w = m^H. Its largest
    !> entry is near one. Values whose squares underflow are left mixed, but v is unitary in any case.
    pure subroutine small_left_vectors(n, w, v, cosine_goal)
        integer, intent(in) :: n
        real(wp), intent(in) :: cosine_goal
        type(SCALAR), intent(inout) :: w(jacobi_order, n)
        type(SCALAR), intent(out) :: v(jacobi_order, n)
        integer, parameter :: max_sweeps = 12
        real(wp) :: squares(jacobi_order), worst, gap, root, cosine
        type(SCALAR) :: overlap, sine
        integer :: sweep, i, j, distance

        v(:n, :) = 0
        do j = 1, n
            v(j, j) = 1
            squares(j) = sum(ABS2(w(:n, j)))
        end do
        do sweep = 1, max_sweeps
            worst = 0
            do distance = 1, n - 1
                do j = n, distance + 1, -1
                    i = j - distance
                    overlap = sum(CONJ(w(:n, i))*w(:n, j))
                    if (ABS2(overlap) > max(cosine_goal**2*squares(i)*squares(j), tiny(eps))) then
                        worst = max(worst, ABS2(overlap)/max(squares(i)*squares(j), tiny(eps)))
                        gap = (squares(j) - squares(i))/2
                        root = abs(gap) + sqrt(gap**2 + ABS2(overlap))
                        cosine = 1/sqrt(root**2 + ABS2(overlap))
                        sine = overlap*sign(cosine, gap)
                        cosine = root*cosine
                        call rotate(n, w(:, i), w(:, j), cosine, sine)
                        call rotate(n, v(:, i), v(:, j), cosine, sine)
                        squares(i) = sum(ABS2(w(:n, i)))
                        squares(j) = sum(ABS2(w(:n, j)))
                    end if
                end do
            end do
            ! The convergence is quadratic.
            if (worst <= cosine_goal/8) exit
        end do
        do j = 1, n - 1
            i = j - 1 + minloc(squares(j:n), 1)
            squares(i) = squares(j)
            if (i /= j) call swap(v(:n, i), v(:n, j))
        end do
    end subroutine small_left_vectors

    pure subroutine rotate(n, x, y, cosine, sine)
        integer, intent(in) :: n
        type(SCALAR), intent(inout) :: x(n), y(n)
        real(wp), intent(in) :: cosine
        type(SCALAR), intent(in) :: sine
        type(SCALAR) :: old
        integer :: i

        do i = 1, n
            old = x(i)
            x(i) = cosine*old - CONJ(sine)*y(i)
            y(i) = cosine*y(i) + sine*old
        end do
    end subroutine rotate

end module xrsvd_small
