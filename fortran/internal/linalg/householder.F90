!> QR and RQ factorizations, with the unitary factor kept as Householder reflectors.
!>
!> An RQ factorization is done as the QR of the mirrored matrix, because LAPACK's recursive
!> xGEQRT is much faster than its xGERQF.
!>
!> A reflector wipes out a small row that stands in its pivot's place. A `pivoted` factorization first puts the
!> rows in the order that Gaussian elimination would choose, and then errs in each row relative to that row's size.
module xrsvd_householder
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, area, arena_t, halted, integers_size, take, take_rest
    use xrsvd_base, only: wp
    use xrsvd_blas, only: adjoint, ld, start
    use xrsvd_entries, only: clear_lower, copy, copy_mirrored, copy_upper, is_identity, reverse_columns, reverse_rows
    use xrsvd_lapack, only: xgemqrt, xgeqr2, xgeqrt, xgetrf, xlarft, xunm2r
    use xrsvd_lines, only: swap_columns, swap_rows
    implicit none (type, external)
    private
    public :: factor_qr, factor_rq, choose_pivots, factor_in_place, adopt_reflectors, apply_left, apply_right, &
              reflectors_size, factoring_size

    !> The most reflectors in one block. Wider blocks run nearer to the speed of xGEMM, but add operations.
    integer, parameter :: panel = 64

    !> Up to this order, forming blocks of reflectors costs more than it saves.
    integer, parameter :: unblocked_order = 24

    !> A block of up to this many entries stays in the first cache, where xGEQRT's recursion only adds calls.
    integer, parameter :: small_block = 4096

    !> The unitary H of a QR factorization, or J H J if `mirrored`, where J reverses the order.
    type, public :: reflectors_t
        type(SCALAR), pointer, contiguous :: v(:, :) => null()
        !> The triangular factors of the blocks, as from xGEQRT. A single row holds plain TAU.
        type(SCALAR), pointer, contiguous :: t(:, :) => null()
        !> The exchanges of rows that precede the reflectors, if any.
        integer, pointer, contiguous :: swaps(:) => null()
        logical :: mirrored = .false.
    end type reflectors_t

