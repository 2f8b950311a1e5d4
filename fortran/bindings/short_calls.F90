!> The short calls in one precision. A negative INFO counts the arguments of the short call.
!> tools/bindings.py copies these procedures into the module rsvdlapack, once for each precision.
module short_calls
    implicit none (type, external)
    private

contains

    !> rsvdvals: the restricted singular values of (A, B, C), descending.
    subroutine xshort_values(a, b, c, sigma, rtol, prep, info)
        type(SCALAR), intent(in) :: a(:, :), b(:, :), c(:, :)
        real(wp), intent(out) :: sigma(:)
        real(wp), intent(in), optional :: rtol
        character(len=1), intent(in), optional :: prep
        integer(rsvd_int), intent(out), optional :: info
        type(SCALAR), allocatable :: aa(:, :), bb(:, :), cc(:, :), work(:)
        integer(rsvd_int) :: ma, na, nb, mc, ifail, lwork, status
        real(wp) :: tol
        character(len=1) :: reduction
        integer :: pass

        call xshort_sizes(a, b, c, sigma, ma, na, nb, mc, status)
        call xshort_tolerance(rtol, 5, tol, status)
        call choose_prep(prep, "QSLqsl", 6, reduction, status)
        call xshort_copy(a, aa, status)
        call xshort_copy(b, bb, status)
        call xshort_copy(c, cc, status)
        do pass = 1, 2
            call xshort_workspace(work, lwork, status)
            if (status /= rsvd_success) exit
            call xggrsvdv("F", reduction, "A", ma, na, nb, mc, one, aa, max(one, ma), &
                          bb, max(one, ma), cc, max(one, mc), tol, tol, tol, 0.0_wp, default_maxit, &
                          sigma, max(one, min(ma, na)), ifail, work, lwork, status)
        end do
        call conclude("rsvdvals", status, info)
    end subroutine xshort_values

    !> rsvd_schur: overwrite A, B and C with P^H A Q, P^H B U and V^H C Q in Schur form.
    subroutine xshort_schur(a, b, c, sigma, p, q, u, v, blocks, rtol, prep, info)
        type(SCALAR), intent(inout) :: a(:, :), b(:, :), c(:, :)
        real(wp), intent(out) :: sigma(:)
        type(SCALAR), intent(out), optional, target :: p(:, :), q(:, :), u(:, :), v(:, :)
        integer(rsvd_int), intent(out), optional :: blocks(18)
        real(wp), intent(in), optional :: rtol
        character(len=1), intent(in), optional :: prep
        integer(rsvd_int), intent(out), optional :: info
        type(SCALAR), target :: unused(1, 1)
        type(SCALAR), pointer :: pp(:, :), qq(:, :), uu(:, :), vv(:, :)
        type(SCALAR), allocatable :: work(:)
        integer(rsvd_int) :: ma, na, nb, mc, sizes(18), ncycle, lwork, status
        real(wp) :: alpha(size(sigma)), beta(size(sigma)), gamma(size(sigma)), tol, etamax
        character(len=1) :: jobp, jobq, jobu, jobv, reduction
        integer :: pass

        call xshort_sizes(a, b, c, sigma, ma, na, nb, mc, status)
        call xshort_factor(p, "P", ma, ma, 5, unused, jobp, pp, status)
        call xshort_factor(q, "Q", na, na, 6, unused, jobq, qq, status)
        call xshort_factor(u, "U", nb, min(ma, nb), 7, unused, jobu, uu, status)
        call xshort_factor(v, "V", mc, min(mc, na), 8, unused, jobv, vv, status)
        call xshort_tolerance(rtol, 10, tol, status)
        call choose_prep(prep, "QSqs", 11, reduction, status)
        sizes = 0
        do pass = 1, 2
            call xshort_workspace(work, lwork, status)
            if (status /= rsvd_success) exit
            call xggrsvd(jobp, jobq, jobu, jobv, "F", reduction, "A", ma, na, nb, mc, &
                         a, max(one, ma), b, max(one, ma), c, max(one, mc), tol, tol, tol, &
                         0.0_wp, default_maxit, sizes, sigma, alpha, beta, gamma, &
                         pp, max(one, ma), qq, max(one, na), uu, max(one, nb), vv, max(one, mc), &
                         ncycle, etamax, work, lwork, status)
        end do
        if (present(blocks)) blocks = sizes
        call conclude("rsvd_schur", status, info)
    end subroutine xshort_schur

    !> rsvd: overwrite A, B and C with Sa, Sb and Sc, where A = X Sa Y^H, B = X Sb U^H, C = V Sc Y^H.
    subroutine xshort_full(a, b, c, sigma, x, y, u, v, ranks, resid, rtol, prep, info)
        type(SCALAR), intent(inout) :: a(:, :), b(:, :), c(:, :)
        real(wp), intent(out) :: sigma(:)
        type(SCALAR), intent(out), target :: x(:, :), y(:, :), u(:, :), v(:, :)
        integer(rsvd_int), intent(out), optional :: ranks(6)
        real(wp), intent(out), optional :: resid
        real(wp), intent(in), optional :: rtol
        character(len=1), intent(in), optional :: prep
        integer(rsvd_int), intent(out), optional :: info
        type(SCALAR), target :: unused(1, 2)
        type(SCALAR), pointer :: xx(:, :), yy(:, :), uu(:, :), vv(:, :)
        type(SCALAR), allocatable :: work(:)
        integer(rsvd_int) :: ma, na, nb, mc, found(6), ncycle, lwork, status
        real(wp) :: alpha(size(sigma)), beta(size(sigma)), gamma(size(sigma)), tol, etamax, misfit
        character(len=1) :: jobx, joby, jobu, jobv, reduction
        integer :: pass

        call xshort_sizes(a, b, c, sigma, ma, na, nb, mc, status)
        call xshort_factor(x, "X", ma, ma, 5, unused, jobx, xx, status)
        call xshort_factor(y, "Y", na, na, 6, unused, joby, yy, status)
        call xshort_factor(u, "U", nb, min(ma, nb), 7, unused, jobu, uu, status)
        call xshort_factor(v, "V", mc, min(mc, na), 8, unused, jobv, vv, status)
        call xshort_tolerance(rtol, 11, tol, status)
        call choose_prep(prep, "QSLqsl", 12, reduction, status)
        found = 0
        misfit = huge(misfit)
        do pass = 1, 2
            call xshort_workspace(work, lwork, status)
            if (status /= rsvd_success) exit
            call xggrsvdf("D", jobu, jobv, reduction, "A", ma, na, nb, mc, &
                          a, max(one, ma), b, max(one, ma), c, max(one, mc), tol, tol, tol, &
                          0.0_wp, default_maxit, found, sigma, alpha, beta, gamma, &
                          xx, max(one, ma), yy, max(one, na), uu, max(one, nb), vv, max(one, mc), &
                          unused(:, 1), one, unused(:, 2), one, ncycle, etamax, misfit, &
                          work, lwork, status)
        end do
        if (present(ranks)) ranks = found
        if (present(resid)) resid = misfit
        call conclude("rsvd", status, info)
    end subroutine xshort_full

    !> gsvd: the generalized SVD A = U C X^H, B = V S X^H, with C and S given by ALPHA and BETA.
    subroutine xshort_gsvd(a, b, alpha, beta, k, l, u, v, x, resid, rtol, prep, info)
        type(SCALAR), intent(in) :: a(:, :), b(:, :)
        real(wp), intent(out) :: alpha(:), beta(:)
        integer(rsvd_int), intent(out) :: k, l
        type(SCALAR), intent(out), optional, target :: u(:, :), v(:, :), x(:, :)
        real(wp), intent(out), optional :: resid
        real(wp), intent(in), optional :: rtol
        character(len=1), intent(in), optional :: prep
        integer(rsvd_int), intent(out), optional :: info
        type(SCALAR), target :: unused(1, 1)
        type(SCALAR), pointer :: uu(:, :), vv(:, :), xx(:, :)
        type(SCALAR), allocatable :: aa(:, :), bb(:, :), work(:)
        integer(rsvd_int) :: m, n, p, ncycle, lwork, status
        real(wp) :: sigma(size(alpha)), tol, etamax, misfit
        character(len=1) :: jobu, jobv, jobx, reduction
        integer :: pass

        m = size(a, 1, rsvd_int)
        n = size(a, 2, rsvd_int)
        p = size(b, 1, rsvd_int)
        status = rsvd_success
        call require(size(b, 2) == n, 2, status)
        call require(size(alpha) == n, 3, status)
        call require(size(beta) == n, 4, status)
        call xshort_factor(u, "U", m, min(m, n), 7, unused, jobu, uu, status)
        call xshort_factor(v, "V", p, min(p, n), 8, unused, jobv, vv, status)
        call xshort_factor(x, "X", n, n, 9, unused, jobx, xx, status)
        call xshort_tolerance(rtol, 11, tol, status)
        call choose_prep(prep, "QSqs", 12, reduction, status)
        call xshort_copy(a, aa, status)
        call xshort_copy(b, bb, status)
        k = 0
        l = 0
        misfit = huge(misfit)
        do pass = 1, 2
            call xshort_workspace(work, lwork, status)
            if (status /= rsvd_success) exit
            call xggqsvd(jobu, jobv, jobx, reduction, "A", m, n, p, aa, max(one, m), bb, max(one, p), &
                         tol, tol, 0.0_wp, default_maxit, k, l, sigma, alpha, beta, &
                         uu, max(one, m), vv, max(one, p), xx, max(one, n), ncycle, etamax, misfit, &
                         work, lwork, status)
        end do
        if (present(resid)) resid = misfit
        call conclude("gsvd", status, info)
    end subroutine xshort_gsvd

    !> psvd: the SVD A B = U diag(S) V^H, without forming the product.
    subroutine xshort_psvd(a, b, s, u, v, info)
        type(SCALAR), intent(in) :: a(:, :), b(:, :)
        real(wp), intent(out) :: s(:)
        type(SCALAR), intent(out), optional, target :: u(:, :), v(:, :)
        integer(rsvd_int), intent(out), optional :: info
        type(SCALAR), target :: unused(1, 1)
        type(SCALAR), pointer :: uu(:, :), vv(:, :)
        type(SCALAR), allocatable :: aa(:, :), bb(:, :), work(:)
        integer(rsvd_int) :: m, n, k, ncycle, lwork, status
        real(wp) :: etamax
        character(len=1) :: jobu, jobv
        integer :: pass

        m = size(a, 1, rsvd_int)
        k = size(a, 2, rsvd_int)
        n = size(b, 2, rsvd_int)
        status = rsvd_success
        call require(size(b, 1) == k, 2, status)
        call require(size(s) == min(m, n), 3, status)
        call xshort_factor(u, "U", m, min(m, n), 4, unused, jobu, uu, status)
        call xshort_factor(v, "V", n, min(m, n), 5, unused, jobv, vv, status)
        call xshort_copy(a, aa, status)
        call xshort_copy(b, bb, status)
        do pass = 1, 2
            call xshort_workspace(work, lwork, status)
            if (status /= rsvd_success) exit
            call xggpsvd(jobu, jobv, "A", m, n, k, aa, max(one, m), bb, max(one, k), 0.0_wp, &
                         default_maxit, s, uu, max(one, m), vv, max(one, n), ncycle, etamax, &
                         work, lwork, status)
        end do
        call conclude("psvd", status, info)
    end subroutine xshort_psvd

    !> The sizes of a triplet, and whether the first four arguments agree on them.
    pure subroutine xshort_sizes(a, b, c, sigma, ma, na, nb, mc, status)
        type(SCALAR), intent(in) :: a(:, :), b(:, :), c(:, :)
        real(wp), intent(in) :: sigma(:)
        integer(rsvd_int), intent(out) :: ma, na, nb, mc, status

        ma = size(a, 1, rsvd_int)
        na = size(a, 2, rsvd_int)
        nb = size(b, 2, rsvd_int)
        mc = size(c, 1, rsvd_int)
        status = rsvd_success
        call require(size(b, 1) == ma, 2, status)
        call require(size(c, 2) == na, 3, status)
        call require(size(sigma) == min(ma, na), 4, status)
    end subroutine xshort_sizes

    !> The JOB letter and the array for a factor of order n: `letter` if the factor is square, "S" if
    !> it has `economy` columns, and "N" with the array `unused` if it is absent.
    subroutine xshort_factor(factor, letter, n, economy, position, unused, job, array, status)
        type(SCALAR), intent(inout), optional, target :: factor(:, :)
        character(len=1), intent(in) :: letter
        integer(rsvd_int), intent(in) :: n, economy
        integer, intent(in) :: position
        type(SCALAR), intent(inout), target :: unused(:, :)
        character(len=1), intent(out) :: job
        type(SCALAR), pointer, intent(out) :: array(:, :)
        integer(rsvd_int), intent(inout) :: status

        if (present(factor)) then
            call require(size(factor, 1) == n .and. any(size(factor, 2) == [n, economy]), &
                         position, status)
            job = merge(letter, "S", size(factor, 2) == n)
            array => factor
        else
            job = "N"
            array => unused
        end if
    end subroutine xshort_factor

    !> The rank tolerance from the optional argument at `position`.
    pure subroutine xshort_tolerance(rtol, position, tol, status)
        real(wp), intent(in), optional :: rtol
        integer, intent(in) :: position
        real(wp), intent(out) :: tol
        integer(rsvd_int), intent(inout) :: status

        tol = -1
        if (present(rtol)) tol = rtol
        call require(tol < 1, position, status)
    end subroutine xshort_tolerance

    !> A copy of a matrix for a routine to destroy.
    pure subroutine xshort_copy(matrix, copy, status)
        type(SCALAR), intent(in) :: matrix(:, :)
        type(SCALAR), allocatable, intent(out) :: copy(:, :)
        integer(rsvd_int), intent(inout) :: status
        integer :: stat

        if (status /= rsvd_success) return
        allocate (copy, source=matrix, stat=stat)
        if (stat /= 0) status = rsvd_no_memory
    end subroutine xshort_copy

    !> WORK and LWORK for a query at first, and then for the size that the query left in WORK(1).
    pure subroutine xshort_workspace(work, lwork, status)
        type(SCALAR), allocatable, intent(inout) :: work(:)
        integer(rsvd_int), intent(out) :: lwork
        integer(rsvd_int), intent(inout) :: status
        integer :: stat

        lwork = query
        if (status /= rsvd_success) return
        if (allocated(work)) then
            ! Rounding up to single precision can carry a size just past the largest integer.
            lwork = int(min(real(work(1), real64), real(huge(lwork), real64)), rsvd_int)
            deallocate (work)
        end if
        allocate (work(max(one, lwork)), stat=stat)
        if (stat /= 0) status = rsvd_no_memory
    end subroutine xshort_workspace

end module short_calls
