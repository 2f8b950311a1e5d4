!> The symbols that a program calls if it was linked against version 0.1.0, in one precision. A further optional
!> argument changes how a procedure is called, so these keep their argument lists and pass everything on.
module short_symbols
    implicit none (type, external)
    private

contains

    subroutine xshort_values(a, b, c, sigma, rtol, prep, info)
        type(SCALAR), intent(in) :: a(:, :), b(:, :), c(:, :)
        real(wp), intent(out) :: sigma(:)
        real(wp), intent(in), optional :: rtol
        character(len=1), intent(in), optional :: prep
        integer(rsvd_int), intent(out), optional :: info

        call xshort_rsvdvals(a, b, c, sigma, rtol, prep, info)
    end subroutine xshort_values

    subroutine xshort_schur(a, b, c, sigma, p, q, u, v, blocks, rtol, prep, info)
        type(SCALAR), intent(inout) :: a(:, :), b(:, :), c(:, :)
        real(wp), intent(out) :: sigma(:)
        type(SCALAR), intent(out), optional, target :: p(:, :), q(:, :), u(:, :), v(:, :)
        integer(rsvd_int), intent(out), optional :: blocks(18)
        real(wp), intent(in), optional :: rtol
        character(len=1), intent(in), optional :: prep
        integer(rsvd_int), intent(out), optional :: info

        call xshort_rsvd_schur(a, b, c, sigma, p, q, u, v, blocks, rtol, prep, info)
    end subroutine xshort_schur

    subroutine xshort_full(a, b, c, sigma, x, y, u, v, ranks, resid, rtol, prep, info)
        type(SCALAR), intent(inout) :: a(:, :), b(:, :), c(:, :)
        real(wp), intent(out) :: sigma(:)
        type(SCALAR), intent(out), target :: x(:, :), y(:, :), u(:, :), v(:, :)
        integer(rsvd_int), intent(out), optional :: ranks(6)
        real(wp), intent(out), optional :: resid
        real(wp), intent(in), optional :: rtol
        character(len=1), intent(in), optional :: prep
        integer(rsvd_int), intent(out), optional :: info

        call xshort_rsvd(a, b, c, sigma, x, y, u, v, ranks, resid, rtol, prep, info)
    end subroutine xshort_full

    subroutine xshort_gsvd(a, b, alpha, beta, k, l, u, v, x, resid, rtol, prep, info)
        type(SCALAR), intent(in) :: a(:, :), b(:, :)
        real(wp), intent(out) :: alpha(:), beta(:)
        integer(rsvd_int), intent(out) :: k, l
        type(SCALAR), intent(out), optional, target :: u(:, :), v(:, :), x(:, :)
        real(wp), intent(out), optional :: resid
        real(wp), intent(in), optional :: rtol
        character(len=1), intent(in), optional :: prep
        integer(rsvd_int), intent(out), optional :: info

        call xshort_pair(a, b, alpha, beta, k, l, u, v, x, resid, rtol, prep, info)
    end subroutine xshort_gsvd

    subroutine xshort_psvd(a, b, s, u, v, info)
        type(SCALAR), intent(in) :: a(:, :), b(:, :)
        real(wp), intent(out) :: s(:)
        type(SCALAR), intent(out), optional, target :: u(:, :), v(:, :)
        integer(rsvd_int), intent(out), optional :: info

        call xshort_product(a, b, s, u, v, info)
    end subroutine xshort_psvd

end module short_symbols