contains

    !> What the reflectors of an m-by-n matrix keep in the arena.
    pure real(real64) function reflectors_size(m, n)
        integer, intent(in) :: m, n

        reflectors_size = area(m, n) + area(block_width(m, min(m, n)), min(m, n)) + integers_size(min(m, n))
    end function reflectors_size

    !> The same, with room to compute them, and to apply them to n lines at a time.
    pure real(real64) function factoring_size(m, n)
        integer, intent(in) :: m, n

        factoring_size = reflectors_size(m, n) + area(block_width(m, min(m, n)), max(n, 1))
    end function factoring_size

    !> x = H^H x becomes upper trapezoidal. h stays in the arena.
    subroutine factor_qr(x, pivoted, h, arena)
        type(SCALAR), intent(inout) :: x(:, :)
        logical, intent(in) :: pivoted
        type(reflectors_t), intent(out) :: h
        type(arena_t), intent(inout) :: arena

        call take(arena, h%v, size(x, 1), size(x, 2))
        if (halted(arena)) return
        call copy(x, h%v)
        if (pivoted) then
            call choose_pivots(h, arena)
            call copy(x, h%v)
        end if
        call factor_in_place(h, arena)
        call copy_upper(h%v, x)
    end subroutine factor_qr

    !> x = x H becomes upper trapezoidal, with its diagonal ending in the last corner. h stays in the arena.
    subroutine factor_rq(x, pivoted, h, arena)
        type(SCALAR), intent(inout) :: x(:, :)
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
        if (pivoted) then
            call choose_pivots(h, arena)
            call copy_mirrored(x, h%v)
        end if
        call factor_in_place(h, arena)
        h%mirrored = .true.
        x(:, :n - k) = 0
        call copy_mirrored(h%v(:k, :), x(:, n - k + 1:))
        call clear_lower(x(m - k + 1:, n - k + 1:))
    end subroutine factor_rq

    !> Sets h%swaps for the matrix in h%v, which it destroys.
    subroutine choose_pivots(h, arena)
        type(reflectors_t), intent(inout) :: h
        type(arena_t), intent(inout) :: arena
        integer :: m, n, j, info

        m = size(h%v, 1)
        n = size(h%v, 2)
        call take(arena, h%swaps, min(m, n))
        if (halted(arena) .or. min(m, n) == 0) return
        call xgetrf(m, n, h%v, m, h%swaps, info)
        ! Some libraries overflow on a subnormal pivot, and their search then returns anything.
        do j = 1, min(m, n)
            h%swaps(j) = max(j, min(h%swaps(j), m))
        end do
        call advance(arena, m, n, min(m, n)/2)
    end subroutine choose_pivots

    !> The QR factorization of the matrix in h%v. It goes a block at a time, so that the run can be watched.
    subroutine factor_in_place(h, arena)
        type(reflectors_t), intent(inout) :: h
        type(arena_t), intent(inout) :: arena
        type(SCALAR), pointer, contiguous :: work(:)
        integer :: m, n, j, k, width, info

        m = size(h%v, 1)
        n = size(h%v, 2)
        width = block_width(m, min(m, n))
        call take(arena, h%t, width, min(m, n))
        call take_rest(arena, work, width*n)
        if (halted(arena) .or. min(m, n) == 0) return
        if (associated(h%swaps)) call swap_rows(h%v, h%swaps, .false.)
        if (width == 1) then
            call xgeqr2(m, n, h%v, m, h%t, work, info)
            return
        end if
        do j = 1, min(m, n), width
            k = min(width, min(m, n) - j + 1)
            if (area(m - j + 1, k) > small_block) then
                call xgeqrt(m - j + 1, k, k, start(h%v(j:, j:)), m, h%t(:, j:), width, work, info)
            else
                call xgeqr2(m - j + 1, k, start(h%v(j:, j:)), m, work(:k), work(k + 1:), info)
                call xlarft("F", "C", m - j + 1, k, start(h%v(j:, j:)), m, work(:k), h%t(:, j:), width)
            end if
            call advance(arena, m - j + 1, k, k)
            call apply_block("L", adjoint, h, j, h%v(:, j + k:), arena)
            if (halted(arena)) return
        end do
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
        if (halted(arena)) return
        do j = 1, k, width
            call xlarft("F", "C", m - j + 1, min(width, k - j + 1), start(h%v(j:, j:)), m, start(tau(:, j:)), &
                        h%t(:, j:), width)
        end do
    end subroutine adopt_reflectors

    !> About a twelfth of the order keeps the added operations small, and a multiple of 16 suits the BLAS.
    pure integer function block_width(order, count)
        integer, intent(in) :: order, count

        block_width = 1
        if (order > unblocked_order) block_width = max(1, min(count, panel, 16*(1 + order/192)))
    end function block_width

    !> x = H^H x if trans = 'C', and H x if trans = 'N'.
    subroutine apply_left(trans, h, x, arena)
        character, intent(in) :: trans
        type(reflectors_t), intent(in) :: h
        type(SCALAR), intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena

        if (halted(arena) .or. size(x, 2) == 0) return
        if (h%mirrored) call reverse_rows(x)
        if (associated(h%swaps) .and. trans == "C") call swap_rows(x, h%swaps, .false.)
        call apply("L", merge("N", adjoint, trans == "N"), h, x, arena)
        if (associated(h%swaps) .and. trans == "N") call swap_rows(x, h%swaps, .true.)
        if (h%mirrored) call reverse_rows(x)
    end subroutine apply_left

    !> x = x H.
    subroutine apply_right(x, h, arena)
        type(SCALAR), intent(inout) :: x(:, :)
        type(reflectors_t), intent(in) :: h
        type(arena_t), intent(in) :: arena

        if (halted(arena) .or. size(x, 1) == 0) return
        if (size(h%t, 1) > 1 .and. is_identity(x)) then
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
        type(SCALAR), intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena
        integer :: j

        do j = last_block(h), 1, -size(h%t, 1)
            call apply_block("L", "N", h, j, x(:, j:), arena)
        end do
    end subroutine form

    subroutine apply(side, trans, h, x, arena)
        character, intent(in) :: side, trans
        type(reflectors_t), intent(in) :: h
        type(SCALAR), intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena
        integer :: j

        if (size(h%t, 2) == 0) return
        if (size(h%t, 1) == 1) then
            call apply_block(side, trans, h, 1, x, arena)
        else if (side == "L" .and. trans == "N") then
            do j = last_block(h), 1, -size(h%t, 1)
                call apply_block(side, trans, h, j, x, arena)
            end do
        else
            do j = 1, last_block(h), size(h%t, 1)
                call apply_block(side, trans, h, j, x, arena)
            end do
        end if
    end subroutine apply

    pure integer function last_block(h)
        type(reflectors_t), intent(in) :: h

        last_block = (size(h%t, 2) - 1)/size(h%t, 1)*size(h%t, 1) + 1
    end function last_block

    !> Applies the block that starts with reflector j, or all if they form no blocks. It goes through x in as few
    !> slices as the workspace allows.
    subroutine apply_block(side, trans, h, j, x, arena)
        character, intent(in) :: side, trans
        type(reflectors_t), intent(in) :: h
        integer, intent(in) :: j
        type(SCALAR), target, intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena
        type(SCALAR), pointer, contiguous :: work(:)
        type(SCALAR), pointer :: y(:, :)
        integer :: width, k, lines, first, last, step, info

        width = size(h%t, 1)
        k = size(h%t, 2) - j + 1
        if (width > 1) k = min(k, width)
        call take_rest(arena, work, width)
        if (halted(arena)) return
        lines = size(x, merge(2, 1, side == "L"))
        step = max(1, min(lines, size(work)/width))
        do first = 1, lines, step
            last = first - 1 + min(step, lines - first + 1)
            if (side == "L") then
                y => x(j:, first:last)
            else
                y => x(first:last, j:)
            end if
            if (width == 1) then
                call xunm2r(side, trans, size(y, 1), size(y, 2), k, h%v, size(h%v, 1), h%t, start(y), ld(y), work, info)
            else
                call xgemqrt(side, trans, size(y, 1), size(y, 2), k, k, start(h%v(j:, j:)), size(h%v, 1), h%t(:, j:), &
                             width, start(y), ld(y), work, info)
            end if
            call advance(arena, size(y, 1), size(y, 2), 2*k)
        end do
    end subroutine apply_block

end module xrsvd_householder
