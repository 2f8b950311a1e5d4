!> Undoes the balancing in a Schur form.
!>
!> With the units put back, P and Q are no longer unitary. But P = P' S and Q^H = T Q'^H for unitary P' and Q' and
!> upper triangular S and T, and (S A T, S B, C T) has the same blocks and the same product C inv(A) B.
module xrsvd_unitary
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, take
    use xrsvd_balance, only: frame_t
    use xrsvd_base, only: wp
    use xrsvd_blocks, only: ranks_t
    use xrsvd_entries, only: copy_adjoint, scale_matrix, set_identity
    use xrsvd_householder, only: apply_left, apply_right, factor_qr, factor_rq, factoring_size, reflectors_t
    use xrsvd_lines, only: divide_rows
    use xrsvd_triangular, only: times_triangle, triangle_times
    use xrsvd_triplet, only: of_a, of_b, of_c, shape_t, triplet_t
    implicit none (type, external)
    private
    public :: restore_units, restore_unitary, unitary_size

contains

    !> Puts the units back into P and Q, or X and Y.
    subroutine restore_units(t, frame)
        type(triplet_t), intent(inout) :: t
        type(frame_t), intent(in) :: frame

        if (associated(frame%rows) .and. size(t%p, 1) > 0) call divide_rows(t%p, frame%rows)
        if (associated(frame%columns) .and. size(t%q, 1) > 0) call divide_rows(t%q, frame%columns)
    end subroutine restore_units

    !> For input of shape d that shrinks to `small`.
    pure real(real64) function unitary_size(d, small)
        type(shape_t), intent(in) :: d, small

        unitary_size = max(factoring_size(d%ma, small%ma), area(small%na, d%na) + factoring_size(d%na, small%na))
    end function unitary_size

    !> On each balanced side, the factor must have been computed at least in economy size.
    subroutine restore_unitary(t, ranks, frame, arena)
        type(triplet_t), intent(inout) :: t
        type(ranks_t), intent(in) :: ranks
        type(frame_t), intent(in) :: frame
        type(arena_t), intent(in) :: arena

        if (associated(frame%rows)) call restore_p(t, ranks%ab, frame%rows, arena)
        if (associated(frame%columns)) call restore_q(t, ranks%ac, frame%columns, arena)
    end subroutine restore_unitary

    !> Only the first `rank` rows of [A B] are nonzero.
    subroutine restore_p(t, rank, lifts, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: rank
        real(wp), intent(in) :: lifts(:)
        type(arena_t), value :: arena
        type(reflectors_t) :: h
        integer :: e

        e = half_spread(lifts)
        call scale_matrix(t%p, e)
        call divide_rows(t%p, lifts)
        call factor_qr(t%p(:, :rank), .true., h, arena)
        if (halted(arena)) return
        call triangle_times(t%p(:rank, :rank), t%a(:rank, :), arena)
        call triangle_times(t%p(:rank, :rank), t%b(:rank, :), arena)
        t%e([of_a, of_b]) = t%e([of_a, of_b]) - e
        call form(h, t%p, 0, arena)
    end subroutine restore_p

    !> Only the last `rank` columns of [A; C] are nonzero.
    subroutine restore_q(t, rank, lifts, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: rank
        real(wp), intent(in) :: lifts(:)
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: w(:, :)
        type(reflectors_t) :: h
        integer :: e, first

        first = size(t%a, 2) - rank + 1
        e = half_spread(lifts)
        call scale_matrix(t%q, e)
        call divide_rows(t%q, lifts)
        call take(arena, w, rank, size(t%q, 1))
        if (halted(arena)) return
        call copy_adjoint(t%q(:, size(t%q, 2) - rank + 1:), w)
        call factor_rq(w, .true., h, arena)
        call times_triangle(t%a(:, first:), w(:, first:), arena)
        call times_triangle(t%c(:, first:), w(:, first:), arena)
        t%e([of_a, of_c]) = t%e([of_a, of_c]) - e
        call form(h, t%q, size(t%q, 1) - size(t%q, 2), arena)
    end subroutine restore_q

    !> The exponent that centres the scales around 1, short of letting a product of both sides overflow.
    pure integer function half_spread(lifts)
        real(wp), intent(in) :: lifts(:)

        half_spread = min(exponent(maxval(lifts))/2, maxexponent(1.0_wp)/2 - 16)
    end function half_spread

    !> The columns of H that follow the first `skipped`.
    subroutine form(h, factor, skipped, arena)
        type(reflectors_t), intent(in) :: h
        type(MATRIX), intent(out) :: factor(:, :)
        integer, intent(in) :: skipped
        type(arena_t), intent(in) :: arena

        call set_identity(factor, skipped)
        if (size(factor, 1) == size(factor, 2)) then
            call apply_right(factor, h, arena)
        else
            call apply_left("N", h, factor, arena)
        end if
    end subroutine form

end module xrsvd_unitary
