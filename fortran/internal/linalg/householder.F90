!> QR and RQ factorizations, with the unitary factor kept as Householder reflectors.
!>
!> An RQ factorization is done as the QR of the mirrored matrix, because LAPACK's recursive
!> xGEQRT is much faster than its xGERQF.
module xrsvd_householder
    use xrsvd_base, only: arena_t, take, take_rest, wp
    use xrsvd_blas, only: adjoint, ld, start
    use xrsvd_entries, only: clear_lower, copy, copy_mirrored, copy_upper, is_identity, reverse_columns, reverse_rows
    use xrsvd_lapack, only: xgemqrt, xgeqr2, xgeqrt, xlarft, xunm2r
    implicit none (type, external)
    private
    public :: factor_qr, factor_rq, factor_in_place, adopt_reflectors, apply_left, apply_right

    !> The most reflectors in one block.
    integer, parameter, public :: panel = 64

    !> The unitary H of a QR factorization, or J H J if `mirrored`, where J reverses the order.
    type, public :: reflectors_t
        type(SCALAR), pointer, contiguous :: v(:, :) => null()
        !> The triangular factors of the blocks, as from xGEQRT. A single row holds plain TAU.
        type(SCALAR), pointer, contiguous :: t(:, :) => null()
        logical :: mirrored = .false.
    end type reflectors_t

contains

    !> x = H^H x becomes upper trapezoidal. h stays in the arena.
    subroutine factor_qr(x, h, arena)
        type(SCALAR), intent(inout) :: x(:, :)
        type(reflectors_t), intent(out) :: h
        type(arena_t), intent(inout) :: arena

        call take(arena, h%v, size(x, 1), size(x, 2))
        call copy(x, h%v)
        call factor_in_place(h, arena)
        call copy_upper(h%v, x)
    end subroutine factor_qr

    !> x = x H becomes upper trapezoidal, with its diagonal ending in the last corner. h stays in the arena.
    subroutine factor_rq(x, h, arena)
        type(SCALAR), intent(inout) :: x(:, :)
        type(reflectors_t), intent(out) :: h
        type(arena_t), intent(inout) :: arena
        integer :: m, n, k

        m = size(x, 1)
        n = size(x, 2)
        k = min(m, n)
        call take(arena, h%v, n, m)
        call copy_mirrored(x, h%v)
        call factor_in_place(h, arena)
        h%mirrored = .true.
        x(:, :n - k) = 0
        call copy_mirrored(h%v(:k, :), x(:, n - k + 1:))
        call clear_lower(x(m - k + 1:, n - k + 1:))
    end subroutine factor_rq

    !> The QR factorization of the matrix in h%v.
    subroutine factor_in_place(h, arena)
        type(reflectors_t), intent(inout) :: h
        type(arena_t), intent(inout) :: arena
        type(SCALAR), pointer, contiguous :: work(:)
        integer :: m, n, width, info

        m = size(h%v, 1)
        n = size(h%v, 2)
        width = block_width(m, min(m, n))
        call take(arena, h%t, width, min(m, n))
        call take_rest(arena, work)
        if (min(m, n) == 0) return
        if (width == 1) then
            call xgeqr2(m, n, h%v, m, h%t, work, info)
        else
            call xgeqrt(m, n, width, h%v, m, h%t, width, work, info)
        end if
    end subroutine factor_in_place

    !> Completes h, whose h%v holds reflectors from LAPACK, with the row of their scalars.
    subroutine adopt_reflectors(h, tau, arena)
        type(reflectors_t), intent(inout) :: h
        type(SCALAR), target, intent(in) :: tau(:, :)
        type(arena_t), intent(inout) :: arena
        integer :: j, m, k, width

        m = size(h%v, 1)
        k = size(tau, 2)
        width = block_width(m, k)
        call take(arena, h%t, width, k)
        do j = 1, k, width
            call xlarft("F", "C", m - j + 1, min(width, k - j + 1), start(h%v(j:, j:)), m, start(tau(:, j:)), &
                        h%t(:, j:), width)
        end do
    end subroutine adopt_reflectors

    pure integer function block_width(order, count)
        integer, intent(in) :: order, count

        block_width = 1
        if (order > 24) block_width = max(1, min(count, panel, max(16, order/8)))
    end function block_width

    !> x = H^H x if trans = 'C', and H x if trans = 'N'.
    subroutine apply_left(trans, h, x, arena)
        character, intent(in) :: trans
        type(reflectors_t), intent(in) :: h
        type(SCALAR), intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena

        if (h%mirrored) call reverse_rows(x)
        call apply("L", merge("N", adjoint, trans == "N"), h, x, arena)
        if (h%mirrored) call reverse_rows(x)
    end subroutine apply_left

    !> x = x H.
    subroutine apply_right(x, h, arena)
        type(SCALAR), intent(inout) :: x(:, :)
        type(reflectors_t), intent(in) :: h
        type(arena_t), intent(in) :: arena

        if (size(h%t, 1) > 1 .and. is_identity(x)) then
            call form(h, x, arena)
            if (h%mirrored) call reverse_rows(x)
        else
            if (h%mirrored) call reverse_columns(x)
            call apply("R", "N", h, x, arena)
        end if
        if (h%mirrored) call reverse_columns(x)
    end subroutine apply_right

    !> Turns the identity into H. From the last block of reflectors on, each fills only a trailing part.
    subroutine form(h, x, arena)
        type(reflectors_t), intent(in) :: h
        type(SCALAR), target, intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena
        integer :: j, n, k, width, info

        n = size(x, 1)
        width = size(h%t, 1)
        do j = (size(h%t, 2) - 1)/width*width + 1, 1, -width
            k = min(width, size(h%t, 2) - j + 1)
            call xgemqrt("L", "N", n - j + 1, n - j + 1, k, k, start(h%v(j:, j:)), n, h%t(:, j:), width, &
                         start(x(j:, j:)), ld(x), arena%free, info)
        end do
    end subroutine form

    !> Goes through x in as few slices as the workspace allows.
    subroutine apply(side, trans, h, x, arena)
        character, intent(in) :: side, trans
        type(reflectors_t), intent(in) :: h
        type(SCALAR), target, intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena
        type(SCALAR), pointer :: y(:, :)
        integer :: width, k, lines, first, last, step, info

        width = size(h%t, 1)
        k = size(h%t, 2)
        if (k == 0) return
        lines = size(x, merge(2, 1, side == "L"))
        step = max(1, min(lines, size(arena%free)/width))
        do first = 1, lines, step
            last = first - 1 + min(step, lines - first + 1)
            if (side == "L") then
                y => x(:, first:last)
            else
                y => x(first:last, :)
            end if
            if (width == 1) then
                call xunm2r(side, trans, size(y, 1), size(y, 2), k, h%v, size(h%v, 1), h%t, start(y), ld(y), &
                            arena%free, info)
            else
                call xgemqrt(side, trans, size(y, 1), size(y, 2), k, width, h%v, size(h%v, 1), h%t, width, &
                             start(y), ld(y), arena%free, info)
            end if
        end do
    end subroutine apply

end module xrsvd_householder
