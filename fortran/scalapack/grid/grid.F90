!> The process grid of the running call, and the messages on it.
!>
!> All processes take the same branches, so each number that a branch depends on must be the same on all of them to
!> the last bit. MPI does not promise that of a reduction. So one process gets the result, and hands it to the others.
module pxrsvd_grid
    use xrsvd_base, only: wp
    use xrsvd_blas, only: ld, start
    use pxrsvd_blacs, only: blacs_gridinfo, igamx2d, igebr2d, igebs2d, igsum2d, REAL_GAMX2D, xgebr2d, xgebs2d, &
                            xgerv2d, xgesd2d, xgsum2d
#if IS_COMPLEX
    use pxrsvd_blacs, only: REAL_GEBR2D, REAL_GEBS2D, REAL_GSUM2D
#endif
    implicit none (type, external)
    private
    public :: joins_grid, limit_blocks, combine_sums, combine_maxima, everywhere, broadcast, add_up, exchange

    !> The directions in which a message can travel. The first two are by_rows and by_columns: among the processes
    !> that share the rows of a matrix between them, and among those that share its columns.
    integer, parameter, public :: both_ways = 3
    character, parameter :: scopes(3) = ["C", "R", "A"]
    integer, parameter, public :: root(2) = 0

    type, public :: grid_t
        integer :: context = -1
        !> The numbers of process rows and columns, and the place of this process among them, from 0.
        integer :: extents(2) = 1, place(2) = 0
        !> No matrix in the workspace has larger blocks.
        integer :: block = 1
    end type grid_t

    !> The shared steps work out sizes without knowing of a grid, so it cannot be an argument. Like the BLACS, the
    !> library therefore serves one thread of a process at a time.
    type(grid_t), protected, public :: grid

    interface combine_sums
        module procedure sum_reals, sum_integers
    end interface combine_sums

    interface combine_maxima
        module procedure largest_reals, largest_integers
    end interface combine_maxima

    interface broadcast
        module procedure broadcast_matrix, broadcast_reals, broadcast_integers
    end interface broadcast

contains

    !> Makes `context` the grid, and tells whether this process is part of it.
    logical function joins_grid(context)
        integer, intent(in) :: context

        grid = grid_t(context)
        call blacs_gridinfo(context, grid%extents(1), grid%extents(2), grid%place(1), grid%place(2))
        joins_grid = all(grid%place >= 0)
    end function joins_grid

    subroutine limit_blocks(block)
        integer, intent(in) :: block

        grid%block = block
    end subroutine limit_blocks

    logical function is_alone(direction)
        integer, intent(in) :: direction

        is_alone = all(grid%extents == 1 .or. [direction == 2, direction == 1])
    end function is_alone

    subroutine sum_reals(values)
        real(wp), contiguous, intent(inout) :: values(:)

        if (size(values) == 0 .or. is_alone(both_ways)) return
        call REAL_GSUM2D(grid%context, "A", " ", size(values), 1, values, size(values), root(1), root(2))
        call broadcast(values)
    end subroutine sum_reals

    subroutine sum_integers(values)
        integer, contiguous, intent(inout) :: values(:)

        if (size(values) == 0 .or. is_alone(both_ways)) return
        call igsum2d(grid%context, "A", " ", size(values), 1, values, size(values), -1, -1)
    end subroutine sum_integers

    !> For values that are not negative.
    subroutine largest_reals(values)
        real(wp), contiguous, intent(inout) :: values(:)
        integer :: rows(1), columns(1)

        if (size(values) == 0 .or. is_alone(both_ways)) return
        call REAL_GAMX2D(grid%context, "A", " ", size(values), 1, values, size(values), rows, columns, -1, &
                         root(1), root(2))
        call broadcast(values)
    end subroutine largest_reals

    subroutine largest_integers(values)
        integer, contiguous, intent(inout) :: values(:)
        integer :: rows(1), columns(1)

        if (size(values) == 0 .or. is_alone(both_ways)) return
        call igamx2d(grid%context, "A", " ", size(values), 1, values, size(values), rows, columns, -1, -1, -1)
    end subroutine largest_integers

    !> Whether the claim holds on all processes.
    logical function everywhere(claim)
        logical, intent(in) :: claim
        integer :: denials(1)

        denials = merge(0, 1, claim)
        call combine_sums(denials)
        everywhere = denials(1) == 0
    end function everywhere

    !> Hands x on from the process at `source`, of whose coordinates only those in this direction count.
    subroutine broadcast_matrix(x, direction, source)
        type(SCALAR), target, intent(inout) :: x(:, :)
        integer, intent(in) :: direction, source(2)
        integer :: from(2)

        if (size(x) == 0 .or. is_alone(direction)) return
        from = merge(grid%place, source, [direction == 2, direction == 1])
        if (all(from == grid%place)) then
            call xgebs2d(grid%context, scopes(direction), " ", size(x, 1), size(x, 2), start(x), ld(x))
        else
            call xgebr2d(grid%context, scopes(direction), " ", size(x, 1), size(x, 2), start(x), ld(x), &
                         from(1), from(2))
        end if
    end subroutine broadcast_matrix

    subroutine broadcast_reals(values)
        real(wp), contiguous, intent(inout) :: values(:)

        if (size(values) == 0 .or. is_alone(both_ways)) return
        if (all(grid%place == root)) then
            call REAL_GEBS2D(grid%context, "A", " ", size(values), 1, values, size(values))
        else
            call REAL_GEBR2D(grid%context, "A", " ", size(values), 1, values, size(values), root(1), root(2))
        end if
    end subroutine broadcast_reals

    subroutine broadcast_integers(values)
        integer, contiguous, intent(inout) :: values(:)

        if (size(values) == 0 .or. is_alone(both_ways)) return
        if (all(grid%place == root)) then
            call igebs2d(grid%context, "A", " ", size(values), 1, values, size(values))
        else
            call igebr2d(grid%context, "A", " ", size(values), 1, values, size(values), root(1), root(2))
        end if
    end subroutine broadcast_integers

    !> Sums x over the processes in one direction. They agree to the last bit if all but one of them add zero.
    subroutine add_up(x, direction)
        type(SCALAR), target, intent(inout) :: x(:, :)
        integer, intent(in) :: direction

        if (size(x) == 0 .or. is_alone(direction)) return
        call xgsum2d(grid%context, scopes(direction), " ", size(x, 1), size(x, 2), start(x), ld(x), -1, -1)
    end subroutine add_up

    !> Trades x for that of the process with the coordinate `other` in this direction.
    subroutine exchange(x, direction, other)
        type(SCALAR), target, intent(inout) :: x(:, :)
        integer, intent(in) :: direction, other
        integer :: partner(2)

        if (size(x) == 0 .or. other == grid%place(direction)) return
        partner = grid%place
        partner(direction) = other
        ! A send of the BLACS does not wait for its receiver.
        call xgesd2d(grid%context, size(x, 1), size(x, 2), start(x), ld(x), partner(1), partner(2))
        call xgerv2d(grid%context, size(x, 1), size(x, 2), start(x), ld(x), partner(1), partner(2))
    end subroutine exchange

end module pxrsvd_grid
