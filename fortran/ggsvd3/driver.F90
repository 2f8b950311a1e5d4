!> The generalized SVD in LAPACK's form: scale, reduce to a core, diagonalize that, and scale back.
!>
!> The reduction and the diagonalization each have a fast way, which allocates, and LAPACK's way, which needs
!> only WORK. LAPACK's takes over for small pairs, and when the fast way fails.
module xdropin_driver
    use xdropin_classic, only: classic_diagonalize, classic_reduce, classic_work
    use xdropin_core, only: diagonalize_core, diagonalize_whole, outruns_rotations
    use xdropin_pair, only: pair_t
    use xdropin_reduction, only: all_core, not_reduced, reduce
    use xdropin_scaling, only: normalize, restore_scale
    use xrsvd_base, only: wp
    use xrsvd_info, only: no_convergence, no_memory, not_finite
    implicit none (type, external)
    private
    public :: decompose

    !> With fewer columns, blocks of reflectors gain less than their set-up costs.
    integer, parameter :: least_order = 10

contains

    subroutine decompose(pair, work, k, l, info)
        type(pair_t), intent(inout) :: pair
        type(SCALAR), contiguous, intent(inout) :: work(:)
        integer, intent(out) :: k, l, info
        type(SCALAR), allocatable :: enough(:)
        integer :: status

        if (size(work) >= classic_work(pair)) then
            call run(pair, work, info)
        else
            info = no_memory
            allocate (enough(classic_work(pair)), stat=status)
            if (status == 0) call run(pair, enough, info)
        end if
        k = pair%k
        l = pair%l
    end subroutine decompose

    subroutine run(pair, work, info)
        type(pair_t), intent(inout) :: pair
        type(SCALAR), contiguous, intent(inout) :: work(:)
        integer, intent(out) :: info
        integer :: exponents(2), form
        logical :: finite, done

        call normalize(pair, exponents, finite)
        if (.not. finite) then
            info = not_finite
            return
        end if

        form = not_reduced
        done = .false.
        if (pair%a%n >= least_order) call reduce(pair, form)
        if (form == all_core) then
            call diagonalize_whole(pair, done)
            if (.not. done) call classic_reduce(pair, work)
        else
            if (form == not_reduced) call classic_reduce(pair, work)
            if (outruns_rotations(min(pair%l, pair%a%m - pair%k), pair%l)) call diagonalize_core(pair, done)
        end if
        if (.not. done) call classic_diagonalize(pair, work, done)
        ! Where xTGSJA gives up, it leaves a triangular core to go on from.
        if (.not. done) call diagonalize_core(pair, done)
        if (.not. done) then
            info = no_convergence
            return
        end if

        call restore_scale(pair, exponents, info)
        call record_order(pair, work)
    end subroutine run

    !> Sets IWORK, such that exchanging ALPHA(i) with ALPHA(IWORK(i)), for rising i, sorts ALPHA downward.
    subroutine record_order(pair, cosines)
        type(pair_t), intent(inout) :: pair
        type(SCALAR), intent(inout) :: cosines(:)
        integer :: i, j, largest, last

        do i = 1, pair%a%n
            cosines(i) = pair%alpha(i)
            pair%iwork(i) = i
        end do
        last = min(pair%a%m, pair%k + pair%l)
        do i = pair%k + 1, last
            largest = i
            do j = i + 1, last
                if (real(cosines(j), wp) > real(cosines(largest), wp)) largest = j
            end do
            pair%iwork(i) = largest
            cosines(largest) = cosines(i)
        end do
    end subroutine record_order

end module xdropin_driver
