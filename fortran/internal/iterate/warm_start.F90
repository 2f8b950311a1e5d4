!> The warm start: V is guessed from the explicit product, and Q, P and U follow from three factorizations.
module xrsvd_warm_start
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, reals_size, take
    use xrsvd_band, only: is_banded, next_window, widest_window
    use xrsvd_base, only: eps, wp
    use xrsvd_dense_product, only: multiply_copies
    use xrsvd_guess, only: guess_size, guess_v
    use xrsvd_stopping_test, only: distance_t, form_product, form_product_size, has_final_values, multiply_out, &
                                   small_drift
    use xrsvd_tile, only: window
    use xrsvd_transform, only: qr, triangularize_core, triangularize_from_c
    use xrsvd_triplet, only: core_span, of_a, report_t, triplet_t
    implicit none (type, external)
    private
    public :: restore_triangles, starts_from_copies, warm_start, warm_start_size

    !> Each round reaches about one precision's digits further down the values, at a twentieth of a cycle's cost.
    !> Fewer rounds leave steeply graded values to the cycles; more only delay those on input that rounds cannot mend.
    integer, parameter :: max_rounds = 6

    !> A round that neither halves the excess nor brings the block below this fraction has stalled. Giving up sooner
    !> costs cycles, and later costs rounds.
    real(wp), parameter :: stalled_fraction = 0.9_wp

    !> An excess that is accepted if it can move no value. Among the millions of entries of a large core, the errors of
    !> the three factorizations lift a few just above their level. A further round would only lift others.
    real(wp), parameter :: round_noise = 2

contains

    !> The product, and what works on it. The guess takes more than a factorization.
    pure real(real64) function warm_start_size(k) result(total)
        integer, intent(in) :: k
        real(real64) :: mending

        mending = reals_size(k) + max(form_product_size(k), reals_size(k) + guess_size(widest_window(k)))
        total = area(k, k) + max(guess_size(k), merge(mending, 0.0_real64, k > 1))
    end function warm_start_size

    !> Whether the first product of a dense core comes from copies. If the core itself is made triangular, the product
    !> takes fewer operations, but the factors take more. And the errors of that reduction then do not count against the
    !> guess, which spares a small core a round.
    pure logical function starts_from_copies(t)
        type(triplet_t), intent(in) :: t
        integer, parameter :: least_order = 48

        starts_from_copies = t%k >= least_order .and. size(t%p, 1) + size(t%u, 1) + size(t%v, 1) > 0
    end function starts_from_copies

    !> Leaves the core triangular, and tells its distance from diagonal. The product of a triangular core is graded,
    !> and grows more accurate at every scale as the values come into order. So further rounds mend the leading block
    !> that is not yet diagonal. If it is to be `thorough`, the first also mends what lies within the rounding level.
    subroutine warm_start(t, dense, values_only, thorough, distance, report, arena)
        type(triplet_t), intent(inout) :: t
        logical, intent(in) :: dense, values_only, thorough
        type(distance_t), intent(out) :: distance
        type(report_t), intent(inout) :: report
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: m(:, :)
        real(wp), pointer, contiguous :: reach(:)
        type(arena_t) :: scratch
        type(distance_t) :: before
        logical :: finite, stalled
        integer :: round

        call take(arena, m, t%k, t%k)
        if (halted(arena)) return
        if (dense) then
            if (starts_from_copies(t)) then
                ! Grading the rows of A keeps the later transformations from harming its small part.
                if (.not. t%tame) call qr(t, of_a, core_span(t, t%ip), core_span(t, t%iq), arena)
                finite = multiply_copies(t, m, arena)
            else
                call triangularize_core(t, arena)
                finite = multiply_out(t, m, arena)
            end if
            if (finite) call guess_v(t, m, .false., values_only, arena)
            call restore_triangles(t, arena)
            if (values_only) then
                if (has_final_values(t, m, distance, arena)) return
            end if
        end if
        scratch = arena
        call take(scratch, reach, t%k)
        if (halted(arena)) return
        do round = 0, max_rounds
            call form_product(t, m, distance, merge(t%k*eps, small_drift, thorough .and. round == 0), scratch, reach)
            if (distance%excess <= round_noise .and. distance%drift <= eps) distance%order = 0
            if (.not. distance%known .or. distance%order == 0 .or. round == max_rounds) exit
            if (values_only .and. distance%values_final) exit
            stalled = distance%excess > before%excess/2 .and. distance%order > stalled_fraction*before%order
            if (round > 1 .and. stalled) exit
            report%rounds = report%rounds + 1
            before = distance
            if (.not. mended_band(t, reach(:distance%order), m, values_only, scratch)) then
                call mend(window(t, 0, distance%order), m, values_only, arena)
            end if
        end do
    end subroutine warm_start

    !> One round, on a core whose product leads m.
    subroutine mend(w, m, values_only, arena)
        type(triplet_t), value :: w
        type(MATRIX), intent(inout) :: m(:, :)
        logical, intent(in) :: values_only
        type(arena_t), intent(in) :: arena

        call guess_v(w, m(:w%k, :w%k), .true., values_only, arena)
        call restore_triangles(w, arena)
    end subroutine mend

    !> With values far apart, only neighbours are still coupled. Windows that overlap then do the work of a round in a
    !> fraction of its operations. If they do, m is their workspace.
    logical function mended_band(t, reach, m, values_only, arena) result(done)
        type(triplet_t), intent(in) :: t
        real(wp), intent(in) :: reach(:)
        type(MATRIX), intent(inout) :: m(:, :)
        logical, intent(in) :: values_only
        type(arena_t), value :: arena
        real(wp), pointer, contiguous :: costs(:)
        type(triplet_t) :: w
        integer :: first, last

        call take(arena, costs, size(reach))
        done = .not. halted(arena)
        if (done) done = is_banded(reach, costs)
        if (.not. done) return
        last = 0
        do while (next_window(reach, costs, first, last))
            w = window(t, first - 1, last - first + 1)
            if (multiply_out(w, m(:w%k, :w%k), arena)) call mend(w, m, values_only, arena)
        end do
    end function mended_band

    subroutine restore_triangles(t, arena)
        type(triplet_t), intent(inout) :: t
        type(arena_t), intent(in) :: arena

        call triangularize_from_c(t, core_span(t, t%ip), core_span(t, t%iq), core_span(t, t%iu), core_span(t, t%iv), &
                                  arena)
    end subroutine restore_triangles

end module xrsvd_warm_start
