!> Unitary transformations of a triplet that make one of its blocks triangular.
!> Each needs the factoring_size of that block.
module xrsvd_transform
    use xrsvd_arena, only: arena_t
    use xrsvd_base, only: wp
    use xrsvd_blas, only: multiply_left, multiply_right
    use xrsvd_entries, only: is_identity
    use xrsvd_householder, only: apply_left, apply_right, factor_qr, factor_rq, reflectors_t
    use xrsvd_span, only: columns_of, length, part, span_t
    use xrsvd_triangular, only: is_triangular
    use xrsvd_triplet, only: core_span, matrix, of_a, of_b, of_c, triplet_t
    implicit none (type, external)
    private
    public :: qr, rq, transform_rows, transform_columns, triangularize_from_b, triangularize_from_c, &
              triangularize_core

contains

    !> Makes a block of A, B or C upper trapezoidal from the left. Only zeros may lie to its left.
    subroutine qr(t, which, rows, columns, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: which
        type(span_t), intent(in) :: rows, columns
        type(arena_t), value :: arena
        type(reflectors_t) :: h

        if (length(rows) < 2 .or. length(columns) == 0) return
        if (is_triangular(part(matrix(t, which), rows, columns))) return
        call factor_qr(part(matrix(t, which), rows, columns), t%graded, h, arena)
        call transform_rows(t, which, rows, h, columns%last, arena)
    end subroutine qr

    !> Makes a block of A, B or C upper trapezoidal from the right. Only zeros may lie below it.
    subroutine rq(t, which, rows, columns, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: which
        type(span_t), intent(in) :: rows, columns
        type(arena_t), value :: arena
        type(reflectors_t) :: h

        if (length(columns) < 2 .or. length(rows) == 0) return
        if (is_triangular(part(matrix(t, which), rows, columns))) return
        call factor_rq(part(matrix(t, which), rows, columns), t%graded, h, arena)
        call transform_columns(t, which, columns, h, rows%first - 1, arena)
    end subroutine rq

    !> Applies H^H to `rows` of one matrix, but for its first `done` columns, and H to all that shares these rows.
    subroutine transform_rows(t, which, rows, h, done, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: which, done
        type(span_t), intent(in) :: rows
        type(reflectors_t), intent(in) :: h
        type(arena_t), intent(in) :: arena

        if (which == of_c) then
            call apply_left("C", h, t%c(rows%first:rows%last, done + 1:), arena)
            call apply_right(columns_of(t%v, rows), h, arena)
        else if (is_fresh(t, t%p, rows) .and. which == of_a) then
            call apply_right(t%p, h, arena)
            call multiply_left(t%p, t%a(:, done + 1:), arena)
            call multiply_left(t%p, t%b, arena)
        else
            call apply_left("C", h, t%a(rows%first:rows%last, merge(done, 0, which == of_a) + 1:), arena)
            call apply_left("C", h, t%b(rows%first:rows%last, merge(done, 0, which == of_b) + 1:), arena)
            call apply_right(columns_of(t%p, rows), h, arena)
        end if
    end subroutine transform_rows

    !> Applies H to `columns` of one matrix, in its first `height` rows, and to all that shares these columns.
    subroutine transform_columns(t, which, columns, h, height, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: which, height
        type(span_t), intent(in) :: columns
        type(reflectors_t), intent(in) :: h
        type(arena_t), intent(in) :: arena

        if (which == of_b) then
            call apply_right(t%b(:height, columns%first:columns%last), h, arena)
            call apply_right(columns_of(t%u, columns), h, arena)
        else if (is_fresh(t, t%q, columns) .and. which == of_c) then
            call apply_right(t%q, h, arena)
            call multiply_right(t%a, t%q, arena)
            call multiply_right(t%c(:height, :), t%q, arena)
        else
            call apply_right(t%a(:merge(height, size(t%a, 1), which == of_a), columns%first:columns%last), h, arena)
            call apply_right(t%c(:merge(height, size(t%c, 1), which == of_c), columns%first:columns%last), h, arena)
            call apply_right(columns_of(t%q, columns), h, arena)
        end if
    end subroutine transform_columns

    !> Whether this whole factor is about to become H itself. One product with it is then faster than the reflectors.
    !> It errs relative to the norms alone, so A must be well conditioned.
    logical function is_fresh(t, factor, span)
        type(triplet_t), intent(in) :: t
        type(MATRIX), intent(in) :: factor(:, :)
        type(span_t), intent(in) :: span

        is_fresh = t%tame .and. t%k == length(span) .and. all(shape(t%a) == t%k) .and. size(factor, 1) == t%k
        if (is_fresh) is_fresh = is_identity(factor)
    end function is_fresh

    !> Makes the blocks on these spans of P, Q, U and V triangular, and leaves U as it is.
    subroutine triangularize_from_b(t, p, q, u, v, arena)
        type(triplet_t), intent(inout) :: t
        type(span_t), intent(in) :: p, q, u, v
        type(arena_t), intent(in) :: arena

        call qr(t, of_b, p, u, arena)
        call rq(t, of_a, p, q, arena)
        call qr(t, of_c, v, q, arena)
    end subroutine triangularize_from_b

    !> Makes the blocks on these spans of P, Q, U and V triangular, and leaves V as it is.
    subroutine triangularize_from_c(t, p, q, u, v, arena)
        type(triplet_t), intent(inout) :: t
        type(span_t), intent(in) :: p, q, u, v
        type(arena_t), intent(in) :: arena

        call rq(t, of_c, v, q, arena)
        call qr(t, of_a, p, q, arena)
        if (.not. t%unit_b) call rq(t, of_b, p, u, arena)
    end subroutine triangularize_from_c

    subroutine triangularize_core(t, arena)
        type(triplet_t), intent(inout) :: t
        type(arena_t), intent(in) :: arena

        call qr(t, of_a, core_span(t, t%ip), core_span(t, t%iq), arena)
        call qr(t, of_c, core_span(t, t%iv), core_span(t, t%iq), arena)
        if (.not. t%unit_b) call rq(t, of_b, core_span(t, t%ip), core_span(t, t%iu), arena)
    end subroutine triangularize_core

end module xrsvd_transform
