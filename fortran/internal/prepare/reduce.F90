!> The preprocessing phase (section 3): reduction to the block pattern of the generalized Schur form.
module xrsvd_reduce
    use xrsvd_base, only: arena_t, eps, wp
    use xrsvd_compress, only: compress_columns, compress_rows, deflate, slack
    use xrsvd_triplet_ranks, only: decide_ranks, decisions_t
    use xrsvd_ldu, only: eliminate
    use xrsvd_matrix_rank, only: rank_of
    use xrsvd_transform, only: qr, rq, triangularize_from_b, triangularize_from_c
    use xrsvd_triplet, only: blocks_t, of_a, of_b, of_c, options_t, triplet_t
    implicit none (type, external)
    private
    public :: reduce

    !> C's part that meets the range of inv(A) B carries errors amplified by the conditions of A and B.
    !> It may lose this multiple of the rounding level. Beyond that a huge finite value stays in the core.
    real(wp), parameter :: core_slack = 32

contains

    !> B has no more columns than rows, and C no more rows than columns. The zero blocks m(1), n(4) and
    !> p(5) are left for the caller to count. A core that is all of A's range may be left `dense`.
    subroutine reduce(whole, options, blocks, dense, failed, arena)
        type(triplet_t), intent(in) :: whole
        type(options_t), intent(in) :: options
        type(blocks_t), intent(out) :: blocks
        logical, intent(out) :: dense, failed
        type(arena_t), intent(in) :: arena
        type(triplet_t) :: t
        type(decisions_t) :: r

        t = whole
        r = decide_ranks(t, options, arena)
        if (options%all_ranks) call compress_b_and_c(t, r, arena)
        call deflate(t, of_b, r, arena)
        call deflate(t, of_c, r, arena)
        call compress_a(t, r, options%prep == "L", arena)
        call split_off_zero_values(t, r, arena)

        blocks%p(4) = r%ab - r%a
        blocks%q(:2) = [size(t%a, 2) - r%ac, r%ac - r%a]
        blocks%m(4) = blocks%p(4)
        blocks%n(1) = blocks%q(2)
        call split_off_infinite_values(t, r, options, blocks, dense, arena)
        blocks%q(3:) = blocks%p(:3)
        blocks%m(3) = blocks%p(2)
        blocks%n(2) = blocks%p(2)
        failed = r%judge%failed
    end subroutine reduce

    !> Gives B full column rank and C full row rank, and narrows t to their nonzero parts.
    subroutine compress_b_and_c(t, r, arena)
        type(triplet_t), intent(inout) :: t
        type(decisions_t), intent(inout) :: r
        type(arena_t), intent(in) :: arena
        integer :: m

        if (.not. t%unit_b) then
            m = size(t%b, 2)
            call compress_columns(t, of_b, [0, size(t%b, 1)], [0, m], r%b, slack*limit(r, of_b), r%judge, arena)
            t%b => t%b(:, m - r%b + 1:)
            t%u => t%u(:, m - r%b + 1:)
        end if
        call compress_rows(t, of_c, [0, size(t%c, 1)], [0, size(t%c, 2)], r%c, slack*limit(r, of_c), r%judge, arena)
        t%c => t%c(:r%c, :)
        t%v => t%v(:, :r%c)
    end subroutine compress_b_and_c

    !> Leaves A nonzero in its first r%a rows and last r%a columns.
    subroutine compress_a(t, r, by_ldu, arena)
        type(triplet_t), intent(inout) :: t
        type(decisions_t), intent(inout) :: r
        logical, intent(in) :: by_ldu
        type(arena_t), intent(in) :: arena
        integer :: columns(2)

        columns = size(t%a, 2) - [r%ac, 0]
        if (by_ldu) then
            call eliminate(t, r%ab, r%ac, r%a, slack*limit(r, of_a))
        else
            call compress_rows(t, of_a, [0, r%ab], columns, r%a, slack*limit(r, of_a), r%judge, arena)
            if (r%a < r%ac) call rq(t, of_a, [0, r%a], columns, arena)
        end if
    end subroutine compress_a

    !> Makes B44 and C12, the parts of B and C in A's null spaces, triangular. They have full rank unless
    !> a decision was a close call, and then the common null space grows.
    subroutine split_off_zero_values(t, r, arena)
        type(triplet_t), intent(inout) :: t
        type(decisions_t), intent(inout) :: r
        type(arena_t), intent(in) :: arena
        integer :: rank, m, n, last

        m = size(t%b, 2)
        if (r%ab > r%a .and. .not. t%unit_b) then
            rank = rank_of(t%b(r%a + 1:r%ab, :), limit(r, of_b)/slack, r%judge, arena)
            call compress_rows(t, of_b, [r%a, r%ab], [0, m], rank, limit(r, of_b), r%judge, arena)
            r%ab = r%a + rank
            call rq(t, of_b, [r%a, r%ab], [0, m], arena)
        end if

        n = size(t%c, 1)
        last = size(t%a, 2) - r%a
        if (r%ac > r%a) then
            rank = rank_of(t%c(:, size(t%a, 2) - r%ac + 1:last), limit(r, of_c)/slack, r%judge, arena)
            call compress_columns(t, of_c, [0, n], [size(t%a, 2) - r%ac, last], rank, limit(r, of_c), r%judge, arena)
            r%ac = r%a + rank
            call qr(t, of_c, [0, n], [last - rank, last], arena)
        end if
    end subroutine split_off_zero_values

    !> What remains has a nonsingular A of order r%a, a B with m columns and a C with n rows.
    !> The smallest of the three is the order of the core, unless the last rank decision lowers it.
    subroutine split_off_infinite_values(t, r, options, blocks, dense, arena)
        type(triplet_t), intent(inout) :: t
        type(decisions_t), intent(inout) :: r
        type(options_t), intent(in) :: options
        type(blocks_t), intent(inout) :: blocks
        logical, intent(out) :: dense
        type(arena_t), intent(in) :: arena
        real(wp) :: core_limit
        integer :: p(2), q(2), u(2), v(2), m, n, k

        m = merge(r%a, size(t%b, 2) - blocks%m(4), t%unit_b)
        n = size(t%c, 1) - blocks%n(1)
        k = min(r%a, m, n)
        p = [0, r%a]
        q = size(t%a, 2) - [r%a, 0]
        u = [0, m]
        v = [blocks%n(1), size(t%c, 1)]

        dense = k == r%a
        if (dense) then
            if (m > k) call rq(t, of_b, p, u, arena)
            if (n > k) call qr(t, of_c, v, q, arena)
        else if (options%all_ranks .and. max(m, n) < r%a) then
            k = max(0, min(k, r%abc + r%a - r%ab - r%ac))
            core_limit = max(slack*limit(r, of_c), core_slack*min(limit(r, of_c), max(r%a, 8)*eps*r%norm(of_c)))
            call triangularize_from_b(t, p, q, u, v, arena)
            call compress_rows(t, of_c, v, q(1) + [0, m], k, core_limit, r%judge, arena)
            call triangularize_from_c(t, [0, m], q(1) + [0, m], u, v(1) + [0, k], arena)
            call qr(t, of_c, [v(1) + k, v(2)], [q(1) + m, q(2)], arena)
            blocks%p([1, 3]) = [m - k, r%a - m]
        else if (k == m) then
            call triangularize_from_b(t, p, q, u, v, arena)
            blocks%p(3) = r%a - k
        else
            call triangularize_from_c(t, p, q, u, v, arena)
            blocks%p(1) = r%a - k
        end if
        blocks%p(2) = k
        blocks%m(2) = min(m - k, blocks%p(1))
        blocks%n(3) = min(n - k, blocks%p(3))
    end subroutine split_off_infinite_values

    pure real(wp) function limit(r, which)
        type(decisions_t), intent(in) :: r
        integer, intent(in) :: which

        limit = r%tol(which)*r%norm(which)
    end function limit

end module xrsvd_reduce
