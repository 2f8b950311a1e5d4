!> The arguments that xGGSVD3 and xGGSVD share, checked and read as LAPACK does.
module xdropin_arguments
    use xdropin_lapack, only: XERBLA
    use xdropin_matrix, only: matrix_t
    use xdropin_pair, only: pair_t
    use xrsvd_base, only: wp
    implicit none (type, external)
    private
    public :: first_illegal, report, pair_from

contains

    !> The position of the first illegal argument, or 0.
    pure integer function first_illegal(jobu, jobv, jobq, m, n, p, lda, ldb, ldu, ldv, ldq) result(position)
        character, intent(in) :: jobu, jobv, jobq
        integer, intent(in) :: m, n, p, lda, ldb, ldu, ldv, ldq
        logical :: illegal(20)

        illegal = .false.
        illegal(1) = upper(jobu) /= "U" .and. upper(jobu) /= "N"
        illegal(2) = upper(jobv) /= "V" .and. upper(jobv) /= "N"
        illegal(3) = upper(jobq) /= "Q" .and. upper(jobq) /= "N"
        illegal(4) = m < 0
        illegal(5) = n < 0
        illegal(6) = p < 0
        illegal(10) = lda < max(1, m)
        illegal(12) = ldb < max(1, p)
        illegal(16) = ldu < max(1, order(jobu, m))
        illegal(18) = ldv < max(1, order(jobv, p))
        illegal(20) = ldq < max(1, order(jobq, n))
        do position = 1, size(illegal)
            if (illegal(position)) return
        end do
        position = 0
    end function first_illegal

    !> Tells XERBLA, which takes the routine's name in upper case.
    subroutine report(routine, position)
        character(len=*), intent(in) :: routine
        integer, intent(in) :: position
        character(len=len(routine)) :: name
        integer :: i

        do i = 1, len(routine)
            name(i:i) = upper(routine(i:i))
        end do
        call XERBLA(name, position)
    end subroutine report

    !> Points to the caller's arrays, and reads none of them.
    type(pair_t) function pair_from(jobu, jobv, jobq, m, n, p, a, lda, b, ldb, alpha, beta, u, ldu, v, ldv, q, ldq, &
                                    iwork) result(pair)
        character, intent(in) :: jobu, jobv, jobq
        integer, intent(in) :: m, n, p, lda, ldb, ldu, ldv, ldq
        type(SCALAR), target, intent(inout) :: a(lda, n), b(ldb, n), u(ldu, m), v(ldv, p), q(ldq, n)
        real(wp), target, intent(inout) :: alpha(n), beta(n)
        integer, target, intent(inout) :: iwork(n)

        pair%a = matrix_t(a, m, n, lda)
        pair%b = matrix_t(b, p, n, ldb)
        pair%u = matrix_t(u, order(jobu, m), order(jobu, m), ldu)
        pair%v = matrix_t(v, order(jobv, p), order(jobv, p), ldv)
        pair%q = matrix_t(q, order(jobq, n), order(jobq, n), ldq)
        pair%alpha => alpha
        pair%beta => beta
        pair%iwork => iwork
    end function pair_from

    !> The order of a factor: n, or 0 if it is not wanted.
    pure integer function order(job, n)
        character, intent(in) :: job
        integer, intent(in) :: n

        order = merge(0, n, upper(job) == "N")
    end function order

    pure character function upper(letter)
        character, intent(in) :: letter
        integer, parameter :: shift = iachar("a") - iachar("A")

        upper = letter
        if (letter >= "a" .and. letter <= "z") upper = achar(iachar(letter) - shift)
    end function upper

end module xdropin_arguments
