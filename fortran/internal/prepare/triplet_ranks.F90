!> The rank decisions of a triplet.
!>
!> All are made on the input itself. The blocks that appear after compressing A carry the
!> error of its computed null spaces, and deciding on them gives wrong ranks now and then.
module xrsvd_triplet_ranks
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted, reals_size, take
    use xrsvd_base, only: eps, wp
    use xrsvd_blocks, only: ranks_t
    use xrsvd_entries, only: longest_line
    use xrsvd_evenness, only: profile_t, take_profile
    use xrsvd_joint, only: a_and_b, a_and_c, all_three, joint_rank, joint_rank_size, only_a, only_b, only_c, scales_t
    use xrsvd_lines, only: by_columns, by_rows
    use xrsvd_matrix_rank, only: judge_t
    use xrsvd_noise, only: clear_noise, noise_size
    use xrsvd_triplet, only: matrix, of_a, of_b, of_c, options_t, shape_of, shape_t, triplet_t
    implicit none (type, external)
    private
    public :: start_decisions, decide_ranks, decide_bordered, measure_norms, follow_shrinking, joint_scales, &
              are_generic, decisions_size

    type, public, extends(ranks_t) :: decisions_t
        type(scales_t) :: scales
        !> How much looser the tolerance of A is beside B, and beside C.
        real(wp) :: leeway(of_b:of_c) = 1
        !> The rank of [A B; C 0] is still an upper bound, and should not stay one.
        logical :: bordered_open = .false.
        type(judge_t) :: judge
        !> The norms were measured before the triplet was transformed, and stand.
        logical :: measured = .false.
        !> What the singular values of A, B and C are already known to exceed.
        real(wp) :: least(3) = 0
    end type decisions_t

    !> Beside a long B or C, A is often a sum of as many products, as X^T Y is, and has far larger errors than its norm
    !> suggests. Where that B or C is singular, A may be off by this multiple of its tolerance in the same direction.
    !> With less, noise passes for an infinite value now and then; with more, the backward error can grow as much.
    real(wp), parameter :: summed_leeway = 256

    !> The tolerance of such a B or C grows with its length only this far, lest single precision lose true ranks.
    real(wp), parameter :: largest_summed = eps**(2/3.0_wp)

    !> If lines of A are smaller than this fraction of others, a joint matrix can hide them, and cannot overrule A.
    real(wp), parameter :: steep = sqrt(sqrt(eps))

    !> The bound on the values of A, relative to its norm, above which the first guess can do with a copy of A. Rounding
    !> errors then change no value by more than first order can mend. A higher bound costs a factor some more work.
    real(wp), parameter, public :: least_tame = sqrt(eps)/4

    !> [A B; C 0] is assembled if its zero block is no larger than the rest, or than this, which costs nothing.
    real(real64), parameter :: small_area = 1024

