!> The carving of distributed matrices from WORK. Each process takes as much as the one with the largest part.
module pxrsvd_arena
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, arena_t, halted, integers_size, reals_size, take
    use xrsvd_base, only: wp
    use pxrsvd_grid, only: grid, root
    use pxrsvd_scalapack, only: numroc
    use pxrsvd_view, only: descriptor, view_t
    implicit none (type, external)
    private
    public :: arena_t, take, halted, advance, area, reals_size, integers_size, workspace_block

    !> A narrow matrix gets small blocks so that all processes have a part of it, but none smaller than this.
    integer, parameter :: least_block = 8

    !> To the PBLAS, a column of a matrix with one row looks like a row. So each is stored with at least two.
    integer, parameter :: least_lines = 2

    interface take
        module procedure take_view
    end interface take

contains

    subroutine take_view(arena, x, m, n)
        type(arena_t), intent(inout) :: arena
        type(view_t), intent(out) :: x
        integer, intent(in) :: m, n
        type(SCALAR), pointer, contiguous :: share(:, :)
        integer :: block, whole(2), rows, columns

        call take(arena, share, int(min(area(m, n), real(huge(m), real64))), 1)
        x%extents = merge(0, [m, n], halted(arena))
        whole = merge(0, [max(m, least_lines), n], any(x%extents == 0))
        block = workspace_block(m, n)
        rows = numroc(whole(1), block, grid%place(1), root(1), grid%extents(1))
        columns = numroc(whole(2), block, grid%place(2), root(2), grid%extents(2))
        x%desc = descriptor(whole, [block, block], root, rows)
        x%storage(1:rows, 1:columns) => share(:, 1)
    end subroutine take_view

    pure integer function workspace_block(m, n)
        integer, intent(in) :: m, n

        workspace_block = min(grid%block, max(least_block, minval([m, n]/grid%extents)))
    end function workspace_block

    !> A bound on the part that one process has of an m-by-n matrix, or of its adjoint. It rises with m and n.
    pure real(real64) function area(m, n)
        integer, intent(in) :: m, n

        area = 0
        if (min(m, n) > 0) area = max(largest_part(m, n), largest_part(n, m))
    end function area

    pure real(real64) function largest_part(m, n)
        integer, intent(in) :: m, n
        integer :: whole(2)

        whole = [max(m, least_lines), n]
        largest_part = product(min(real(whole, real64), real(whole/grid%extents, real64) + workspace_block(m, n)))
    end function largest_part

end module pxrsvd_arena
