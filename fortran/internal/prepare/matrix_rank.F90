!> The numerical rank and range of one matrix, by pivoted QR or by the SVD.
module xrsvd_matrix_rank
    use xrsvd_base, only: arena_t, eps, take, wp
    use xrsvd_entries, only: copy, copy_mirrored, largest
    use xrsvd_factorizations, only: distance_to_singular, left_svd, pivoted_qr
    use xrsvd_householder, only: adopt_reflectors, factor_in_place, reflectors_t
    implicit none (type, external)
    private
    public :: rank_of, rank_in_place, find_range

    !> How ranks are decided.
    type, public :: judge_t
        logical :: by_svd = .false.
        !> An SVD did not converge.
        logical :: failed = .false.
    end type judge_t

    !> From this order on, proving full rank by LU is much cheaper than a decision.
    integer, parameter :: proof_order = 24

contains

    !> The number of pivots or singular values of x above `limit`.
    integer function rank_of(x, limit, judge, arena) result(rank)
        type(SCALAR), intent(in) :: x(:, :)
        real(wp), intent(in) :: limit
        type(judge_t), intent(inout) :: judge
        type(arena_t), value :: arena
        type(arena_t) :: scratch
        type(SCALAR), pointer, contiguous :: w(:, :)
        real(wp) :: noise

        rank = minval(shape(x))
        if (rank >= proof_order) then
            scratch = arena
            call take(scratch, w, maxval(shape(x)), rank)
            if (size(x, 1) >= size(x, 2)) then
                call copy(x, w)
            else
                call copy_mirrored(x, w)
            end if
            noise = rank*eps*largest(w)
            if (distance_to_singular(w, scratch) > max(limit, noise)) return
        end if
        call take(arena, w, size(x, 1), size(x, 2))
        call copy(x, w)
        rank = rank_in_place(w, limit, judge, arena)
    end function rank_of

    !> As rank_of, but destroys w.
    integer function rank_in_place(w, limit, judge, arena) result(rank)
        type(SCALAR), contiguous, intent(inout) :: w(:, :)
        real(wp), intent(in) :: limit
        type(judge_t), intent(inout) :: judge
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: tau(:, :)
        real(wp), pointer, contiguous :: values(:)

        call reveal("N", w, tau, values, judge, arena)
        rank = count_above(values, limit)
    end function rank_in_place

    !> Finds H such that all but the first `rank` rows of H^H w are negligible, where w is the matrix in h%v.
    !> `rank` comes as decided earlier, and changes only to keep pivots above `limit` or to drop zero ones.
    subroutine find_range(h, rank, limit, judge, arena)
        type(reflectors_t), intent(inout) :: h
        integer, intent(inout) :: rank
        real(wp), intent(in) :: limit
        type(judge_t), intent(inout) :: judge
        type(arena_t), intent(inout) :: arena
        type(SCALAR), pointer, contiguous :: tau(:, :)
        real(wp), pointer, contiguous :: values(:)

        call reveal("O", h%v, tau, values, judge, arena)
        rank = min(max(rank, count_above(values, limit)), count_above(values, 0.0_wp))
        h%v => h%v(:, :rank)
        if (judge%by_svd) then
            call factor_in_place(h, arena)
        else
            call adopt_reflectors(h, tau(:, :rank), arena)
        end if
    end subroutine find_range

    subroutine reveal(job, w, tau, values, judge, arena)
        character, intent(in) :: job
        type(SCALAR), contiguous, intent(inout) :: w(:, :)
        type(SCALAR), pointer, contiguous, intent(out) :: tau(:, :)
        real(wp), pointer, contiguous, intent(out) :: values(:)
        type(judge_t), intent(inout) :: judge
        type(arena_t), intent(inout) :: arena
        logical :: converged
        integer :: i, k

        k = minval(shape(w))
        call take(arena, tau, 1, k)
        call take(arena, values, k)
        if (k == 0) return
        if (judge%by_svd) then
            call left_svd(job, w, values, converged, arena)
            if (.not. converged) judge%failed = .true.
        else
            call pivoted_qr(w, tau, arena)
            do i = 1, k
                values(i) = abs(w(i, i))
            end do
        end if
    end subroutine reveal

    !> Stops at the first small value, because rounding can disturb the order of pivots.
    pure integer function count_above(values, limit) result(n)
        real(wp), intent(in) :: values(:), limit

        do n = 0, size(values) - 1
            if (values(n + 1) <= limit) exit
        end do
    end function count_above

end module xrsvd_matrix_rank
