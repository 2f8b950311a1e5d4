!> Guesses the left singular vectors of an explicit product M, and applies them as V.
!>
!> The eigenvectors of M M^H cost half an SVD, but serve only the larger values. One step of
!> first-order perturbation theory on the triangular factor of V^H M brings those to full
!> accuracy, and the block of the smaller values is then treated afresh at its own scale.
!> V is unitary whatever M holds, so a bad guess costs time and never accuracy.
module xrsvd_guess
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, area, arena_t, halted, take
    use xrsvd_base, only: eps, wp
    use xrsvd_blas, only: gram, multiply_left, multiply_right
    use xrsvd_entries, only: largest, scale_matrix
    use xrsvd_factorizations, only: eigenvectors, eigenvectors_size
    use xrsvd_householder, only: factor_rq, factoring_size, reflectors_t
    use xrsvd_triplet, only: triplet_t
    implicit none (type, external)
    private
    public :: guess_v, guess_size

    !> How many bits below the first block the guess goes. M holds only rounding errors in the last few digits, and
    !> resolving them is wasted. Stopping sooner leaves values to a further round.
    integer, parameter :: max_depth = digits(eps) - 8

    !> The eigenvectors settle the values down to this fraction of the largest, where squaring costs 6 bits. With a
    !> larger fraction, equal values pass for unsettled ones and are treated again; with a smaller one, the reverse.
    real(wp), parameter :: settled_fraction = 1/8.0_wp

    !> The largest angle that first order serves. Larger ones leave errors that fail the stopping test, and a smaller
    !> bound sends more values to a further eigenproblem.
    real(wp), parameter :: max_angle = 1/1024.0_wp

    !> An entry may leave behind eps times the order over this. The rounding level grows with the order, so a stricter
    !> bound adds eigenproblems for nothing, and a looser one adds rounds.
    integer, parameter :: order_per_eps = 8

    !> An entry of this relative size is a rounding error, and needs no angle however close its two values are.
    real(wp), parameter :: rounding = 4*eps

    !> The largest squared norm of the angles for which two terms of exp(theta) are unitary to rounding.
    real(wp), parameter :: max_total = sqrt(eps)/4

