!> The short calls in one precision. A negative INFO counts the arguments of the short call.
!> tools/bindings.py copies these procedures into the module rsvdlapack, once for each precision.
!>
!> Every array that grows with the input is allocated with a check, and none is left to the compiler to copy.
module short_calls
    implicit none (type, external)
    private

contains

    !> rsvdvals: the restricted singular values of (A, B, C), descending.
    subroutine xshort_rsvdvals(a, b, c, sigma, rtol, prep, info, balance, sigma_error, noise)
        type(SCALAR), intent(in) :: a(:, :), b(:, :), c(:, :)
        real(wp), intent(out) :: sigma(:)
        real(wp), intent(in), optional :: rtol
        character(len=1), intent(in), optional :: prep
        integer(rsvd_int), intent(out), optional :: info
        logical, intent(in), optional :: balance
        real(wp), intent(out), optional :: sigma_error(:)
        logical, intent(out), optional :: noise(:)
        type(SCALAR), allocatable :: aa(:, :), bb(:, :), cc(:, :)
        integer(rsvd_int) :: ma, na, nb, mc, status
        real(wp) :: tol
        character(len=1) :: reduction

        call xshort_sizes(a, b, c, sigma, ma, na, nb, mc, status)
        call xshort_tolerance(rtol, 5, tol, status)
        call choose_prep(prep, "QSLqsl", 6, reduction, status)
        call xshort_extras(sigma_error, size(sigma), noise, int(ma + na + nb + mc), 9, status)
        call xshort_copy(a, aa, status)
        call xshort_copy(b, bb, status)
        call xshort_copy(c, cc, status)
        if (status == rsvd_success) then
            call xshort_triplet("V", aa, bb, cc, sigma, tol, reduction, status, balance, sigma_error, noise)
        end if
        call conclude("rsvdvals", status, info)
    end subroutine xshort_rsvdvals

    !> rsvd_schur: overwrite A, B and C with P^H A Q, P^H B U and V^H C Q in Schur form.
    subroutine xshort_rsvd_schur(a, b, c, sigma, p, q, u, v, blocks, rtol, prep, info, balance, sigma_error, noise)
        type(SCALAR), intent(inout) :: a(:, :), b(:, :), c(:, :)
        real(wp), intent(out) :: sigma(:)
        type(SCALAR), intent(out), optional, target :: p(:, :), q(:, :), u(:, :), v(:, :)
        integer(rsvd_int), intent(out), optional :: blocks(18)
        real(wp), intent(in), optional :: rtol
        character(len=1), intent(in), optional :: prep
        integer(rsvd_int), intent(out), optional :: info
        logical, intent(in), optional :: balance
        real(wp), intent(out), optional :: sigma_error(:)
        logical, intent(out), optional :: noise(:)
        integer(rsvd_int) :: ma, na, nb, mc, status
        real(wp) :: tol
        character(len=1) :: reduction

        call xshort_sizes(a, b, c, sigma, ma, na, nb, mc, status)
        call require(xshort_fits(p, ma, ma), 5, status)
        call require(xshort_fits(q, na, na), 6, status)
        call require(xshort_fits(u, nb, ma), 7, status)
        call require(xshort_fits(v, mc, na), 8, status)
        call xshort_tolerance(rtol, 10, tol, status)
        call choose_prep(prep, "QSqs", 11, reduction, status)
        call xshort_extras(sigma_error, size(sigma), noise, int(ma + na + nb + mc), 14, status)
        if (present(blocks)) blocks = 0
        call xshort_triplet("S", a, b, c, sigma, tol, reduction, status, balance, sigma_error, noise, &
                            p, q, u, v, blocks=blocks)
        call conclude("rsvd_schur", status, info)
    end subroutine xshort_rsvd_schur

    !> rsvd: overwrite A, B and C with Sa, Sb and Sc, where A = X Sa Y^H, B = X Sb U^H, C = V Sc Y^H.
    subroutine xshort_rsvd(a, b, c, sigma, x, y, u, v, ranks, resid, rtol, prep, info, balance, sigma_error, noise)
        type(SCALAR), intent(inout) :: a(:, :), b(:, :), c(:, :)
        real(wp), intent(out) :: sigma(:)
        type(SCALAR), intent(out), target :: x(:, :), y(:, :), u(:, :), v(:, :)
        integer(rsvd_int), intent(out), optional :: ranks(6)
        real(wp), intent(out), optional :: resid
        real(wp), intent(in), optional :: rtol
        character(len=1), intent(in), optional :: prep
        integer(rsvd_int), intent(out), optional :: info
        logical, intent(in), optional :: balance
        real(wp), intent(out), optional :: sigma_error(:)
        logical, intent(out), optional :: noise(:)
        integer(rsvd_int) :: ma, na, nb, mc, status
        real(wp) :: tol
        character(len=1) :: reduction

        call xshort_sizes(a, b, c, sigma, ma, na, nb, mc, status)
        call require(xshort_fits(x, ma, ma), 5, status)
        call require(xshort_fits(y, na, na), 6, status)
        call require(xshort_fits(u, nb, ma), 7, status)
        call require(xshort_fits(v, mc, na), 8, status)
        call xshort_tolerance(rtol, 11, tol, status)
        call choose_prep(prep, "QSLqsl", 12, reduction, status)
        call xshort_extras(sigma_error, size(sigma), noise, int(ma + na + nb + mc), 15, status)
        if (present(ranks)) ranks = 0
        if (present(resid)) resid = huge(resid)
        call xshort_triplet("D", a, b, c, sigma, tol, reduction, status, balance, sigma_error, noise, &
                            x, y, u, v, ranks=ranks, resid=resid)
        call conclude("rsvd", status, info)
    end subroutine xshort_rsvd

    !> Calls the expert driver for any form, unless `status` has a fault already.
    subroutine xshort_triplet(form, a, b, c, sigma, tol, prep, status, balance, sigma_error, noise, p, q, u, v, &
                              blocks, ranks, resid)
        character(len=1), intent(in) :: form, prep
        type(SCALAR), intent(inout), target :: a(:, :), b(:, :), c(:, :)
        real(wp), intent(inout) :: sigma(:)
        real(wp), intent(in) :: tol
        integer(rsvd_int), intent(inout) :: status
        logical, intent(in), optional :: balance
        real(wp), intent(out), optional :: sigma_error(:)
        logical, intent(out), optional :: noise(:)
        type(SCALAR), intent(inout), optional, target :: p(:, :), q(:, :), u(:, :), v(:, :)
        integer(rsvd_int), intent(inout), optional :: blocks(18), ranks(6)
        real(wp), intent(inout), optional :: resid
        type(SCALAR), allocatable, target, dimension(:, :) :: own_a, own_b, own_c, own_p, own_q, own_u, own_v
        type(SCALAR), pointer, contiguous, dimension(:, :) :: aa, bb, cc, pp, qq, uu, vv
        type(SCALAR), allocatable :: work(:)
        real(wp), allocatable :: values(:, :)
        integer(rsvd_int), allocatable :: flags(:)
        integer(rsvd_int) :: ma, na, nb, mc, sizes(18), found(6), ncycle(1), ifail, lwork
        real(wp) :: etamax(1), misfit(1)
        integer :: pass

        if (status /= rsvd_success) return
        call xshort_sizes(a, b, c, sigma, ma, na, nb, mc, status)
        call xshort_lend(a, own_a, aa, status)
        call xshort_lend(b, own_b, bb, status)
        call xshort_lend(c, own_c, cc, status)
        call xshort_lend(p, own_p, pp, status)
        call xshort_lend(q, own_q, qq, status)
        call xshort_lend(u, own_u, uu, status)
        call xshort_lend(v, own_v, vv, status)
        call xshort_lists(size(sigma), values, int(ma + na + nb + mc), flags, status)
        sizes = 0
        found = 0
        misfit = huge(misfit)
        do pass = 1, 2
            call xshort_workspace(work, lwork, status)
            if (status /= rsvd_success) return
            call xggrsvdx(form, xshort_job(p, "P"), xshort_job(q, "Q"), xshort_job(u, "U"), xshort_job(v, "V"), &
                          merge("E", "N", present(sigma_error)), balancing(balance, tol >= 0, prep), prep, "A", &
                          ma, na, nb, mc, one, aa, max(one, ma), bb, max(one, ma), cc, max(one, mc), &
                          tol, tol, tol, 0.0_wp, default_maxit, sizes, found, values(:, 1), values(:, 2), &
                          values(:, 3), values(:, 4), values(:, 5), size(values, 1, rsvd_int), &
                          pp, max(one, ma), qq, max(one, na), uu, max(one, nb), vv, max(one, mc), flags, &
                          ncycle, etamax, misfit, c_null_funptr, c_null_ptr, ifail, work, lwork, status)
        end do
        call xshort_return(a, own_a)
        call xshort_return(b, own_b)
        call xshort_return(c, own_c)
        call xshort_return(p, own_p)
        call xshort_return(q, own_q)
        call xshort_return(u, own_u)
        call xshort_return(v, own_v)
        sigma = values(:size(sigma), 1)
        if (present(sigma_error)) sigma_error = values(:size(sigma), 5)
        if (present(noise)) noise = flags /= 0
        if (present(blocks)) blocks = sizes
        if (present(ranks)) ranks = found
        if (present(resid)) resid = misfit(1)
    end subroutine xshort_triplet

    !> gsvd: the generalized SVD A = U C X^H, B = V S X^H, with C and S given by ALPHA and BETA.
    subroutine xshort_pair(a, b, alpha, beta, k, l, u, v, x, resid, rtol, prep, info, balance, sigma_error, noise)
        type(SCALAR), intent(in) :: a(:, :), b(:, :)
        real(wp), intent(out) :: alpha(:), beta(:)
        integer(rsvd_int), intent(out) :: k, l
        type(SCALAR), intent(out), optional, target :: u(:, :), v(:, :), x(:, :)
        real(wp), intent(out), optional :: resid
        real(wp), intent(in), optional :: rtol
        character(len=1), intent(in), optional :: prep
        integer(rsvd_int), intent(out), optional :: info
        logical, intent(in), optional :: balance
        real(wp), intent(out), optional :: sigma_error(:)
        logical, intent(out), optional :: noise(:)
        type(SCALAR), allocatable, target, dimension(:, :) :: aa, bb, own_u, own_v, own_x
        type(SCALAR), pointer, contiguous, dimension(:, :) :: uu, vv, xx
        type(SCALAR), allocatable :: work(:)
        real(wp), allocatable :: values(:, :)
        integer(rsvd_int), allocatable :: flags(:)
        integer(rsvd_int) :: m, n, p, infinite(1), rank(1), ncycle(1), ifail, lwork, status
        real(wp) :: tol, etamax(1), misfit(1)
        character(len=1) :: reduction
        integer :: pass

        m = size(a, 1, rsvd_int)
        n = size(a, 2, rsvd_int)
        p = size(b, 1, rsvd_int)
        status = rsvd_success
        call require(size(b, 2) == n, 2, status)
        call require(size(alpha) == n, 3, status)
        call require(size(beta) == n, 4, status)
        call require(xshort_fits(u, m, n), 7, status)
        call require(xshort_fits(v, p, n), 8, status)
        call require(xshort_fits(x, n, m + p), 9, status)
        call xshort_tolerance(rtol, 11, tol, status)
        call choose_prep(prep, "QSqs", 12, reduction, status)
        call xshort_extras(sigma_error, int(n), noise, int(m + n + p), 15, status)
        call xshort_copy(a, aa, status)
        call xshort_copy(b, bb, status)
        call xshort_lend(u, own_u, uu, status)
        call xshort_lend(v, own_v, vv, status)
        call xshort_lend(x, own_x, xx, status)
        call xshort_lists(int(n), values, int(m + n + p), flags, status)
        infinite = 0
        rank = 0
        misfit = huge(misfit)
        do pass = 1, 2
            call xshort_workspace(work, lwork, status)
            if (status /= rsvd_success) exit
            call xggqsvdx(xshort_job(u, "U"), xshort_job(v, "V"), xshort_job(x, "X"), &
                          merge("E", "N", present(sigma_error)), balancing(balance, tol >= 0, reduction), reduction, &
                          "A", m, n, p, one, aa, max(one, m), bb, max(one, p), tol, tol, 0.0_wp, default_maxit, &
                          infinite, rank, values(:, 1), values(:, 2), values(:, 3), values(:, 5), max(one, n), &
                          uu, max(one, m), vv, max(one, p), xx, max(one, n), flags, ncycle, etamax, misfit, &
                          c_null_funptr, c_null_ptr, ifail, work, lwork, status)
        end do
        if (pass > 2) then
            call xshort_return(u, own_u)
            call xshort_return(v, own_v)
            call xshort_return(x, own_x)
            alpha = values(:n, 2)
            beta = values(:n, 3)
            if (present(sigma_error)) sigma_error = values(:n, 5)
            if (present(noise)) noise = flags /= 0
        end if
        k = infinite(1)
        l = rank(1)
        if (present(resid)) resid = misfit(1)
        call conclude("gsvd", status, info)
    end subroutine xshort_pair

    !> psvd: the SVD A B = U diag(S) V^H, without forming the product.
    subroutine xshort_product(a, b, s, u, v, info, sigma_error)
        type(SCALAR), intent(in) :: a(:, :), b(:, :)
        real(wp), intent(out) :: s(:)
        type(SCALAR), intent(out), optional, target :: u(:, :), v(:, :)
        integer(rsvd_int), intent(out), optional :: info
        real(wp), intent(out), optional :: sigma_error(:)
        type(SCALAR), allocatable, target, dimension(:, :) :: aa, bb, own_u, own_v
        type(SCALAR), pointer, contiguous, dimension(:, :) :: uu, vv
        type(SCALAR), allocatable :: work(:)
        real(wp), allocatable :: values(:, :)
        integer(rsvd_int), allocatable :: flags(:)
        integer(rsvd_int) :: m, n, k, ncycle(1), ifail, lwork, status
        real(wp) :: etamax(1)
        integer :: pass

        m = size(a, 1, rsvd_int)
        k = size(a, 2, rsvd_int)
        n = size(b, 2, rsvd_int)
        status = rsvd_success
        call require(size(b, 1) == k, 2, status)
        call require(size(s) == min(m, n), 3, status)
        call require(xshort_fits(u, m, n), 4, status)
        call require(xshort_fits(v, n, m), 5, status)
        if (present(sigma_error)) call require(size(sigma_error) == size(s), 7, status)
        call xshort_copy(a, aa, status)
        call xshort_copy(b, bb, status)
        call xshort_lend(u, own_u, uu, status)
        call xshort_lend(v, own_v, vv, status)
        call xshort_lists(size(s), values, 0, flags, status)
        do pass = 1, 2
            call xshort_workspace(work, lwork, status)
            if (status /= rsvd_success) exit
            call xggpsvdx(xshort_job(u, "U"), xshort_job(v, "V"), merge("E", "N", present(sigma_error)), "A", &
                          m, n, k, one, aa, max(one, m), bb, max(one, k), 0.0_wp, default_maxit, values(:, 1), &
                          values(:, 5), size(values, 1, rsvd_int), uu, max(one, m), vv, max(one, n), ncycle, etamax, &
                          c_null_funptr, c_null_ptr, ifail, work, lwork, status)
        end do
        if (pass > 2) then
            call xshort_return(u, own_u)
            call xshort_return(v, own_v)
            s = values(:size(s), 1)
            if (present(sigma_error)) sigma_error = values(:size(s), 5)
        end if
        call conclude("psvd", status, info)
    end subroutine xshort_product

end module short_calls
