!> What the distributed drivers share in checking and reading their arguments. All processes call each procedure,
!> whatever each has found so far.
module pxrsvd_descriptors
    use, intrinsic :: iso_fortran_env, only: int32, int64, real64
    use xrsvd_arena, only: arena_t
    use xrsvd_arguments, only: is, open_workspace, require, upper
    use xrsvd_base, only: wp
    use xrsvd_progress, only: run_t
    use pxrsvd_grid, only: broadcast, combine_maxima, grid, joins_grid, limit_blocks, root
    use pxrsvd_scalapack, only: numroc
    use pxrsvd_view, only: block_at, context_at, descriptor, ld_at, rows_at, source_at, type_at, view_t
    implicit none (type, external)
    private
    public :: open_grid, require_alike, require_matrix, accepted, finish_checks, open_workspaces, factor_shape, &
              submatrix

    !> Larger blocks gain nothing in the BLAS, and leave more to the unblocked factorization of panels.
    integer, parameter :: largest_block = 128

    !> A bad entry j of the descriptor at position i gives INFO = -(100 i + j).
    integer, parameter :: per_position = 100

    !> Records the first argument, of those from `position` on, that differs between the processes.
    interface require_alike
        module procedure alike_integers, alike_letters, alike_reals
    end interface require_alike

