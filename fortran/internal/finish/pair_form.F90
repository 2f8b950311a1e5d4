!> The postprocessing for B = I, which gives the generalized SVD of A and C.
module xrsvd_pair_form
    use xrsvd_base, only: arena_t, one, wp
    use xrsvd_blas, only: trmm
    use xrsvd_diagonal_form, only: scale_column
    use xrsvd_entries, only: copy, exchange_columns, set_identity
    use xrsvd_info, only: out_of_range
    use xrsvd_lapack, only: REAL_LASRT
    use xrsvd_split, only: split_core
    use xrsvd_triplet, only: blocks_t, of_a, of_c, options_t, report_t, triplet_t
    use xrsvd_values, only: core_value, infinity, sort_values, value_t
    implicit none (type, external)
    private
    public :: pair_form

contains

    !> From the Schur form: turns Q, if it is there, into X, and A and C into the matrices of cosines and sines.
    subroutine pair_form(t, blocks, options, sigma, cosines, sines, report, arena)
        type(triplet_t), intent(inout) :: t
        type(blocks_t), intent(in) :: blocks
        type(options_t), intent(in) :: options
        real(wp), contiguous, intent(out) :: sigma(:), cosines(:), sines(:)
        type(report_t), intent(inout) :: report
        type(arena_t), intent(in) :: arena
        type(value_t) :: s
        integer :: i, info

        if (size(t%q, 1) > 0) call pair_factor(t, blocks, options, report, arena)
        call exchange_columns(t%v(:, :t%iv + t%k), t%iv)

        sigma = 0
        cosines = 0
        sines = 0
        do i = 1, t%ip + t%k + t%iv
            s = value_t()
            if (i <= t%ip) s = value_t(infinity(), 1, 1, 0)
            if (i > t%ip .and. i <= t%ip + t%k) s = core_value("G", t, i - t%ip)
            sigma(i) = s%sigma
            cosines(i) = s%alpha
            sines(i) = s%gamma
        end do
        associate (first => t%ip + 1, last => t%ip + t%k)
            call sort_values(sigma(first:last), cosines(first:last), sines(first:last), &
                             x=t%q(:, first:), u=t%p(:, first:), v=t%v)
        end associate
        ! Equal values can have cosines and sines that differ in the last place.
        call REAL_LASRT("D", size(sigma), cosines, info)
        call REAL_LASRT("I", t%ip + t%k + t%iv, sines, info)
        call store_pair(t, cosines, sines)
    end subroutine pair_form

    !> The rows of X^H are those of A and C outside the core, and their common direction inside it.
    subroutine pair_factor(t, blocks, options, report, arena)
        type(triplet_t), intent(inout) :: t
        type(blocks_t), intent(in) :: blocks
        type(options_t), intent(in) :: options
        type(report_t), intent(inout) :: report
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: left(:, :), right(:, :)
        type(value_t) :: s
        integer :: i, j, q1, q2

        if (report%info /= 0) return
        q1 = blocks%q(1)
        q2 = q1 + blocks%q(2)
        call split_core(t, options, left, right, report, arena)
        call set_identity(right(:q1, :q1), 0)
        call copy(t%c(:t%iv, :), right(q1 + 1:q2, :))
        call copy(t%a(:t%ip, :), right(q2 + 1:t%iq, :))
        call trmm("RUCN", right, t%q)

        do j = q1 + 1, t%iq
            call scale_column(t%q(:, j:j), one, 1.0_wp, t%e(merge(of_c, of_a, j <= q2)), report%info)
        end do
        do i = 1, t%k
            s = core_value("G", t, i)
            if (min(s%alpha, s%gamma) == 0) report%info = out_of_range
            j = t%iq + i
            if (s%alpha >= s%gamma) then
                call scale_column(t%q(:, j:j), one, s%alpha, t%e(of_a), report%info)
            else
                call scale_column(t%q(:, j:j), CONJ(t%c(t%iv + i, j)/t%a(t%ip + i, j)), s%gamma, t%e(of_c), report%info)
            end if
        end do
        call exchange_columns(t%q(:, q1 + 1:), blocks%q(2))
        call exchange_columns(t%q, q1)
    end subroutine pair_factor

    subroutine store_pair(t, cosines, sines)
        type(triplet_t), intent(inout) :: t
        real(wp), intent(in) :: cosines(:), sines(:)
        integer :: i

        t%a = 0
        t%c = 0
        do i = 1, t%ip + t%k
            t%a(i, i) = cosines(i)
        end do
        do i = 1, t%k + t%iv
            t%c(i, t%ip + i) = sines(t%ip + i)
        end do
    end subroutine store_pair

end module xrsvd_pair_form
