!> QR and RQ factorizations, with the unitary factor kept as Householder reflectors.
!>
!> An RQ factorization is done as the QR of the mirrored matrix, because LAPACK's recursive
!> xGEQRT is much faster than its xGERQF.
!>
!> A reflector wipes out a small row that stands in its pivot's place. A `pivoted` factorization first puts the
!> rows in the order that Gaussian elimination chooses, and then errs in each row relative to that row's size.
module xrsvd_householder
    use xrsvd_arena, only: arena_t, halted, take
    use xrsvd_base, only: wp
    use xrsvd_entries, only: clear, clear_lower, copy, copy_mirrored, copy_upper, is_identity, reverse_columns, &
                             reverse_rows
    use xrsvd_factorizations, only: factor_lu
    use xrsvd_lines, only: swap_columns, swap_rows
    use xrsvd_reflectors, only: adopt_reflectors, apply_block, factor_in_place, factoring_size, must_choose_pivots, &
                                reflectors_size, reflectors_t
    implicit none (type, external)
    private
    public :: reflectors_t, factor_qr, factor_rq, choose_pivots, factor_in_place, adopt_reflectors, apply_left, &
              apply_right, reflectors_size, factoring_size

contains

    !> x = H^H x becomes upper trapezoidal. h stays in the arena.
    subroutine factor_qr(x, pivoted, h, arena)
        type(MATRIX), intent(inout) :: x(:, :)
        logical, intent(in) :: pivoted
        type(reflectors_t), intent(out) :: h
        type(arena_t), intent(inout) :: arena

        call take(arena, h%v, size(x, 1), size(x, 2))
        if (halted(arena)) return
        call copy(x, h%v)
        if (must_choose_pivots(h, pivoted)) then
            call choose_pivots(h, arena)
            call copy(x, h%v)
        end if
        call factor_in_place(h, arena)
        call copy_upper(h%v, x)
    end subroutine factor_qr

    !> x = x H becomes upper trapezoidal, with its diagonal ending in the last corner. h stays in the arena.
    subroutine factor_rq(x, pivoted, h, arena)
        type(MATRIX), intent(inout) :: x(:, :)
        logical, intent(in) :: pivoted
        type(reflectors_t), intent(out) :: h
        type(arena_t), intent(inout) :: arena
        integer :: m, n, k

        m = size(x, 1)
        n = size(x, 2)
        k = min(m, n)
        call take(arena, h%v, n, m)
        if (halted(arena)) return
        call copy_mirrored(x, h%v)
        if (must_choose_pivots(h, pivoted)) then
            call choose_pivots(h, arena)
            call copy_mirrored(x, h%v)
        end if
        call factor_in_place(h, arena)
        h%mirrored = .true.
        call clear(x(:, :n - k))
        call copy_mirrored(h%v(:k, :), x(:, n - k + 1:))
        call clear_lower(x(m - k + 1:, n - k + 1:))
    end subroutine factor_rq

    !> Sets h%swaps for the matrix in h%v, which it destroys.
    subroutine choose_pivots(h, arena)
        type(reflectors_t), intent(inout) :: h
        type(arena_t), intent(inout) :: arena
        integer :: info

        call take(arena, h%swaps, minval(shape(h%v)))
        if (halted(arena) .or. size(h%swaps) == 0) return
        call factor_lu(h%v, h%swaps, info, arena)
    end subroutine choose_pivots

    !> x = H^H x if trans = 'C', and H x if trans = 'N'.
    subroutine apply_left(trans, h, x, arena)
        character, intent(in) :: trans
        type(reflectors_t), intent(in) :: h
        type(MATRIX), intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena

        if (halted(arena) .or. size(x, 2) == 0) return
        if (h%mirrored) call reverse_rows(x)
        if (associated(h%swaps) .and. trans == "C") call swap_rows(x, h%swaps, .false.)
        call apply("L", trans, h, x, arena)
        if (associated(h%swaps) .and. trans == "N") call swap_rows(x, h%swaps, .true.)
        if (h%mirrored) call reverse_rows(x)
    end subroutine apply_left

    !> x = x H.
    subroutine apply_right(x, h, arena)
        type(MATRIX), intent(inout) :: x(:, :)
        type(reflectors_t), intent(in) :: h
        type(arena_t), intent(in) :: arena

        if (halted(arena) .or. size(x, 1) == 0) return
        if (is_identity(x)) then
            call form(h, x, arena)
            if (associated(h%swaps)) call swap_rows(x, h%swaps, .true.)
            if (h%mirrored) call reverse_rows(x)
        else
            if (h%mirrored) call reverse_columns(x)
            if (associated(h%swaps)) call swap_columns(x, h%swaps)
            call apply("R", "N", h, x, arena)
        end if
        if (h%mirrored) call reverse_columns(x)
    end subroutine apply_right

    !> Turns the identity into the product of the reflectors. From the last block on, each fills only a trailing part.
    subroutine form(h, x, arena)
        type(reflectors_t), intent(in) :: h
        type(MATRIX), intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena
        integer :: j

        do j = last_block(h), 1, -h%width
            call apply_block("I", "N", h, j, x(:, j:), arena)
        end do
    end subroutine form

    subroutine apply(side, trans, h, x, arena)
        character, intent(in) :: side, trans
        type(reflectors_t), intent(in) :: h
        type(MATRIX), intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena
        integer :: j

        if (side == "L" .and. trans == "N") then
            do j = last_block(h), 1, -h%width
                call apply_block(side, trans, h, j, x, arena)
            end do
        else
            do j = 1, last_block(h), h%width
                call apply_block(side, trans, h, j, x, arena)
            end do
        end if
    end subroutine apply

    pure integer function last_block(h)
        type(reflectors_t), intent(in) :: h

        last_block = h%count - modulo(h%count - 1, h%width)
    end function last_block

end module xrsvd_householder
