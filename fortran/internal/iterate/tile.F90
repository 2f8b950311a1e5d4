!> A tile is a contiguous copy of some neighbouring positions of the core. Steps run on the tile,
!> and their product then reaches the rest of the triplet through matrix multiplication.
module xrsvd_tile
    use xrsvd_arena, only: arena_t, halted
    use xrsvd_base, only: wp
    use xrsvd_blas, only: multiply_left, multiply_right
    use xrsvd_entries, only: copy
    use xrsvd_pointwise, only: take_tile, tile_t
    use xrsvd_triplet, only: core, of_a, of_b, of_c, triplet_t
    implicit none (type, external)
    private
    public :: window, open_tile, close_tile

contains

    !> The same triplet, with its core narrowed to `order` positions after the first `before`.
    type(triplet_t) function window(t, before, order) result(w)
        type(triplet_t), intent(in) :: t
        integer, intent(in) :: before, order

        w = t
        w%k = order
        w%ip = t%ip + before
        w%iq = t%iq + before
        w%iu = t%iu + before
        w%iv = t%iv + before
    end function window

    !> Copies the core of w into the arena, with identities for its factors.
    subroutine open_tile(w, tile, arena)
        type(triplet_t), intent(in) :: w
        type(tile_t), intent(out) :: tile
        type(arena_t), intent(inout) :: arena

        call take_tile(w%k, w%unit_b, tile, arena)
        if (halted(arena)) return
        call copy(core(w, of_a), tile%a)
        call copy(core(w, of_b), tile%b)
        call copy(core(w, of_c), tile%c)
    end subroutine open_tile

    !> Writes the tile back, and applies its factors to everything around the core of w.
    subroutine close_tile(w, tile, arena)
        type(triplet_t), intent(in) :: w
        type(tile_t), intent(in) :: tile
        type(arena_t), intent(in) :: arena

        call put_back(w%a, w%ip, w%iq, tile%p, tile%a, tile%q, arena)
        call put_back(w%c, w%iv, w%iq, tile%v, tile%c, tile%q, arena)
        call multiply_right(w%p(:, w%ip + 1:w%ip + w%k), tile%p, arena)
        call multiply_right(w%q(:, w%iq + 1:w%iq + w%k), tile%q, arena)
        call multiply_right(w%v(:, w%iv + 1:w%iv + w%k), tile%v, arena)
        if (w%unit_b) return
        call put_back(w%b, w%ip, w%iu, tile%p, tile%b, tile%u, arena)
        call multiply_right(w%u(:, w%iu + 1:w%iu + w%k), tile%u, arena)
    end subroutine close_tile

    subroutine put_back(x, i, j, left, block, right, arena)
        type(MATRIX), intent(inout) :: x(:, :)
        integer, intent(in) :: i, j
        type(SCALAR), intent(in) :: left(:, :), block(:, :), right(:, :)
        type(arena_t), intent(in) :: arena
        integer :: k

        k = size(block, 1)
        call copy(block, x(i + 1:i + k, j + 1:j + k))
        call multiply_left(left, x(i + 1:i + k, j + k + 1:), arena)
        call multiply_right(x(:i, j + 1:j + k), right, arena)
    end subroutine put_back

end module xrsvd_tile
