!> What no public routine shows: overruns of the workspace, and the counts that the tuning constants are for.
module test_internals
    use harness, only: check, check_info, describe
    use matrices, only: adjoint, diagonal, gaussian, random_unitary, wp
    use xrsvd_arena, only: arena_t
    use xrsvd_band, only: is_banded, next_window, widest_window
    use xrsvd_blocks, only: blocks_t
    use xrsvd_dominant, only: has_equal_values, split_off_dominant
    use xrsvd_householder, only: apply_left, reflectors_t
    use xrsvd_info, only: workspace_overrun
    use xrsvd_progress, only: run_t
    use xrsvd_solve_diagonal, only: diagonal_size, solve_diagonal
    use xrsvd_triplet, only: options_t, report_t, shape_t, triplet_t
    implicit none (type, external)
    private
    public :: test_overruns, test_counts, test_dominant, test_windows

contains

    !> Solves with a workspace of `share` times the size that is needed, in front of a guard that must stay as it is.
    subroutine solve(a, b, c, options, share, report, info)
        type(SCALAR), intent(in) :: a(:, :), b(:, :), c(:, :)
        type(options_t), intent(in) :: options
        real(wp), intent(in) :: share
        type(report_t), intent(out) :: report
        integer, intent(out) :: info
        type(SCALAR), allocatable, target :: aa(:, :), bb(:, :), cc(:, :), p(:, :), q(:, :), u(:, :), v(:, :), work(:)
        real(wp), allocatable :: values(:, :)
        type(run_t), target :: run
        type(arena_t) :: arena
        type(blocks_t) :: blocks
        integer :: needed, given

        aa = a
        bb = b
        cc = c
        associate (ma => size(a, 1), na => size(a, 2), nb => size(b, 2), mc => size(c, 1))
            needed = int(diagonal_size(shape_t(ma, na, nb, mc), options))
            allocate (p(ma, ma), q(na, na), u(nb, nb), v(mc, mc), values(min(ma, na), 5), work(2*needed))
        end associate
        given = int(share*needed)
        work = 7
        arena%free => work(:given)
        arena%run => run
        call solve_diagonal(triplet_t(aa, bb, cc, p, q, u, v), options, blocks, values(:, 1), values(:, 2), &
                            values(:, 3), values(:, 4), report, arena, values(:, 5))
        call check(all(work(given + 1:) == 7), "nothing is written beyond the workspace")
        info = merge(run%info, report%info, run%info /= 0)
    end subroutine solve

    !> With every size of workspace, a call either succeeds or reports the overrun.
    subroutine test_overruns()
        integer, parameter :: steps = 60
        type(SCALAR) :: a(30, 28), b(30, 33), c(40, 28)
        type(report_t) :: report
        integer :: i, variant, info

        do variant = 1, 4
            call describe("too little workspace, variant "//achar(iachar("0") + variant))
            a = gaussian(30, 28)
            b = gaussian(30, 33)
            c = gaussian(40, 28)
            if (variant > 1) a(:, ::2) = a(:, ::2)/2**20
            if (variant > 2) c(:, 1) = c(:, 2)
            do i = 0, steps
                call solve(a, b, c, options_t(balance="B", prep=merge("L", "Q", variant == 4), all_ranks=.true., &
                                              sense=.true.), real(i, wp)/steps, report, info)
                if (i < steps/3) call check_info(info, workspace_overrun)
                if (i == steps) call check_info(info, 0)
                call check(info == workspace_overrun .or. (info == 0 .and. report%residual < sqrt(epsilon(1.0_wp))), &
                           "the result is right or refused")
            end do
        end do
    end subroutine test_overruns

    !> The warm start is to leave no cycle to run and little to sort, in few rounds however far the values spread.
    subroutine test_counts()
        integer, parameter :: n = 60, draws = 4
        character(len=*), parameter :: families(4) = [character(len=20) :: "Gaussian", "spread over 1 / eps", &
                                                      "spread very widely", "in tens of equals"]
        ! For all draws together. One round a draw is usual, and three for the widest spread. Cycles come in pairs.
        integer, parameter :: most_rounds(4) = [6, 9, 16, 8], most_cycles = 2
        ! The values span four precisions in double, and as much as the range allows in single.
        real(wp), parameter :: widest = merge(9.0_wp, 3.5_wp, digits(1.0_wp) > 24)
        type(SCALAR) :: a(n, n), b(n, n), c(n, n)
        type(report_t) :: report
        real(wp) :: steps(n)
        integer :: family, draw, i, info, rounds, cycles

        steps = [(real(i, wp)/(n - 1), i=0, n - 1)]
        do family = 1, size(families)
            call describe("counts for values "//families(family))
            rounds = 0
            cycles = 0
            do draw = 1, draws
                select case (family)
                case (1)
                    a = gaussian(n, n)
                    b = gaussian(n, n)
                    c = gaussian(n, n)
                case (2)
                    call with_values(epsilon(1.0_wp)**steps, a, b, c)
                case (3)
                    a = random_unitary(n)
                    c = matmul(diagonal(n, n, tiny(1.0_wp)**(steps/widest)), gaussian(n, n))
                    b = matmul(gaussian(n, n), diagonal(n, n, tiny(1.0_wp)**(steps/widest)))
                case default
                    call with_values(0.125_wp**aint(5.99_wp*steps), a, b, c)
                end select
                call solve(a, b, c, options_t(all_ranks=.true., lean=.true., tol=0), 1.0_wp, report, info)
                call check_info(info, 0)
                rounds = rounds + report%rounds
                cycles = cycles + report%cycles
            end do
            call check(rounds <= most_rounds(family), "the rounds are few")
            call check(cycles <= most_cycles, "the cycles are few")
        end do
    end subroutine test_counts

    !> Values beyond a wide gap are split off, and only those. H must then lead to their left vectors.
    subroutine test_dominant()
        integer, parameter :: n = 130, counts(8) = [0, 0, 1, 1, 3, 3, 7, 7]
        type(SCALAR), allocatable, target :: work(:)
        type(SCALAR), allocatable :: m(:, :), left(:, :)
        type(run_t), target :: run
        type(arena_t) :: arena
        type(reflectors_t) :: h
        real(wp) :: sigma(n)
        integer :: variant, i, expected, count
        logical :: equal

        allocate (work(n*n), m(n, n), left(n, n))
        arena%run => run
        do variant = 1, size(counts)
            call describe("dominant values, variant "//achar(iachar("0") + variant))
            expected = counts(variant)
            equal = mod(variant, 2) == 0
            sigma = [(merge(1.0_wp, 1 - 0.5_wp*i/n, equal)/256, i=1, n)]
            sigma(:expected) = [(1 - 0.1_wp*i, i=1, expected)]
            left = random_unitary(n)
            m = matmul(left, matmul(diagonal(n, n, sigma), random_unitary(n)))
            arena%free => work
            call split_off_dominant(m, count, h, arena)
            call check(count == expected, "the values beyond the gap are split off")
            if (count == 0) cycle
            call apply_left("C", h, left, arena)
            call check(maxval(abs(left(:n - count, :count))) <= n*epsilon(sigma), "H has their vectors")
            call check(has_equal_values(m, n - count, arena) .eqv. equal, "equal values are told")
        end do
        call check_info(run%info, 0)
    end subroutine test_dominant

    !> The windows must cover each column's reach, and are to be chosen only where they are narrow.
    subroutine test_windows()
        integer, parameter :: n = 400
        real(wp) :: reach(n), costs(n), draws(n)
        logical :: covered(n)
        integer :: band, first, last, j

        do band = 1, 81, 20
            call describe("windows on a band")
            call random_number(draws)
            reach = min(aint(draws*(band + 1)), [(real(j - 1, wp), j=1, n)])
            call check(is_banded(reach, costs), "a narrow band gets windows")
            covered = reach == 0
            last = 0
            do while (next_window(reach, costs, first, last))
                call check(first >= 1 .and. last - first < widest_window(n), "a window fits the workspace")
                covered = covered .or. [(j - reach(j) >= first .and. j <= last, j=1, n)]
            end do
            call check(all(covered), "each column lies in a window with all its reach")
        end do
        reach(n) = n
        call check(.not. is_banded(reach, costs), "a whole column takes a whole round")
    end subroutine test_windows

    !> A triplet in which each matrix brings a third of the spread of these values.
    subroutine with_values(sigma, a, b, c)
        real(wp), intent(in) :: sigma(:)
        type(SCALAR), intent(out) :: a(:, :), b(:, :), c(:, :)
        type(SCALAR), dimension(size(sigma), size(sigma)) :: x, y, third, inverse
        integer :: n

        n = size(sigma)
        x = random_unitary(n)
        y = adjoint(random_unitary(n))
        third = diagonal(n, n, sigma**(1/3.0_wp))
        inverse = diagonal(n, n, sigma**(-1/3.0_wp))
        a = matmul(x, matmul(third, y))
        b = matmul(x, matmul(inverse, random_unitary(n)))
        c = matmul(random_unitary(n), matmul(inverse, y))
    end subroutine with_values

end module test_internals
