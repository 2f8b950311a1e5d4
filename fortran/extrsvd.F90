!> Computes restricted singular values and triplets from the diagonals of a converged core (Algorithm 4).
!>
!> Each value is `sigma = |a| / |b c| = alpha / (beta gamma)`. Nothing overflows or underflows but a result.
!> Where `b c = 0` the triplet is (1,1,0), (1,0,1) or (1,0,0), and where `a = 0` it is (0,1,1), up to scaling.
!>
!> | argument | meaning |
!> | --- | --- |
!> | SCALING | 'P': `alpha^2 + beta^2 gamma^2 = 1`, as in the paper. 'C': `alpha^2 + beta^2 + gamma^2 = 1`. |
!> | K | The number of triplets, at least 0. |
!> | A(*), B(*), C(*) | The K entries of each diagonal. |
!> | INCA, INCB, INCC | The strides, at least 1: LDA + 1 for the diagonal of a matrix. |
!> | SIGMA(K) | The values, in the order of the input. They may be infinite. |
!> | ALPHA(K), BETA(K), GAMMA(K) | The nonnegative triplets. |
!> | INFO | 0: success. -i: argument i is illegal. |
!> | | 2: NaN or Inf in the input. |
subroutine xextrsvd(scaling, k, a, inca, b, incb, c, incc, sigma, alpha, beta, gamma, info)
    use, intrinsic :: iso_fortran_env, only: int64
    use xrsvd_arguments, only: is, require, upper
    use xrsvd_base, only: wp
    use xrsvd_entries, only: is_finite
    use xrsvd_info, only: not_finite
    use xrsvd_values, only: extract, value_t
    implicit none (type, external)
    !py shape(k) :: a, b, c, sigma, alpha, beta, gamma
    !py default :: scaling = 'P'
    !py fixed :: inca = 1, incb = 1, incc = 1
    character, intent(in) :: scaling
    integer, intent(in) :: k, inca, incb, incc
    type(SCALAR), intent(in) :: a(*), b(*), c(*)
    real(wp), intent(out) :: sigma(*), alpha(*), beta(*), gamma(*)
    integer, intent(out) :: info
    type(SCALAR) :: entries(3, 1)
    type(value_t) :: s
    integer(int64) :: i

    info = 0
    call require(info, 1, [is(scaling, "PC")])
    call require(info, 2, [k >= 0])
    call require(info, 4, [inca, incb, incc] >= 1, 2)
    if (info /= 0) return

    do i = 1, k
        entries(:, 1) = [a(1 + (i - 1)*inca), b(1 + (i - 1)*incb), c(1 + (i - 1)*incc)]
        if (.not. is_finite(entries)) then
            info = not_finite
            return
        end if
        s = extract(upper(scaling), entries(:, 1), [0, 0, 0])
        sigma(i) = s%sigma
        alpha(i) = s%alpha
        beta(i) = s%beta
        gamma(i) = s%gamma
    end do
end subroutine xextrsvd
