!> The test matrices: triplets whose ranks and restricted singular values are known.
module triplets
    use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_value
    use matrices, only: adjoint, diagonal, gaussian, identity, random_unitary, ulp, upper, wp
    implicit none (type, external)
    private
    public :: triplet, structured, triangular, two_by_two, diagonal_form, rescale

    type :: triplet
        type(SCALAR), allocatable :: a(:, :), b(:, :), c(:, :)
        real(wp), allocatable :: sigma(:)  !! the values before `rescale`
        real(wp) :: unit = 1               !! what `rescale` has multiplied them by
        real(wp) :: sensitivity = 1        !! how much they can amplify rounding errors in A, B, C
        real(wp) :: tol = -1               !! a rank tolerance above the errors of forming A, B, C
        integer :: ranks(6) = 0            !! of A, B, C, [A B], [A; C] and [A B; C 0]
    end type triplet

    !> A column counts the triplets with a finite value; those of the kinds (1, 1, 0), (1, 0, 1)
    !> and (1, 0, 0); the rows of [A B] with only B nonzero, and with neither; the same for the
    !> columns of [A; C]; the zero columns of B; and the zero rows of C.
    integer, parameter :: structures(10, 20) = reshape([ &
                          0, 0, 0, 0, 0, 0, 0, 0, 0, 0, &    ! empty
                          0, 0, 0, 0, 0, 0, 2, 1, 2, 1, &    ! A has no rows
                          0, 0, 0, 0, 2, 1, 0, 0, 1, 2, &    ! A has no columns
                          0, 0, 2, 1, 0, 1, 1, 0, 0, 0, &    ! B has no columns
                          0, 2, 0, 1, 1, 0, 0, 1, 0, 0, &    ! C has no rows
                          0, 0, 0, 0, 0, 3, 0, 2, 2, 4, &    ! all are zero
                          0, 0, 0, 0, 2, 1, 3, 0, 0, 1, &    ! A is zero
                          0, 0, 0, 3, 0, 0, 0, 0, 2, 2, &    ! B and C are zero
                          1, 0, 0, 0, 0, 0, 0, 0, 0, 0, &    ! square and nonsingular
                          2, 0, 0, 0, 0, 0, 0, 0, 0, 0, &
                          7, 0, 0, 0, 0, 0, 0, 0, 0, 0, &
                          3, 2, 1, 1, 0, 0, 0, 0, 3, 2, &    ! square, with singular B and C
                          4, 0, 0, 0, 0, 0, 0, 0, 30, 40, &  ! wide B and tall C
                          3, 0, 0, 0, 6, 0, 0, 0, 0, 0, &    ! tall A
                          3, 0, 0, 0, 0, 0, 6, 0, 0, 0, &    ! wide A
                          2, 1, 3, 4, 0, 0, 0, 0, 0, 0, &    ! tall B and wide C
                          100, 0, 0, 0, 0, 0, 0, 0, 0, 0, &  ! several tiles, with graded B and C
                          20, 0, 0, 0, 0, 0, 0, 0, 0, 0, &   ! equal values, with ill-conditioned X and Y
                          3, 2, 1, 2, 2, 1, 3, 2, 9, 8, &    ! every block
                          66, 3, 2, 1, 3, 2, 1, 4, 2, 3], [10, 20])

    integer, parameter, public :: structure_count = size(structures, 2)
    integer, parameter :: clustered = 18
    integer, parameter, public :: graded = 17, small_with_every_block = 19, large_with_every_block = 20
    integer, parameter, public :: scaling_count = 4, pattern_count = 2**7

