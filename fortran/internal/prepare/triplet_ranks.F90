!> The rank decisions of a triplet.
!>
!> All are made on the input itself. The blocks that appear after compressing A carry the
!> error of its computed null spaces, and deciding on them gives wrong ranks now and then.
module xrsvd_triplet_ranks
    use xrsvd_base, only: arena_t, eps, take, wp
    use xrsvd_entries, only: copy, copy_mirrored, largest, longest_line, scale_matrix
    use xrsvd_matrix_rank, only: judge_t, rank_in_place, rank_of
    use xrsvd_triplet, only: matrix, of_a, of_b, of_c, options_t, triplet_t
    implicit none (type, external)
    private
    public :: decide_ranks, join

    type, public :: decisions_t
        !> The ranks of A, B, C, [A B], [A; C] and [A B; C 0].
        integer :: a = 0, b = 0, c = 0, ab = 0, ac = 0, abc = 0
        !> The norms of A, B and C, and the relative tolerances.
        real(wp) :: norm(3) = 0, tol(3) = 0
        type(judge_t) :: judge
    end type decisions_t

contains

    !> Without options%all_ranks, the ranks of B, C and [A B; C 0] are left at upper bounds.
    type(decisions_t) function decide_ranks(t, options, arena) result(r)
        type(triplet_t), intent(in) :: t
        type(options_t), intent(in) :: options
        type(arena_t), value :: arena
        real(wp), pointer, contiguous :: rows(:)
        integer :: which

        call take(arena, rows, max(size(t%a, 1), size(t%c, 1)))
        do which = of_a, of_c
            r%norm(which) = longest_line(matrix(t, which), rows)
        end do
        r%tol = options%tol
        r%judge%by_svd = options%prep == "S"

        r%a = rank_of(t%a, r%tol(of_a)*r%norm(of_a), r%judge, arena)
        if (options%prep == "L" .and. r%a < minval(shape(t%a))) r%a = max(r%a, equilibrated_rank(t%a, r, arena))
        r%b = merge(size(t%a, 1), size(t%b, 2), t%unit_b)
        r%c = size(t%c, 1)
        if (options%all_ranks) then
            if (.not. t%unit_b) r%b = rank_of(t%b, r%tol(of_b)*r%norm(of_b), r%judge, arena)
            r%c = rank_of(t%c, r%tol(of_c)*r%norm(of_c), r%judge, arena)
        end if

        r%ab = size(t%a, 1)
        r%ac = size(t%a, 2)
        if (r%a < r%ab .and. .not. t%unit_b) r%ab = min(max(joint_rank(t, of_b, r, arena), r%a), r%a + r%b)
        if (r%a < r%ac) r%ac = min(max(joint_rank(t, of_c, r, arena), r%a), r%a + r%c)
        r%abc = min(r%ab + r%c, r%ac + r%b)
        if (options%all_ranks .and. r%b < r%ab .and. r%c < r%ac) r%abc = min(r%abc, bordered_rank(t, r, arena))
    end function decide_ranks

    !> Scaling by B and C can leave A graded. The LDU factorization copes with that, so it must not pass for singular.
    integer function equilibrated_rank(a, r, arena)
        type(SCALAR), intent(in) :: a(:, :)
        type(decisions_t), intent(inout) :: r
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: w(:, :)
        real(wp), pointer, contiguous :: rows(:)
        integer :: i

        call take(arena, rows, size(a, 1))
        call take(arena, w, size(a, 1), size(a, 2))
        call copy(a, w)
        do i = 1, size(w, 1)
            call scale_matrix(w(i:i, :), -exponent(largest(w(i:i, :))))
        end do
        do i = 1, size(w, 2)
            call scale_matrix(w(:, i:i), -exponent(largest(w(:, i:i))))
        end do
        equilibrated_rank = rank_of(w, r%tol(of_a)*longest_line(w, rows), r%judge, arena)
    end function equilibrated_rank

    integer function joint_rank(t, other, r, arena)
        type(triplet_t), intent(in) :: t
        integer, intent(in) :: other
        type(decisions_t), intent(inout) :: r
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: w(:, :)
        real(wp) :: limit

        call join(t, other, r, w, limit, arena)
        joint_rank = rank_of(w, limit, r%judge, arena)
    end function joint_rank

    !> w = [A B] or the mirror image of [C; A], weighted such that one `limit` stands for both tolerances.
    subroutine join(t, other, r, w, limit, arena)
        type(triplet_t), intent(in) :: t
        integer, intent(in) :: other
        type(decisions_t), intent(in) :: r
        type(SCALAR), pointer, contiguous, intent(out) :: w(:, :)
        real(wp), intent(out) :: limit
        type(arena_t), intent(inout) :: arena
        real(wp) :: weights(2)
        integer :: n

        if (other == of_b) then
            n = size(t%a, 2)
            call take(arena, w, size(t%a, 1), n + size(t%b, 2))
            call copy(t%a, w(:, :n))
            call copy(t%b, w(:, n + 1:))
        else
            n = size(t%a, 1)
            call take(arena, w, size(t%a, 2), n + size(t%c, 1))
            call copy_mirrored(t%a, w(:, :n))
            call copy_mirrored(t%c, w(:, n + 1:))
        end if
        call weigh(r%norm([of_a, other]), r%tol([of_a, other]), weights, limit)
        w(:, :n) = weights(1)*w(:, :n)
        w(:, n + 1:) = weights(2)*w(:, n + 1:)
    end subroutine join

    integer function bordered_rank(t, r, arena)
        type(triplet_t), intent(in) :: t
        type(decisions_t), intent(inout) :: r
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: w(:, :)
        real(wp) :: weights(3), limit
        integer :: m, n

        m = size(t%a, 1)
        n = size(t%a, 2)
        call take(arena, w, m + size(t%c, 1), n + size(t%b, 2))
        call weigh(r%norm, r%tol, weights, limit)
        w = 0
        call copy(t%a, w(:m, :n))
        call copy(t%b, w(:m, n + 1:))
        call copy(t%c, w(m + 1:, :n))
        w(:m, :n) = weights(of_a)*w(:m, :n)
        w(:m, n + 1:) = weights(of_b)*w(:m, n + 1:)
        w(m + 1:, :n) = weights(of_c)*w(m + 1:, :n)
        bordered_rank = rank_in_place(w, limit, r%judge, arena)
    end function bordered_rank

    !> With equal tolerances, each matrix is scaled to unit norm. A looser tolerance lowers the weight.
    pure subroutine weigh(norm, tol, weights, limit)
        real(wp), intent(in) :: norm(:), tol(:)
        real(wp), intent(out) :: weights(:), limit

        weights = max(minval(tol), eps)/max(tol, eps)
        limit = maxval(weights*tol)
        where (norm > 0) weights = weights/norm
    end subroutine weigh

end module xrsvd_triplet_ranks
