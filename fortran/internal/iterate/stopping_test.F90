!> The product M = C inv(A) B of a triangular core, and how far it is from diagonal.
!>
!> With X = inv(A) B and Y = C inv(A), perturbations of relative size eps in A, B and C move m_ij by up to
!>     eps (|C| |x_j| + |y_i| |B| + |y_i| |A| |x_j|),
!> for column x_j and row y_i. That is the entry's own rounding level, however graded M is.
module xrsvd_stopping_test
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted, reals_size, take
    use xrsvd_base, only: eps, wp
    use xrsvd_entries, only: copy, frobenius, is_finite, set_identity
    use xrsvd_lines, only: by_columns, by_rows
    use xrsvd_norms, only: line_norms
    use xrsvd_pieces, only: combine_maxima, next_piece, piece_t
    use xrsvd_triangular, only: divide_triangles, solve_triangles, times_triangle
    use xrsvd_triplet, only: core, of_a, of_b, of_c, triplet_t
    implicit none (type, external)
    private
    public :: multiply_out, form_product, has_final_values, form_product_size

    type, public :: distance_t
        !> The product could be formed without overflow. If not, the rest is meaningless.
        logical :: known = .false.
        !> The largest off-diagonal entry, in units of its rounding level.
        real(wp) :: excess = huge(1.0_wp)
        !> The largest relative change that an off-diagonal entry can still make to a value.
        real(wp) :: drift = huge(1.0_wp)
        !> No off-diagonal entry can change a value: all are harmless beside the smaller of their two values, or all
        !> beside that of their column.
        logical :: values_final = .false.
        !> The order of the leading block outside which all entries are at their rounding level, and meet the
        !> goal for the drift.
        integer :: order = 0
    end type distance_t

    !> The drift at which a warm start may stop. The rounding level alone can lie far above a small value of a graded
    !> core; a drift much below this takes rounds that gain nothing on any other.
    real(wp), parameter, public :: small_drift = sqrt(eps)

