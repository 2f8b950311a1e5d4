!> Balancing: the exact change of units that evens out the rows of [A B] and the columns of [A; C].
!> It leaves the values as they are.
!>
!> A line is lifted until it is as large as the largest in one of the two matrices that share it. No matrix grows,
!> so an error that is small in the norm of a balanced matrix is small in that of the input too. Algorithm 5 goes
!> by B and C alone, which can make A much larger.
module xrsvd_balance
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted, reals_size, take
    use xrsvd_base, only: wp
    use xrsvd_evenness, only: measure, profile_size, profile_t, take_profile, uneven_sides
    use xrsvd_lines, only: by_columns, by_rows, lift_factor, scale_columns, scale_rows
    use xrsvd_noise, only: clear_noise, noise_size
    use xrsvd_triplet, only: matrix, of_a, of_b, of_c, options_t, shape_t, triplet_t
    implicit none (type, external)
    private
    public :: balance, needs_balance, frame_size, balance_size

    type, public :: frame_t
        !> The powers of two by which the rows and columns were multiplied. Not associated if they were not.
        real(wp), pointer, contiguous :: rows(:) => null(), columns(:) => null()
        !> Which sides of A, B and C are still uneven: those that were scaled in one matrix alone.
        logical :: uneven(2, 3) = .false.
    end type frame_t

    !> Lines within this factor of the largest stay as they are. That costs up to three bits on each side, and spares
    !> random matrices the work of restoring unitary factors.
    real(wp), parameter, public :: tolerated_spread = 8

