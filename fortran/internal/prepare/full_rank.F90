!> The proof that a matrix has full rank, which spares it a rank decision.
module xrsvd_full_rank
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, integers_size, take
    use xrsvd_base, only: eps, one, wp
    use xrsvd_blas, only: trsm
    use xrsvd_entries, only: copy, frobenius, is_finite, largest, scale_by, scale_matrix
    use xrsvd_factorizations, only: factor_lu
    use xrsvd_random, only: set_random
    use xrsvd_triangular, only: is_triangular
    implicit none (type, external)
    private
    public :: least_value, least_of_factors, proof_size

    !> Up to this order a call to LAPACK costs more than the elimination itself. The bound that takes the place of
    !> its estimate can be too low by two to this power, which beyond it would prove too little in single precision.
    integer, parameter :: small_order = 12

contains

    pure real(real64) function proof_size(n)
        integer, intent(in) :: n

        proof_size = integers_size(n) + area(n, 1)
    end function proof_size

    !> What an LU factorization shows all singular values of a nonempty tall or square w to exceed, or zero.
    !> That is much cheaper than a decision. Destroys w.
    real(wp) function least_value(w, arena)
        type(MATRIX), contiguous, intent(inout) :: w(:, :)
        type(arena_t), value :: arena
        type(SCALAR) :: small(small_order, small_order)
        integer, pointer, contiguous :: pivots(:)
        real(wp) :: top
        integer :: n, info

        n = size(w, 2)
        top = largest(w)
        least_value = 0
        if (size(w, 1) <= small_order) then
            call copy(w, small(:size(w, 1), :n))
            least_value = small_distance(size(w, 1), n, small)
            if (.not. least_value > n*eps*top) least_value = 0
            return
        end if
        call take(arena, pivots, n)
        if (halted(arena)) return
        info = 0
        if (.not. is_triangular(w)) call factor_lu(w, pivots, info, arena)
        if (info == 0 .and. is_finite(w)) least_value = least_of_factors(w(:n, :), w(:n, :), top, arena)
    end function least_value

    !> Likewise for a matrix whose largest entry is `top`, and which is the unit lower triangle of l times the upper one
    !> of u, but for unitary factors. Both are finite.
    !>
    !> It takes three steps of inverse iteration from a random vector, a fifth of the work of xGECON. They fall short
    !> by the margin of 4 sqrt(n) with a chance of about 1 / (64 n), and only if many values lie that near the smallest.
    real(wp) function least_of_factors(l, u, top, arena) result(distance)
        type(MATRIX), intent(in) :: l(:, :), u(:, :)
        real(wp), intent(in) :: top
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: x(:, :)
        integer :: n, step, e, seed

        n = size(u, 2)
        distance = 0
        call take(arena, x, n, 1)
        if (halted(arena)) return

        ! After large growth, the factors say nothing about the matrix.
        if (largest(u) > max(n*top, 2.0_wp)) return
        seed = 577215664
        call set_random(x, seed)
        do step = 1, 3
            call scale_by(x, one/frobenius(x))
            if (step == 2) then
                call trsm("LUCN", u, x)
                call trsm("LLCU", l, x)
            else
                call trsm("LLNU", l, x)
                call trsm("LUNN", u, x)
            end if
            if (.not. is_finite(x)) return
            e = exponent(largest(x))
            call scale_matrix(x, -e)
        end do
        distance = scale(1/frobenius(x), -e)/(4*sqrt(real(n, wp)))
        if (.not. distance > n*eps*top) distance = 0
    end function least_of_factors

    !> A lower bound on the smallest singular value. Substituting with the moduli of L and U bounds their inverses.
    real(wp) function small_distance(m, n, w) result(distance)
        integer, intent(in) :: m, n
        type(SCALAR), intent(inout) :: w(small_order, n)
        real(wp) :: bound(small_order), growth
        type(SCALAR) :: row(small_order), factor
        integer :: i, j, k

        distance = 0
        bound = 1
        do k = 1, n
            i = k
            do j = k + 1, m
                i = merge(j, i, ABS1(w(j, k)) > ABS1(w(i, k)))
            end do
            if (ABS1(w(i, k)) < sqrt(tiny(distance))) return
            row(k:n) = w(i, k:)
            w(i, k:) = w(k, k:)
            w(k, k:) = row(k:n)
            bound([k, i]) = [bound(i), bound(k)]
            do i = k + 1, m
                factor = w(i, k)/w(k, k)
                bound(i) = bound(i) + ABS1(factor)*bound(k)
                w(i, k + 1:) = w(i, k + 1:) - factor*row(k + 1:n)
            end do
        end do
        growth = 0
        do k = n, 1, -1
            bound(k) = min(bound(k)/LARGER_PART(w(k, k)), 1/sqrt(tiny(distance)))
            bound(:k - 1) = bound(:k - 1) + ABS1(w(:k - 1, k))*bound(k)
            growth = max(growth, maxval(ABS1(w(:k, k))))
        end do
        distance = 1/(sqrt(real(n, wp))*maxval(bound(:n))) - n*eps*growth
    end function small_distance

end module xrsvd_full_rank
