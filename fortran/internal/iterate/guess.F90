!> Guesses the left singular vectors of an explicit product M, and applies them as V.
!>
!> The eigenvectors of M M^H cost half an SVD, but serve only the larger values. One step of
!> first-order perturbation theory on the triangular factor of V^H M brings those to full
!> accuracy, and the block of the smaller values is then treated afresh at its own scale.
!> V is unitary whatever M holds, so a bad guess costs time and never accuracy.
module xrsvd_guess
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, area, arena_t, halted, reals_size, take
    use xrsvd_base, only: eps, one, wp
    use xrsvd_blas, only: add, add_gram, multiply_right
    use xrsvd_entries, only: clear, copy, frobenius, largest, scale_by, scale_matrix
    use xrsvd_factorizations, only: eigenvectors, eigenvectors_size
    use xrsvd_householder, only: factor_rq, factoring_size, reflectors_t
    use xrsvd_pieces, only: combine_sums, next_piece, piece_t
    use xrsvd_random, only: set_random
    use xrsvd_triangular, only: add_triangular_gram, is_triangular, multiply_triangle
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

        guess_size = area(k, k) + max(eigenvectors_size(k), factoring_size(k, k), 2*area(k, k) + k + reals_size(k))
    end function guess_size

    !> m is the product of the core of t, and is destroyed. If there was a guess `before`, it may already be
    !> nearly diagonal. The core of C comes out dense.
    subroutine guess_v(t, m, before, arena)
        type(triplet_t), intent(inout) :: t
        type(MATRIX), intent(inout) :: m(:, :)
        logical, intent(in) :: before
        type(arena_t), intent(in) :: arena
        integer :: order, depth, e
        logical :: first

        order = t%k
        if (before) call resolve(t, m, .false., order, arena)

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
        type(MATRIX), intent(inout) :: m(:, :)
        logical, intent(in) :: by_eigenvectors
        integer, intent(out) :: order
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: v(:, :), theta(:, :)
        real(wp) :: norm
        logical :: converged
        integer :: n

        n = size(m, 1)
        order = 0
        if (by_eigenvectors) then
            call take(arena, v, n, n)
            if (halted(arena)) return
            call form_gram(m, v, arena)
            call eigenvectors(v, converged, arena)
            if (.not. converged) return
            if (is_cluster(m)) then
                call apply(v)
                return
            end if
            call multiply_triangle(v, m, arena)
            call triangularize(m, arena)
        end if

        call take(arena, theta, n, n)
        if (halted(arena)) return
        call correct(m, by_eigenvectors, theta, order, norm, arena)
        if (by_eigenvectors) then
            if (norm > 0) call multiply_right(v, theta, arena)
            call apply(v)
        else if (norm > 0) then
            call apply(theta)
        end if

    contains

        subroutine apply(f)
            type(MATRIX), intent(in) :: f(:, :)

            call multiply_triangle(f, t%c(t%iv + 1:t%iv + n, t%iq + 1:), arena)
            call multiply_right(t%v(:, t%iv + 1:t%iv + n), f, arena)
        end subroutine apply

    end subroutine resolve

    !> The lower triangle of g = m m^H.
    !>
    !> From a triangular m, the eigenvectors that rounding leaves undetermined would line up with the directions in
    !> which C is largest. The rounding levels are lowest there, and a cluster of small values would fail the stopping
    !> test. So g gets the errors that it would have from a dense m.
    subroutine form_gram(m, g, arena)
        type(MATRIX), intent(in) :: m(:, :)
        type(MATRIX), intent(out) :: g(:, :)
        type(arena_t), intent(in) :: arena
        integer :: seed

        if (is_triangular(m)) then
            seed = 173205080
            call set_random(g, seed)
            call scale_by(g, one*eps*largest(m)**2/sqrt(real(size(m, 1), wp)))
            call add_triangular_gram(m, g, arena)
        else
            call clear(g)
            call add_gram(m, g)
            call advance(arena, size(m, 1), size(m, 1), size(m, 1)/2)
        end if
    end subroutine form_gram

    !> Whether m is triangular, and so near to a multiple of a unitary matrix that squaring it costs nothing.
    logical function is_cluster(m)
        type(MATRIX), intent(in) :: m(:, :)
        real(wp) :: least
        integer :: j

        is_cluster = is_triangular(m)
        if (.not. is_cluster) return
        least = huge(least)
        do j = 1, size(m, 1)
            least = min(least, abs(m(j, j)))
        end do
        is_cluster = frobenius(m)**2 <= (size(m, 1) + 0.125_wp)*least**2
    end function is_cluster

    subroutine triangularize(m, arena)
        type(MATRIX), intent(inout) :: m(:, :)
        type(arena_t), value :: arena
        type(reflectors_t) :: h

        call factor_rq(m, .false., h, arena)
    end subroutine triangularize

    !> The unitary I + theta + theta^2 / 2, for the skew-Hermitian theta of find_angles. It errs by theta^4 / 4.
    subroutine correct(m, settled, rotation, order, norm, arena)
        type(MATRIX), intent(in) :: m(:, :)
        logical, intent(in) :: settled
        type(MATRIX), intent(out) :: rotation(:, :)
        integer, intent(out) :: order
        real(wp), intent(out) :: norm
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: half(:, :)
        real(wp), pointer, contiguous :: squares(:)
        integer :: j, k

        order = 0
        norm = 0
        call take(arena, half, size(m, 1), size(m, 1))
        call take(arena, squares, size(m, 1))
        if (halted(arena)) return
        call find_angles(m, settled, half, squares, order, norm, arena)
        if (norm == 0) return
        call copy(half, rotation)
        call add("C", -1.0_wp, half, rotation)
        if (norm**2 > eps) then
            k = squared_order(squares, order, norm)
            call clear(half(:k, :k))
            call add_gram(rotation(:k, :k), half(:k, :k))
            do j = 1, k
                half(j, j) = half(j, j)/2
            end do
            call add("N", -0.5_wp, half(:k, :k), rotation(:k, :k))
            call add("C", -0.5_wp, half(:k, :k), rotation(:k, :k))
        end if
        do j = 1, size(m, 1)
            rotation(j, j) = rotation(j, j) + 1
        end do
    end subroutine correct

    !> The angles fall toward the larger values. Beyond this order, they add less to theta^2 than the rounding errors
    !> of a product of unitary matrices.
    pure integer function squared_order(squares, order, norm) result(k)
        real(wp), intent(in) :: squares(:), norm
        integer, intent(in) :: order
        real(wp) :: beyond

        beyond = 0
        do k = size(squares), order + 2, -1
            beyond = beyond + 2*squares(k)
            if (beyond > size(squares)*(eps/norm)**2) return
        end do
    end function squared_order

    !> The upper triangle of the skew-Hermitian theta for which exp(theta)^H m has orthogonal rows, to first order,
    !> the `squares` of its columns' norms, and the norm of theta. It goes through the columns from the last, until one
    !> needs a large angle: that is column `order`. If the top of m is `settled`, large angles there are due to equal
    !> values, and are left out.
    subroutine find_angles(m, settled, theta, squares, order, norm, arena)
        type(MATRIX), intent(in) :: m(:, :)
        logical, intent(in) :: settled
        type(MATRIX), target, intent(out) :: theta(:, :)
        real(wp), contiguous, intent(out) :: squares(:)
        integer, intent(out) :: order
        real(wp), intent(out) :: norm
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: d(:, :)
        type(piece_t) :: piece
        real(wp) :: top
        integer :: j, n

        n = size(m, 1)
        order = 0
        norm = 0
        call take(arena, d, n, 1)
        if (halted(arena)) return
        top = largest(m)
        do j = 1, n
            d(j, 1) = m(j, j)
        end do
        call copy(m, theta)
        squares = 0
        do while (next_piece(theta, piece))
            do j = piece%before + 1, piece%before + size(piece%x, 2)
                if (ABS1(d(j, 1)) < tiny(eps)) cycle
                call turn_into_angles(piece%x(:, j - piece%before), j - 1 - piece%above, d(piece%above + 1:, 1), &
                                      1/d(j, 1), eps*max(2, n/order_per_eps), is_at_top(j), squares(j))
            end do
        end do
        call combine_sums(squares)

        do order = n, 2, -1
            if (ABS1(d(order, 1)) < tiny(eps)) exit
            if (norm + squares(order) <= max_total) then
                norm = norm + squares(order)
            else if (is_at_top(order)) then
                call clear(theta(:, order:order))
                squares(order) = 0
            else
                exit
            end if
        end do
        call clear(theta(:, :order))
        if (settled .and. order == n) order = 0
        norm = sqrt(2*norm)

    contains

        logical function is_at_top(column)
            integer, intent(in) :: column

            is_at_top = settled .and. (column == n .or. abs(d(column, 1)) > settled_fraction*top)
        end function is_at_top

    end subroutine find_angles

    !> For a part of a column of m, of which so many entries lie `above` the diagonal. `d` are the diagonal entries of
    !> its rows, and `inverse` is one over its own. `total` grows by the squares of the angles, or by 1 for a large one.
    pure subroutine turn_into_angles(column, above, d, inverse, negligible, at_top, total)
        type(SCALAR), intent(inout) :: column(:)
        integer, intent(in) :: above
        type(SCALAR), intent(in) :: d(:), inverse
        real(wp), intent(in) :: negligible
        logical, intent(in) :: at_top
        real(wp), intent(inout) :: total
        type(SCALAR) :: ratio
        real(wp) :: gap
        integer :: i

        column(max(above, 0) + 1:) = 0
        do i = 1, min(above, size(column))
            ratio = column(i)*inverse
            gap = 1 - ABS2(d(i)*inverse)
            column(i) = 0
            ! What first order leaves behind is the angle times the entry.
            if (ABS2(ratio) < negligible*min(abs(gap), 1.0_wp) .and. ABS1(ratio) < max_angle*abs(gap)) then
                column(i) = ratio*(1/gap)
                total = total + ABS2(column(i))
            else if (.not. (at_top .or. ABS1(ratio) <= rounding)) then
                total = total + 1
                return
            end if
        end do
    end subroutine turn_into_angles

end module xrsvd_guess
