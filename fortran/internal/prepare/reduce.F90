!> The preprocessing phase (section 3): reduction to the block pattern that blocks.F90 draws.
module xrsvd_reduce
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted
    use xrsvd_base, only: eps, wp
    use xrsvd_blocks, only: blocks_t, layout, layout_t
    use xrsvd_compress, only: compress_columns, compress_rows, compress_size, deflate, slack
    use xrsvd_elimination, only: ldu_size
    use xrsvd_entries, only: lift_zero_pivots
    use xrsvd_ldu, only: eliminate
    use xrsvd_matrix_rank, only: rank_of
    use xrsvd_span, only: columns_of, head, leading, length, next, part, rows_of, span_t, tail
    use xrsvd_transform, only: qr, rq, triangularize_from_b, triangularize_from_c
    use xrsvd_triplet, only: of_a, of_b, of_c, options_t, shape_t, triplet_t
    use xrsvd_triplet_ranks, only: decisions_t
    implicit none (type, external)
    private
    public :: reduce, reduce_size

    !> C's part that meets the range of inv(A) B carries errors amplified by the conditions of A and B.
    !> It may lose this multiple of the rounding level. Beyond that a huge finite value stays in the core.
    real(wp), parameter :: core_slack = 32

contains

    pure real(real64) function reduce_size(d)
        type(shape_t), intent(in) :: d

        reduce_size = max(compress_size(d), ldu_size(d%ma, d%na))
    end function reduce_size

    !> Carries out the decisions r on a triplet whose B has no more columns than rows, and C no more rows than
    !> columns. A core that is all of A's range may be left `dense`.
    subroutine reduce(whole, options, r, blocks, dense, arena)
        type(triplet_t), intent(in) :: whole
        type(options_t), intent(in) :: options
        type(decisions_t), intent(inout) :: r
        type(blocks_t), intent(out) :: blocks
        logical, intent(out) :: dense
        type(arena_t), intent(in) :: arena
        type(triplet_t) :: t

        t = whole
        dense = .false.
        if (options%all_ranks) call compress_b_and_c(t, r, arena)
        call deflate(t, of_b, r, arena)
        call deflate(t, of_c, r, arena)
        call compress_a(t, r, options%prep == "L", arena)
        if (halted(arena)) return
        if (r%ab > r%a .and. .not. t%unit_b) call split_off_b_only(t, r, arena)
        if (r%ac > r%a) call split_off_c_only(t, r, arena)
        blocks%b_only = r%ab - r%a
        blocks%c_only = r%ac - r%a
        call split_off_infinite_values(t, r, options, blocks, dense, arena)
        if (r%judge%final .and. .not. halted(arena)) call keep_nonsingular(t, layout(t, blocks))
    end subroutine reduce

    !> Gives B full column rank and C full row rank, and narrows t to their nonzero parts.
    subroutine compress_b_and_c(t, r, arena)
        type(triplet_t), intent(inout) :: t
        type(decisions_t), intent(inout) :: r
        type(arena_t), intent(in) :: arena
        type(span_t) :: u

        if (.not. t%unit_b) then
            u = leading(size(t%b, 2))
            call compress_columns(t, of_b, leading(size(t%b, 1)), u, r%b, slack*limit(r, of_b), r%judge, arena)
            t%b => columns_of(t%b, tail(u, r%b))
            t%u => columns_of(t%u, tail(u, r%b))
        end if
        call compress_rows(t, of_c, leading(size(t%c, 1)), leading(size(t%c, 2)), r%c, slack*limit(r, of_c), &
                           r%judge, arena)
        t%c => t%c(:r%c, :)
        t%v => t%v(:, :r%c)
    end subroutine compress_b_and_c

    !> Leaves A nonzero in its first r%a rows and last r%a columns.
    subroutine compress_a(t, r, by_ldu, arena)
        type(triplet_t), intent(inout) :: t
        type(decisions_t), intent(inout) :: r
        logical, intent(in) :: by_ldu
        type(arena_t), intent(in) :: arena
        type(span_t) :: columns

        columns = tail(leading(size(t%a, 2)), r%ac)
        if (by_ldu) then
            call eliminate(t, leading(r%ab), columns, r%a, slack*limit(r, of_a), arena)
        else
            call compress_rows(t, of_a, leading(r%ab), columns, r%a, slack*limit(r, of_a), r%judge, arena)
            if (r%a < r%ac) call rq(t, of_a, leading(r%a), columns, arena)
        end if
    end subroutine compress_a

    !> Makes B44, the part of B in A's left null space, triangular. It has full rank unless a decision was a close
    !> call, and then the common null space grows.
    subroutine split_off_b_only(t, r, arena)
        type(triplet_t), intent(inout) :: t
        type(decisions_t), intent(inout) :: r
        type(arena_t), intent(in) :: arena
        type(span_t) :: rows, columns
        integer :: rank

        rows = tail(leading(r%ab), r%ab - r%a)
        columns = leading(size(t%b, 2))
        rank = length(rows)
        if (.not. r%judge%final) rank = rank_of(rows_of(t%b, rows), limit(r, of_b)/slack, r%judge, arena)
        call compress_rows(t, of_b, rows, columns, rank, limit(r, of_b), r%judge, arena)
        r%ab = r%a + rank
        call rq(t, of_b, head(rows, rank), columns, arena)
    end subroutine split_off_b_only

    !> Likewise C12, the part of C in A's right null space.
    subroutine split_off_c_only(t, r, arena)
        type(triplet_t), intent(inout) :: t
        type(decisions_t), intent(inout) :: r
        type(arena_t), intent(in) :: arena
        type(span_t) :: rows, columns
        integer :: rank

        rows = leading(size(t%c, 1))
        columns = tail(leading(size(t%a, 2) - r%a), r%ac - r%a)
        rank = length(columns)
        if (.not. r%judge%final) rank = rank_of(columns_of(t%c, columns), limit(r, of_c)/slack, r%judge, arena)
        call compress_columns(t, of_c, rows, columns, rank, limit(r, of_c), r%judge, arena)
        r%ac = r%a + rank
        call qr(t, of_c, rows, tail(columns, rank), arena)
    end subroutine split_off_c_only

    !> What remains has a nonsingular A on the spans p and q, a B with the columns u, and a C with the rows v.
    !> The shortest of these is the order of the core, unless the last rank decision lowers it.
    subroutine split_off_infinite_values(t, r, options, blocks, dense, arena)
        type(triplet_t), intent(inout) :: t
        type(decisions_t), intent(inout) :: r
        type(options_t), intent(in) :: options
        type(blocks_t), intent(inout) :: blocks
        logical, intent(out) :: dense
        type(arena_t), intent(in) :: arena
        type(span_t) :: p, q, u, v
        real(wp) :: core_limit
        integer :: m, n, k

        m = merge(r%a, size(t%b, 2) - blocks%b_only, t%unit_b)
        n = size(t%c, 1) - blocks%c_only
        k = min(r%a, m, n)
        p = leading(r%a)
        q = tail(leading(size(t%a, 2)), r%a)
        u = leading(m)
        v = next(leading(blocks%c_only), n)

        dense = k == r%a
        if (dense) then
            if (m > k) call rq(t, of_b, p, u, arena)
            if (n > k) call qr(t, of_c, v, q, arena)
        else if (options%all_ranks .and. max(m, n) < r%a) then
            ! B reaches the first m columns of Q, and C sees only k directions among them.
            k = max(0, min(k, r%abc + r%a - r%ab - r%ac))
            core_limit = core_slack*min(limit(r, of_c), max(r%a, 8)*eps*r%scales%norm(of_c))
            call triangularize_from_b(t, p, q, u, v, arena)
            call compress_rows(t, of_c, v, head(q, m), k, max(slack*limit(r, of_c), core_limit), r%judge, arena)
            call triangularize_from_c(t, head(p, m), head(q, m), u, head(v, k), arena)
            call qr(t, of_c, tail(v, n - k), tail(q, r%a - m), arena)
            blocks%before = m - k
            blocks%after = r%a - m
        else if (k == m) then
            call triangularize_from_b(t, p, q, u, v, arena)
            blocks%after = r%a - k
        else
            call triangularize_from_c(t, p, q, u, v, arena)
            blocks%before = r%a - k
        end if
        blocks%core = k
        blocks%b_before = min(m - k, blocks%before)
        blocks%c_after = min(n - k, blocks%after)
    end subroutine split_off_infinite_values

    !> Ranks that were decided on scaled copies can rest on entries that the unitary steps have since wiped out.
    subroutine keep_nonsingular(t, at)
        type(triplet_t), intent(inout) :: t
        type(layout_t), intent(in) :: at

        call lift_zero_pivots(part(t%a, at%p%before, at%q%before))
        call lift_zero_pivots(part(t%a, at%p%after, at%q%after))
        call lift_zero_pivots(part(t%c, at%v%c_only, at%q%c_only))
        if (.not. t%unit_b) call lift_zero_pivots(part(t%b, at%p%b_only, at%u%b_only))
    end subroutine keep_nonsingular

    pure real(wp) function limit(r, which)
        type(decisions_t), intent(in) :: r
        integer, intent(in) :: which

        limit = r%scales%tol(which)*r%scales%norm(which)
    end function limit

end module xrsvd_reduce
