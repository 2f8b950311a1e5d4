!> Each value must have a small relative error, however the rows and columns are scaled.
module test_digits
    use, intrinsic :: iso_fortran_env, only: real64
    use calls, only: arguments, matrix
    use check_schur, only: check_transformation
    use distributed_calls, only: run_distributed
    use harness, only: check, check_ratio, describe
    use layouts, only: layout_count
    use matrices, only: check_equivalence, check_unitary, diagonal, gaussian, identity, random_unitary, ulp, wp
    use problems, only: prepare
    use storage, only: nan_padding, run
    use triplets, only: large_with_every_block, small_with_every_block, structured, triplet
    implicit none (type, external)
    private
    public :: test_all_scalings

    !> Above the order up to which one process finds the eigenvectors, and no multiple of a block.
    integer, parameter :: order = 53

    !> Large enough for a round by windows, and for dominant values to be split off.
    integer, parameter :: large_order = 131

    !> Scales spread over 2 to this power: beyond the precision, either way.
    integer, parameter :: spread_bits = digits(ulp) + 8

    integer :: layout = 0

contains

    subroutine test_all_scalings(routine)
        character(len=*), intent(in) :: routine
        type(triplet) :: t
        type(arguments) :: g
        real(wp) :: falling(order)
        integer :: i

        call describe(routine//" in units")
        t = structured(large_with_every_block, unitary_x=routine == "ggqsvd")
        t%a = scaled(t%a, 2)
        t%c = scaled(t%c, 2)
        if (routine == "ggrsvd") t%a = scaled(t%a, 1)
        if (routine == "ggrsvd") t%b = scaled(t%b, 1)
        call solve(routine, t, g)
        if (routine == "ggrsvd") call check_digits(g, t%sigma, "the values are the known ones")

        call describe(routine//" with weights")
        falling = [(scale(1.0_wp, -nint(spread_bits*(real(i)/order))), i=1, order)]
        call solve(routine, weighted(falling), g)
        call check_digits(g, falling, "the values are the weights")

        call describe(routine//" with two clusters of weights")
        falling = [(merge(1.0_wp, ulp**2, 2*i < order), i=1, order)]
        call solve(routine, weighted(falling), g)
        call check_digits(g, falling, "the values are the weights")

        call describe(routine//" with equal values")
        falling = 1
        call solve(routine, weighted(falling), g)
        call check_digits(g, falling, "the values are 1")

        call describe(routine//" with distinct values")
        falling = [(2 - real(i, wp)/order, i=1, order)]
        call solve(routine, weighted(falling), g)
        call check(g%ncycle == 0, "the warm start leaves no work for cycles")

        call describe(routine//" with A scaled on both sides")
        t = weighted(falling(:20))
        ! Its principal minors are well conditioned, as the values then are.
        t%a = scaled(scaled(random_unitary(20) + 2*identity(20), 1), 2)
        call solve(routine, t, g)

        call describe(routine//" with weights on singular matrices")
        t = structured(small_with_every_block, unitary_x=.true.)
        t%c = scaled(t%c, 1)
        call solve(routine, t, g)

        call describe(routine//" with values far apart")
        call solve_dense(routine, [((ulp**0.55_wp)**(real(i, wp)/large_order), i=1, large_order)])

        call describe(routine//" with two values far from the others")
        call solve_dense(routine, [(1 - 0.5_wp*i/large_order, i=1, large_order - 2), 0.002_wp, 0.001_wp])

        call describe(routine//" with one value far from equal ones")
        call solve_dense(routine, [(1.0_wp, i=1, large_order - 1), ulp**0.3_wp])

        call describe(routine//" with tall matrices")
        call solve(routine, triplet(scaled(gaussian(300, 5), 2), gaussian(300, 3), scaled(gaussian(170, 5), 2)), g)
        call describe(routine//" with wide matrices")
        call solve(routine, triplet(gaussian(5, 90), gaussian(5, 170), scaled(gaussian(3, 90), 1)), g)
    end subroutine test_all_scalings

    !> A has these singular values. Rounding the input moves those of the triplet by its condition.
    subroutine solve_dense(routine, falling)
        character(len=*), intent(in) :: routine
        real(wp), intent(in) :: falling(:)
        type(SCALAR), allocatable :: x(:, :), y(:, :)
        type(triplet) :: t
        type(arguments) :: g
        real(wp) :: condition
        integer :: n

        n = size(falling)
        condition = 1/falling(n)
        allocate (x, source=random_unitary(n))
        allocate (y, source=random_unitary(n))
        t%a = matmul(x, matmul(diagonal(n, n, falling), y))
        t%c = matmul(random_unitary(n), matmul(diagonal(n, n, 1/sqrt(falling)), y))
        t%b = merge(random_unitary(n), t%c, routine == "ggrsvd")
        call prepare(routine, merge("PQSSFQA", "SSXQA  ", routine == "ggrsvd"), t, nan_padding, g)
        call run_distributed(g, 1)
        call check_ratio(real(maxval(abs(g%values(:n, 1)/falling**1.5_wp - 1))/(condition*ulp), real64), &
                         "the values are the known ones")
        if (routine == "ggrsvd") call check_transformation(g, t, g%job)
        if (routine == "ggqsvd") call check_pair(g, t, matrix(g, "u"), matrix(g, "v"), matrix(g, "p"))
    end subroutine solve_dense

    !> x with its rows or its columns multiplied by powers of two, in no order.
    function scaled(x, side) result(y)
        type(SCALAR), intent(in) :: x(:, :)
        integer, intent(in) :: side
        type(SCALAR) :: y(size(x, 1), size(x, 2))
        integer :: i

        y = x*spread([(scale(1.0_wp, -mod(17*i, spread_bits)), i=1, size(x, side))], 3 - side, size(x, 3 - side))
    end function scaled

    !> (D W, U, W) for unitary U and W. Its values, and those of the pair (D W, W), are the weights in D.
    function weighted(weights) result(t)
        real(wp), intent(in) :: weights(:)
        type(triplet) :: t
        integer :: i, n

        n = size(weights)
        t%b = random_unitary(n)
        t%c = random_unitary(n)
        t%a = t%c*spread([(weights(1 + mod(7*i, n)), i=1, n)], 2, n)
    end function weighted

    !> With balancing and all factors. The ranks and the digits must be those of the serial driver.
    subroutine solve(routine, given, g)
        character(len=*), intent(in) :: routine
        type(triplet), intent(in) :: given
        type(arguments), intent(out) :: g
        type(arguments) :: serial
        type(triplet) :: t

        t = given
        if (routine == "ggqsvd") t%b = t%c
        call prepare(routine, merge("PQSSFBA", "SSXBA  ", routine == "ggrsvd"), t, nan_padding, g)
        serial = g
        call run(serial)
        layout = 1 + mod(layout, layout_count)
        call run_distributed(g, layout)
        call check(all([g%blocks, g%k, g%l] == [serial%blocks, serial%k, serial%l]), "the ranks are the serial ones")
        call check_digits(g, serial%values(:g%value_count, 1), "the values are the serial ones")
        if (routine == "ggrsvd") call check_transformation(g, t, g%job)
        if (routine == "ggqsvd") call check_pair(g, t, matrix(g, "u"), matrix(g, "v"), matrix(g, "p"))
    end subroutine solve

    subroutine check_pair(g, t, u, v, x)
        type(arguments), intent(in) :: g
        type(triplet), intent(in) :: t
        type(SCALAR), intent(in) :: u(:, :), v(:, :), x(:, :)

        call check_unitary(u, "U")
        call check_unitary(v, "V")
        associate (r => g%k + g%l)
            call check_equivalence(t%a, u, diagonal(size(u, 2), r, g%values(:r, 2)), x(:, :r), "A")
            call check_equivalence(t%b, v, diagonal(size(v, 2), g%l, g%values(g%k + 1:r, 3)), x(:, g%k + 1:r), "B")
        end associate
    end subroutine check_pair

    subroutine check_digits(g, expected, claim)
        type(arguments), intent(in) :: g
        real(wp), intent(in) :: expected(:)
        character(len=*), intent(in) :: claim
        integer :: i

        do i = 1, size(expected)
            if (g%values(i, 1) == expected(i)) cycle
            call check_ratio(real(abs(g%values(i, 1)/expected(i) - 1)/(maxval(g%sizes(:3))*ulp), real64), claim)
        end do
    end subroutine check_digits

end module test_digits