contains

    !> Joins the first of the contexts that this process is part of, so that it can tell the others if one is bad.
    !> If there is none, it is alone in knowing that, and blames the descriptor at `position`.
    logical function open_grid(contexts, position, info)
        integer, intent(in) :: contexts(:), position
        integer, intent(out) :: info
        integer :: i

        info = 0
        do i = 1, size(contexts)
            open_grid = joins_grid(contexts(i))
            if (open_grid) return
        end do
        open_grid = .false.
        info = -(per_position*position + context_at)
    end function open_grid

    function are_alike(values) result(alike)
        integer, intent(in) :: values(:)
        logical :: alike(size(values))
        integer :: first(size(values))

        first = values
        call broadcast(first)
        alike = values == first
    end function are_alike

    subroutine alike_integers(info, position, values)
        integer, intent(inout) :: info
        integer, intent(in) :: position, values(:)

        call require(info, position, are_alike(values))
    end subroutine alike_integers

    subroutine alike_letters(info, position, letters)
        integer, intent(inout) :: info
        integer, intent(in) :: position
        character, intent(in) :: letters(:)
        integer :: i

        call require_alike(info, position, [(iachar(upper(letters(i))), i=1, size(letters))])
    end subroutine alike_letters

    subroutine alike_reals(info, position, values)
        integer, intent(inout) :: info
        integer, intent(in) :: position
        real(wp), intent(in) :: values(:)
        logical :: alike(2)
        integer :: i

        do i = 1, size(values)
            alike = are_alike(int(transfer(real(values(i), real64), 0_int32, 2)))
            call require(info, position + i - 1, [all(alike)])
        end do
    end subroutine alike_reals

    !> Checks the row, the column and the descriptor that follow the matrix at `position`, unless `job` is 'N'.
    subroutine require_matrix(info, position, extents, i, j, desc, job)
        integer, intent(inout) :: info
        integer, intent(in) :: position, extents(2), i, j, desc(*)
        character, optional, intent(in) :: job
        integer :: corner(2), entries(9), at
        logical :: wanted, alike(9)

        wanted = .true.
        if (present(job)) wanted = .not. is(job, "N")
        corner = 1
        entries = 0
        if (wanted) corner = [i, j]
        if (wanted) entries = desc(:9)
        call require(info, position + 1, corner >= 1)
        call require_alike(info, position + 1, corner)
        alike = are_alike(entries)
        if (.not. wanted) return

        at = per_position*(position + 3)
        associate (whole => entries(rows_at:rows_at + 1), blocks => entries(block_at:block_at + 1), &
                   source => entries(source_at:source_at + 1))
            call require(info, at + type_at, [entries(type_at) == 1, entries(context_at) == grid%context])
            call require(info, at + rows_at, whole >= 0 .and. &
                         (any(extents == 0) .or. int(corner, int64) + extents - 1 <= whole))
            call require(info, at + block_at, blocks >= 1)
            call require(info, at + source_at, source >= 0 .and. source < grid%extents)
        end associate
        call require(info, at + rows_at, alike(rows_at:ld_at - 1))
        if (info /= 0) return
        ! As in ScaLAPACK, a process without columns needs no room for rows.
        call require(info, at + ld_at, [entries(ld_at) >= max(1, min(1, stored(entries, 2))*stored(entries, 1))])
    end subroutine require_matrix

    !> How many lines of the whole matrix this process has.
    pure integer function stored(desc, side)
        integer, intent(in) :: desc(9), side

        stored = numroc(desc(rows_at + side - 1), desc(block_at + side - 1), grid%place(side), &
                        desc(source_at + side - 1), grid%extents(side))
    end function stored

    !> Gives all processes the INFO of the first bad argument on any of them, or else the least positive one.
    logical function accepted(info)
        integer, intent(inout) :: info
        !> Ranks of urgency: above `arguments`, the earlier the higher.
        integer, parameter :: first = 10**6, arguments = 10**5
        integer :: urgency(1), place

        place = merge(-info, -info*per_position, info < -per_position)
        urgency = 0
        if (info > 0) urgency = arguments - info
        if (info < 0) urgency = first - place
        call combine_maxima(urgency)
        place = first - urgency(1)
        if (urgency(1) > arguments) then
            info = -merge(place/per_position, place, mod(place, per_position) == 0)
        else if (urgency(1) > 0) then
            info = arguments - urgency(1)
        end if
        accepted = info == 0
    end function accepted

    !> Ends the checks of the arguments with LWORK, at `position`. The workspace takes its blocks from `desc`.
    logical function finish_checks(desc, lwork, position, info) result(passed)
        integer, intent(in) :: desc(9), lwork, position
        integer, intent(inout) :: info

        call require_alike(info, position, [merge(1, 0, lwork == -1)])
        passed = accepted(info)
        if (passed) call limit_blocks(min(desc(block_at), desc(block_at + 1), largest_block))
    end function finish_checks

    !> As open_workspace. All processes need the same size, and so run out of it together or not at all.
    logical function open_workspaces(needed, work, lwork, position, run, arena, info) result(ready)
        real(real64), intent(in) :: needed
        type(SCALAR), target, intent(inout) :: work(*)
        integer, intent(in) :: lwork, position
        type(run_t), target, intent(out) :: run
        type(arena_t), intent(out) :: arena
        integer, intent(inout) :: info

        ready = open_workspace(needed, needed, work, lwork, position, run, arena, info)
        if (.not. accepted(info)) ready = .false.
    end function open_workspaces

    !> The shape of a factor of order n: with `economy` columns for the job 'S'.
    pure function factor_shape(job, n, economy) result(extents)
        character, intent(in) :: job
        integer, intent(in) :: n, economy
        integer :: extents(2)

        extents = [n, merge(min(n, economy), n, is(job, "S"))]
    end function factor_shape

    !> The caller's matrix. For the job 'N' it has no rows, and nothing else is referenced.
    type(view_t) function submatrix(extents, x, i, j, desc, job) result(view)
        integer, intent(in) :: extents(2), i, j, desc(*)
        type(SCALAR), target, intent(inout) :: x(*)
        character, optional, intent(in) :: job

        view%extents = extents
        if (present(job)) then
            if (is(job, "N")) view%extents(1) = 0
        end if
        if (any(view%extents == 0)) then
            view%desc = descriptor(view%extents, [1, 1], root, 1)
            view%storage(1:0, 1:0) => x(1:0)
        else
            view%desc = desc(:9)
            view%before = [i, j] - 1
            associate (ld => desc(ld_at), columns => stored(view%desc, 2))
                view%storage(1:ld, 1:columns) => x(1:int(ld, int64)*columns)
            end associate
        end if
    end function submatrix

end module pxrsvd_descriptors