contains

    !> The vectors, and then the eigensolver, a factorization, or the angles with their square or a slice.
    pure real(real64) function guess_size(k)
        integer, intent(in) :: k

        guess_size = area(k, k) + max(eigenvectors_size(k), factoring_size(k, k), 2*area(k, k))
    end function guess_size

    !> m is the product of the core of t, and is destroyed. If it is `triangular`, it may already be
    !> nearly diagonal. The core of C comes out dense.
    subroutine guess_v(t, m, triangular, arena)
        type(triplet_t), intent(inout) :: t
        type(SCALAR), intent(inout) :: m(:, :)
        logical, intent(in) :: triangular
        type(arena_t), intent(in) :: arena
        integer :: order, depth, e
        logical :: first

        order = t%k
        if (triangular) call resolve(t, m, .false., order, arena)

        ! Below the rounding errors of the first block that is mixed, M has nothing more to tell.
        first = .true.
        depth = 0
        do while (order > 1)
            if (largest(m(:order, :order)) == 0) exit
            e = exponent(largest(m(:order, :order)))
            if (.not. first) depth = depth - e
            if (depth > max_depth) exit
            first = .false.
            call scale_matrix(m(:order, :order), -e)
            call resolve(t, m(:order, :order), .true., order, arena)
        end do
    end subroutine guess_v

    !> Settles the larger values of m, and leaves the `order` others in its leading triangular block.
    subroutine resolve(t, m, by_eigenvectors, order, arena)
        type(triplet_t), intent(inout) :: t
        type(SCALAR), intent(inout) :: m(:, :)
        logical, intent(in) :: by_eigenvectors
        integer, intent(out) :: order
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: v(:, :), theta(:, :)
        real(wp) :: norm
        logical :: converged
        integer :: n

        n = size(m, 1)
        order = 0
        if (by_eigenvectors) then
            call take(arena, v, n, n)
            if (halted(arena)) return
            call gram(m, v)
            call advance(arena, n, n, n/2)
            call eigenvectors(v, converged, arena)
            if (.not. converged) return
            call multiply_left(v, m, arena)
            call triangularize(m, arena)
        end if

        call take(arena, theta, n, n)
        if (halted(arena)) return
        call find_angles(m, by_eigenvectors, theta, order, norm)
        if (norm > 0) call exponentiate(theta, norm, arena)
        if (by_eigenvectors) then
            if (norm > 0) call multiply_right(v, theta, arena)
        else
            if (norm == 0) return
            v => theta
        end if
        call multiply_left(v, t%c(t%iv + 1:t%iv + n, t%iq + 1:), arena)
        call multiply_right(t%v(:, t%iv + 1:t%iv + n), v, arena)
    end subroutine resolve

    subroutine triangularize(m, arena)
        type(SCALAR), intent(inout) :: m(:, :)
        type(arena_t), value :: arena
        type(reflectors_t) :: h

        call factor_rq(m, .false., h, arena)
    end subroutine triangularize

    !> The skew-Hermitian theta for which exp(theta)^H m has orthogonal rows, to first order.
    !> It goes through the columns from the last, until one needs a large angle: that is column `order`.
    !> If the top of m is `settled`, large angles there are due to equal values, and are left out.
    pure subroutine find_angles(m, settled, theta, order, norm)
        type(SCALAR), intent(in) :: m(:, :)
        logical, intent(in) :: settled
        type(SCALAR), intent(out) :: theta(:, :)
        integer, intent(out) :: order
        real(wp), intent(out) :: norm
        type(SCALAR) :: inverse, ratio
        real(wp) :: gap, total, top, negligible
        logical :: at_top
        integer :: i, j, n

        n = size(m, 1)
        top = largest(m)
        negligible = eps*max(2, n/order_per_eps)
        theta = 0
        norm = 0
        columns: do order = n, 2, -1
            j = order
            at_top = settled .and. (j == n .or. abs(m(j, j)) > settled_fraction*top)
            if (ABS1(m(j, j)) < tiny(gap)) exit columns
            inverse = 1/m(j, j)
            total = norm
            do i = 1, j - 1
                ratio = m(i, j)*inverse
                gap = 1 - ABS2(m(i, i)*inverse)
                ! What first order leaves behind is the angle times the entry.
                if (ABS2(ratio) < negligible*min(abs(gap), 1.0_wp) .and. ABS1(ratio) < max_angle*abs(gap)) then
                    theta(i, j) = ratio/gap
                    total = total + ABS2(theta(i, j))
                else if (.not. (at_top .or. ABS1(ratio) <= rounding)) then
                    total = huge(total)
                    exit
                end if
            end do
            if (.not. total <= max_total) then
                theta(:, j) = 0
                if (.not. at_top) exit columns
            else
                norm = total
            end if
        end do columns
        if (settled .and. order == n) order = 0
        do j = order + 1, n
            do i = 1, j - 1
                theta(j, i) = -CONJ(theta(i, j))
            end do
        end do
        norm = sqrt(2*norm)
    end subroutine find_angles

    !> theta = I + theta + theta^2 / 2, which is unitary up to theta^4 / 4.
    subroutine exponentiate(theta, norm, arena)
        type(SCALAR), intent(inout) :: theta(:, :)
        real(wp), intent(in) :: norm
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: square(:, :)
        integer :: i, j, n

        n = size(theta, 1)
        if (norm**2 > eps) then
            call take(arena, square, n, n)
            if (halted(arena)) return
            call gram(theta, square)
            do j = 1, n
                theta(j:, j) = theta(j:, j) - square(j:, j)/2
                do i = j + 1, n
                    theta(j, i) = theta(j, i) - CONJ(square(i, j))/2
                end do
            end do
        end if
        do j = 1, n
            theta(j, j) = theta(j, j) + 1
        end do
    end subroutine exponentiate

end module xrsvd_guess