contains

    pure real(real64) function decisions_size(d) result(total)
        type(shape_t), intent(in) :: d

        total = max(joint_rank_size(d, only_a), joint_rank_size(d, only_c), joint_rank_size(d, a_and_c), &
                    noise_size(max(d%ma, d%na)), reals_size(max(d%ma, d%mc)))
        if (d%unit_b) return
        total = max(total, joint_rank_size(d, only_b), joint_rank_size(d, a_and_b))
        if (has_small_border(d) .and. min(d%ma, d%na) > 0) total = max(total, joint_rank_size(d, all_three))
    end function decisions_size

    pure logical function has_small_border(d)
        type(shape_t), intent(in) :: d
        real(real64) :: ma, mc

        ma = d%ma
        mc = d%mc
        has_small_border = mc*d%nb <= max(ma*d%na + ma*d%nb + mc*d%na, small_area)
    end function has_small_border

    !> Sets the tolerances for input of this shape. By default a dimension that is shrunk at once counts only with
    !> its square root, as its rounding errors do.
    pure type(decisions_t) function start_decisions(d, options) result(r)
        type(shape_t), intent(in) :: d
        type(options_t), intent(in) :: options
        real(wp) :: rows, columns, longest

        rows = min(real(d%ma, wp), merge(real(d%na, wp), 2*(real(d%na, wp) + d%nb), d%unit_b))
        columns = min(real(d%na, wp), 2*(real(d%ma, wp) + d%mc))
        longest = max(d%ma, d%na, d%nb, d%mc)
        r%scales%tol = merge(eps*max(rows, columns, 8.0_wp, sqrt(longest)), options%tol, options%tol < 0)
        r%judge%by_svd = options%prep == "S"
        if (options%tol(of_a) >= 0 .or. min(d%nb - d%ma, d%mc - d%na) <= 0) return
        r%leeway = min(summed_leeway, max(1.0_wp, steep/r%scales%tol(of_a)))

        ! The leeway needs B or C to be found singular. A BLAS that adds few distinct numbers in order, as those of
        ! one-hot variables, errs in proportion to their count and not to its root.
        where (options%tol(of_b:) < 0)
            r%scales%tol(of_b:) = max(r%scales%tol(of_b:), min(eps*[d%nb, d%mc]/2, largest_summed))
        end where
    end function start_decisions

    subroutine measure_norms(t, r, arena)
        type(triplet_t), intent(in) :: t
        type(decisions_t), intent(inout) :: r
        type(arena_t), value :: arena
        real(wp), pointer, contiguous :: rows(:)
        integer :: which

        call take(arena, rows, max(size(t%a, 1), size(t%c, 1)))
        if (halted(arena)) return
        do which = of_a, of_c
            r%scales%norm(which) = longest_line(matrix(t, which), rows)
        end do
    end subroutine measure_norms

    !> An identity B loses rank with the rows that shrinking takes from t. No other rank changes.
    pure subroutine follow_shrinking(t, r)
        type(triplet_t), intent(in) :: t
        type(decisions_t), intent(inout) :: r

        if (.not. t%unit_b) return
        r%b = size(t%a, 1)
        r%ab = r%b
        r%abc = r%ac + r%b
    end subroutine follow_shrinking

    !> Decides the ranks of a normalized triplet, with the lines of its `uneven` sides lifted.
    !> Without options%all_ranks, the ranks of B, C and [A B; C 0] are left at upper bounds.
    subroutine decide_ranks(t, options, uneven, r, arena)
        type(triplet_t), intent(inout) :: t
        type(options_t), intent(in) :: options
        logical, intent(in) :: uneven(2, 3)
        type(decisions_t), intent(inout) :: r
        type(arena_t), intent(in) :: arena
        logical :: singular(of_b:of_c)

        if (.not. r%measured) call measure_norms(t, r, arena)
        r%judge%final = any(uneven)
        r%b = merge(size(t%a, 1), minval(shape(t%b)), t%unit_b)
        r%c = minval(shape(t%c))
        if (options%all_ranks) then
            if (.not. t%unit_b) r%b = rank_of(of_b, only_b)
            r%c = rank_of(of_c, only_c)
        end if
        singular = [r%b < minval(shape(t%b)), r%c < minval(shape(t%c))]
        where (.not. singular) r%leeway = 1

        ! Lifted, a line of noise would carry A out of the range of a singular B or C, and make a value infinite.
        if (options%balance == "A" .and. any(uneven(:, of_a))) then
            if (singular(of_b)) call clear_noise(t%a, by_columns, [r%leeway(of_b)*r%scales%tol(of_a)], arena)
            if (singular(of_c)) call clear_noise(t%a, by_rows, [r%leeway(of_c)*r%scales%tol(of_a)], arena)
        end if
        r%a = rank_of(of_a, only_a)
        t%tame = .not. (any(uneven) .or. t%graded) .and. r%judge%least_value > least_tame*r%scales%norm(of_a)

        r%ab = size(t%a, 1)
        r%ac = size(t%a, 2)
        if (singular(of_b) .or. (r%a < r%ab .and. .not. (t%unit_b .or. is_known(r%b, r%ab)))) r%ab = beside_a(of_b)
        if (singular(of_c) .or. (r%a < r%ac .and. .not. is_known(r%c, r%ac))) r%ac = beside_a(of_c)

        ! Rounding errors can pass for a pivot of A. A joint matrix of lower rank shows them up.
        if (any(singular .and. [r%ab, r%ac] < r%a)) then
            if (.not. is_steep(t%a, arena)) r%a = minval([r%ab, r%ac], singular)
        end if
        r%ab = min(max(r%ab, r%a, merge(r%b, 0, options%all_ranks)), r%a + r%b)
        r%ac = min(max(r%ac, r%a, merge(r%c, 0, options%all_ranks)), r%a + r%c)

        r%abc = min(r%ab + r%c, r%ac + r%b)
        r%bordered_open = options%all_ranks .and. r%b < r%ab .and. r%c < r%ac
        if (has_small_border(shape_of(t))) call decide_bordered(t, any(uneven, 2), r, arena)

    contains

        integer function rank_of(which, parts)
            integer, intent(in) :: which
            logical, intent(in) :: parts(3)

            rank_of = minval(shape(matrix(t, which)))
            r%judge%least_value = r%least(which)
            if (r%least(which) > r%scales%tol(which)*r%scales%norm(which)) return
            rank_of = joint_rank(t, parts, uneven(:, which), r%scales, r%judge, arena)
        end function rank_of

        logical function is_known(rank, full)
            integer, intent(in) :: rank, full

            is_known = options%all_ranks .and. rank == full
        end function is_known

        integer function beside_a(other)
            integer, intent(in) :: other

            beside_a = joint_rank(t, merge(a_and_b, a_and_c, other == of_b), uneven(:, of_a) .or. uneven(:, other), &
                                  joint_scales(r, other), r%judge, arena)
        end function beside_a

    end subroutine decide_ranks

    subroutine decide_bordered(t, uneven, r, arena)
        type(triplet_t), intent(in) :: t
        logical, intent(in) :: uneven(2)
        type(decisions_t), intent(inout) :: r
        type(arena_t), intent(in) :: arena

        if (r%bordered_open) r%abc = min(r%abc, joint_rank(t, all_three, uneven, r%scales, r%judge, arena))
        r%bordered_open = .false.
    end subroutine decide_bordered

    !> The norms and tolerances for A together with B or C.
    pure type(scales_t) function joint_scales(r, other)
        type(decisions_t), intent(in) :: r
        integer, intent(in) :: other

        joint_scales = r%scales
        joint_scales%tol(of_a) = r%leeway(other)*r%scales%tol(of_a)
    end function joint_scales

    logical function is_steep(x, arena)
        type(MATRIX), intent(in) :: x(:, :)
        type(arena_t), value :: arena
        type(profile_t) :: sizes

        is_steep = .false.
        call take_profile(x, sizes, arena)
        if (halted(arena)) return
        is_steep = min(minval(sizes%rows, sizes%rows > 0), minval(sizes%columns, sizes%columns > 0)) < steep*sizes%top
    end function is_steep

    !> Whether every rank that was decided is as large as the shapes allow.
    pure logical function are_generic(r, d)
        type(decisions_t), intent(in) :: r
        type(shape_t), intent(in) :: d

        are_generic = r%a == min(d%ma, d%na) .and. r%b == merge(d%ma, min(d%ma, d%nb), d%unit_b) &
                      .and. r%c == min(d%mc, d%na) .and. r%ab == min(d%ma, r%a + r%b) &
                      .and. r%ac == min(d%na, r%a + r%c) .and. r%abc == min(r%ab + r%c, r%ac + r%b) &
                      .and. .not. r%bordered_open
    end function are_generic

end module xrsvd_triplet_ranks
