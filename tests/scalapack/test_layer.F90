!> What the drivers' results cannot show of the layer below them, since a slower route would step in.
module test_layer
    use, intrinsic :: iso_fortran_env, only: real64
    use harness, only: check, check_ratio, describe
    use layouts, only: collected, layout_count, spread_out, spread_t
    use matrices, only: adjoint, check_small, check_unitary, diagonal, gaussian, random_unitary, ulp, wp
    use processes, only: context, extents
    use xrsvd_base, only: zero
    use xrsvd_progress, only: run_t
    use xrsvd_random, only: serial_random => set_random
    use pxrsvd_arena, only: area, arena_t, halted, take
    use pxrsvd_eigenvectors, only: eigenvectors, eigenvectors_size
    use pxrsvd_entries, only: copy
    use pxrsvd_factorizations, only: jacobi_size, jacobi_values
    use pxrsvd_grid, only: joins_grid, limit_blocks
    use pxrsvd_random, only: set_random
    use pxrsvd_view, only: view_t
    implicit none (type, external)
    private
    public :: test_all_operations

    integer, parameter :: order = 59

    type(SCALAR), allocatable, target :: work(:)
    type(run_t), target :: run

contains

    subroutine test_all_operations()
        integer, parameter :: blocks(3) = [1, 4, 64]
        integer :: i

        call check(joins_grid(context), "the process is part of the grid")
        do i = 1, size(blocks)
            call limit_blocks(blocks(i))
            call test_eigenvectors(clustered=i == 2)
        end do
        call test_jacobi()
        call describe("the parts of a large matrix")
        call check(area(10**5, 10**5) < 1.01e10_real64/product(extents), "each process takes only its share")
        do i = 1, layout_count
            call test_random(i)
        end do
    end subroutine test_all_operations

    !> Takes x from a new arena, which then has just `room` left.
    subroutine distribute(whole, room, x, arena)
        type(SCALAR), intent(in) :: whole(:, :)
        real(real64), intent(in) :: room
        type(view_t), intent(out) :: x
        type(arena_t), intent(out) :: arena

        work = spread(zero, 1, int(area(size(whole, 1), size(whole, 2)) + room))
        arena%free => work
        arena%run => run
        call take(arena, x, size(whole, 1), size(whole, 2))
        call copy(whole, x)
    end subroutine distribute

    subroutine test_eigenvectors(clustered)
        logical, intent(in) :: clustered
        type(SCALAR) :: a(order, order), v(order, order), d(order, order)
        type(arena_t) :: arena
        type(view_t) :: x
        logical :: converged
        integer :: i

        call describe("eigenvectors")
        d = diagonal(order, order, [(aint(i/merge(20.0_wp, 1.0_wp, clustered)), i=1, order)])
        v = random_unitary(order)
        a = matmul(v, matmul(d, adjoint(v)))
        a = (a + adjoint(a))/2
        call distribute(a, eigenvectors_size(order), x, arena)
        call eigenvectors(x, converged, arena)
        call check(converged, "they pass the probe")
        call copy(x, v)
        call check_unitary(v, "V")
        call check_small(matmul(a, v) - matmul(v, d), abs(d(order, order)), "A V = V D")
    end subroutine test_eigenvectors

    !> The columns are of three sizes, and those of one size are mixed across the blocks.
    subroutine test_jacobi()
        type(SCALAR) :: a(order, order), mixing(order, order)
        real(wp) :: expected(order), values(order)
        type(arena_t) :: arena
        type(view_t) :: x
        integer :: i, group, done

        call describe("the Jacobi method")
        mixing = 0
        done = 0
        do group = 1, 3
            associate (n => size(mixing(:, group::3), 2))
                expected(done + 1:done + n) = [(ulp**(group - 1)*(2 - real(i, wp)/n), i=1, n)]
                mixing(done + 1:done + n, group::3) = random_unitary(n)
                done = done + n
            end associate
        end do
        a = matmul(matmul(random_unitary(order), diagonal(order, order, expected)), mixing)
        ! This turns the smallest columns far from the others, and changes no value by more than ulp^2.
        a(:, 3::3) = a(:, 3::3) + matmul(a(:, 1::3), ulp**2/5*gaussian(size(a(:, 1::3), 2), size(a(:, 3::3), 2)))
        call distribute(a, jacobi_size(order), x, arena)
        call jacobi_values(x, values, arena)
        call check(.not. halted(arena), "the workspace suffices")
        call check_ratio(real(maxval(abs(values/expected - 1))/(order*ulp), real64), "all values have their digits")
    end subroutine test_jacobi

    subroutine test_random(layout)
        integer, intent(in) :: layout
        type(SCALAR) :: expected(23, 11)
        type(spread_t), target :: s
        integer :: seeds(2)

        call describe("random numbers")
        seeds = 12345
        call serial_random(expected, seeds(1))
        s = spread_out(0*expected, layout, layout, zero)
        call set_random(view_t(s%data, s%desc, [s%i, s%j] - 1, s%extents), seeds(2))
        call check(all(collected(s) == expected) .and. seeds(1) == seeds(2), "they are the serial ones")
    end subroutine test_random

end module test_layer
