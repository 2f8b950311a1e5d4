!> Noise in the lines that only one matrix has: the columns of B, the rows of C and, if B = I, the rows of A.
!>
!> A line that lies below the tolerance may carry a tiny weight, or be the last row of a singular R factor. It is
!> taken for noise only if the rank hangs on it. Otherwise it does no harm as data.
module xrsvd_outer_noise
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, take
    use xrsvd_base, only: wp
    use xrsvd_entries, only: copy
    use xrsvd_joint, only: joint_rank, joint_rank_size, only_a
    use xrsvd_lines, only: by_columns, by_rows
    use xrsvd_noise, only: clear_noise, noise_size
    use xrsvd_triplet, only: of_a, of_b, of_c, shape_t, triplet_t
    use xrsvd_triplet_ranks, only: decisions_t
    implicit none (type, external)
    private
    public :: drop_outer_noise, outer_noise_size

contains

    pure real(real64) function outer_noise_size(d)
        type(shape_t), intent(in) :: d

        outer_noise_size = max(for_one(d%ma, merge(d%na, d%nb, d%unit_b)), for_one(d%mc, d%na))

    contains

        pure real(real64) function for_one(m, n)
            integer, intent(in) :: m, n

            for_one = area(m, n) + max(noise_size(max(m, n)), joint_rank_size(shape_t(m, n), only_a))
        end function for_one

    end function outer_noise_size

    !> Sets such lines of a normalized triplet to zero, and gives them a 1 in `noise`. That lists the rows and the
    !> columns of A, the columns of B and the rows of C.
    subroutine drop_outer_noise(t, uneven, r, noise, arena)
        type(triplet_t), intent(inout) :: t
        logical, intent(in) :: uneven(2, 3)
        type(decisions_t), intent(inout) :: r
        integer, intent(inout) :: noise(:)
        type(arena_t), intent(in) :: arena

        associate (shared => sum(shape(t%a)), nb => size(t%b, 2))
            if (t%unit_b) call drop(t%a, of_a, by_rows, noise(:size(t%a, 1)), arena)
            call drop(t%b, of_b, by_columns, noise(shared + 1:shared + nb), arena)
            call drop(t%c, of_c, by_rows, noise(shared + nb + 1:), arena)
        end associate

    contains

        subroutine drop(x, which, side, marks, scratch)
            type(MATRIX), intent(inout) :: x(:, :)
            integer, intent(in) :: which, side
            integer, intent(inout) :: marks(:)
            type(arena_t), value :: scratch
            type(MATRIX), pointer, contiguous :: w(:, :)
            type(decisions_t) :: alone

            if (.not. uneven(side, which)) return
            call take(scratch, w, size(x, 1), size(x, 2))
            if (halted(scratch)) return
            call copy(x, w)
            alone%scales%tol = r%scales%tol(which)
            call clear_noise(w, side, alone%scales%tol, scratch, marks=marks, lifted=.true.)
            if (all(marks == 0)) return
            if (joint_rank(triplet_t(w, w(:, :0), w(:0, :)), only_a, uneven(:, which), alone%scales, r%judge, scratch) &
                < minval(shape(x))) then
                call copy(w, x)
            else
                marks = 0
            end if
        end subroutine drop

    end subroutine drop_outer_noise

end module xrsvd_outer_noise
