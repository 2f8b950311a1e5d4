!> Computes the RSVD of an upper triangular 2-by-2 triplet (Algorithms 2 and 3).
!>
!> It finds unitary P, Q, U and V such that `P^H A Q`, `P^H B U` and `V^H C Q` are lower triangular
!> and their product `C adj(A) B` is diagonal. Any of the matrices may be singular, and each may
!> have any scale. If the entries within the matrices spread so widely that their products underflow,
!> the result is still a unitary equivalence, but its product may be diagonal only in norm.
!>
!> | argument | meaning |
!> | --- | --- |
!> | A(2,2), B(2,2), C(2,2) | On entry upper triangular; entry (2,1) is not read. On exit transformed. |
!> | TAU | At least 1: the two values of a 2-by-2 step trade places if ETAMAX would exceed TAU and that lowers it. |
!> | | Zero or less stands for infinity, which gives the small rotations that converge fastest. Pass 0 if in doubt. |
!> | P(2,2), Q(2,2), U(2,2), V(2,2) | The unitary factors. |
!> | ETAMAX | The cancellation in the vectors that define P and Q, at least 1. It bounds the error in A. |
!> | INFO | 0: success. -4: TAU is illegal. |
!> | | 2: NaN or Inf in the input. |
!> | | 5: a result overflows. |
subroutine xrsvd22(a, b, c, tau, p, q, u, v, etamax, info)
    use xrsvd_arguments, only: require_controls
    use xrsvd_base, only: wp
    use xrsvd_entries, only: is_finite
    use xrsvd_info, only: not_finite, out_of_range
    use xrsvd_kernel, only: solution_t, solve_2x2
    implicit none (type, external)
    type(SCALAR), intent(inout) :: a(2, 2), b(2, 2), c(2, 2)
    real(wp), intent(in) :: tau
    type(SCALAR), intent(out) :: p(2, 2), q(2, 2), u(2, 2), v(2, 2)
    real(wp), intent(out) :: etamax
    integer, intent(out) :: info
    type(solution_t) :: s

    info = 0
    call require_controls(info, 4, [real(wp) ::], tau)
    if (info /= 0) return
    if (.not. is_finite(reshape([a(1, 1), a(:, 2), b(1, 1), b(:, 2), c(1, 1), c(:, 2)], [3, 3]))) then
        info = not_finite
        return
    end if

    call solve_2x2(a, b, c, merge(tau, huge(tau), tau >= 1), .false., s)
    p = s%p
    q = s%q
    u = s%u
    v = s%v
    etamax = s%eta_max
    if (.not. (is_finite(a) .and. is_finite(b) .and. is_finite(c))) info = out_of_range
end subroutine xrsvd22
