!> Householder reflectors in blocks: how they are computed, stored and applied.
module xrsvd_reflectors
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, area, arena_t, halted, integers_size, take, take_rest
    use xrsvd_base, only: one, wp
    use xrsvd_blas, only: gemm, ld, start, trmm
    use xrsvd_entries, only: copy, copy_adjoint
    use xrsvd_factorizations, only: factor_lu
    use xrsvd_lapack, only: xgeqr2, xgeqrt, xlarft
    use xrsvd_lines, only: swap_rows
    use xrsvd_small, only: reflect_left, reflect_right, small_qr
    implicit none (type, external)
    private
    public :: factor_in_place, must_choose_pivots, adopt_reflectors, apply_block, reflectors_size, factoring_size

    !> The most reflectors in one block. Wider blocks run nearer to the speed of xGEMM, but add operations.
    integer, parameter :: panel = 64

    !> Up to this order, forming blocks of reflectors costs more than it saves.
    integer, parameter :: unblocked_order = 24

    !> A block is factored in parts of so many columns, by xGEQR2. While such a part has no more than so many entries it
    !> stays in the cache, and xGEQRT's recursion would only add calls.
    integer, parameter :: part_width = 16, small_part = 32768

    !> The unitary H of a QR factorization, or J H J if `mirrored`, where J reverses the order.
    type, public :: reflectors_t
        type(SCALAR), pointer, contiguous :: v(:, :) => null()
        !> The triangular factors of the blocks, as from xGEQRT. A single row holds plain TAU.
        type(SCALAR), pointer, contiguous :: t(:, :) => null()
        !> The exchanges of rows that precede the reflectors, if any.
        integer, pointer, contiguous :: swaps(:) => null()
        logical :: mirrored = .false.
        !> factor_in_place is to choose these exchanges.
        logical :: choosing = .false.
        !> How many reflectors there are, and how many of them apply_block takes at once.
        integer :: count = 0, width = 1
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

    !> About a twelfth of the order keeps the added operations small, and a multiple of 16 suits the BLAS.
    pure integer function block_width(order, count)
        integer, intent(in) :: order, count

        block_width = 1
        if (order > unblocked_order) block_width = max(1, min(count, panel, 16*(1 + order/192)))
    end function block_width

    subroutine start_blocks(h, count, arena)
        type(reflectors_t), intent(inout) :: h
        integer, intent(in) :: count
        type(arena_t), intent(inout) :: arena

        h%count = count
        h%width = block_width(size(h%v, 1), count)
        call take(arena, h%t, h%width, count)
        if (h%width == 1) h%width = max(count, 1)
    end subroutine start_blocks

    !> Whether the caller has to choose the pivots for h%v, by eliminating the whole matrix. If factor_in_place has
    !> room for a copy of a block, it is told to choose them itself, which costs far less.
    logical function must_choose_pivots(h, pivoted)
        type(reflectors_t), intent(inout) :: h
        logical, intent(in) :: pivoted

        h%choosing = pivoted .and. size(h%v, 1) > unblocked_order .and. size(h%v, 1) <= size(h%v, 2)
        must_choose_pivots = pivoted .and. .not. h%choosing
    end function must_choose_pivots

    !> The QR factorization of the matrix in h%v. It goes a block at a time, so that the run can be watched.
    subroutine factor_in_place(h, arena)
        type(reflectors_t), intent(inout) :: h
        type(arena_t), intent(inout) :: arena
        type(SCALAR), pointer, contiguous :: work(:)
        integer :: m, j, k, info

        m = size(h%v, 1)
        call start_blocks(h, minval(shape(h%v)), arena)
        if (h%choosing) call take(arena, h%swaps, h%count)
        call take_rest(arena, work, size(h%t, 1)*size(h%v, 2))
        if (halted(arena) .or. h%count == 0) return
        if (associated(h%swaps) .and. .not. h%choosing) call swap_rows(h%v, h%swaps, .false.)
        if (m <= unblocked_order) then
            call small_qr(m, size(h%v, 2), h%v, h%t)
            return
        end if
        do j = 1, h%count, h%width
            k = min(h%width, h%count - j + 1)
            if (h%choosing) call pivot_block(h, j, k, arena)
            if (area(m - j + 1, min(k, part_width)) > small_part) then
                call xgeqrt(m - j + 1, k, k, start(h%v(j:, j:)), m, h%t(:, j:), h%width, work, info)
            else
                call factor_by_parts(h%v(j:, j:j + k - 1), h%t(:k, j:j + k - 1), arena)
            end if
            call advance(arena, m - j + 1, k, k)
            call apply_block("L", "C", h, j, h%v(:, j + k:), arena)
            if (halted(arena)) return
        end do
        if (h%choosing) call swap_in_reflectors(h)
    end subroutine factor_in_place

    !> As xGEQRT, for one block.
    subroutine factor_by_parts(v, t, arena)
        type(SCALAR), target, intent(inout) :: v(:, :), t(:, :)
        type(arena_t), intent(in) :: arena
        type(SCALAR) :: tau(part_width), work(part_width)
        integer :: i, last, info

        do i = 1, size(v, 2), part_width
            last = min(i + part_width - 1, size(v, 2))
            associate (part => v(i:, i:last), own => t(i:last, i:last), above => t(:i - 1, i:last))
                call xgeqr2(size(part, 1), size(part, 2), start(part), ld(v), tau, work, info)
                call xlarft("F", "C", size(part, 1), size(part, 2), start(part), ld(v), tau, start(own), ld(t))
                if (last < size(v, 2)) call apply_by_products("L", "C", part, own, i, v(:, last + 1:), arena)
                if (i == 1) cycle
                ! The part's columns of t are -t1 v1^H v2 t2, where 1 stands for all earlier parts.
                call copy_adjoint(v(i:last, :i - 1), above)
                call trmm("RLNU", v(i:last, i:last), above)
                call gemm("C", "N", v(last + 1:, :i - 1), v(last + 1:, i:last), above, -one, -one)
                call trmm("LUNN", t(:i - 1, :i - 1), above)
                call trmm("RUNN", own, above)
            end associate
        end do
    end subroutine factor_by_parts

    !> Chooses the exchanges for a block, counted from its first row, and makes them in what is still unfactored.
    subroutine pivot_block(h, j, k, arena)
        type(reflectors_t), intent(inout) :: h
        integer, intent(in) :: j, k
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: block(:, :)
        integer :: info

        call take(arena, block, size(h%v, 1) - j + 1, k)
        if (halted(arena)) return
        call copy(h%v(j:, j:j + k - 1), block)
        call factor_lu(block, h%swaps(j:j + k - 1), info, arena)
        call swap_rows(h%v(j:, j:), h%swaps(j:j + k - 1), .false.)
    end subroutine pivot_block

    !> Exchanging rows below finished reflectors, in these too, is as good as exchanging them at the start. At the end
    !> each column takes all its exchanges at once, while it is in the cache.
    subroutine swap_in_reflectors(h)
        type(reflectors_t), intent(inout) :: h
        integer :: j

        do j = h%count - modulo(h%count - 1, h%width), h%width + 1, -h%width
            call swap_rows(h%v(j:, j - h%width:j - 1), h%swaps(j:), .false.)
            h%swaps(j:) = h%swaps(j:) + h%width
        end do
    end subroutine swap_in_reflectors

    !> Completes h, whose h%v holds reflectors from LAPACK, with the row of their scalars.
    subroutine adopt_reflectors(h, tau, arena)
        type(reflectors_t), intent(inout) :: h
        type(SCALAR), target, intent(in) :: tau(:, :)
        type(arena_t), intent(inout) :: arena
        integer :: j, m, width

        m = size(h%v, 1)
        call start_blocks(h, size(tau, 2), arena)
        if (halted(arena)) return
        width = size(h%t, 1)
        do j = 1, h%count, width
            call xlarft("F", "C", m - j + 1, min(width, h%count - j + 1), start(h%v(j:, j:)), m, start(tau(:, j:)), &
                        h%t(:, j:), width)
        end do
    end subroutine adopt_reflectors

    !> Applies the block that starts with reflector j: as H^H x or H x from the left, and as x H from the right.
    !> The side 'I' is the left one, where x(j:, :) starts with an identity that has zeros beside and below it.
    subroutine apply_block(side, trans, h, j, x, arena)
        character, intent(in) :: side, trans
        type(reflectors_t), intent(in) :: h
        integer, intent(in) :: j
        type(SCALAR), intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena
        integer :: last

        last = min(j + h%width - 1, h%count)
        if (size(h%v, 1) > unblocked_order) then
            call apply_by_products(side, trans, h%v(j:, j:last), h%t(:last - j + 1, j:last), j, x, arena)
        else if (side /= "R") then
            call reflect_left(size(h%v, 1), h%count, h%v, h%t, trans == "C", x)
        else
            call reflect_right(size(h%v, 1), h%count, h%v, h%t, x)
        end if
        call advance(arena, size(h%v, 1) - j + 1, size(x, merge(1, 2, side == "R")), 2*(last - j + 1))
    end subroutine apply_block

    !> H = I - v t v^H acts on the lines of x from j on, in as few slices as the workspace allows. While it does, the
    !> ones and zeros of v take the place of R. xGEMQRT multiplies by that triangle apart, and copies and transposes.
    subroutine apply_by_products(side, trans, v, t, j, x, arena)
        character, intent(in) :: side, trans
        type(SCALAR), intent(inout) :: v(:, :), x(:, :)
        type(SCALAR), intent(in) :: t(:, :)
        integer, intent(in) :: j
        type(arena_t), intent(in) :: arena
        type(SCALAR), pointer, contiguous :: work(:), w(:, :)
        type(SCALAR) :: r(panel, panel)
        integer :: i, k, lines, first, last, step

        k = size(v, 2)
        call take_rest(arena, work, k)
        if (halted(arena)) return
        call copy(v(:k, :), r(:k, :k))
        do i = 1, k
            v(:i - 1, i) = 0
            v(i, i) = 1
        end do
        lines = size(x, merge(1, 2, side == "R"))
        step = max(1, min(lines, size(work)/k))
        do first = 1, lines, step
            last = first - 1 + min(step, lines - first + 1)
            if (side /= "R") then
                w(1:k, first:last) => work
                if (side == "I" .and. first == 1 .and. last >= k) then
                    call copy_adjoint(v(:k, :), w(:, :k))
                    call gemm("C", "N", v(k + 1:, :), x(j + k:, k + 1:last), w(:, k + 1:))
                else
                    call gemm("C", "N", v, x(j:, first:last), w)
                end if
                call trmm("LU"//trans//"N", t, w)
                call gemm("N", "N", v, w, x(j:, first:last), -one, one)
            else
                w(first:last, 1:k) => work
                call gemm("N", "N", x(first:last, j:), v, w)
                call trmm("RUNN", t, w)
                call gemm("N", "C", w, v, x(first:last, j:), -one, one)
            end if
        end do
        call copy(r(:k, :k), v(:k, :))
    end subroutine apply_by_products

end module xrsvd_reflectors
