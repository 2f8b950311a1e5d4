!> Square matrices of full rank are all core. If the iteration's first factorizations come before the rank decisions,
!> then these need fewer of their own. That takes no more workspace than the iteration.
module xrsvd_early_start
    use xrsvd_arena, only: arena_t, halted, take
    use xrsvd_base, only: wp
    use xrsvd_dense_product, only: multiply_copies
    use xrsvd_entries, only: copy
    use xrsvd_full_rank, only: least_value
    use xrsvd_guess, only: guess_v
    use xrsvd_iterate, only: is_warm
    use xrsvd_transform, only: qr, triangularize_core
    use xrsvd_triplet, only: core_span, of_a, of_b, of_c, options_t, triplet_t
    use xrsvd_triplet_ranks, only: decisions_t, least_tame, measure_norms
    use xrsvd_warm_start, only: restore_triangles, starts_from_copies
    implicit none (type, external)
    private
    public :: start_early

    !> Below this order the default tolerances are too near the rounding errors of a transformation.
    integer, parameter :: least_order = 48

contains

    !> If it has `guessed`, all ranks are full, and the core is as the warm start's first guess leaves it.
    !> A tolerance of the caller's may cut through the values, and is left to judge the input itself.
    subroutine start_early(small, options, ranks, guessed, arena)
        type(triplet_t), intent(in) :: small
        type(options_t), intent(in) :: options
        type(decisions_t), intent(inout) :: ranks
        logical, intent(out) :: guessed
        type(arena_t), intent(in) :: arena
        type(triplet_t) :: t

        guessed = .false.
        t = small
        t%k = size(t%a, 1)
        if (any([size(t%a, 2), size(t%c, 1), merge(t%k, size(t%b, 2), t%unit_b)] /= t%k)) return
        if (t%k < least_order .or. any(options%tol >= 0) .or. options%prep == "L") return
        call measure_norms(t, ranks, arena)
        ranks%measured = .true.
        if (.not. starts_from_copies(t)) then
            call triangularize_core(t, arena)
        else if (is_warm(options, t%k) .and. options%max_cycles > 0 .and. .not. t%graded) then
            guessed = has_guessed(t, ranks%scales%tol, ranks%scales%norm, ranks%least, arena)
        end if
    end subroutine start_early

    !> It gives up at the first matrix whose `least` value does not prove a full rank.
    logical function has_guessed(t, tol, norms, least, arena)
        type(triplet_t), intent(inout) :: t
        real(wp), intent(in) :: tol(3), norms(3)
        real(wp), intent(inout) :: least(3)
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: m(:, :)
        real(wp) :: limits(3), tame, again(of_a:of_b)

        has_guessed = .false.
        limits = tol*norms
        tame = max(least_tame*norms(of_a), limits(of_a))
        call take(arena, m, t%k, t%k)
        if (halted(arena)) return
        call copy(t%c, m)
        least(of_c) = least_value(m, arena)
        if (least(of_c) <= limits(of_c)) return

        has_guessed = multiply_copies(t, m, arena, [tame, limits(of_b)], least(:of_b))
        t%tame = least(of_a) > tame
        if (least(of_a) > limits(of_a) .and. .not. t%tame) then
            call qr(t, of_a, core_span(t, 0), core_span(t, 0), arena)
            again = 0
            has_guessed = multiply_copies(t, m, arena, [-1.0_wp, limits(of_b)], again)
            least(of_b) = again(of_b)
        end if
        if (.not. has_guessed) return
        call guess_v(t, m, .false., .false., arena)
        call restore_triangles(t, arena)
    end function has_guessed

end module xrsvd_early_start
