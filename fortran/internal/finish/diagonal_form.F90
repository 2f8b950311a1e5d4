!> The postprocessing phase (section 7): from a Schur form with a nonsingular core to the diagonal form.
!>
!> X = P left and Y^H = right Q^H, with `left` and `right` upper triangular until a last permutation.
!> It needs a split_size.
module xrsvd_diagonal_form
    use xrsvd_arena, only: advance, arena_t, halted
    use xrsvd_base, only: one, wp, zero
    use xrsvd_blas, only: gemm, trmm, trsm
    use xrsvd_blocks, only: blocks_t, layout, layout_t
    use xrsvd_entries, only: copy, exchange_columns, lift_zero_pivots, set_identity
    use xrsvd_info, only: out_of_range
    use xrsvd_polish, only: reference_t
    use xrsvd_span, only: columns_of, head, leading, length, next, part, rows_of, span_t, tail, through
    use xrsvd_split, only: split_core
    use xrsvd_transform, only: qr, rq
    use xrsvd_triplet, only: diagonals, of_a, of_b, of_c, options_t, report_t, triplet_t
    use xrsvd_values, only: core_value, scale_column, sort_values, value_t
    implicit none (type, external)
    private
    public :: full_factors, arrange_diagonal_form, has_singular_core

contains

    !> Turns P and Q into X and Y, but for the order of their columns and the scale of the null ones.
    !> Of A, B and C only the core stays valid.
    subroutine full_factors(t, blocks, options, reference, report, arena)
        type(triplet_t), intent(inout) :: t
        type(blocks_t), intent(in) :: blocks
        type(options_t), intent(in) :: options
        type(reference_t), intent(in) :: reference
        type(report_t), intent(inout) :: report
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: left(:, :), right(:, :)
        type(layout_t) :: at

        ! With C35 = [0 R], the identity completes it to a nonsingular block.
        at = layout(t, blocks)
        call rq(t, of_c, at%v%after, at%q%after, arena)
        call qr(t, of_a, at%p%after, at%q%after, arena)
        if (report%info /= 0) return

        call split_core(t, options, reference, left, right, report, arena)
        if (halted(arena)) return
        call complete_factors(t, at, left, right)
        call trmm("RUNN", left, t%p)
        call trmm("RUCN", right, t%q)
        call advance(arena, t%k, t%k, t%k)
        call scale_factors(t, at, report%info)
    end subroutine full_factors

    !> Whether A, B or C has a zero on the diagonal of the core.
    logical function has_singular_core(t)
        type(triplet_t), intent(in) :: t
        integer :: i

        has_singular_core = .true.
        do i = 1, t%k
            if (any(diagonals(t, i) == zero)) return
        end do
        has_singular_core = .false.
    end function has_singular_core

    !> Fills `left` with the columns of B and `right` with the rows of C, and solves for what A still lacks: the
    !> starred blocks. S and Da T are there already.
    !>
    !>            [B12  B13/Db   0  B14  0]               [I   0    0    0    0 ]
    !>            [ 0     S      *  B24  0]               [0  C12  C13  C14  C15]
    !>     left = [ 0     0      *  B34  0]       right = [0   0    *    *    * ]
    !>            [ 0     0      0  B44  0]               [0   0    0   Da T Da/Dc C25]
    !>            [ 0     0      0   0   I]               [0   0    0    0   [I 0; C35]]
    subroutine complete_factors(t, at, left, right)
        type(triplet_t), intent(in) :: t
        type(layout_t), intent(in) :: at
        type(SCALAR), pointer, contiguous, intent(in) :: left(:, :), right(:, :)
        type(span_t) :: seen, unseen, rows, columns
        type(SCALAR) :: x(3)
        integer :: i

        seen = tail(at%q%after, length(at%v%after))
        unseen = head(at%q%after, length(at%q%after) - length(seen))
        rows = through(at%p%before, at%p%b_only)
        call copy(part(t%b, at%p%before, at%u%before), part(left, at%p%before, at%p%before))
        call copy(part(t%b, rows, at%u%b_only), part(left, rows, at%p%b_only))
        call set_identity(part(left, at%p%null, at%p%null), 0)
        call set_identity(part(right, at%q%null, at%q%null), 0)
        call copy(rows_of(t%c, at%v%c_only), rows_of(right, at%q%c_only))
        call set_identity(part(right, unseen, unseen), 0)
        call copy(rows_of(t%c, at%v%after), rows_of(right, seen))
        do i = 1, t%k
            x = diagonals(t, i)
            left(:t%ip, t%ip + i) = t%b(:t%ip, t%iu + i)/x(of_b)
            right(t%iq + i, at%q%after%first:) = t%c(t%iv + i, at%q%after%first:)*(x(of_a)/x(of_c))
        end do
        call lift_zero_pivots(part(left, at%p%before, at%p%before))
        call lift_zero_pivots(part(right, at%q%after, at%q%after))

        columns = through(at%q%before, at%q%after)
        call copy(part(t%a, at%p%before, columns), part(right, at%q%before, columns))
        call gemm("N", "N", part(left, at%p%before, at%p%core), part(right, at%q%core, columns), &
                  part(right, at%q%before, columns), -one, one)
        call trsm("LUNN", part(left, at%p%before, at%p%before), part(right, at%q%before, columns))

        rows = through(at%p%core, at%p%after)
        call copy(part(t%a, rows, at%q%after), part(left, rows, at%p%after))
        call gemm("N", "N", part(left, rows, at%p%core), part(right, at%q%core, at%q%after), &
                  part(left, rows, at%p%after), -one, one)
        call trsm("RUNN", part(right, at%q%after, at%q%after), part(left, rows, at%p%after))
    end subroutine complete_factors

    !> Gives the columns of X and Y the scale of the input, with the normalized triplets between them.
    !> X takes the scale of B where it meets B, and Y that of C; their product has that of A.
    subroutine scale_factors(t, at, info)
        type(triplet_t), intent(inout) :: t
        type(layout_t), intent(in) :: at
        integer, intent(inout) :: info
        type(value_t) :: s
        type(SCALAR) :: x(3)
        integer :: i, seen, unseen

        do i = 1, t%k
            s = core_value("P", t, i)
            x = diagonals(t, i)
            if (s%alpha == 0) info = out_of_range
            call scale_column(t%p(:, t%ip + i:t%ip + i), x(of_b), s%beta, t%e(of_b), info)
            call scale_column(t%q(:, t%iq + i:t%iq + i), CONJ(x(of_c)/x(of_a)), s%gamma, t%e(of_c), info)
        end do
        seen = length(at%v%after)
        unseen = length(at%p%after) - seen
        associate (ea => t%e(of_a), eb => t%e(of_b), ec => t%e(of_c))
            call scale_columns_by(t%p, at%p%before, eb, info)
            call scale_columns_by(t%q, at%q%before, ea - eb, info)
            call scale_columns_by(t%p, head(at%p%after, unseen), ea/2, info)
            call scale_columns_by(t%q, head(at%q%after, unseen), ea - ea/2, info)
            call scale_columns_by(t%p, tail(at%p%after, seen), ea - ec, info)
            call scale_columns_by(t%q, tail(at%q%after, seen), ec, info)
            call scale_columns_by(t%p, at%p%b_only, eb, info)
            call scale_columns_by(t%q, at%q%c_only, ec, info)
        end associate
    end subroutine scale_factors

    subroutine scale_columns_by(x, columns, e, info)
        type(SCALAR), intent(inout) :: x(:, :)
        type(span_t), intent(in) :: columns
        integer, intent(in) :: e
        integer, intent(inout) :: info
        integer :: j

        do j = columns%first, columns%last
            call scale_column(x(:, j:j), one, 1.0_wp, e, info)
        end do
    end subroutine scale_columns_by

    !> After full_factors, with all factors complete: orders their columns and the listed values and triplets, and
    !> overwrites A, B and C with Sigma_a, Sigma_b and Sigma_c.
    !>
    !>            from                                   to
    !>     X      before core unseen seen b_only null    core before seen unseen b_only null
    !>     Y      null c_only before core unseen seen    null c_only core before seen unseen
    !>     U      null before core b_only                core before null b_only
    !>
    !> `seen` and `unseen` are the parts of `after` that C does and does not reach.
    subroutine arrange_diagonal_form(t, blocks, sigma, alpha, beta, gamma, info)
        type(triplet_t), intent(inout) :: t
        type(blocks_t), intent(in) :: blocks
        real(wp), intent(inout) :: sigma(:), alpha(:), beta(:), gamma(:)
        integer, intent(inout) :: info
        type(layout_t) :: at
        type(span_t) :: finite, u_null, u_meeting

        at = layout(t, blocks)
        call scale_columns_by(t%p, at%p%null, t%e(of_a)/2, info)
        call scale_columns_by(t%q, at%q%null, t%e(of_a)/2, info)

        ! An economy U lacks some of its null columns.
        u_null = leading(size(t%u, 2) - length(through(at%u%before, at%u%b_only)))
        u_meeting = next(u_null, blocks%before + blocks%core)
        call exchange_columns(columns_of(t%p, through(at%p%before, at%p%core)), blocks%before)
        call exchange_columns(columns_of(t%q, through(at%q%before, at%q%core)), blocks%before)
        call exchange_columns(columns_of(t%u, u_meeting), blocks%before)
        call exchange_columns(columns_of(t%p, at%p%after), blocks%after - blocks%c_after)
        call exchange_columns(columns_of(t%q, at%q%after), blocks%after - blocks%c_after)
        call exchange_columns(columns_of(t%u, through(u_null, u_meeting)), length(u_null))

        finite = next(leading(blocks%before + blocks%after), blocks%core)
        associate (i => finite%first, last => finite%last)
            call sort_values(sigma(i:last), alpha(i:last), beta(i:last), gamma(i:last), &
                             t%p, t%q(:, at%q%before%first:), t%u, t%v(:, at%v%core%first:))
            call store_sigmas(t, blocks, at, alpha(i:last), beta(i:last), gamma(i:last))
        end associate
    end subroutine arrange_diagonal_form

    !> alpha, beta and gamma are the triplets of the core, which now comes first.
    subroutine store_sigmas(t, blocks, at, alpha, beta, gamma)
        type(triplet_t), intent(inout) :: t
        type(blocks_t), intent(in) :: blocks
        type(layout_t), intent(in) :: at
        real(wp), intent(in) :: alpha(:), beta(:), gamma(:)
        type(span_t) :: meeting
        integer :: i

        meeting = through(at%p%before, at%p%core)
        t%a = 0
        t%b = 0
        t%c = 0
        call set_identity(columns_of(t%a, through(at%q%before, at%q%after)), 0)
        call set_identity(part(t%b, meeting, meeting), 0)
        call set_identity(part(t%b, at%p%b_only, tail(leading(size(t%u, 2)), blocks%b_only)), 0)
        call set_identity(part(t%c, at%v%c_only, at%q%c_only), 0)
        call set_identity(part(t%c, at%v%after, at%q%after), 0)
        do i = 1, blocks%core
            t%a(i, at%q%c_only%last + i) = alpha(i)
            t%b(i, i) = beta(i)
            t%c(at%v%c_only%last + i, at%q%c_only%last + i) = gamma(i)
        end do
    end subroutine store_sigmas

end module xrsvd_diagonal_form
