!> The matrices whose ranks fix the structure of a triplet: A, B, C, [A B], [A; C] and [A B; C 0].
!> Each is named by the parts of [A B; C 0] that it has.
module xrsvd_joint
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, take
    use xrsvd_base, only: eps, one, wp
    use xrsvd_entries, only: clear, clear_below, copy, copy_mirrored, longest_line, scale_by
    use xrsvd_evenness, only: center_logarithms, lift_lines, profile_size
    use xrsvd_full_rank, only: least_value
    use xrsvd_matrix_rank, only: judge_t, rank_in_place, rank_size
    use xrsvd_triplet, only: matrix, of_a, of_b, of_c, shape_of, shape_t, triplet_t
    implicit none (type, external)
    private
    public :: assemble, joint_rank, joint_shape, joint_rank_size

    logical, parameter, public :: only_a(3) = [.true., .false., .false.], only_b(3) = [.false., .true., .false.], &
                                  only_c(3) = [.false., .false., .true.], a_and_b(3) = [.true., .true., .false.], &
                                  a_and_c(3) = [.true., .false., .true.], all_three(3) = .true.

    !> The norms of A, B and C, and their relative tolerances.
    type, public :: scales_t
        real(wp) :: norm(3) = 0, tol(3) = 0
    end type scales_t

    !> A matrix this many times wider than tall is judged by its adjoint, whose pivots are then much closer to
    !> the singular values, and cheaper.
    integer, parameter :: very_wide = 4

    !> No rank rests on smaller entries of a normalized matrix: the steps that follow would lose them to underflow.
    real(wp), parameter :: least_entry = tiny(eps)/eps**2

contains

    pure function joint_shape(d, parts) result(extents)
        type(shape_t), intent(in) :: d
        logical, intent(in) :: parts(3)
        integer :: extents(2)

        extents(1) = merge(d%ma, 0, parts(of_a) .or. parts(of_b)) + merge(d%mc, 0, parts(of_c))
        extents(2) = merge(d%na, 0, parts(of_a) .or. parts(of_c)) + merge(d%nb, 0, parts(of_b))
    end function joint_shape

    !> The decision may see the matrix either way round, unless one of the two is very wide.
    pure real(real64) function joint_rank_size(d, parts) result(total)
        type(shape_t), intent(in) :: d
        logical, intent(in) :: parts(3)
        integer :: long, short

        long = maxval(joint_shape(d, parts))
        short = minval(joint_shape(d, parts))
        total = max(rank_size(long, short), area(long, short) + profile_size(long, short))
        if (long/very_wide <= short) total = max(total, rank_size(short, long))
    end function joint_rank_size

    !> Takes w from the arena, and fills it with the parts, or with the mirror image of that matrix. They are
    !> weighted such that one `limit` stands for all their tolerances.
    subroutine assemble(t, parts, scales, mirrored, w, limit, arena)
        type(triplet_t), intent(in) :: t
        logical, intent(in) :: parts(3), mirrored
        type(scales_t), intent(in) :: scales
        type(MATRIX), pointer, contiguous, intent(out) :: w(:, :)
        real(wp), intent(out) :: limit
        type(arena_t), intent(inout) :: arena
        type(MATRIX), pointer :: x(:, :), block(:, :)
        real(wp) :: weights(3)
        integer :: extents(2), i, j, which

        ! With equal tolerances, each matrix is scaled to unit norm. A looser tolerance lowers the weight.
        weights = max(minval(scales%tol, parts), eps)/max(scales%tol, eps)
        limit = maxval(weights*scales%tol, parts)
        where (scales%norm > 0) weights = weights/scales%norm
        if (count(parts) == 1) limit = maxval(scales%tol*scales%norm, parts)

        extents = joint_shape(shape_of(t), parts)
        call take(arena, w, extents(merge(2, 1, mirrored)), extents(merge(1, 2, mirrored)))
        if (halted(arena)) return
        if (all(parts)) call clear(w)
        do which = of_a, of_c
            if (.not. parts(which)) cycle
            x => matrix(t, which)
            ! So many rows and columns of the joint matrix come before x.
            i = merge(extents(1) - size(x, 1), 0, which == of_c)
            j = merge(extents(2) - size(x, 2), 0, which == of_b)
            if (mirrored) then
                i = extents(1) - i - size(x, 1)
                j = extents(2) - j - size(x, 2)
                block => w(j + 1:j + size(x, 2), i + 1:i + size(x, 1))
                call copy_mirrored(x, block)
            else
                block => w(i + 1:i + size(x, 1), j + 1:j + size(x, 2))
                call copy(x, block)
            end if
            if (count(parts) > 1) call scale_by(block, one*weights(which))
        end do
    end subroutine assemble

    !> The numerical rank, after lifting the lines of the `uneven` sides.
    !>
    !> If any scaling shows a rank, then no small relative change of the entries can lower it. So where one way to
    !> scale both sides fails, a second may raise the rank.
    integer function joint_rank(t, parts, uneven, scales, judge, arena) result(rank)
        type(triplet_t), intent(in) :: t
        logical, intent(in) :: parts(3), uneven(2)
        type(scales_t), intent(in) :: scales
        type(judge_t), intent(inout) :: judge
        type(arena_t), intent(in) :: arena
        type(MATRIX), pointer, contiguous :: w(:, :)
        type(arena_t) :: scratch
        real(wp) :: limit
        logical :: mirrored
        integer :: extents(2), attempt

        extents = joint_shape(shape_of(t), parts)
        ! The pivots are to be those that the compression will meet: it mirrors [A; C].
        mirrored = all(parts .eqv. a_and_c)
        if (maxval(extents)/very_wide > minval(extents)) mirrored = extents(2) > extents(1)
        rank = 0
        judge%least_value = 0
        do attempt = 1, merge(2, 1, all(uneven))
            if (rank == minval(extents)) return
            call prepare(extents(2) > extents(1))
            if (halted(arena)) return
            judge%least_value = least_value(w, scratch)
            if (judge%least_value > limit) then
                rank = minval(extents)
            else
                call prepare(mirrored)
                rank = max(rank, rank_in_place(w, limit, judge, scratch))
            end if
        end do

    contains

        subroutine prepare(mirror)
            logical, intent(in) :: mirror
            real(wp), pointer, contiguous :: rows(:)
            type(arena_t) :: inner

            scratch = arena
            call assemble(t, parts, scales, mirror, w, limit, scratch)
            if (.not. any(uneven)) return
            call clear_below(w, least_entry)
            if (attempt == 2) call center_logarithms(w)
            call lift_lines(w, merge(uneven(2:1:-1), uneven, mirror), scratch)
            inner = scratch
            call take(inner, rows, size(w, 1))
            if (.not. halted(arena)) limit = maxval(scales%tol, parts)*longest_line(w, rows)
        end subroutine prepare

    end function joint_rank

end module xrsvd_joint
