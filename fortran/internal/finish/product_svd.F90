!> The SVD of a product C B, as the RSVD of (I, B, C).
module xrsvd_product_svd
    use xrsvd_base, only: arena_t, take, wp
    use xrsvd_entries, only: reverse_columns, set_identity
    use xrsvd_householder, only: apply_left, apply_right, factor_qr, factor_rq, reflectors_t
    use xrsvd_info, only: out_of_range
    use xrsvd_lapack, only: REAL_LASRT
    use xrsvd_normalize, only: normalize
    use xrsvd_schur_form, only: schur_form
    use xrsvd_triplet, only: blocks_t, options_t, report_t, triplet_t
    implicit none (type, external)
    private
    public :: product_svd

contains

    !> t comes with an empty A. On exit C B = V diag(s) U^H, with s descending.
    subroutine product_svd(t, options, s, report, arena)
        type(triplet_t), intent(inout) :: t
        type(options_t), intent(in) :: options
        real(wp), contiguous, intent(out) :: s(:)
        type(report_t), intent(out) :: report
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: identity(:, :)
        type(blocks_t) :: blocks
        real(wp) :: a, b, c
        integer :: i, k, info

        call normalize(t)
        call shorten_inner_dimension(t, arena)
        k = size(t%b, 1)
        call take(arena, identity, k, k)
        call set_identity(identity, 0)
        t%a => identity
        t%p => t%p(:, :k)
        t%q => t%q(:, :k)
        call schur_form(t, options, blocks, report, arena)

        s = 0
        do i = 1, k
            a = abs(t%a(i, i))
            b = abs(t%b(i, t%iu + i))
            c = abs(t%c(i, i))
            s(i) = scale(fraction(b)*fraction(c)/a, exponent(b) + exponent(c) + t%e(2) + t%e(3) - t%e(1))
        end do
        call REAL_LASRT("D", k, s, info)
        call reverse_columns(t%u)
        call reverse_columns(t%v(:, :k))
        if (any(s > huge(s))) report%info = out_of_range
    end subroutine product_svd

    !> Makes the inner dimension the smallest of the three, and narrows t to it.
    subroutine shorten_inner_dimension(t, arena)
        type(triplet_t), intent(inout) :: t
        type(arena_t), value :: arena
        type(reflectors_t) :: h
        integer :: m, n, k

        m = size(t%c, 1)
        k = size(t%c, 2)
        n = size(t%b, 2)
        if (k <= min(m, n)) return
        if (n <= m) then
            call factor_qr(t%b, h, arena)
            call apply_right(t%c, h, arena)
            t%b => t%b(:n, :)
            t%c => t%c(:, :n)
        else
            call factor_rq(t%c, h, arena)
            call apply_left("C", h, t%b, arena)
            t%b => t%b(k - m + 1:, :)
            t%c => t%c(:, k - m + 1:)
        end if
    end subroutine shorten_inner_dimension

end module xrsvd_product_svd
