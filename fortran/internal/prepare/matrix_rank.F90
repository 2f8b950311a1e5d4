!> The numerical rank and range of one matrix, by pivoted QR or by the SVD.
module xrsvd_matrix_rank
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, reals_size, take
    use xrsvd_base, only: wp
    use xrsvd_entries, only: copy
    use xrsvd_factorizations, only: left_svd, left_svd_size, pivoted_qr
    use xrsvd_full_rank, only: proof_size
    use xrsvd_graded, only: graded_qr, graded_qr_size
    use xrsvd_householder, only: adopt_reflectors, factor_in_place, factoring_size, reflectors_t
    implicit none (type, external)
    private
    public :: rank_of, rank_in_place, find_range, rank_size, range_size

    !> How ranks are decided.
    type, public :: judge_t
        logical :: by_svd = .false.
        !> The ranks were decided on evenly scaled copies. Small pivots, even zero ones, say nothing against them.
        logical :: final = .false.
        !> A bound from below on the singular values of the last joint matrix.
        real(wp) :: least_value = 0
        !> An SVD did not converge.
        logical :: failed = .false.
    end type judge_t

contains

    !> To prove or decide the rank of an m-by-n matrix, that matrix included.
    pure real(real64) function rank_size(m, n)
        integer, intent(in) :: m, n

        rank_size = area(m, n) + max(proof_size(min(m, n)), reveal_size(m, n))
    end function rank_size

    !> To find the range of an m-by-n matrix, that matrix included.
    pure real(real64) function range_size(m, n)
        integer, intent(in) :: m, n

        range_size = factoring_size(m, n) + reveal_size(m, n)
    end function range_size

    pure real(real64) function reveal_size(m, n)
        integer, intent(in) :: m, n

        reveal_size = reals_size(min(m, n)) + max(graded_qr_size(m, n), left_svd_size(m, n))
    end function reveal_size

    !> The number of pivots or singular values of x above `limit`.
    integer function rank_of(x, limit, judge, arena) result(rank)
        type(MATRIX), intent(in) :: x(:, :)
        real(wp), intent(in) :: limit
        type(judge_t), intent(inout) :: judge
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: w(:, :)

        rank = 0
        call take(arena, w, size(x, 1), size(x, 2))
        if (halted(arena)) return
        call copy(x, w)
        rank = rank_in_place(w, limit, judge, arena)
    end function rank_of

    !> As rank_of, but destroys w.
    integer function rank_in_place(w, limit, judge, arena) result(rank)
        type(MATRIX), contiguous, intent(inout) :: w(:, :)
        real(wp), intent(in) :: limit
        type(judge_t), intent(inout) :: judge
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: tau(:, :)
        real(wp), pointer, contiguous :: values(:)

        rank = 0
        call reveal("N", w, tau, values, judge, arena)
        if (.not. halted(arena)) rank = count_above(values, limit)
    end function rank_in_place

    !> Finds H such that all but the first `rank` rows of H^H w are negligible, where w is the matrix in h%v.
    !> `rank` comes as decided earlier, and changes only to keep pivots above `limit` or to drop zero ones.
    subroutine find_range(h, graded, rank, limit, judge, arena)
        type(reflectors_t), intent(inout) :: h
        logical, intent(in) :: graded
        integer, intent(inout) :: rank
        real(wp), intent(in) :: limit
        type(judge_t), intent(inout) :: judge
        type(arena_t), intent(inout) :: arena
        type(SCALAR), pointer, contiguous :: tau(:, :)
        real(wp), pointer, contiguous :: values(:)

        if (graded) then
            call reveal("O", h%v, tau, values, judge, arena, h%swaps)
        else
            call reveal("O", h%v, tau, values, judge, arena)
        end if
        if (halted(arena)) return
        rank = min(max(rank, count_above(values, limit)), size(values))
        if (.not. judge%final) rank = min(rank, count_above(values, 0.0_wp))
        h%v => h%v(:, :rank)
        if (judge%by_svd) then
            call factor_in_place(h, arena)
        else
            call adopt_reflectors(h, tau(:, :rank), arena)
        end if
    end subroutine find_range

    !> The singular values, or the pivots of a QR factorization, which is a graded one if `swaps` is present.
    subroutine reveal(job, w, tau, values, judge, arena, swaps)
        character, intent(in) :: job
        type(MATRIX), contiguous, intent(inout) :: w(:, :)
        type(SCALAR), pointer, contiguous, intent(out) :: tau(:, :)
        real(wp), pointer, contiguous, intent(out) :: values(:)
        type(judge_t), intent(inout) :: judge
        type(arena_t), intent(inout) :: arena
        integer, pointer, contiguous, optional, intent(inout) :: swaps(:)
        integer, pointer, contiguous :: order(:)
        logical :: converged
        integer :: i, k

        k = minval(shape(w))
        call take(arena, values, k)
        call take(arena, tau, 1, 0)
        if (k == 0 .or. halted(arena)) return
        if (judge%by_svd) then
            call left_svd(job, w, values, converged, arena)
            if (.not. converged) judge%failed = .true.
            return
        end if
        if (present(swaps)) then
            call graded_qr(w, tau, swaps, order, arena)
        else
            call take(arena, tau, 1, k)
            call take(arena, order, size(w, 2))
            call pivoted_qr(w, tau, order, arena)
        end if
        do i = 1, k
            values(i) = abs(w(i, i))
        end do
    end subroutine reveal

    !> Stops at the first small value, because rounding can disturb the order of pivots.
    pure integer function count_above(values, limit) result(n)
        real(wp), intent(in) :: values(:), limit

        do n = 0, size(values) - 1
            if (values(n + 1) <= limit) exit
        end do
    end function count_above

end module xrsvd_matrix_rank
