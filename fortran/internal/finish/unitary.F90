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
    use xrsvd_entries, only: copy_mirrored, reverse_columns, scale_matrix, set_identity
    use xrsvd_householder, only: apply_left, apply_right, factor_qr, factoring_size, reflectors_t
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

        unitary_size = max(factoring_size(d%ma, small%ma), area(small%na, small%na) + factoring_size(d%na, small%na))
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

        call factor_in_units(t%p, rank, lifts, e, h, arena)
        if (halted(arena)) return
        call triangle_times(t%p(:rank, :rank), t%a(:rank, :), arena)
        call triangle_times(t%p(:rank, :rank), t%b(:rank, :), arena)
        t%e([of_a, of_b]) = t%e([of_a, of_b]) - e
        call form(h, t%p, arena)
    end subroutine restore_p

    !> Only the last `rank` columns of [A; C] are nonzero. In reverse order, those of Q have T as the mirror image of
    !> their triangular factor.
    subroutine restore_q(t, rank, lifts, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: rank
        real(wp), intent(in) :: lifts(:)
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: w(:, :)
        type(reflectors_t) :: h
        integer :: e, first

        first = size(t%a, 2) - rank + 1
        call reverse_columns(t%q)
        call factor_in_units(t%q, rank, lifts, e, h, arena)
        call take(arena, w, rank, rank)
        if (halted(arena)) return
        call copy_mirrored(t%q(:rank, :rank), w)
        call times_triangle(t%a(:, first:), w, arena)
        call times_triangle(t%c(:, first:), w, arena)
        t%e([of_a, of_c]) = t%e([of_a, of_c]) - e
        call form(h, t%q, arena)
        call reverse_columns(t%q)
    end subroutine restore_q

    !> The QR factorization of the first `rank` columns of a factor, with the units put back and times 2^e.
    !> That centres the scales around 1, short of letting a product of both sides overflow.
    subroutine factor_in_units(factor, rank, lifts, e, h, arena)
        type(MATRIX), intent(inout) :: factor(:, :)
        integer, intent(in) :: rank
        real(wp), intent(in) :: lifts(:)
        integer, intent(out) :: e
        type(reflectors_t), intent(out) :: h
        type(arena_t), intent(inout) :: arena

        e = min(exponent(maxval(lifts))/2, maxexponent(1.0_wp)/2 - 16)
        call scale_matrix(factor, e)
        call divide_rows(factor, lifts)
        call factor_qr(factor(:, :rank), .true., h, arena)
    end subroutine factor_in_units

    !> The first columns of H.
    subroutine form(h, factor, arena)
        type(reflectors_t), intent(in) :: h
        type(MATRIX), intent(out) :: factor(:, :)
        type(arena_t), intent(in) :: arena

        call set_identity(factor, 0)
        if (size(factor, 1) == size(factor, 2)) then
            call apply_right(factor, h, arena)
        else
            call apply_left("N", h, factor, arena)
        end if
    end subroutine form

end module xrsvd_unitary
