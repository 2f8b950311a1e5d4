!> The numerical rank and range of one matrix, by pivoted QR or by the SVD.
module xrsvd_matrix_rank
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, reals_size, take
    use xrsvd_base, only: eps, wp, zero
    use xrsvd_entries, only: copy, largest, swap
    use xrsvd_factorizations, only: distance_size, distance_to_singular, left_svd, left_svd_size, pivoted_qr
    use xrsvd_graded, only: graded_qr, graded_qr_size
    use xrsvd_householder, only: adopt_reflectors, factor_in_place, factoring_size, reflectors_t
    implicit none (type, external)
    private
    public :: proves_full_rank, rank_of, rank_in_place, find_range, rank_size, range_size

    !> How ranks are decided.
    type, public :: judge_t
        logical :: by_svd = .false.
        !> The ranks were decided on evenly scaled copies. Small pivots, even zero ones, say nothing against them.
        logical :: final = .false.
        !> An SVD did not converge.
        logical :: failed = .false.
    end type judge_t

    !> Up to this order a call to LAPACK costs more than the elimination itself. The bound that takes the place of
    !> its estimate can be too low by two to this power, which beyond it would prove too little in single precision.
    integer, parameter :: small_order = 12

contains

    !> To prove or decide the rank of an m-by-n matrix, that matrix included.
    pure real(real64) function rank_size(m, n)
        integer, intent(in) :: m, n

        rank_size = area(m, n) + max(distance_size(min(m, n)), reveal_size(m, n))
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

    !> Whether an LU factorization shows that all singular values of a nonempty tall or square w exceed `limit`.
    !> That is much cheaper than a decision. Destroys w.
    logical function proves_full_rank(w, limit, arena)
        type(SCALAR), contiguous, intent(inout) :: w(:, :)
        real(wp), intent(in) :: limit
        type(arena_t), intent(in) :: arena
        real(wp) :: top, noise

        top = largest(w)
        noise = size(w, 2)*eps*top
        if (size(w, 1) <= small_order) then
            proves_full_rank = small_distance(w) > max(limit, noise)
        else
            proves_full_rank = distance_to_singular(w, top, arena) > max(limit, noise)
        end if
    end function proves_full_rank

    !> A lower bound on the smallest singular value. Substituting with the moduli of L and U bounds their inverses.
    real(wp) function small_distance(w) result(distance)
        type(SCALAR), contiguous, intent(inout) :: w(:, :)
        real(wp) :: bound(small_order), growth
        type(SCALAR) :: factor
        integer :: i, j, k, n

        n = size(w, 2)
        distance = 0
        bound = 1
        do k = 1, n
            i = k - 1 + maxloc(ABS1(w(k:, k)), 1)
            if (ABS1(w(i, k)) < sqrt(tiny(distance))) return
            if (i /= k) call swap(w(k, k:), w(i, k:))
            bound([k, i]) = bound([i, k])
            do i = k + 1, size(w, 1)
                if (w(i, k) == zero) cycle
                factor = w(i, k)/w(k, k)
                bound(i) = bound(i) + ABS1(factor)*bound(k)
                do j = k + 1, n
                    w(i, j) = w(i, j) - factor*w(k, j)
                end do
            end do
        end do
        growth = 0
        do k = n, 1, -1
            bound(k) = min(bound(k)/LARGER_PART(w(k, k)), 1/sqrt(tiny(distance)))
            bound(:k - 1) = bound(:k - 1) + ABS1(w(:k - 1, k))*bound(k)
            growth = max(growth, maxval(ABS1(w(:k, k))))
        end do
        distance = 1/(sqrt(real(n, wp))*maxval(bound(:n))) - n*eps*growth
    end function small_distance

    !> The number of pivots or singular values of x above `limit`.
    integer function rank_of(x, limit, judge, arena) result(rank)
        type(SCALAR), intent(in) :: x(:, :)
        real(wp), intent(in) :: limit
        type(judge_t), intent(inout) :: judge
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: w(:, :)

        rank = 0
        call take(arena, w, size(x, 1), size(x, 2))
        if (halted(arena)) return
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
        type(SCALAR), contiguous, intent(inout) :: w(:, :)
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
