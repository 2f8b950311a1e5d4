!> Runs the implicit Kogbetliantz iteration (Algorithm 1) on an upper triangular triplet with a nonsingular A.
!>
!> It finds unitary P, Q, U and V such that `P^H A Q`, `P^H B U` and `V^H C Q` are upper triangular and their
!> product `C inv(A) B` is diagonal, nonnegative and ascending. xEXTRSVD turns the diagonals into values.
!>
!> | argument | meaning |
!> | --- | --- |
!> | JOBP, JOBQ, JOBU, JOBV | 'I': compute the factor. 'N': do not. |
!> | | 'P', 'Q', 'U', 'V': multiply the matrix that is passed by the factor, from the right. |
!> | METHOD | As in xGGRSVD. |
!> | RULE | 'R': stop when each off-diagonal entry of the product is at its own rounding level. |
!> | | 'P': stop after a pair of cycles with RHO < 0.01 that is zero or has ceased to fall, as the paper does. |
!> | | That rule can accept a product that is not diagonal, and is meant for experiments. |
!> | K | The order, at least 0. |
!> | A(LDA,K), B(LDB,K), C(LDC,K) | The upper triangles hold the triplet. On exit transformed, zero below. |
!> | LDA, LDB, LDC | At least K and 1. |
!> | TAU | As in xRSVD22. |
!> | MAXIT | As in xGGRSVD. |
!> | P(LDP,K), Q(LDQ,K), U(LDU,K), V(LDV,K) | The factors. One that is not computed is not referenced. |
!> | LDP, LDQ, LDU, LDV | At least 1, and K if the factor is computed. |
!> | NCYCLE | The number of cycles. |
!> | ETAMAX | As in xGGRSVD. |
!> | RHO | The paper's largest relative pivot in the last cycle, or 0 if none was run. |
!> | WORK(LWORK) | As in xGGRSVD. |
!> | LWORK | The size of WORK, or -1 for a query. |
!> | INFO | 0: success. -i: argument i is illegal. |
!> | | 1 to 5: as in xGGRSVD. |
!> | | 6: A has a zero on its diagonal. |
subroutine xkogrsvd(jobp, jobq, jobu, jobv, method, rule, k, a, lda, b, ldb, c, ldc, tau, maxit, &
                    p, ldp, q, ldq, u, ldu, v, ldv, ncycle, etamax, rho, work, lwork, info)
    use xrsvd_arena, only: arena_t
    use xrsvd_arguments, only: factor, holds, is, open_workspace, read_options, require, require_controls, &
                               require_triplet, simple_info, upper
    use xrsvd_base, only: wp, zero
    use xrsvd_entries, only: clear_lower, is_finite, set_identity
    use xrsvd_info, only: not_finite, singular
    use xrsvd_iterate, only: iterate, iteration_size
    use xrsvd_normalize, only: normalize, restore_scale
    use xrsvd_progress, only: run_t
    use xrsvd_triplet, only: options_t, report_t, triplet_t
    implicit none (type, external)
    !py shape(k, k) :: a, b, c
    !py shape :: p(factor(jobp, k)), q(factor(jobq, k)), u(factor(jobu, k)), v(factor(jobv, k))
    !py default :: jobp = 'I', jobq = 'I', jobu = 'I', jobv = 'I', rule = 'R'
    character, intent(in) :: jobp, jobq, jobu, jobv, method, rule
    integer, intent(in) :: k, lda, ldb, ldc, maxit, ldp, ldq, ldu, ldv, lwork
    type(SCALAR), target, intent(inout) :: a(lda, *), b(ldb, *), c(ldc, *), p(ldp, *), q(ldq, *), u(ldu, *), v(ldv, *)
    real(wp), intent(in) :: tau
    integer, intent(out) :: ncycle, info
    real(wp), intent(out) :: etamax, rho
    type(SCALAR), target, intent(inout) :: work(*)
    type(run_t), target :: run
    type(arena_t) :: arena
    type(triplet_t) :: t
    type(options_t) :: options
    type(report_t) :: report
    integer :: j

    info = 0
    call require(info, 1, [is(jobp, "IPN"), is(jobq, "IQN"), is(jobu, "IUN"), is(jobv, "IVN"), is(method, "AWTP"), &
                           is(rule, "RP")])
    call require(info, 7, [k >= 0])
    call require_triplet(info, 9, k, k, lda, ldb, ldc)
    call require_controls(info, 14, [real(wp) ::], tau)
    call require(info, 17, [holds(ldp, k, jobp), holds(ldq, k, jobq), holds(ldu, k, jobu), holds(ldv, k, jobv)], 2)
    if (info /= 0) return
    if (.not. open_workspace(iteration_size(k), iteration_size(k), work, lwork, 28, run, arena, info)) return

    t = triplet_t(a(:k, :k), b(:k, :k), c(:k, :k), factor(jobp, p, ldp, k, k), factor(jobq, q, ldq, k, k), &
                  factor(jobu, u, ldu, k, k), factor(jobv, v, ldv, k, k), k=k)
    do j = 1, k
        if (a(j, j) == zero .and. info == 0) info = singular
        if (.not. (is_finite(a(:j, j:j)) .and. is_finite(b(:j, j:j)) .and. is_finite(c(:j, j:j)))) info = not_finite
    end do
    if (.not. (usable(jobp, t%p) .and. usable(jobq, t%q) .and. usable(jobu, t%u) .and. usable(jobv, t%v))) then
        info = not_finite
    end if
    if (info /= 0) return

    if (is(jobp, "I")) call set_identity(t%p, 0)
    if (is(jobq, "I")) call set_identity(t%q, 0)
    if (is(jobu, "I")) call set_identity(t%u, 0)
    if (is(jobv, "I")) call set_identity(t%v, 0)
    call clear_lower(t%a)
    call clear_lower(t%b)
    call clear_lower(t%c)
    options = read_options("S", "Q", method, [real(wp) :: 0, 0, 0], tau, maxit)
    options%rule = upper(rule)

    call normalize(t)
    call iterate(t, .false., options, report, arena)
    call restore_scale(t, report%info)
    ncycle = report%cycles
    etamax = report%eta_max
    rho = report%rho
    info = simple_info(report%info, run)

contains

    logical function usable(job, x)
        character, intent(in) :: job
        type(SCALAR), intent(in) :: x(:, :)

        usable = is(job, "I")
        if (.not. usable) usable = is_finite(x)
    end function usable

end subroutine xkogrsvd
