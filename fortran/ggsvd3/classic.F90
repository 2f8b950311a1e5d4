!> LAPACK's own two steps, xGGSVP3 and xTGSJA, which run in the caller's WORK.
module xdropin_classic
    use xdropin_lapack, only: xggsvp3, xtgsja
    use xdropin_pair, only: job, near_underflow, pair_t
    use xrsvd_base, only: wp
    implicit none (type, external)
    private
    public :: classic_work, classic_reduce, classic_diagonalize

contains

    !> The size of WORK that both need. It is within what xGGSVD gets, because the real TAU borrows ALPHA.
    pure integer function classic_work(pair)
        type(pair_t), intent(in) :: pair

#if IS_COMPLEX
        classic_work = pair%a%n + max(pair%a%n + 1, pair%a%m, pair%b%m)
#else
        classic_work = max(3*pair%a%n + 1, pair%a%m, pair%b%m)
#endif
    end function classic_work

    subroutine classic_reduce(pair, work)
        type(pair_t), intent(inout) :: pair
        type(SCALAR), contiguous, intent(inout) :: work(:)
        integer :: info

        associate (a => pair%a, b => pair%b, u => pair%u, v => pair%v, q => pair%q, n => pair%a%n)
#if IS_COMPLEX
            call xggsvp3(job(u, "U"), job(v, "V"), job(q, "Q"), a%m, b%m, n, a%x, a%ld, b%x, b%ld, &
                         pair%tola, pair%tolb, pair%k, pair%l, u%x, u%ld, v%x, v%ld, q%x, q%ld, pair%iwork, &
                         pair%rwork, work(:n), work(n + 1:), size(work) - n, info)
#else
            call xggsvp3(job(u, "U"), job(v, "V"), job(q, "Q"), a%m, b%m, n, a%x, a%ld, b%x, b%ld, &
                         pair%tola, pair%tolb, pair%k, pair%l, u%x, u%ld, v%x, v%ld, q%x, q%ld, pair%iwork, &
                         pair%alpha, work, size(work), info)
#endif
        end associate
    end subroutine classic_reduce

    subroutine classic_diagonalize(pair, work, converged)
        type(pair_t), intent(inout) :: pair
        type(SCALAR), contiguous, intent(inout) :: work(:)
        logical, intent(out) :: converged
        integer :: cycles, info

        if (pair%l > 0) call flush_core(pair)
        associate (a => pair%a, b => pair%b, u => pair%u, v => pair%v, q => pair%q)
            call xtgsja(job(u, "U"), job(v, "V"), job(q, "Q"), a%m, b%m, a%n, pair%k, pair%l, a%x, a%ld, b%x, b%ld, &
                        pair%tola, pair%tolb, pair%alpha, pair%beta, u%x, u%ld, v%x, v%ld, q%x, q%ld, work, &
                        cycles, info)
        end associate
        converged = info == 0
    end subroutine classic_diagonalize

    !> Clears the entries of A23 that are near underflow, or whose products with B's are. With them, xTGSJA would
    !> report success for factors that do not reproduce B.
    subroutine flush_core(pair)
        type(pair_t), intent(inout) :: pair
        real(wp) :: least
        integer :: i, j

        least = near_underflow*max(1.0_wp, pair%norm_a, 1/pair%norm_b)
        do j = pair%a%n - pair%l + 1, pair%a%n
            do i = pair%k + 1, min(pair%a%m, pair%k + pair%l)
                if (LARGER_PART(pair%a%x(i, j)) < least) pair%a%x(i, j) = 0
            end do
        end do
    end subroutine flush_core

end module xdropin_classic
