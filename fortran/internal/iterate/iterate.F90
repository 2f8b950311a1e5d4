!> The Kogbetliantz phase (section 4): cycles on the core until its C inv(A) B is diagonal.
module xrsvd_iterate
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted, take
    use xrsvd_base, only: eps, wp
    use xrsvd_cycle, only: run_cycle
    use xrsvd_entries, only: lift_zero_pivots
    use xrsvd_info, only: no_convergence
    use xrsvd_sort, only: remove_phases, sort_core, sort_size
    use xrsvd_step, only: backward, forward
    use xrsvd_stopping_test, only: distance_t, form_product, small_drift
    use xrsvd_transform, only: triangularize_core
    use xrsvd_triplet, only: core, of_a, options_t, report_t, triplet_t
    use xrsvd_warm_start, only: warm_start, warm_start_size
    implicit none (type, external)
    private
    public :: is_warm, iterate, iteration_size

    !> The order from which the default method uses the warm start. Below it, one step does all.
    integer, parameter :: warm_order = 3

    !> Below this order cycles are so cheap that they follow a warm start for as long as they gain.
    integer, parameter :: thrifty_order = 6

    !> The order from which it uses tiles. Below it the core fits the cache, and copying tiles gains nothing.
    integer, parameter :: tile_order = 96

    !> An excess over the rounding level that is accepted once a pair of cycles fails to halve it. The cycles' own
    !> errors can keep an entry a few times above its level for ever.
    real(wp), parameter :: noise = 16

    !> The paper's measure rho is `small` once convergence has set in. It has `stalled` if it keeps this fraction.
    real(wp), parameter :: small_rho = 0.01_wp, stalled_fraction = 0.99_wp

    !> After so many cycles the stopping test runs whatever rho says, which rounding errors can keep large.
    !> Testing sooner adds the cost of a product to cycles that cannot be the last.
    integer, parameter :: untested_cycles = 6

contains

    !> The cycles take a tile, or the product for the stopping test, which is less than what these two take.
    pure real(real64) function iteration_size(k)
        integer, intent(in) :: k

        iteration_size = max(warm_start_size(k), sort_size(k))
    end function iteration_size

    pure logical function is_warm(options, k)
        type(options_t), intent(in) :: options
        integer, intent(in) :: k

        is_warm = options%method == "W" .or. (options%method == "A" .and. k >= warm_order)
    end function is_warm

    !> The core may come `dense`. It leaves triangular, sorted and without phases, even if it did not converge.
    subroutine iterate(t, dense, options, report, arena)
        type(triplet_t), intent(inout) :: t
        logical, intent(in) :: dense
        type(options_t), intent(in) :: options
        type(report_t), intent(inout) :: report
        type(arena_t), intent(in) :: arena
        type(distance_t) :: distance
        real(wp) :: goal
        logical :: warm, tiled, converged

        warm = is_warm(options, t%k)
        tiled = options%method == "T" .or. (options%method /= "P" .and. t%k >= tile_order)
        if (DISTRIBUTED == 1) tiled = .true.
        if (warm .and. t%k > 1) then
            call warm_start(t, dense, options%values_only, options%thorough, distance, report, arena)
        else if (dense) then
            call triangularize_core(t, arena)
        end if
        if (halted(arena)) return

        ! Graded input can determine its values better than its norms say, and the cycles then keep improving them.
        goal = merge(small_drift, t%k*eps, warm .and. t%k >= thrifty_order)
        converged = t%k < 2
        if (options%rule == "R" .and. distance%known) converged = is_diagonal(distance, goal, options%values_only)
        call lift_zero_pivots(core(t, of_a))
        if (.not. converged) call run_cycles(t, options, warm, tiled, goal, distance, converged, report, arena)
        if (.not. converged) report%info = no_convergence
        if (options%values_only) return
        call sort_core(t, tiled, report, arena)
        call remove_phases(t)
    end subroutine iterate

    subroutine run_cycles(t, options, warm, tiled, goal, distance, converged, report, arena)
        type(triplet_t), intent(inout) :: t
        type(options_t), intent(in) :: options
        logical, intent(in) :: warm, tiled
        real(wp), intent(in) :: goal
        type(distance_t), intent(inout) :: distance
        logical, intent(out) :: converged
        type(report_t), intent(inout) :: report
        type(arena_t), intent(in) :: arena
        type(distance_t) :: last_pair
        real(wp) :: least_rho
        logical :: second, stalled
        integer :: count

        last_pair = distance
        least_rho = huge(least_rho)
        converged = .false.
        do count = 1, options%max_cycles
            second = mod(count, 2) == 0
            report%rho = 0
            report%cycles = report%cycles + 1
            call run_cycle(t, merge(backward, forward, second), tiled, options%tau, report, arena)
            stalled = second .and. (report%rho == 0 .or. report%rho > stalled_fraction*least_rho)
            if (second .or. options%rule == "P") least_rho = min(least_rho, report%rho)

            if (options%rule == "P") then
                converged = stalled .and. report%rho < small_rho
            else if (count == options%max_cycles .or. worth_testing()) then
                call measure_distance(t, distance, arena)
                if (distance%known) then
                    converged = is_diagonal(distance, goal, options%values_only)
                    if (second) converged = converged .or. has_stagnated(distance, last_pair, goal)
                    if (second) last_pair = distance
                else
                    converged = report%rho <= t%k*eps .or. (stalled .and. report%rho <= sqrt(eps))
                end if
            end if
            if (converged .or. halted(arena)) exit
        end do

    contains

        !> After a warm start, the second cycle undoes the first one's reversal, which sorting would have to.
        logical function worth_testing()
            worth_testing = second .or. .not. warm .or. options%values_only
            worth_testing = worth_testing .and. (report%rho < small_rho .or. count > untested_cycles)
        end function worth_testing

    end subroutine run_cycles

    subroutine measure_distance(t, distance, arena)
        type(triplet_t), intent(in) :: t
        type(distance_t), intent(out) :: distance
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: m(:, :)

        call take(arena, m, t%k, t%k)
        if (halted(arena)) return
        call form_product(t, m, distance, small_drift, arena)
    end subroutine measure_distance

    pure logical function is_diagonal(distance, drift_goal, values_only)
        type(distance_t), intent(in) :: distance
        real(wp), intent(in) :: drift_goal
        logical, intent(in) :: values_only

        is_diagonal = distance%order == 0 .and. distance%drift <= drift_goal
        if (values_only) is_diagonal = is_diagonal .or. distance%values_final
    end function is_diagonal

    pure logical function has_stagnated(now, before, drift_goal)
        type(distance_t), intent(in) :: now, before
        real(wp), intent(in) :: drift_goal

        has_stagnated = now%excess <= noise .and. (now%excess <= 1 .or. now%excess > before%excess/2) &
                        .and. (now%drift <= drift_goal .or. now%drift > stalled_fraction*before%drift)
    end function has_stagnated

end module xrsvd_iterate
