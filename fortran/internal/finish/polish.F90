!> Gives the values of a graded triplet their relative accuracy.
!>
!> The unitary steps are backward stable, but only in norm, which may leave a value without a correct digit. So the
!> values are also computed from a copy (reference.F90), and the diagonals of the core are then moved to match. Each
!> move is no larger than the rounding errors that the matrix already has.
module xrsvd_polish
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, reals_size, take
    use xrsvd_base, only: eps, one, wp
    use xrsvd_blas, only: add
    use xrsvd_blocks, only: ranks_t
    use xrsvd_entries, only: clear, copy, largest, lift_zero_pivots, scale_by
    use xrsvd_lines, only: column_sizes, row_sizes, scale_columns, scale_rows
    use xrsvd_random, only: set_random, shake_entries
    use xrsvd_reference, only: core_values, core_values_size, eliminate_triplet, eliminating_size, product_values, &
                               product_values_size
    use xrsvd_triplet, only: core, diagonals, matrix, of_a, of_b, of_c, shape_t, triplet_t
    implicit none (type, external)
    private
    public :: find_reference, polish, ratio_to_reference, reference_size, finding_size

    !> The singular values of the core's product, descending, as values 2^e, and estimates of their relative errors.
    !> A value is zero if it is not known. No errors are associated unless they were asked for.
    type, public :: reference_t
        real(wp), pointer, contiguous :: values(:) => null(), errors(:) => null()
        integer :: e = 0
    end type reference_t

    !> The errors are estimated by a second run on entries that are off by this many eps, times the root of the
    !> order. That must be far above rounding, since a random change now and then misses a value's weak direction.
    real(wp), parameter :: shake = 64

    !> A diagonal entry may move by this many eps of the matrix's largest entry, times the order. Less leaves values
    !> unmended; more shows in the residuals.
    real(wp), parameter :: allowance = 4

