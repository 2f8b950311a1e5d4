!> One step of first-order perturbation theory, which gives a nearly diagonal triangular matrix orthogonal rows.
module xrsvd_correction
    use xrsvd_arena, only: arena_t, halted, take
    use xrsvd_base, only: eps, wp
    use xrsvd_blas, only: add, add_gram
    use xrsvd_entries, only: clear, copy, largest
    use xrsvd_pieces, only: combine_sums, next_piece, piece_t
    implicit none (type, external)
    private
    public :: correct, order_within

    !> The eigenvectors settle the values down to this fraction of the largest, where squaring costs 6 bits. With a
    !> larger fraction, equal values pass for unsettled ones and are treated again; with a smaller one, the reverse.
    real(wp), parameter :: settled_fraction = 1/8.0_wp

    !> The largest angle that first order serves. Larger ones leave errors that fail the stopping test, and a smaller
    !> bound sends more values to a further eigenproblem.
    real(wp), parameter :: max_angle = 1/1024.0_wp

    !> An entry may leave behind eps times the order over this. The rounding level grows with the order, so a stricter
    !> bound adds eigenproblems for nothing, and a looser one adds rounds.
    integer, parameter :: order_per_eps = 32

    !> An entry of this relative size is a rounding error, and needs no angle however close its two values are.
    real(wp), parameter :: rounding = 4*eps

    !> The largest squared norm of the angles for which two terms of exp(theta) are unitary to rounding.
    real(wp), parameter :: max_total = sqrt(eps)/4

contains

    !> The unitary I + theta + theta^2 / 2, for the skew-Hermitian theta of find_angles. It errs by theta^4 / 4.
    !> Only the leading block of order `reach` is set: beyond it, it is the identity.
    subroutine correct(m, settled, values_only, rotation, reach, order, arena)
        type(MATRIX), intent(in) :: m(:, :)
        logical, intent(in) :: settled, values_only
        type(MATRIX), intent(out) :: rotation(:, :)
        integer, intent(out) :: reach, order
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: half(:, :)
        real(wp), pointer, contiguous :: squares(:)
        real(wp) :: norm
        integer :: j, k

        reach = 0
        order = 0
        call take(arena, half, size(m, 1), size(m, 1))
        call take(arena, squares, size(m, 1))
        if (halted(arena)) return
        call find_angles(m, settled, half, squares, order, norm, arena)
        ! An angle changes the values only by its square.
        reach = order_within(squares, merge(eps/2, 0.0_wp, values_only))
        call copy(half(:reach, :reach), rotation(:reach, :reach))
        call add("C", -1.0_wp, half(:reach, :reach), rotation(:reach, :reach))
        if (norm**2 > eps) then
            ! The smaller angles add less to theta^2 than the rounding errors of a product of unitary matrices.
            k = min(reach, order_within(squares, size(m, 1)*(eps/norm)**2/2))
            call clear(half(:k, :k))
            if (k > 0) call add_gram(rotation(:k, :k), half(:k, :k))
            do j = 1, k
                half(j, j) = half(j, j)/2
            end do
            call add("N", -0.5_wp, half(:k, :k), rotation(:k, :k))
            call add("C", -0.5_wp, half(:k, :k), rotation(:k, :k))
        end if
        do j = 1, reach
            rotation(j, j) = rotation(j, j) + 1
        end do
    end subroutine correct

    !> The least order beyond which the squares add up to no more than `bound`. The angles fall toward the end.
    pure integer function order_within(squares, bound) result(k)
        real(wp), intent(in) :: squares(:), bound
        real(wp) :: beyond

        beyond = 0
        do k = size(squares), 1, -1
            beyond = beyond + squares(k)
            if (beyond > bound) return
        end do
    end function order_within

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
        squares(:order) = 0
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

end module xrsvd_correction
