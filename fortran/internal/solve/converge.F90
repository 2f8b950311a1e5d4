!> The way from a finite triplet to its converged core, which triplets and pairs share.
module xrsvd_converge
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted, reals_size, take
    use xrsvd_balance, only: balance, balance_size, frame_size, frame_t, needs_balance
    use xrsvd_base, only: eps, wp
    use xrsvd_blocks, only: blocks_of, blocks_t, locate_core
    use xrsvd_early_start, only: start_early
    use xrsvd_errors, only: heed_reference, list_errors
    use xrsvd_info, only: svd_failed
    use xrsvd_iterate, only: iterate, iteration_size
    use xrsvd_levels, only: rounding_levels, rounding_levels_size
    use xrsvd_lines, only: by_columns, by_rows
    use xrsvd_normalize, only: normalize
    use xrsvd_outer_noise, only: drop_outer_noise, outer_noise_size
    use xrsvd_polish, only: find_reference, finding_size, polish, reference_size, reference_t
    use xrsvd_reduce, only: reduce, reduce_size
    use xrsvd_shrink, only: fully_shrunk, shrink_shared, shrink_single, shrink_size, shrunk_t, single_shrunk, &
                            start_factors
    use xrsvd_transform, only: triangularize_core
    use xrsvd_triplet, only: core, of_a, of_b, of_c, options_t, report_t, shape_of, shape_t, triplet_t
    use xrsvd_triplet_ranks, only: are_generic, decide_bordered, decide_ranks, decisions_size, decisions_t, &
                                   follow_shrinking, measure_norms, start_decisions
    implicit none (type, external)
    private
    public :: choose_frame, converge, report_errors, expect, converge_size, kept_size

    !> What the finishing steps need to know. Its arrays are in the arena.
    type, public :: solution_t
        type(frame_t) :: frame
        type(decisions_t) :: ranks
        !> The ranks were decided before balancing, and stand.
        logical :: decided = .false.
        !> The nonzero corner of the triplet, in Schur form and scaled by small%e.
        type(triplet_t) :: small
        type(shrunk_t) :: shrunk
        type(blocks_t) :: blocks
        type(reference_t) :: reference
        !> The rounding level of each value of the core, if errors are wanted.
        real(wp), pointer, contiguous :: levels(:) => null()
    end type solution_t

    logical, parameter :: all_even(2, 3) = .false.

