!> Puts a converged core in standard form: the diagonal of C inv(A) B nonnegative and ascending.
module xrsvd_sort
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted, reals_size, take
    use xrsvd_base, only: eps, one, wp
    use xrsvd_entries, only: phase
    use xrsvd_step, only: ordering, step
    use xrsvd_tile, only: close_tile, half_tile, open_tile, tile_size, window
    use xrsvd_triplet, only: report_t, triplet_t
    implicit none (type, external)
    private
    public :: sort_core, remove_phases, sort_size

    !> Keys that differ by less count as equal.
    real(wp), parameter :: tie = 1 + 4*eps

contains

    pure real(real64) function sort_size(k)
        integer, intent(in) :: k

        sort_size = reals_size(k) + tile_size(k)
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
            disorder = maxval(1 - keys(2:)/max(keys(:t%k - 1), tiny(before)), keys(:t%k - 1) > 0)
            if (inversions(keys) == 0 .or. .not. disorder < before/4) exit
            before = max(disorder, eps)
            do while (inversions(keys) > 0 .and. .not. halted(arena))
                if (.not. tiled) call insertion_sort(t, keys, report)
                do i = 0, t%k - 2, half_tile
                    last = min(i + 2*half_tile, t%k)
                    if (inversions(keys(i + 1:last)) == 0) cycle
                    call sort_window(window(t, i, last - i), keys(i + 1:last), report, arena)
                end do
            end do
        end do
    end subroutine sort_core

    !> The square root of the product's diagonal entry, which cannot overflow.
    real(wp) function key(t, i)
        type(triplet_t), intent(in) :: t
        integer, intent(in) :: i

        key = sqrt(abs(t%c(t%iv + i, t%iq + i)))/sqrt(max(abs(t%a(t%ip + i, t%iq + i)), tiny(key)*eps))
        if (.not. t%unit_b) key = key*sqrt(abs(t%b(t%ip + i, t%iu + i)))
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
        type(triplet_t) :: tile

        call open_tile(w, tile, arena)
        if (halted(arena)) return
        call insertion_sort(tile, keys, report)
        call close_tile(w, tile, arena)
    end subroutine sort_window

    subroutine insertion_sort(t, keys, report)
        type(triplet_t), intent(inout) :: t
        real(wp), intent(inout) :: keys(:)
        type(report_t), intent(inout) :: report
        real(wp) :: moving
        integer :: i, next

        do next = 2, t%k
            moving = keys(next)
            do i = next - 1, 1, -1
                if (.not. keys(i) > tie*moving) exit
                call step(t, i, ordering, huge(1.0_wp), report)
                report%exchanges = report%exchanges + 1
                keys(i + 1) = keys(i)
                keys(i) = moving
            end do
        end do
    end subroutine insertion_sort

    !> Moves the phases of the product's diagonal into V.
    subroutine remove_phases(t)
        type(triplet_t), intent(inout) :: t
        type(SCALAR) :: unit
        integer :: i

        do i = 1, t%k
            unit = phase(t%c(t%iv + i, t%iq + i))*CONJ(phase(t%a(t%ip + i, t%iq + i)))
            if (.not. t%unit_b) unit = unit*phase(t%b(t%ip + i, t%iu + i))
            if (unit == one) cycle
            t%c(t%iv + i, t%iq + i:) = CONJ(unit)*t%c(t%iv + i, t%iq + i:)
            t%v(:, t%iv + i) = unit*t%v(:, t%iv + i)
        end do
    end subroutine remove_phases

end module xrsvd_sort
