!> Transformations that carry out a rank decision, by moving a null space aside and setting it to zero.
!>
!> Each takes a decided `rank`, and returns a larger one rather than drop more than `limit`.
module xrsvd_compress
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted, take
    use xrsvd_base, only: wp
    use xrsvd_entries, only: clear, copy, copy_mirrored
    use xrsvd_householder, only: reflectors_t
    use xrsvd_joint, only: a_and_b, a_and_c, assemble
    use xrsvd_matrix_rank, only: find_range, judge_t, range_size
    use xrsvd_span, only: leading, part, span_t
    use xrsvd_transform, only: qr, rq, transform_columns, transform_rows
    use xrsvd_triplet, only: matrix, of_a, of_b, of_c, shape_t, triplet_t
    use xrsvd_triplet_ranks, only: decisions_t, joint_scales
    implicit none (type, external)
    private
    public :: compress_rows, compress_columns, deflate, compress_size

    !> A compression may drop this multiple of the tolerance, since earlier ones have added their errors. With less it
    !> overturns right decisions; with more, a wrong one costs a larger backward error.
    real(wp), parameter, public :: slack = 4

contains

    !> Every block, either way round, fits into [A B] or the mirror image of [A; C].
    pure real(real64) function compress_size(d)
        type(shape_t), intent(in) :: d

        compress_size = max(range_size(d%ma, d%na + d%nb), range_size(d%na, d%ma + d%mc))
    end function compress_size

    !> Leaves the first `rank` rows of a block nonzero. Only zeros may lie to its left.
    subroutine compress_rows(t, which, rows, columns, rank, limit, judge, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: which
        type(span_t), intent(in) :: rows, columns
        integer, intent(inout) :: rank
        real(wp), intent(in) :: limit
        type(judge_t), intent(inout) :: judge
        type(arena_t), value :: arena
        type(MATRIX), pointer :: x(:, :)
        type(reflectors_t) :: h

        x => part(matrix(t, which), rows, columns)
        rank = min(rank, size(x, 1), size(x, 2))
        if (rank == size(x, 1)) return
        if (rank == size(x, 2)) then
            call qr(t, which, rows, columns, arena)
        else
            call take(arena, h%v, size(x, 1), size(x, 2))
            if (halted(arena)) return
            call copy(x, h%v)
            call find_range(h, t%graded, rank, limit, judge, arena)
            call transform_rows(t, which, rows, h, columns%first - 1, arena)
            call clear(x(rank + 1:, :))
        end if
    end subroutine compress_rows

    !> Leaves the last `rank` columns of a block nonzero. Only zeros may lie below it.
    subroutine compress_columns(t, which, rows, columns, rank, limit, judge, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: which
        type(span_t), intent(in) :: rows, columns
        integer, intent(inout) :: rank
        real(wp), intent(in) :: limit
        type(judge_t), intent(inout) :: judge
        type(arena_t), value :: arena
        type(MATRIX), pointer :: x(:, :)
        type(reflectors_t) :: h

        x => part(matrix(t, which), rows, columns)
        rank = min(rank, size(x, 1), size(x, 2))
        if (rank == size(x, 2)) return
        if (rank == size(x, 1)) then
            call rq(t, which, rows, columns, arena)
        else
            call take(arena, h%v, size(x, 2), size(x, 1))
            if (halted(arena)) return
            call copy_mirrored(x, h%v)
            call find_range(h, t%graded, rank, limit, judge, arena)
            h%mirrored = .true.
            call transform_columns(t, which, columns, h, rows%last, arena)
            call clear(x(:, :size(x, 2) - rank))
        end if
    end subroutine compress_columns

    !> Leaves the first r%ab rows of [A B] nonzero if other = of_b, and the last r%ac columns of [A; C] if of_c.
    subroutine deflate(t, other, r, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: other
        type(decisions_t), intent(inout) :: r
        type(arena_t), value :: arena
        type(reflectors_t) :: h
        real(wp) :: limit
        integer :: m, n

        m = size(t%a, 1)
        n = size(t%a, 2)
        if (other == of_b .and. r%ab < m) then
            call assemble(t, a_and_b, joint_scales(r, of_b), .false., h%v, limit, arena)
            call find_range(h, t%graded, r%ab, slack*limit, r%judge, arena)
            call transform_rows(t, of_a, leading(m), h, 0, arena)
            call clear(t%a(r%ab + 1:, :))
            call clear(t%b(r%ab + 1:, :))
        else if (other == of_c .and. r%ac < n) then
            call assemble(t, a_and_c, joint_scales(r, of_c), .true., h%v, limit, arena)
            call find_range(h, t%graded, r%ac, slack*limit, r%judge, arena)
            h%mirrored = .true.
            call transform_columns(t, of_a, leading(n), h, m, arena)
            call clear(t%a(:, :n - r%ac))
            call clear(t%c(:, :n - r%ac))
        end if
    end subroutine deflate

end module xrsvd_compress