contains

    !> What the frame keeps in the arena.
    pure real(real64) function frame_size(d)
        type(shape_t), intent(in) :: d

        frame_size = reals_size(merge(0, d%ma, d%unit_b)) + reals_size(d%na)
    end function frame_size

    !> What balancing needs besides.
    pure real(real64) function balance_size(d)
        type(shape_t), intent(in) :: d

        balance_size = profile_size(d%ma, d%na) + profile_size(merge(0, d%ma, d%unit_b), d%nb) &
                       + profile_size(d%mc, d%na) + noise_size(max(merge(0, d%ma, d%unit_b), d%na))
    end function balance_size

    logical function needs_balance(t, arena)
        type(triplet_t), intent(in) :: t
        type(arena_t), value :: arena
        type(profile_t) :: sizes(3)
        integer :: which

        needs_balance = .false.
        call take_profiles(t, sizes, arena)
        if (halted(arena)) return
        needs_balance = has_small_lines(t, sizes, by_rows)
        if (.not. needs_balance) needs_balance = has_small_lines(t, sizes, by_columns)
        do which = of_a, of_c
            if (.not. needs_balance) needs_balance = any(uneven_sides(matrix(t, which), sizes(which)))
        end do
    end function needs_balance

    !> With options%balance = 'A', lines below the tolerance in both their matrices are first set to zero. They get a
    !> 1 in `noise`, which starts with the rows and then the columns.
    subroutine balance(t, options, frame, arena, noise)
        type(triplet_t), intent(inout) :: t
        type(options_t), intent(in) :: options
        type(frame_t), intent(out) :: frame
        type(arena_t), intent(inout) :: arena
        integer, optional, intent(inout) :: noise(:)
        real(wp), pointer, contiguous :: rows(:), columns(:)
        type(arena_t) :: scratch
        type(profile_t) :: sizes(3)
        logical :: adrift
        integer :: which

        call take(arena, rows, merge(0, size(t%a, 1), t%unit_b))
        call take(arena, columns, size(t%a, 2))
        scratch = arena
        call take_profiles(t, sizes, scratch)
        if (halted(arena)) return
        if (options%balance == "A" .and. present(noise)) call drop_noise(t, options%tol, sizes, noise, scratch)

        if (has_small_lines(t, sizes, by_rows)) then
            frame%rows => rows
            rows = common_lift(sizes(of_a)%rows, sizes(of_a)%top, sizes(of_b)%rows, sizes(of_b)%top)
            do which = of_a, of_b
                call scale_rows(matrix(t, which), rows)
                call measure(matrix(t, which), sizes(which))
            end do
        end if
        if (has_small_lines(t, sizes, by_columns)) then
            frame%columns => columns
            columns = common_lift(sizes(of_a)%columns, sizes(of_a)%top, sizes(of_c)%columns, sizes(of_c)%top)
            do which = of_a, of_c, of_c - of_a
                call scale_columns(matrix(t, which), columns)
                call measure(matrix(t, which), sizes(which))
            end do
        end if

        ! Zeros in the largest lines of A can mislead the lifts, so that A looks even and is not. B or C then shows
        ! it by being uneven, unless both lack the lines in question.
        adrift = .false.
        if (.not. t%unit_b) adrift = any(sizes(of_b)%rows == 0) .and. any(sizes(of_c)%columns == 0)
        do which = of_a, of_c
            frame%uneven(:, which) = uneven_sides(matrix(t, which), sizes(which))
        end do
        if (.not. t%unit_b .and. (associated(frame%rows) .or. associated(frame%columns))) then
            if (adrift .or. any(frame%uneven)) frame%uneven(:, of_a) = .true.
        end if
    end subroutine balance

    subroutine take_profiles(t, sizes, arena)
        type(triplet_t), intent(in) :: t
        type(profile_t), intent(out) :: sizes(3)
        type(arena_t), intent(inout) :: arena

        call take_profile(t%a, sizes(of_a), arena)
        call take_profile(t%b(:merge(0, size(t%b, 1), t%unit_b), :), sizes(of_b), arena)
        call take_profile(t%c, sizes(of_c), arena)
    end subroutine take_profiles

    subroutine drop_noise(t, tol, sizes, noise, arena)
        type(triplet_t), intent(inout) :: t
        real(wp), intent(in) :: tol(3)
        type(profile_t), intent(inout) :: sizes(3)
        integer, intent(inout) :: noise(:)
        type(arena_t), intent(in) :: arena
        integer :: rows

        rows = size(t%a, 1)
        if (has_small_lines(t, sizes, by_rows)) call clear_noise(t%a, by_rows, tol([of_a, of_b]), arena, t%b, noise)
        if (has_small_lines(t, sizes, by_columns)) then
            call clear_noise(t%a, by_columns, tol([of_a, of_c]), arena, t%c, noise(rows + 1:))
        end if
        if (all(noise == 0)) return
        call measure(t%a, sizes(of_a))
        if (.not. t%unit_b) call measure(t%b, sizes(of_b))
        call measure(t%c, sizes(of_c))
    end subroutine drop_noise

    !> Whether a nonzero line of this side is small in both matrices that share it.
    logical function has_small_lines(t, sizes, side)
        type(triplet_t), intent(in) :: t
        type(profile_t), intent(in) :: sizes(3)
        integer, intent(in) :: side

        associate (a => sizes(of_a), b => sizes(of_b), c => sizes(of_c))
            if (side == by_columns) then
                has_small_lines = any(is_small(a%columns, a%top, c%columns, c%top))
            else if (t%unit_b) then
                has_small_lines = .false.
            else
                has_small_lines = any(is_small(a%rows, a%top, b%rows, b%top))
            end if
        end associate
    end function has_small_lines

    elemental logical function is_small(first, first_top, second, second_top)
        real(wp), intent(in) :: first, first_top, second, second_top

        is_small = max(first, second) > 0 .and. first <= first_top/tolerated_spread &
                   .and. second <= second_top/tolerated_spread
    end function is_small

    elemental real(wp) function common_lift(first, first_top, second, second_top)
        real(wp), intent(in) :: first, first_top, second, second_top

        if (first == 0) then
            common_lift = lift_factor(second, second_top)
        else if (second == 0) then
            common_lift = lift_factor(first, first_top)
        else
            common_lift = min(lift_factor(first, first_top), lift_factor(second, second_top))
        end if
    end function common_lift

end module xrsvd_balance