contains

    !> X Sa Y^H, X Sb U^H and V Sc Y^H for random X and Y.
    !> With a unitary X, the values are also the generalized singular values of (A, C).
    function structured(structure, unitary_x) result(t)
        integer, intent(in) :: structure
        logical, intent(in) :: unitary_x
        type(triplet) :: t
        type(SCALAR), allocatable :: x(:, :), yh(:, :)
        real(wp), allocatable :: alpha(:), beta(:), gamma(:)
        real(wp) :: condition
        integer :: s(10), ra, ma, na, nb, mc, i

        s = structures(:, structure)
        ra = sum(s(1:4))
        ma = ra + s(5) + s(6)
        na = ra + s(7) + s(8)
        nb = s(1) + s(2) + s(5) + s(9)
        mc = s(1) + s(3) + s(7) + s(10)
        t%ranks = [ra, nb - s(9), mc - s(10), ra + s(5), ra + s(7), ra + s(1) + s(5) + s(7)]
        if (sum(s(2:8)) > 0) t%tol = 500*ulp

        alpha = [(2 - 1.5_wp*i/s(1), i=1, s(1))]
        condition = 2
        if (structure == clustered) then
            alpha(2:) = 1
            condition = ulp**(-0.3_wp)
            t%sensitivity = condition**2
        end if
        gamma = [(merge(ulp**(0.4_wp*(s(1) - i)/s(1)), 1.0_wp, structure == graded), i=1, s(1))]
        beta = merge(1.0_wp, gamma, unitary_x)
        t%sigma = [spread(ieee_value(ulp, ieee_positive_inf), 1, ra - s(1)), alpha/(beta*gamma), &
                   spread(0.0_wp, 1, min(ma, na) - ra)]
        allocate (t%a(ma, na), t%b(ma, nb), t%c(mc, na))
        call diagonal_form(t%ranks, alpha, beta, gamma, t%a, t%b, t%c)

        x = conditioned(ma, merge(1.0_wp, condition, unitary_x))
        yh = conditioned(na, condition)
        t%a = matmul(x, matmul(t%a, yh))
        t%b = matmul(x, matmul(t%b, random_unitary(nb)))
        t%c = matmul(random_unitary(mc), matmul(t%c, yh))
    end function structured

    !> Sa, Sb and Sc of Zwaan (2020), from the ranks and the triplets with a finite nonzero value.
    subroutine diagonal_form(ranks, alpha, beta, gamma, sa, sb, sc)
        integer, intent(in) :: ranks(6)
        real(wp), intent(in) :: alpha(:), beta(:), gamma(:)
        type(SCALAR), intent(out) :: sa(:, :), sb(:, :), sc(:, :)
        integer :: k, no_c, no_b, only_b, only_c, left

        associate (ra => ranks(1), rb => ranks(2), rc => ranks(3), rab => ranks(4), rac => ranks(5))
            k = size(alpha)
            only_b = rab - ra
            only_c = rac - ra
            no_c = rb - k - only_b
            no_b = rc - k - only_c
            left = size(sa, 2) - ra
            sa = 0
            sb = 0
            sc = 0
            call place(sa, 0, left, [alpha, spread(1.0_wp, 1, ra - k)])
            call place(sb, 0, 0, [beta, spread(1.0_wp, 1, no_c)])
            call place(sb, ra, size(sb, 2) - only_b, spread(1.0_wp, 1, only_b))
            call place(sc, 0, left - only_c, [spread(1.0_wp, 1, only_c), gamma])
            call place(sc, only_c + k, left + k + no_c, spread(1.0_wp, 1, no_b))
        end associate
    end subroutine diagonal_form

    subroutine place(a, rows_above, columns_before, d)
        type(SCALAR), intent(inout) :: a(:, :)
        integer, intent(in) :: rows_above, columns_before
        real(wp), intent(in) :: d(:)
        integer :: i

        do i = 1, size(d)
            a(rows_above + i, columns_before + i) = d(i)
        end do
    end subroutine place

    function conditioned(n, condition) result(a)
        integer, intent(in) :: n
        real(wp), intent(in) :: condition
        type(SCALAR) :: a(n, n)
        integer :: i

        a = diagonal(n, n, [(condition**(real(1 - i, wp)/n), i=1, n)])
        a = matmul(a, random_unitary(n))
        a = matmul(adjoint(random_unitary(n)), a)
    end function conditioned

    !> Upper triangular matrices of order n, of which A is well conditioned.
    function triangular(n, singular) result(t)
        integer, intent(in) :: n
        logical, intent(in) :: singular  !! whether B and C are
        type(triplet) :: t

        allocate (t%a(n, n), t%b(n, n), t%c(n, n))
        t%a = upper(gaussian(n, n)) + (n + 4)*identity(n)
        t%b = upper(gaussian(n, n)) + (n + 4)*identity(n)
        t%c = upper(gaussian(n, n)) + (n + 4)*identity(n)
        if (singular .and. n > 0) then
            t%b((n + 1)/2, (n + 1)/2) = 0
            t%c(n, n) = 0
        end if
    end function triangular

    !> Upper triangular matrices of order 2, with a zero for each bit that is set in `pattern`.
    function two_by_two(pattern) result(t)
        integer, intent(in) :: pattern
        type(triplet) :: t
        integer :: i

        t = triangular(2, singular=.false.)
        if (btest(pattern, 6)) t%a(1, 2) = 0
        do i = 0, 2
            if (btest(pattern, i)) t%b(1 + i/2, 2 - (2 - i)/2) = 0
            if (btest(pattern, i + 3)) t%c(1 + i/2, 2 - (2 - i)/2) = 0
        end do
    end function two_by_two

    !> Leave the matrices as they are, move two so far that their squares overflow or underflow,
    !> or make the values small.
    subroutine rescale(t, scaling, with_b)
        type(triplet), intent(inout) :: t
        integer, intent(in) :: scaling
        logical, intent(in) :: with_b  !! whether the values depend on B
        integer, parameter :: far = 5*maxexponent(1.0_wp)/8
        integer, parameter :: exponents(3, scaling_count) = reshape( &
                              [0, 0, 0, far, far, 0, -far, 0, -far, -10, 8, 12], [3, scaling_count])

        associate (e => exponents(:, scaling))
            t%a = t%a*scale(1.0_wp, e(1))
            t%b = t%b*scale(1.0_wp, e(2))
            t%c = t%c*scale(1.0_wp, e(3))
            t%unit = scale(t%unit, e(1) - merge(e(2), 0, with_b) - e(3))
        end associate
    end subroutine rescale

end module triplets
