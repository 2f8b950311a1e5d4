!> The operations of internal/linalg/blas.F90, by the PBLAS.
module pxrsvd_blas
    use xrsvd_base, only: one, wp
    use xrsvd_blas, only: blend_locally => blend_rows, local_strip_width => strip_width
    use xrsvd_lines, only: by_columns, by_rows
    use pxrsvd_arena, only: area, arena_t, halted, take
    use pxrsvd_entries, only: clear, copy, is_identity, scale_by
    use pxrsvd_moves, only: add, spread_panel
    use pxrsvd_scalapack, only: pxgemm, pxherk, pxtrmm, pxtrsm
    use pxrsvd_view, only: descriptor, is_empty, lines_of, local, own_lines, owner, shape, size, view_t
    implicit none (type, external)
    private
    public :: add, blend_rows, gemm, add_gram, trsm, trmm, multiply_left, multiply_right, strip_width

    !> The factor may be that of a tile, which all processes have.
    interface multiply_left
        module procedure multiply_left_by_view, multiply_left_by_tile
    end interface multiply_left

    interface multiply_right
        module procedure multiply_right_by_view, multiply_right_by_tile
    end interface multiply_right

contains

    !> Each strip costs a round of messages, so their number stays small.
    pure integer function strip_width(order)
        integer, intent(in) :: order

        strip_width = max(local_strip_width(order), 128*(order/512))
    end function strip_width

    !> For a matrix of few rows.
    subroutine blend_rows(f, x, g, y)
        type(SCALAR), intent(in) :: f(:), g(:)
        type(view_t), intent(in) :: x, y
        type(SCALAR), allocatable :: panel(:, :)
        integer, allocatable :: rows(:)

        if (is_empty(y)) return
        call spread_panel("N", x, y, by_columns, panel)
        rows = own_lines(y, by_rows)
        if (size(local(y)) > 0) call blend_locally(f(rows), panel(rows, :), g(rows), local(y))
    end subroutine blend_rows

    subroutine gemm(transa, transb, a, b, c, alpha, beta)
        character, intent(in) :: transa, transb
        type(view_t), intent(in) :: a, b, c
        type(SCALAR), optional, intent(in) :: alpha, beta
        type(SCALAR) :: factor
        integer :: k

        factor = one
        if (present(alpha)) factor = alpha
        if (.not. present(beta)) then
            call clear(c)
        else if (beta /= one) then
            call scale_by(c, beta)
        end if
        k = size(a, merge(2, 1, transa == "N"))
        if (is_empty(c) .or. k == 0) return
        call pxgemm(transa, transb, size(c, 1), size(c, 2), k, factor, a%storage, a%before(1) + 1, a%before(2) + 1, &
                    a%desc, b%storage, b%before(1) + 1, b%before(2) + 1, b%desc, one, c%storage, c%before(1) + 1, &
                    c%before(2) + 1, c%desc)
    end subroutine gemm

    subroutine add_gram(a, g)
        type(view_t), intent(in) :: a, g

        call pxherk("L", "N", size(a, 1), size(a, 2), 1.0_wp, a%storage, a%before(1) + 1, a%before(2) + 1, a%desc, &
                    1.0_wp, g%storage, g%before(1) + 1, g%before(2) + 1, g%desc)
    end subroutine add_gram

    subroutine trsm(how, a, b)
        character(len=4), intent(in) :: how
        type(view_t), intent(in) :: a, b

        if (is_empty(b)) return
        call pxtrsm(how(1:1), how(2:2), how(3:3), how(4:4), size(b, 1), size(b, 2), one, a%storage, a%before(1) + 1, &
                    a%before(2) + 1, a%desc, b%storage, b%before(1) + 1, b%before(2) + 1, b%desc)
    end subroutine trsm

    subroutine trmm(how, a, b)
        character(len=4), intent(in) :: how
        type(view_t), intent(in) :: a, b

        if (is_empty(b)) return
        call pxtrmm(how(1:1), how(2:2), how(3:3), how(4:4), size(b, 1), size(b, 2), one, a%storage, a%before(1) + 1, &
                    a%before(2) + 1, a%desc, b%storage, b%before(1) + 1, b%before(2) + 1, b%desc)
    end subroutine trmm

    subroutine multiply_left_by_view(f, x, arena)
        type(view_t), intent(in) :: f, x
        type(arena_t), intent(in) :: arena

        call multiply_slices(f, x, by_columns, arena)
    end subroutine multiply_left_by_view

    subroutine multiply_right_by_view(x, f, arena)
        type(view_t), intent(in) :: x, f
        type(arena_t), intent(in) :: arena

        if (is_identity(x)) then
            call copy(f, x)
        else
            call multiply_slices(f, x, by_rows, arena)
        end if
    end subroutine multiply_right_by_view

    subroutine multiply_left_by_tile(f, x, arena)
        type(SCALAR), intent(in) :: f(:, :)
        type(view_t), intent(in) :: x
        type(arena_t), intent(in) :: arena

        call multiply_by_tile(f, x, by_columns, arena)
    end subroutine multiply_left_by_tile

    subroutine multiply_right_by_tile(x, f, arena)
        type(view_t), intent(in) :: x
        type(SCALAR), intent(in) :: f(:, :)
        type(arena_t), intent(in) :: arena

        call multiply_by_tile(f, x, by_rows, arena)
    end subroutine multiply_right_by_tile

    !> The PBLAS see the factor as a matrix of one block, on the process where x starts.
    subroutine multiply_by_tile(f, x, sliced, arena)
        type(SCALAR), intent(in) :: f(:, :)
        type(view_t), intent(in) :: x
        integer, intent(in) :: sliced
        type(arena_t), intent(in) :: arena
        type(SCALAR), allocatable, target :: block(:, :)

        if (is_empty(x)) return
        block = f
        call multiply_slices(view_t(block, descriptor(shape(f), shape(f), owner(x, [1, 2], 1), size(f, 1)), &
                                    extents=shape(f)), x, sliced, arena)
    end subroutine multiply_by_tile

    !> x = f^H x in slices of columns, or x = x f in slices of rows: as few as the workspace allows.
    subroutine multiply_slices(f, x, sliced, arena)
        type(view_t), intent(in) :: f, x
        integer, intent(in) :: sliced
        type(arena_t), value :: arena
        type(view_t) :: room, old, new
        integer :: extents(2), first

        if (is_empty(x)) return
        extents = shape(x)
        do while (extents(sliced) > 1 .and. area(extents(1), extents(2)) > size(arena%free))
            extents(sliced) = extents(sliced) - extents(sliced)/2
        end do
        call take(arena, room, extents(1), extents(2))
        if (halted(arena)) return
        do first = 1, size(x, sliced), extents(sliced)
            new = lines_of(x, sliced, first, first + extents(sliced) - 1)
            old = lines_of(room, sliced, 1, size(new, sliced))
            call copy(new, old)
            if (sliced == by_columns) then
                call gemm("C", "N", f, old, new)
            else
                call gemm("N", "N", old, f, new)
            end if
        end do
    end subroutine multiply_slices

end module pxrsvd_blas