contains

    pure real(real64) function form_product_size(k)
        integer, intent(in) :: k

        form_product_size = 3*reals_size(k)
    end function form_product_size

    !> m = C inv(A) B, if that is finite. `y` gets the norms of the rows of C inv(A), and `scratch` is as long.
    logical function multiply_out(t, m, arena, y, scratch) result(finite)
        type(triplet_t), intent(in) :: t
        type(MATRIX), intent(out) :: m(:, :)
        type(arena_t), intent(in) :: arena
        real(wp), contiguous, optional, intent(out) :: y(:), scratch(:)

        call copy(core(t, of_c), m)
        call divide_triangles(m, core(t, of_a), arena)
        finite = is_finite(m)
        if (finite .and. present(y)) call line_norms(m, by_rows, y, scratch)
        if (t%unit_b .or. .not. finite) return
        call times_triangle(m, core(t, of_b), arena)
        finite = is_finite(m)
    end function multiply_out

    !> Whether the diagonal has the values, which takes no rounding levels to tell. m is workspace.
    logical function has_final_values(t, m, distance, arena)
        type(triplet_t), intent(in) :: t
        type(MATRIX), intent(out) :: m(:, :)
        type(distance_t), intent(inout) :: distance
        type(arena_t), value :: arena
        real(wp), pointer, contiguous :: zeros(:), d(:)
        integer :: i

        has_final_values = .false.
        call take(arena, zeros, t%k)
        call take(arena, d, t%k)
        if (halted(arena)) return
        if (.not. multiply_out(t, m, arena)) return
        zeros = 0
        do i = 1, t%k
            d(i) = abs(m(i, i))
        end do
        call measure(m, zeros, zeros, d, [0.0_wp, 0.0_wp, 0.0_wp], small_drift, distance)
        has_final_values = distance%values_final
    end function has_final_values

    !> `reach` tells for each column how far above the diagonal it must be mended. That is all the way if it needs
    !> more than small angles.
    subroutine form_product(t, m, distance, drift_goal, arena, reach)
        type(triplet_t), intent(in) :: t
        type(MATRIX), target, intent(out) :: m(:, :)
        type(distance_t), intent(out) :: distance
        real(wp), intent(in) :: drift_goal
        type(arena_t), value :: arena
        real(wp), contiguous, optional, intent(out) :: reach(:)
        real(wp), pointer, contiguous :: x(:), y(:), d(:)
        real(wp) :: norms(3)
        integer :: i

        call take(arena, x, t%k)
        call take(arena, y, t%k)
        call take(arena, d, t%k)
        if (halted(arena)) return

        if (t%unit_b) then
            call set_identity(m, 0)
        else
            call copy(core(t, of_b), m)
        end if
        call solve_triangles(core(t, of_a), m, arena)
        if (.not. is_finite(m)) return
        call line_norms(m, by_columns, x, d)
        if (.not. multiply_out(t, m, arena, y, d)) return

        norms = [frobenius(core(t, of_a)), frobenius(core(t, of_b)), frobenius(core(t, of_c))]
        do i = 1, t%k
            d(i) = abs(m(i, i))
        end do
        call measure(m, x, y, d, norms, drift_goal, distance, reach)
        if (t%graded .and. distance%drift > t%k*eps) then
            distance%order = max(distance%order, coupled_order(m, d))
            if (present(reach)) reach = t%k
        end if

        ! A round on a part of a cluster would leave the rest of it to another.
        do while (distance%order > 0 .and. distance%order < t%k)
            if (abs(d(distance%order + 1) - d(distance%order)) > small_drift*d(distance%order)) exit
            distance%order = distance%order + 1
            if (present(reach)) reach(distance%order) = t%k
        end do
    end subroutine form_product

    !> A graded triplet determines its values better than the rounding levels say, and its diagonal is to be moved to
    !> them. That is sound only if the diagonal has the values. This is the last column in which an entry still changes
    !> its two by more than rounding. Closer ones count as a relative 1 / k apart, since no round would part a cluster.
    integer function coupled_order(m, d)
        type(MATRIX), target, intent(in) :: m(:, :)
        real(wp), contiguous, intent(in) :: d(:)
        type(piece_t) :: piece
        real(wp) :: last(1), top, entry, gap
        integer :: i, j

        last = 0
        do while (next_piece(m, piece))
            do j = piece%before + 1, piece%before + size(piece%x, 2)
                do i = piece%above + 1, min(piece%above + size(piece%x, 1), j - 1)
                    top = max(d(i), d(j), tiny(eps)/eps)
                    entry = ABS1(piece%x(i - piece%above, j - piece%before))/top
                    gap = max(abs(d(i) - d(j))/top, 1.0_wp/size(d))
                    if (entry > sqrt(gap*size(d)*eps)) last = j
                end do
            end do
        end do
        call combine_maxima(last)
        coupled_order = nint(last(1))
    end function coupled_order

    pure real(wp) function rounding_level(x, y, norms)
        real(wp), intent(in) :: x, y, norms(3)

        rounding_level = max(norms(of_c)*(eps*x) + (eps*y)*(norms(of_b) + norms(of_a)*x), tiny(eps))
    end function rounding_level

    !> d holds the moduli of the diagonal.
    subroutine measure(m, x, y, d, norms, drift_goal, distance, reach)
        type(MATRIX), target, intent(in) :: m(:, :)
        real(wp), contiguous, intent(in) :: x(:), y(:), d(:)
        real(wp), intent(in) :: norms(3), drift_goal
        type(distance_t), intent(out) :: distance
        real(wp), contiguous, optional, intent(out) :: reach(:)
        type(piece_t) :: piece
        real(wp) :: worst(5), excess, drift, change, ascending, entry, shift
        integer :: i, j

        worst = 0
        if (present(reach)) reach = 0
        do while (next_piece(m, piece))
            do j = piece%before + 1, piece%before + size(piece%x, 2)
                excess = 0
                drift = 0
                change = 0
                ascending = 0
                do i = piece%above + 1, min(piece%above + size(piece%x, 1), j - 1)
                    entry = ABS1(piece%x(i - piece%above, j - piece%before))
                    excess = max(excess, entry/rounding_level(x(j), y(i), norms))
                    shift = entry*(entry/max(abs(d(i) - d(j)), entry, tiny(eps)))
                    drift = max(drift, shift/max(d(i), d(j), entry, tiny(eps)/eps))
                    change = max(change, shift - eps*min(d(i), d(j)))
                    ascending = max(ascending, max(shift, entry*sqrt(eps)) - eps*d(j))
                end do
                worst(:4) = max(worst(:4), [excess, drift, change, ascending])
                if (excess <= 1 .and. drift <= drift_goal) cycle
                worst(5) = max(worst(5), real(j, wp))
                if (present(reach)) reach(j) = max(reach(j), real(reach_of(j), wp))
            end do
        end do
        call combine_maxima(worst)
        distance = distance_t(known=.true., excess=worst(1), drift=worst(2), values_final=any(worst(3:4) == 0), &
                              order=nint(worst(5)))
        if (present(reach) .and. distance%order > 0) call combine_maxima(reach)

    contains

        integer function reach_of(column)
            integer, intent(in) :: column
            integer :: row

            reach_of = column - 1
            if (drift > eps) return
            do row = piece%above + 1, column - 2
                entry = ABS1(piece%x(row - piece%above, column - piece%before))
                if (entry/rounding_level(x(column), y(row), norms) > 1) exit
            end do
            reach_of = column - row
        end function reach_of

    end subroutine measure

end module xrsvd_stopping_test
