!> Linear algebra on matrices so small that a call to LAPACK or the BLAS costs more than its arithmetic.
module xrsvd_small
    use xrsvd_base, only: eps, one, wp, zero
    use xrsvd_lapack, only: xlarfg
    implicit none (type, external)
    private
    public :: small_qr, reflect_left, reflect_right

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

end module xrsvd_small