contains

    !> The LDU path balances even in the least workspace.
    pure logical function may_balance(options)
        type(options_t), intent(in) :: options

        may_balance = .not. options%lean .or. options%prep == "L"
    end function may_balance

    !> What a solution keeps in the arena, but for the reflectors of its long sides.
    pure real(real64) function kept_size(d, options) result(total)
        type(shape_t), intent(in) :: d
        type(options_t), intent(in) :: options

        total = 0
        if (min(d%ma, d%na) == 0 .and. .not. options%sense) return
        if (may_balance(options)) total = frame_size(d)
        if (.not. options%lean) total = total + reference_size(min(d%ma, d%na)) + reals_size(min(d%ma, d%na))
    end function kept_size

    !> For choose_frame and converge, and then to use `finishing` more. Q may be of `economy` size.
    pure real(real64) function converge_size(d, options, economy, finishing) result(total)
        type(shape_t), intent(in) :: d
        type(options_t), intent(in) :: options
        logical, intent(in) :: economy
        real(real64), intent(in) :: finishing
        type(shape_t) :: small
        real(real64) :: inner
        integer :: choice, k

        small = fully_shrunk(d, economy)
        k = min(small%ma, small%na, small%mc, merge(small%ma, small%nb, d%unit_b))
        inner = max(decisions_size(small), reduce_size(small), iteration_size(k), finishing)
        if (options%sense) inner = max(inner, rounding_levels_size(small))
        total = shrink_size(d, small, inner)
        if (min(d%ma, d%na) > 0 .and. may_balance(options)) total = max(total, balance_size(d))
        if (min(d%ma, d%na) > 0 .and. .not. options%lean) then
            total = max(total, decisions_size(d))
            if (options%balance == "A") total = max(total, outer_noise_size(d))
            ! Any of the long sides may be shrunk before the reference is found.
            do choice = 0, 3
                small = single_shrunk(d, [btest(choice, 0), btest(choice, 0), btest(choice, 1)])
                total = max(total, shrink_size(d, small, finding_size(small, unit_a=.false.)))
            end do
        end if
        total = total + kept_size(d, options)
    end function converge_size

    !> Balances and normalizes t. `noise` is as in drop_outer_noise.
    !>
    !> Ranks that are to be judged on the input as given forbid balancing only if it could change them.
    subroutine choose_frame(t, options, s, arena, noise)
        type(triplet_t), intent(inout) :: t
        type(options_t), intent(in) :: options
        type(solution_t), intent(out) :: s
        type(arena_t), intent(inout) :: arena
        integer, optional, intent(out) :: noise(:)
        type(options_t) :: judged
        logical :: wanted

        if (present(noise)) noise = 0
        s%ranks = start_decisions(shape_of(t), options)
        judged = options
        judged%tol = s%ranks%scales%tol
        wanted = options%balance /= "N" .and. minval(shape(t%a)) > 0
        if (options%balance == "N" .and. .not. options%lean .and. options%max_cycles > 0) then
            if (minval(shape(t%a)) > 0) t%graded = needs_balance(t, arena)
            if (t%graded) then
                call normalize(t)
                call decide_ranks(t, options, all_even, s%ranks, arena)
                s%decided = are_generic(s%ranks, shape_of(t))
                s%ranks%judge%final = s%decided
                wanted = s%decided
            end if
        end if
        if (wanted) then
            call balance(t, judged, s%frame, arena, noise)
            t%graded = any(s%frame%uneven) .and. .not. options%lean
        end if
        call normalize(t)
        if (options%balance == "A" .and. present(noise)) call drop_outer_noise(t, s%frame%uneven, s%ranks, noise, arena)
    end subroutine choose_frame

    !> After choose_frame, leaves s%small in Schur form, with the factors of t still to be expanded.
    !> With options%max_cycles = 0 it stops after the preprocessing.
    subroutine converge(t, choices, s, report, arena)
        type(triplet_t), intent(inout) :: t
        type(options_t), intent(in) :: choices
        type(solution_t), intent(inout) :: s
        type(report_t), intent(out) :: report
        type(arena_t), intent(inout) :: arena
        type(options_t) :: options
        logical :: dense, guessed

        options = choices
        guessed = .false.
        call expect(t, arena)
        call start_factors(t)
        s%small = t
        if (options%sense) call take(arena, s%levels, minval(shape(t%a)))
        if (.not. options%lean .and. any(s%frame%uneven)) then
            call examine_graded(options, s, arena)
            if (s%ranks%judge%failed) report%info = svd_failed
            if (halted(arena)) return
            if (is_settled(options, s)) return
            options%values_only = .false.
        end if

        call shrink_single(s%small, [.true., .true., .true.], s%shrunk, arena)
        call shrink_shared(s%small, s%shrunk, arena)
        if (s%decided) then
            call follow_shrinking(s%small, s%ranks)
            call measure_norms(s%small, s%ranks, arena)
        else
            call start_early(s%small, options, s%ranks, guessed, arena)
            call decide_ranks(s%small, options, all_even, s%ranks, arena)
        end if
        call decide_bordered(s%small, [.false., .false.], s%ranks, arena)
        if (halted(arena)) return
        call reduce(s%small, options, s%ranks, s%blocks, dense, arena)
        if (halted(arena)) return
        call locate_core(s%small, s%blocks)

        if (options%sense) options%values_only = .false.
        if (options%max_cycles > 0) then
            call iterate(s%small, dense .and. .not. guessed, options, report, arena)
        else if (dense) then
            call triangularize_core(s%small, arena)
        end if
        if (s%ranks%judge%failed) report%info = svd_failed
        if (halted(arena)) return
        if (options%sense) then
            call rounding_levels(s%small, s%blocks, s%levels(:s%small%k), arena)
            call polish(s%small, s%reference, s%levels)
        else
            call polish(s%small, s%reference)
        end if
    end subroutine converge

    !> Decides the ranks and finds the reference values, while the small lines are still whole.
    subroutine examine_graded(options, s, arena)
        type(options_t), intent(in) :: options
        type(solution_t), intent(inout) :: s
        type(arena_t), intent(inout) :: arena
        type(shape_t) :: before, after
        logical :: even(3)
        integer :: k

        if (.not. s%decided) call decide_ranks(s%small, options, s%frame%uneven, s%ranks, arena)
        s%decided = .true.
        if (options%max_cycles == 0 .or. halted(arena)) return

        ! Mixing lines of one size does no harm, and saves copying a long side.
        even = .not. [s%frame%uneven(by_rows, of_a), s%frame%uneven(by_columns, of_b), s%frame%uneven(by_rows, of_c)]
        before = shape_of(s%small)
        call shrink_single(s%small, even, s%shrunk, arena)
        call follow_shrinking(s%small, s%ranks)
        after = shape_of(s%small)
        associate (r => s%ranks)
            k = min(r%a, r%b - (r%ab - r%a), r%c - (r%ac - r%a))
            call find_reference(s%small, k, [after%ma < before%ma, after%nb < before%nb, after%mc < before%mc], &
                                options%sense, s%reference, arena, r%ranks_t, r%scales%tol(of_a))
        end associate
    end subroutine examine_graded

    !> If only values are wanted and the reference has them all, they become the diagonal of a core, and that is all.
    !> With ranks below the shapes' the reference is less sure, and is checked against the iteration.
    logical function is_settled(options, s)
        type(options_t), intent(in) :: options
        type(solution_t), intent(inout) :: s
        type(MATRIX), pointer :: x(:, :)
        integer :: i, which

        is_settled = options%values_only .and. options%all_ranks .and. options%method == "A"
        if (is_settled) is_settled = are_generic(s%ranks, shape_of(s%small)) .and. all(s%reference%values > 0)
        if (.not. is_settled) return
        s%blocks = blocks_of(s%ranks%ranks_t)
        call locate_core(s%small, s%blocks)
        do which = of_a, of_c
            x => core(s%small, which)
            do i = 1, size(x, 2)
                x(i, i) = merge(s%reference%values(s%small%k + 1 - i), 1.0_wp, which == of_c)
            end do
        end do
        s%small%e(of_c) = s%small%e(of_c) + s%reference%e
        s%reference%e = 0
        if (options%sense) s%levels = huge(eps)
    end function is_settled

    !> The errors of the listed values `sigma`. Those of infinite and zero values, which are decisions, are zero.
    subroutine report_errors(s, sigma, errors)
        type(solution_t), intent(inout) :: s
        real(wp), intent(in) :: sigma(:)
        real(wp), intent(out) :: errors(:)

        errors = 0
        associate (k => s%blocks%core, infinite => s%blocks%before + s%blocks%after)
            call heed_reference(s%small, s%reference, s%levels(:k))
            call list_errors(sigma(infinite + 1:infinite + k), s%levels(:k), errors(infinite + 1:infinite + k))
        end associate
    end subroutine report_errors

    !> Tells the run how many operations a triplet of this shape takes if it is random.
    subroutine expect(t, arena)
        type(triplet_t), intent(in) :: t
        type(arena_t), intent(in) :: arena
        !> For each entry of A, B and C, of a factor and of the core's product, times the order, as counted on
        !> square input. They shape only the course of the reported fraction.
        real(real64), parameter :: per_entry = 6, per_factor_entry = 2, per_product_entry = 14
        integer :: order

        order = min(minval(shape(t%a)), size(t%c, 1))
        arena%run%expected = order*(per_entry*(entries(t%a) + entries(t%b) + entries(t%c)) &
                                    + per_product_entry*real(order, real64)**2 &
                                    + per_factor_entry*(entries(t%p) + entries(t%q) + entries(t%u) + entries(t%v)))

    contains

        real(real64) function entries(x)
            type(MATRIX), intent(in) :: x(:, :)

            entries = real(size(x, 1), real64)*size(x, 2)
        end function entries

    end subroutine expect

end module xrsvd_converge
