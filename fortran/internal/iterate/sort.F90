!> Puts a converged core in standard form: the diagonal of C inv(A) B nonnegative and ascending.
module xrsvd_sort
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted, reals_size, take
    use xrsvd_base, only: eps, one, wp
    use xrsvd_blocks, only: blocks_t
    use xrsvd_entries, only: phase, scale_by
    use xrsvd_levels, only: rounding_levels, rounding_levels_size
    use xrsvd_pointwise, only: half_tile, insertion_sort, tile_size, tile_t
    use xrsvd_stopping_test, only: small_drift
    use xrsvd_tile, only: close_tile, open_tile, window
    use xrsvd_triplet, only: core, diagonals, of_a, of_b, of_c, report_t, shape_t, triplet_t
    implicit none (type, external)
    private
    public :: sort_core, remove_phases, sort_size

    !> Keys that differ by less count as equal.
    real(wp), parameter :: tie = 1 + 4*eps

    !> More neighbours out of order than this suggest a cluster. Fewer are cheap to sort, and are sorted exactly.
    integer, parameter :: few_inversions = 8

contains

    pure real(real64) function sort_size(k)
        integer, intent(in) :: k

        sort_size = reals_size(k) + max(tile_size(k), reals_size(k) + rounding_levels_size(shape_t(k, k, k, k)))
    end function sort_size

    !> A triangular core can only exchange neighbours, and an exchange moves values that are equal to rounding.
    !> So each pass sorts by fixed keys, which ensures that it ends, and passes go on while they help.
    subroutine sort_core(t, tiled, report, arena)
        type(triplet_t), intent(inout) :: t
        logical, intent(in) :: tiled
        type(report_t), intent(inout) :: report
        type(arena_t), value :: arena
        real(wp), pointer, contiguous :: keys(:)
        real(wp) :: disorder, before
        integer :: i, last

        call take(arena, keys, t%k)
        before = huge(before)
        do while (t%k > 1 .and. .not. halted(arena))
            do i = 1, t%k
                keys(i) = key(t, i)
            end do
            ! The values of a graded triplet are to be matched with a reference that knows them better.
            if (inversions(keys) > few_inversions .and. .not. t%graded) call level_ties(t, keys, arena)
            disorder = maxval(1 - keys(2:)/max(keys(:t%k - 1), tiny(before)), keys(:t%k - 1) > 0)
            if (inversions(keys) == 0 .or. .not. disorder < before/4) exit
            before = max(disorder, eps)
            do while (inversions(keys) > 0 .and. .not. halted(arena))
#if !DISTRIBUTED
                if (.not. tiled) call insertion_sort(t, keys, tie, report)
#endif
                do i = 0, t%k - 2, half_tile
                    last = min(i + 2*half_tile, t%k)
                    if (inversions(keys(i + 1:last)) == 0) cycle
                    call sort_window(window(t, i, last - i), keys(i + 1:last), report, arena)
                end do
            end do
        end do
    end subroutine sort_core

    !> Raises a key to the one before it if their values differ by less than the rounding level. Such values have no
    !> order that an exchange would keep, and sorting a cluster of them takes as long as half a cycle.
    subroutine level_ties(t, keys, arena)
        type(triplet_t), intent(in) :: t
        real(wp), intent(inout) :: keys(:)
        type(arena_t), value :: arena
        real(wp), pointer, contiguous :: levels(:)
        type(triplet_t) :: alone
        integer :: i

        call take(arena, levels, t%k)
        if (halted(arena)) return
        alone = triplet_t(core(t, of_a), core(t, of_b), core(t, of_c), unit_b=t%unit_b, k=t%k)
        call rounding_levels(alone, blocks_t(core=t%k), levels, arena)
        ! A level that overflows belongs to a steeply graded core, whose order means something.
        if (any(levels == huge(eps))) return
        do i = 2, t%k
            if (keys(i - 1) <= keys(i)*(1 + min(levels(i)/2, small_drift)/2)) keys(i) = max(keys(i), keys(i - 1))
        end do
    end subroutine level_ties

    !> The square root of the product's diagonal entry, which cannot overflow.
    real(wp) function key(t, i)
        type(triplet_t), intent(in) :: t
        integer, intent(in) :: i
        real(wp) :: x(3)

        x = abs(diagonals(t, i))
        key = sqrt(x(of_c))/sqrt(max(x(of_a), tiny(key)*eps))*sqrt(x(of_b))
    end function key

    pure integer function inversions(keys)
        real(wp), intent(in) :: keys(:)

        inversions = count(keys(:size(keys) - 1) > tie*keys(2:))
    end function inversions

    subroutine sort_window(w, keys, report, arena)
        type(triplet_t), value :: w
        real(wp), intent(inout) :: keys(:)
        type(report_t), intent(inout) :: report
        type(arena_t), value :: arena
        type(tile_t) :: tile

        call open_tile(w, tile, arena)
        if (halted(arena)) return
        call insertion_sort(tile, keys, tie, report)
        call close_tile(w, tile, arena)
    end subroutine sort_window

    !> Moves the phases of the product's diagonal into V.
    subroutine remove_phases(t)
        type(triplet_t), intent(inout) :: t
        type(SCALAR) :: unit, x(3)
        integer :: i

        do i = 1, t%k
            x = diagonals(t, i)
            unit = phase(x(of_c))*CONJ(phase(x(of_a)))
            if (.not. t%unit_b) unit = unit*phase(x(of_b))
            if (unit == one) cycle
            call scale_by(t%c(t%iv + i:t%iv + i, t%iq + i:), CONJ(unit))
            call scale_by(t%v(:, t%iv + i:t%iv + i), unit)
        end do
    end subroutine remove_phases

end module xrsvd_sort
