!> Estimates of the relative errors of the values, from their rounding levels (levels.F90).
module xrsvd_errors
    use xrsvd_base, only: eps, wp
    use xrsvd_polish, only: ratio_to_reference, reference_t
    use xrsvd_triplet, only: triplet_t
    use xrsvd_values, only: infinity
    implicit none (type, external)
    private
    public :: heed_reference, list_errors

contains

    !> A value is also as good as its reference, but for the distance between the two.
    subroutine heed_reference(t, reference, errors)
        type(triplet_t), intent(in) :: t
        type(reference_t), intent(in) :: reference
        real(wp), intent(inout) :: errors(:)
        real(wp) :: ratio
        integer :: i

        do i = 1, t%k
            ratio = ratio_to_reference(t, reference, i)
            if (ratio > 0) errors(i) = min(errors(i), reference%errors(t%k - i + 1)*max(ratio, 1.0_wp) + abs(ratio - 1))
        end do
    end subroutine heed_reference

    !> The errors of values that are in order and have these first-order `levels`. First order fails where two values
    !> may change places, so each takes the largest level among those that it may meet. It fails altogether from 1 on.
    subroutine list_errors(values, levels, errors)
        real(wp), intent(in) :: values(:), levels(:)
        real(wp), intent(out) :: errors(:)
        integer :: i, j, way

        errors = levels
        do j = 1, size(values)
            do way = -1, 1, 2
                do i = j + way, merge(1, size(values), way < 0), way
                    if (max(values(i), values(j))/(1 + levels(j)) > min(values(i), values(j))*(1 + levels(i))) exit
                    errors(i) = max(errors(i), levels(j))
                end do
            end do
        end do
        do i = 1, size(values)
            if (errors(i) < 1 .and. values(i) > 0 .and. values(i) <= huge(eps)) then
                ! A subnormal value is coarser than eps.
                errors(i) = errors(i)/(1 - errors(i)) + (tiny(eps)/values(i))*eps
            else
                errors(i) = infinity()
            end if
        end do
    end subroutine list_errors

end module xrsvd_errors
