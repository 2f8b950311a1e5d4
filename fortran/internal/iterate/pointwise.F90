!> Runs of steps on a triplet that one process holds whole: a tile, or a small problem.
module xrsvd_pointwise
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, area, arena_t, halted, take
    use xrsvd_base, only: wp
    use xrsvd_entries, only: set_identity
    use xrsvd_step, only: backward, ordering, step
    use xrsvd_triplet, only: report_t, tile_t => triplet_t
    implicit none (type, external)
    private
    public :: tile_t, take_tile, tile_size, reverse, pass_by, insertion_sort

    !> A tile holds two blocks of this many positions. Larger tiles put more of the work into matrix products,
    !> but the steps on them take longer, and their seven matrices outgrow the cache.
    integer, parameter, public :: half_tile = 24

contains

    !> For a core of order k: the seven matrices of a tile, and one more as a slice for the products.
    pure real(real64) function tile_size(k)
        integer, intent(in) :: k

        tile_size = 8*area(min(k, 2*half_tile), min(k, 2*half_tile))
    end function tile_size

    !> A tile of identities of order k, which stays in the arena.
    subroutine take_tile(k, unit_b, tile, arena)
        integer, intent(in) :: k
        logical, intent(in) :: unit_b
        type(tile_t), intent(out) :: tile
        type(arena_t), intent(inout) :: arena
        integer :: m

        tile%k = k
        tile%unit_b = unit_b
        m = merge(0, k, unit_b)
        call carve(tile%a, k, k)
        call carve(tile%b, k, m)
        call carve(tile%c, k, k)
        call carve(tile%p, k, k)
        call carve(tile%q, k, k)
        call carve(tile%u, m, m)
        call carve(tile%v, k, k)

    contains

        subroutine carve(x, rows, columns)
            type(SCALAR), pointer, intent(out) :: x(:, :)
            integer, intent(in) :: rows, columns
            type(SCALAR), pointer, contiguous :: storage(:, :)

            call take(arena, storage, rows, columns)
            call set_identity(storage, 0)
            x => storage
        end subroutine carve

    end subroutine take_tile

    !> Each position in turn travels from one end of the core, past all that have not yet travelled.
    subroutine reverse(t, mode, tau, report, arena)
        type(tile_t), intent(inout) :: t
        integer, intent(in) :: mode
        real(wp), intent(in) :: tau
        type(report_t), intent(inout) :: report
        type(arena_t), intent(in) :: arena
        integer :: last

        do last = t%k - 1, 1, -1
            call travel(t, 1, last, mode, tau, report)
            ! A rotation of seven matrices, at a tenth of the speed of a matrix product.
            call advance(arena, last, t%k, 200)
            if (halted(arena)) return
        end do
    end subroutine reverse

    !> The `travellers` at one end of the core pass all other positions.
    subroutine pass_by(t, travellers, mode, tau, report)
        type(tile_t), intent(inout) :: t
        integer, intent(in) :: travellers, mode
        real(wp), intent(in) :: tau
        type(report_t), intent(inout) :: report
        integer :: first

        do first = travellers, 1, -1
            call travel(t, first, first + t%k - travellers - 1, mode, tau, report)
        end do
    end subroutine pass_by

    !> Steps on the positions from `first` to `last`, which a backward cycle counts from the end.
    subroutine travel(t, first, last, mode, tau, report)
        type(tile_t), intent(inout) :: t
        integer, intent(in) :: first, last, mode
        real(wp), intent(in) :: tau
        type(report_t), intent(inout) :: report
        integer :: i

        do i = first, last
            call step(t, merge(t%k - i, i, mode == backward), mode, tau, report)
        end do
    end subroutine travel

    !> Exchanges neighbours until no key is more than `tie` times the next.
    subroutine insertion_sort(t, keys, tie, report)
        type(tile_t), intent(inout) :: t
        real(wp), intent(inout) :: keys(:)
        real(wp), intent(in) :: tie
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

end module xrsvd_pointwise
