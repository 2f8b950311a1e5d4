!> The product M = C inv(A) B of a triangular core, and how far it is from diagonal.
!>
!> With X = inv(A) B and Y = C inv(A), perturbations of relative size eps in A, B and C move m_ij by up to
!>     eps (|C| |x_j| + |y_i| |B| + |y_i| |A| |x_j|),
!> for column x_j and row y_i. That is the entry's own rounding level, however graded M is.
module xrsvd_stopping_test
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, arena_t, halted, reals_size, take
    use xrsvd_base, only: eps, wp
    use xrsvd_blas, only: trmm, trsm
    use xrsvd_entries, only: copy, frobenius, is_finite, set_identity
    use xrsvd_triplet, only: core, of_a, of_b, of_c, triplet_t
    implicit none (type, external)
    private
    public :: form_product, form_product_size

    type, public :: distance_t
        !> The product could be formed without overflow. If not, the rest is meaningless.
        logical :: known = .false.
        !> The largest off-diagonal entry, in units of its rounding level.
        real(wp) :: excess = huge(1.0_wp)
        !> The largest relative change that an off-diagonal entry can still make to a value.
        real(wp) :: drift = huge(1.0_wp)
        !> No off-diagonal entry can change even the smaller of its two values, whatever their order.
        logical :: values_final = .false.
        !> The order of the leading block outside which all entries are at their rounding level, with small drift.
        integer :: order = 0
    end type distance_t

    !> The drift at which a warm start may stop. The rounding level alone can lie far above a small value of a graded
    !> core; a drift much below this takes rounds that gain nothing on any other.
    real(wp), parameter, public :: small_drift = sqrt(eps)

    !> Working on this many rows or columns at a time skips most zeros of the triangular results.
    integer, parameter :: strip = 96

contains

    pure real(real64) function form_product_size(k)
        integer, intent(in) :: k

        form_product_size = 3*reals_size(k)
    end function form_product_size

    subroutine form_product(t, m, distance, arena)
        type(triplet_t), intent(in) :: t
        type(SCALAR), intent(out) :: m(:, :)
        type(distance_t), intent(out) :: distance
        type(arena_t), value :: arena
        type(SCALAR), pointer :: a(:, :), c(:, :)
        real(wp), pointer, contiguous :: x(:), y(:), scratch(:)
        integer :: i, last

        a => core(t, of_a)
        c => core(t, of_c)
        call take(arena, x, t%k)
        call take(arena, y, t%k)
        call take(arena, scratch, t%k)
        call advance(arena, t%k, t%k, t%k/2)
        if (halted(arena)) return

        if (t%unit_b) then
            call set_identity(m, 0)
        else
            call copy(core(t, of_b), m)
        end if
        do i = 1, t%k, strip
            last = min(i + strip - 1, t%k)
            call trsm("LUNN", a(:last, :last), m(:last, i:last))
        end do
        if (.not. is_finite(m)) return
        do i = 1, t%k
            x(i) = max(maxval(ABS1(m(:i, i))), tiny(1.0_wp))
            x(i) = x(i)*sqrt(sum(ABS2(m(:i, i)*(1/x(i)))))
        end do

        call copy(c, m)
        do i = 1, t%k, strip
            call trsm("RUNN", a(i:, i:), m(i:min(i + strip - 1, t%k), i:))
        end do
        if (.not. is_finite(m)) return
        call row_norms(m, y, scratch)

        if (.not. t%unit_b) then
            associate (b => t%b(t%ip + 1:t%ip + t%k, t%iu + 1:t%iu + t%k))
                do i = 1, t%k, strip
                    call trmm("RUNN", b(i:, i:), m(i:min(i + strip - 1, t%k), i:))
                end do
            end associate
            if (.not. is_finite(m)) return
        end if
        call measure(m, x, y, frobenius(a), frobenius(core(t, of_b)), frobenius(c), scratch, distance)
    end subroutine form_product

    !> Of an upper triangular matrix, without overflow.
    pure subroutine row_norms(m, norms, inverse)
        type(SCALAR), intent(in) :: m(:, :)
        real(wp), intent(out) :: norms(:), inverse(:)
        integer :: j

        inverse = tiny(1.0_wp)
        do j = 1, size(m, 2)
            inverse(:j) = max(inverse(:j), ABS1(m(:j, j)))
        end do
        inverse = 1/inverse
        norms = 0
        do j = 1, size(m, 2)
            norms(:j) = norms(:j) + ABS2(m(:j, j)*inverse(:j))
        end do
        norms = sqrt(norms)/inverse
    end subroutine row_norms

    pure subroutine measure(m, x, y, norm_a, norm_b, norm_c, d, distance)
        type(SCALAR), intent(in) :: m(:, :)
        real(wp), intent(in) :: x(:), y(:), norm_a, norm_b, norm_c
        real(wp), intent(out) :: d(:)
        type(distance_t), intent(out) :: distance
        real(wp) :: entry, excess, drift, level, shift
        integer :: i, j

        distance = distance_t(known=.true., excess=0, drift=0, values_final=.true.)
        do j = 1, size(m, 2)
            d(j) = abs(m(j, j))
            excess = 0
            drift = 0
            do i = 1, j - 1
                entry = ABS1(m(i, j))
                if (entry == 0) cycle
                level = norm_c*(eps*x(j)) + (eps*y(i))*(norm_b + norm_a*x(j))
                excess = max(excess, entry/max(level, tiny(level)))
                shift = entry*(entry/max(abs(d(i) - d(j)), entry))
                drift = max(drift, shift/max(d(i), d(j), entry, tiny(entry)/eps))
                if (shift > eps*min(d(i), d(j))) distance%values_final = .false.
            end do
            if (excess > 1 .or. drift > small_drift) distance%order = j
            distance%drift = max(distance%drift, drift)
            distance%excess = max(distance%excess, excess)
        end do
    end subroutine measure

end module xrsvd_stopping_test