contains

    !> What a reference of k values keeps in the arena.
    pure real(real64) function reference_size(k)
        integer, intent(in) :: k

        reference_size = 2*reals_size(k)
    end function reference_size

    !> What finding it needs besides: the copies of B and C, the pivots, and the steps in turn. Only the first two,
    !> shaking and the elimination, need the copy of A. If `unit_a`, the triplet is a product,
    !> and d%ma is its inner dimension.
    pure real(real64) function finding_size(d, unit_a) result(total)
        type(shape_t), intent(in) :: d
        logical, intent(in) :: unit_a
        real(real64) :: shaking
        integer :: order

        order = merge(0, min(d%ma, d%na), unit_a)
        shaking = reals_size(max(d%ma, d%mc))
        total = merge(area(order, order), area(d%ma, d%nb), d%unit_b) + area(d%mc, d%na) + reals_size(order)
        if (unit_a) then
            total = total + max(shaking, product_values_size(d%mc, d%ma, d%nb))
        else
            total = total + max(area(d%ma, d%na) + max(shaking, eliminating_size(d)), core_values_size(d))
        end if
    end function finding_size

    !> Finds k values of a normalized triplet with these ranks or, without `ranks`, of the product C B.
    !> A matrix that is `mixed` has been shrunk, and so has errors relative to its rows or columns, not its entries.
    subroutine find_reference(t, k, mixed, sense, reference, arena, ranks, tol)
        type(triplet_t), intent(in) :: t
        integer, intent(in) :: k
        logical, intent(in) :: mixed(3), sense
        type(reference_t), intent(out) :: reference
        type(arena_t), intent(inout) :: arena
        type(ranks_t), optional, intent(in) :: ranks
        real(wp), optional, intent(in) :: tol
        real(wp) :: change
        integer :: e

        call take(arena, reference%values, k)
        if (sense) call take(arena, reference%errors, k)
        if (halted(arena) .or. k == 0) return
        call run(0.0_wp, reference%values, reference%e, arena)
        if (.not. sense) return

        change = shake*sqrt(real(k, wp))*eps
        call run(change, reference%errors, e, arena)
        where (reference%values > 0 .and. reference%errors > 0)
            reference%errors = 2*abs(scale(reference%errors, e - reference%e)/reference%values - 1) + change/4
        else where
            reference%errors = huge(eps)
        end where

    contains

        subroutine run(relative_change, values, power, scratch)
            real(wp), intent(in) :: relative_change
            real(wp), contiguous, intent(out) :: values(:)
            integer, intent(out) :: power
            type(arena_t), value :: scratch
            type(MATRIX), pointer, contiguous :: a(:, :), b(:, :), c(:, :)
            real(wp), pointer, contiguous :: pivots(:)
            type(triplet_t) :: copies
            type(arena_t) :: without_a
            integer :: seed, order, shift

            values = 0
            power = 0
            order = minval(shape(t%a))
            call take(scratch, b, merge(order, size(t%b, 1), t%unit_b), merge(order, size(t%b, 2), t%unit_b))
            call take(scratch, c, size(t%c, 1), size(t%c, 2))
            call take(scratch, pivots, order)
            without_a = scratch
            call take(scratch, a, size(t%a, 1), size(t%a, 2))
            if (halted(scratch)) return
            seed = 314159265
            call clear(b)
            call copy_shaken(t%a, a, relative_change, merge("C", "E", mixed(of_a)), seed, scratch)
            call copy_shaken(t%c, c, relative_change, merge("C", "E", mixed(of_c)), seed, scratch)
            if (.not. t%unit_b) call copy_shaken(t%b, b, relative_change, merge("R", "E", mixed(of_b)), seed, scratch)
            copies = triplet_t(a, b, c, unit_b=t%unit_b)
            if (.not. present(ranks)) then
                call product_values(c, b, values, power, scratch)
            else if (eliminate_triplet(copies, tol + 4*relative_change, pivots(:ranks%a), shift, scratch)) then
                call core_values(copies, ranks, pivots(:ranks%a), values, power, without_a)
                power = power + shift
            end if
        end subroutine run

    end subroutine find_reference

    !> y = x, off by a random `change` relative to each Entry, or to the largest in its Column or Row.
    subroutine copy_shaken(x, y, change, relative_to, seed, arena)
        type(MATRIX), intent(in) :: x(:, :)
        type(MATRIX), intent(out) :: y(:, :)
        real(wp), intent(in) :: change
        character, intent(in) :: relative_to
        integer, intent(inout) :: seed
        type(arena_t), value :: arena
        real(wp), pointer, contiguous :: sizes(:)

        if (change == 0 .or. relative_to == "E") then
            call copy(x, y)
            if (change > 0) call shake_entries(y, change, seed)
            return
        end if
        ! A matrix that has been shrunk is square.
        call take(arena, sizes, size(x, 1))
        if (halted(arena)) return
        call set_random(y, seed)
        if (relative_to == "C") then
            call column_sizes(x, sizes)
            call scale_columns(y, sizes)
        else
            call row_sizes(x, sizes)
            call scale_rows(y, sizes)
        end if
        call scale_by(y, one*change)
        call add("N", 1.0_wp, x, y)
    end subroutine copy_shaken

    !> The reference for position i of a sorted core, over the product there. It is zero if there is none.
    real(wp) function ratio_to_reference(t, reference, i) result(ratio)
        type(triplet_t), intent(in) :: t
        type(reference_t), intent(in) :: reference
        integer, intent(in) :: i
        real(wp) :: x(3), wanted

        ratio = 0
        if (.not. associated(reference%values)) return
        if (t%k - i >= size(reference%values)) return
        wanted = reference%values(t%k - i + 1)
        x = abs(diagonals(t, i))
        if (wanted == 0 .or. any(x == 0)) return
        ratio = scale(fraction(wanted)*fraction(x(of_a))/(fraction(x(of_b))*fraction(x(of_c))), &
                      exponent(wanted) + reference%e + exponent(x(of_a)) - exponent(x(of_b)) - exponent(x(of_c)))
        if (ratio > huge(ratio)) ratio = 0
    end function ratio_to_reference

    !> Moves, for each value, the one of its three entries that has the shortest way. `errors` grow by the moves.
    subroutine polish(t, reference, errors)
        type(triplet_t), intent(inout) :: t
        type(reference_t), intent(in) :: reference
        real(wp), optional, intent(inout) :: errors(:)
        type(MATRIX), pointer :: x(:, :)
        real(wp) :: tops(3), factors(3), moves(3), ratio
        integer :: i, which

        if (.not. associated(reference%values)) return
        do which = of_a, of_c
            tops(which) = max(largest(matrix(t, which)), tiny(eps))
            if (all(reference%values > 0)) call lift_zero_pivots(core(t, which))
        end do
        do i = 1, t%k
            ratio = ratio_to_reference(t, reference, i)
            if (ratio < tiny(ratio)) cycle
            factors = [1/ratio, ratio, ratio]
            moves = abs(diagonals(t, i))*abs(factors - 1)/tops
            where (abs(diagonals(t, i))*factors < tiny(eps)) moves = huge(eps)
            if (t%unit_b) moves(of_b) = huge(eps)
            which = minloc(moves, 1)
            if (moves(which) > allowance*max(t%k, 8)*eps) cycle
            x => core(t, which)
            x(i, i) = x(i, i)*factors(which)
            if (present(errors)) errors(i) = min(errors(i) + abs(ratio - 1), huge(eps))
        end do
    end subroutine polish

end module xrsvd_polish
