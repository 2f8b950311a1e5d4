!> Exact scaling of each matrix of a triplet on its own, so that no later step overflows.
module xrsvd_normalize
    use xrsvd_base, only: wp
    use xrsvd_entries, only: is_finite, largest, scale_matrix
    use xrsvd_info, only: out_of_range
    use xrsvd_triplet, only: matrix, of_a, of_c, triplet_t
    implicit none (type, external)
    private
    public :: all_finite, normalize, restore_scale

contains

    logical function all_finite(t)
        type(triplet_t), intent(in) :: t

        all_finite = is_finite(t%a) .and. is_finite(t%b) .and. is_finite(t%c)
    end function all_finite

    !> Brings the largest entry of each nonzero matrix into [1/2, 1).
    subroutine normalize(t)
        type(triplet_t), intent(inout) :: t
        type(MATRIX), pointer :: x(:, :)
        integer :: which, e

        do which = of_a, of_c
            x => matrix(t, which)
            e = exponent(largest(x))
            call scale_matrix(x, -e)
            t%e(which) = t%e(which) + e
        end do
    end subroutine normalize

    !> A row or column can have a norm that overflows although its entries did not. That sets `info`.
    subroutine restore_scale(t, info)
        type(triplet_t), intent(inout) :: t
        integer, intent(inout) :: info
        type(MATRIX), pointer :: x(:, :)
        integer :: which

        do which = of_a, of_c
            x => matrix(t, which)
            call scale_matrix(x, t%e(which))
        end do
        t%e = 0
        if (.not. (all_finite(t) .and. is_finite(t%p) .and. is_finite(t%q))) info = out_of_range
    end subroutine restore_scale

end module xrsvd_normalize
