!> One row-cyclic sweep of Algorithm 1, pointwise or by tiles. It reverses the order of the core.
module xrsvd_cycle
    use xrsvd_arena, only: advance, arena_t, halted
    use xrsvd_base, only: wp
    use xrsvd_step, only: backward, step
    use xrsvd_tile, only: close_tile, half_tile, open_tile, window
    use xrsvd_triplet, only: report_t, triplet_t
    implicit none (type, external)
    private
    public :: run_cycle

contains

    !> Each position in turn travels from one end of the core, past all that have not yet travelled.
    !> With tiles they go in blocks, which reorders only steps that commute.
    subroutine run_cycle(t, mode, tiled, tau, report, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: mode
        logical, intent(in) :: tiled
        real(wp), intent(in) :: tau
        type(report_t), intent(inout) :: report
        type(arena_t), intent(in) :: arena
        integer :: waiting, travellers, passed

        if (.not. tiled) then
            call reverse(t)
            return
        end if
        do waiting = t%k, 2, -half_tile
            travellers = min(half_tile, waiting)
            call on_tile(0, 0, arena)
            do passed = 0, waiting - travellers - 1, half_tile
                call on_tile(passed, min(half_tile, waiting - travellers - passed), arena)
            end do
        end do

    contains

        !> The travellers pass the next `others` positions, or one another if there are none.
        subroutine on_tile(before, others, scratch)
            integer, intent(in) :: before, others
            type(arena_t), value :: scratch
            type(triplet_t) :: w, tile
            integer :: i, first, order

            order = travellers + others
            w = window(t, merge(t%k - before - order, before, mode == backward), order)
            call open_tile(w, tile, scratch)
            if (halted(scratch)) return
            if (others == 0) call reverse(tile)
            do first = travellers, 1, -1
                do i = first, first + others - 1
                    call directed_step(tile, i)
                end do
            end do
            call close_tile(w, tile, scratch)
        end subroutine on_tile

        subroutine reverse(w)
            type(triplet_t), intent(inout) :: w
            integer :: i, last

            do last = w%k - 1, 1, -1
                do i = 1, last
                    call directed_step(w, i)
                end do
                ! A rotation of seven matrices, at a tenth of the speed of a matrix product.
                call advance(arena, last, w%k, 200)
                if (halted(arena)) return
            end do
        end subroutine reverse

        subroutine directed_step(w, i)
            type(triplet_t), intent(inout) :: w
            integer, intent(in) :: i

            call step(w, merge(w%k - i, i, mode == backward), mode, tau, report)
        end subroutine directed_step

    end subroutine run_cycle

end module xrsvd_cycle
