!> One row-cyclic sweep of Algorithm 1, pointwise or by tiles. It reverses the order of the core.
module xrsvd_cycle
    use xrsvd_arena, only: arena_t, halted
    use xrsvd_base, only: wp
    use xrsvd_pointwise, only: half_tile, pass_by, reverse, tile_t
    use xrsvd_step, only: backward
    use xrsvd_tile, only: close_tile, open_tile, window
    use xrsvd_triplet, only: report_t, triplet_t
    implicit none (type, external)
    private
    public :: run_cycle

contains

    !> With tiles the positions travel in blocks, which reorders only steps that commute.
    subroutine run_cycle(t, mode, tiled, tau, report, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: mode
        logical, intent(in) :: tiled
        real(wp), intent(in) :: tau
        type(report_t), intent(inout) :: report
        type(arena_t), intent(in) :: arena
        integer :: waiting, travellers, passed

#if !DISTRIBUTED
        if (.not. tiled) then
            call reverse(t, mode, tau, report, arena)
            return
        end if
#endif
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
            type(triplet_t) :: w
            type(tile_t) :: tile
            integer :: order

            order = travellers + others
            w = window(t, merge(t%k - before - order, before, mode == backward), order)
            call open_tile(w, tile, scratch)
            if (halted(scratch)) return
            if (others == 0) call reverse(tile, mode, tau, report, scratch)
            call pass_by(tile, travellers, mode, tau, report)
            call close_tile(w, tile, scratch)
        end subroutine on_tile

    end subroutine run_cycle

end module xrsvd_cycle
