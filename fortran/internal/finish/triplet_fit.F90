!> The least-squares fit of split.F90 for a triplet whose B is not the identity.
module xrsvd_triplet_fit
    use xrsvd_base, only: one, wp
    use xrsvd_blas, only: gemm
    use xrsvd_entries, only: copy, frobenius, set_identity
    use xrsvd_triplet, only: core, of_a, of_b, of_c, triplet_t
    implicit none (type, external)
    private
    public :: fit_triplet

    !> The fit runs on squares of this order, and matrix products do the rest. Larger ones leave less to the products.
    integer, parameter :: strip = 32

contains

    !> s = S and w = Da T, column by column from the diagonal upward, blocked like a triangular Sylvester solver.
    !> Until its turn, an entry of w holds what is left of that entry of A. It gives up once the misfit is `hopeless`.
    subroutine fit_triplet(t, hopeless, s, w, misfit)
        type(triplet_t), intent(in) :: t
        real(wp), intent(in) :: hopeless
        type(SCALAR), intent(inout) :: s(:, :), w(:, :)
        real(wp), intent(out) :: misfit
        type(SCALAR), pointer :: a(:, :), b(:, :), c(:, :)
        real(wp) :: norm_a, weight_b, weight_c
        integer :: i1, i2, j1, j2, j, l

        misfit = 0
        if (t%k == 0) return
        a => core(t, of_a)
        b => core(t, of_b)
        c => core(t, of_c)
        norm_a = frobenius(t%a)
        weight_b = frobenius(t%b)/norm_a
        weight_c = frobenius(t%c)/norm_a
        call set_identity(s, 0)
        call copy(a, w)
        do j1 = 1, t%k, strip
            j2 = min(j1 + strip - 1, t%k)
            do i1 = j1, 1, -strip
                i2 = min(i1 + strip - 1, t%k)
                do j = j1, j2
                    do l = max(j1, i2 + 1), j - 1
                        w(i1:i2, j) = w(i1:i2, j) - s(i1:i2, l)*w(l, j)
                    end do
                    call fit_column(i1, min(i2, j - 1), j)
                end do
                if (i1 < j1) call gemm("N", "N", s(:i1 - 1, i1:i2), w(i1:i2, j1:j2), w(:i1 - 1, j1:j2), -one, one)
            end do
            if (sqrt(misfit)/norm_a > hopeless) exit
        end do
        misfit = sqrt(misfit)/norm_a

    contains

        !> The gap that S from B and T from C leave in A is shared out among the three equations, by the squares of
        !> their levers. Those are scaled against overflow, and no term is added only to be taken away again.
        subroutine fit_column(first, last, column)
            integer, intent(in) :: first, last, column
            type(SCALAR) :: by_b, by_c, from_a, from_b, from_c
            real(wp) :: levers(3), shares(3), total
            integer :: i

            by_b = a(column, column)/b(column, column)
            do i = last, first, -1
                by_c = a(i, i)/c(i, i)
                levers = [1.0_wp, ABS1(by_b)*weight_b, ABS1(by_c)*weight_c]
                levers = levers*(1/maxval(levers))
                total = 1/sum(levers**2)
                shares = total*levers**2
                from_a = w(i, column)
                from_b = b(i, column)*by_b
                from_c = c(i, column)*by_c
                misfit = misfit + total*ABS2(levers(of_a)*(from_a - from_b - from_c))
                s(i, column) = (shares(of_b)*(from_a - from_c) + (shares(of_a) + shares(of_c))*from_b)/a(column, column)
                w(i, column) = shares(of_c)*(from_a - from_b) + (shares(of_a) + shares(of_b))*from_c
                w(first:i - 1, column) = w(first:i - 1, column) - s(first:i - 1, i)*w(i, column)
            end do
        end subroutine fit_column

    end subroutine fit_triplet

end module xrsvd_triplet_fit
