!> Unitary transformations of a triplet that make one of its blocks triangular.
!>
!> A span is a pair [before, last], and stands for the indices before + 1 to last.
module xrsvd_transform
    use xrsvd_base, only: arena_t, wp
    use xrsvd_householder, only: apply_left, apply_right, factor_qr, factor_rq, reflectors_t
    use xrsvd_triplet, only: matrix, of_a, of_b, of_c, triplet_t
    implicit none (type, external)
    private
    public :: qr, rq, transform_rows, transform_columns, triangularize_from_b, triangularize_from_c

contains

    !> Makes a block of A, B or C upper trapezoidal from the left. Only zeros may lie to its left.
    subroutine qr(t, which, rows, columns, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: which, rows(2), columns(2)
        type(arena_t), value :: arena
        type(SCALAR), pointer :: x(:, :)
        type(reflectors_t) :: h

        if (rows(2) - rows(1) < 2 .or. columns(2) == columns(1)) return
        x => matrix(t, which)
        call factor_qr(x(rows(1) + 1:rows(2), columns(1) + 1:columns(2)), h, arena)
        call transform_rows(t, which, rows, h, columns(2), arena)
    end subroutine qr

    !> Makes a block of A, B or C upper trapezoidal from the right. Only zeros may lie below it.
    subroutine rq(t, which, rows, columns, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: which, rows(2), columns(2)
        type(arena_t), value :: arena
        type(SCALAR), pointer :: x(:, :)
        type(reflectors_t) :: h

        if (columns(2) - columns(1) < 2 .or. rows(2) == rows(1)) return
        x => matrix(t, which)
        call factor_rq(x(rows(1) + 1:rows(2), columns(1) + 1:columns(2)), h, arena)
        call transform_columns(t, which, columns, h, rows(1), arena)
    end subroutine rq

    !> Applies H^H to `rows` of one matrix, but for its first `done` columns, and H to all that shares these rows.
    subroutine transform_rows(t, which, rows, h, done, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: which, rows(2), done
        type(reflectors_t), intent(in) :: h
        type(arena_t), intent(in) :: arena

        associate (i => rows(1) + 1, last => rows(2))
            if (which == of_c) then
                call apply_left("C", h, t%c(i:last, done + 1:), arena)
                call apply_right(t%v(:, i:last), h, arena)
            else
                call apply_left("C", h, t%a(i:last, merge(done, 0, which == of_a) + 1:), arena)
                call apply_left("C", h, t%b(i:last, merge(done, 0, which == of_b) + 1:), arena)
                call apply_right(t%p(:, i:last), h, arena)
            end if
        end associate
    end subroutine transform_rows

    !> Applies H to `columns` of one matrix, in its first `height` rows, and to all that shares these columns.
    subroutine transform_columns(t, which, columns, h, height, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: which, columns(2), height
        type(reflectors_t), intent(in) :: h
        type(arena_t), intent(in) :: arena

        associate (j => columns(1) + 1, last => columns(2))
            if (which == of_b) then
                call apply_right(t%b(:height, j:last), h, arena)
                call apply_right(t%u(:, j:last), h, arena)
            else
                call apply_right(t%a(:merge(height, size(t%a, 1), which == of_a), j:last), h, arena)
                call apply_right(t%c(:merge(height, size(t%c, 1), which == of_c), j:last), h, arena)
                call apply_right(t%q(:, j:last), h, arena)
            end if
        end associate
    end subroutine transform_columns

    !> Makes the blocks on these spans of P, Q, U and V triangular, and leaves U as it is.
    subroutine triangularize_from_b(t, p, q, u, v, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: p(2), q(2), u(2), v(2)
        type(arena_t), intent(in) :: arena

        call qr(t, of_b, p, u, arena)
        call rq(t, of_a, p, q, arena)
        call qr(t, of_c, v, q, arena)
    end subroutine triangularize_from_b

    !> Makes the blocks on these spans of P, Q, U and V triangular, and leaves V as it is.
    subroutine triangularize_from_c(t, p, q, u, v, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: p(2), q(2), u(2), v(2)
        type(arena_t), intent(in) :: arena

        call rq(t, of_c, v, q, arena)
        call qr(t, of_a, p, q, arena)
        if (.not. t%unit_b) call rq(t, of_b, p, u, arena)
    end subroutine triangularize_from_c

end module xrsvd_transform
