!> The reduction to the form that the pair module shows (Bai and Zha, 1993), with level 3 BLAS.
!>
!> It factors the same matrices as xGGSVP3 and holds their pivots to the same tolerances, so it finds LAPACK's K and L.
module xdropin_reduction
    use xdropin_core, only: outruns_rotations
    use xdropin_lapack, only: xgerqf, xlapmt, xunmrq
    use xdropin_matrix, only: clear, clear_below, copy, is_empty, matrix_t, part, set_identity, whole
    use xdropin_pair, only: pair_t
    use xdropin_reflectors, only: adjoint, apply_qr_adjoint, apply_rq_factor, factor_qr, form_qr_factor, scratch_size
    use xrsvd_base, only: wp
    use xrsvd_lapack, only: xgeqp3
    implicit none (type, external)
    private
    public :: reduce

    !> What `reduce` has done: nothing, for lack of memory; nothing, since K = 0 and L = N; or its job.
    integer, parameter, public :: not_reduced = 0, all_core = 1, triangular = 2

    !> A pair with up to this many rows a column is not reduced if B has full rank. xGGQSVD then sees scaled rows
    !> as they are, and keeps their digits. For a taller one, factoring B twice would cost more than all the rest.
    integer, parameter :: most_rows = 2

    type :: scratch_t
        !> The scalars of the reflectors that make U or V, and of those that make Q.
        type(SCALAR), allocatable :: tau(:), tau_q(:)
        type(SCALAR), allocatable :: work(:)
    end type scratch_t

contains

    subroutine reduce(pair, form)
        type(pair_t), intent(inout) :: pair
        integer, intent(out) :: form
        type(SCALAR), allocatable, target :: given_b(:, :), reflectors(:, :)
        type(scratch_t) :: s
        logical :: may_stay
        integer :: m, n, p, status

        m = pair%a%m
        n = pair%a%n
        p = pair%b%m
        may_stay = m > 0 .and. outruns_rotations(m, n) .and. p >= n .and. (max(m, p) - 1)/most_rows < n
        form = not_reduced
        allocate (s%tau(n), s%tau_q(n), s%work(scratch_size(max(m, n, pair%v%m), min(n, max(m, p)))), &
                  given_b(merge(p, 0, may_stay), n), reflectors(pair%u%m, min(m, n)), stat=status)
        if (status /= 0) return

        call copy(pair%b, whole(given_b))
        pair%l = pivoted_rank(pair, pair%b, pair%tolb, s)
        if (may_stay .and. pair%l == n) then
            call copy(whole(given_b), pair%b)
            form = all_core
        else
            call compress_b(pair, s)
            call compress_a(pair, whole(reflectors), s)
            form = triangular
        end if
    end subroutine reduce

    !> From B's pivoted QR: V, and the Q that leaves B nonzero only in B13.
    subroutine compress_b(pair, s)
        type(pair_t), intent(inout) :: pair
        type(scratch_t), intent(inout) :: s
        type(matrix_t) :: rows
        integer :: info

        associate (a => pair%a, b => pair%b, n => pair%a%n, l => pair%l)
            call form_qr_factor(b, s%tau(:l), pair%v, s%work)
            call set_identity(pair%q)
            call permute_columns(a, pair%iwork)
            call permute_columns(pair%q, pair%iwork)
            rows = part(b, 1, l, 1, n)
            call clear_below(rows, 0)
            call clear(part(b, l + 1, b%m, 1, n))
            if (l == 0 .or. l == n) return

            call xgerqf(l, n, b%x, b%ld, s%tau_q, s%work, size(s%work), info)
            call xunmrq("R", adjoint, a%m, n, l, b%x, b%ld, s%tau_q, a%x, a%ld, s%work, size(s%work), info)
            call apply_rq_factor(rows, s%tau_q, pair%q, s%work)
            call clear_below(rows, n - l)
        end associate
    end subroutine compress_b

    !> K, U, and the rest of Q. `h` is room for all of U's reflectors, so that U is formed in one go.
    subroutine compress_a(pair, h, s)
        type(pair_t), intent(inout) :: pair
        type(matrix_t), intent(in) :: h
        type(scratch_t), intent(inout) :: s
        type(matrix_t) :: left, right, rows, a23
        integer :: info

        associate (a => pair%a, m => pair%a%m, n => pair%a%n, k => pair%k, l => pair%l)
            ! The columns in B's null space, and the others.
            left = part(a, 1, m, 1, n - l)
            right = part(a, 1, m, n - l + 1, n)
            k = pivoted_rank(pair, left, pair%tola, s)
            call apply_qr_adjoint(left, s%tau(:k), right, s%work)
            a23 = part(right, k + 1, m, 1, l)
            call factor_qr(a23, s%tau(k + 1:), s%work)

            call copy(left, part(h, 1, m, 1, k))
            call copy(a23, part(h, k + 1, m, k + 1, k + l))
            call form_qr_factor(h, s%tau(:min(m, k + l)), pair%u, s%work)
            rows = part(left, 1, k, 1, n - l)
            call clear_below(rows, 0)
            call clear(part(left, k + 1, m, 1, n - l))
            call clear_below(a23, 0)
            if (k == 0) return

            call permute_columns(part(pair%q, 1, n, 1, n - l), pair%iwork)
            if (k == n - l) return
            call xgerqf(k, n - l, a%x, a%ld, s%tau_q, s%work, size(s%work), info)
            call apply_rq_factor(rows, s%tau_q, pair%q, s%work)
            call clear_below(rows, n - l - k)
        end associate
    end subroutine compress_a

    !> Factors x by QR with column pivoting, into s%tau and IWORK, and counts the pivots above `tolerance`.
    integer function pivoted_rank(pair, x, tolerance, s) result(rank)
        type(pair_t), intent(inout) :: pair
        type(matrix_t), intent(in) :: x
        real(wp), intent(in) :: tolerance
        type(scratch_t), intent(inout) :: s
        integer :: i, info

        pair%iwork = 0
#if IS_COMPLEX
        call xgeqp3(x%m, x%n, x%x, x%ld, pair%iwork, s%tau, s%work, size(s%work), pair%rwork, info)
#else
        call xgeqp3(x%m, x%n, x%x, x%ld, pair%iwork, s%tau, s%work, size(s%work), info)
#endif
        rank = 0
        do i = 1, min(x%m, x%n)
            if (abs(x%x(i, i)) > tolerance) rank = rank + 1
        end do
    end function pivoted_rank

    subroutine permute_columns(x, pivots)
        type(matrix_t), intent(in) :: x
        integer, contiguous, intent(inout) :: pivots(:)

        if (.not. is_empty(x)) call xlapmt(.true., x%m, x%n, x%x, x%ld, pivots)
    end subroutine permute_columns

end module xdropin_reduction
