!> How the short calls check their arguments and find storage for them, in one precision.
!> tools/bindings.py copies these procedures into the module rsvdlapack, as it does those of short_calls.F90.
module short_arguments
    implicit none (type, external)
    private

contains

    !> The sizes of a triplet, and whether the first four arguments agree on them.
    pure subroutine xshort_sizes(a, b, c, sigma, ma, na, nb, mc, status)
        type(SCALAR), intent(in) :: a(:, :), b(:, :), c(:, :)
        real(wp), intent(in) :: sigma(:)
        integer(rsvd_int), intent(out) :: ma, na, nb, mc, status

        ma = size(a, 1, rsvd_int)
        na = size(a, 2, rsvd_int)
        nb = size(b, 2, rsvd_int)
        mc = size(c, 1, rsvd_int)
        status = rsvd_success
        call require(size(b, 1) == ma, 2, status)
        call require(size(c, 2) == na, 3, status)
        call require(size(sigma) == min(ma, na), 4, status)
    end subroutine xshort_sizes

    !> Whether a factor of order n is absent, square, or of economy size: with no more than `economy` columns.
    pure logical function xshort_fits(factor, n, economy) result(fits)
        type(SCALAR), intent(in), optional :: factor(:, :)
        integer(rsvd_int), intent(in) :: n, economy

        fits = .true.
        if (present(factor)) fits = size(factor, 1) == n .and. any(size(factor, 2) == [n, min(n, economy)])
    end function xshort_fits

    !> The JOB of a factor: `letter` if it is square, "S" if it is not, and "N" if it is absent.
    pure character(len=1) function xshort_job(factor, letter) result(job)
        type(SCALAR), intent(in), optional :: factor(:, :)
        character(len=1), intent(in) :: letter

        job = "N"
        if (present(factor)) job = merge(letter, "S", size(factor, 2) == size(factor, 1))
    end function xshort_job

    !> Checks the lengths of the optional `errors`, at `position`, and of the `noise` that follows it.
    pure subroutine xshort_extras(errors, values, noise, lines, position, status)
        real(wp), intent(in), optional :: errors(:)
        logical, intent(in), optional :: noise(:)
        integer, intent(in) :: values, lines, position
        integer(rsvd_int), intent(inout) :: status

        if (present(errors)) call require(size(errors) == values, position, status)
        if (present(noise)) call require(size(noise) == lines, position + 1, status)
    end subroutine xshort_extras

    !> Contiguous storage for a matrix: its own or else a `copy`, which for an absent matrix is a single entry.
    subroutine xshort_lend(matrix, copy, storage, status)
        type(SCALAR), intent(inout), optional, target :: matrix(:, :)
        type(SCALAR), allocatable, target, intent(out) :: copy(:, :)
        type(SCALAR), pointer, contiguous, intent(out) :: storage(:, :)
        integer(rsvd_int), intent(inout) :: status
        type(SCALAR), parameter :: unused(1, 1) = 0

        nullify (storage)
        if (.not. present(matrix)) then
            call xshort_copy(unused, copy, status)
        else if (is_contiguous(matrix) .and. all(shape(matrix) > 0)) then
            call c_f_pointer(c_loc(matrix(1, 1)), storage, shape(matrix))
        else
            call xshort_copy(matrix, copy, status)
        end if
        if (allocated(copy)) storage => copy
    end subroutine xshort_lend

    !> Writes back what xshort_lend has copied.
    pure subroutine xshort_return(matrix, copy)
        type(SCALAR), intent(inout), optional :: matrix(:, :)
        type(SCALAR), allocatable, intent(in) :: copy(:, :)

        if (present(matrix) .and. allocated(copy)) matrix = copy
    end subroutine xshort_return

    !> Zeros for n values, the three parts of their triplets and their errors, and for the flags of so many lines.
    pure subroutine xshort_lists(n, values, lines, flags, status)
        integer, intent(in) :: n, lines
        real(wp), allocatable, intent(out) :: values(:, :)
        integer(rsvd_int), allocatable, intent(out) :: flags(:)
        integer(rsvd_int), intent(inout) :: status
        integer :: stat

        if (status /= rsvd_success) return
        allocate (values(max(1, n), 5), source=0.0_wp, stat=stat)
        if (stat == 0) allocate (flags(lines), source=0_rsvd_int, stat=stat)
        if (stat /= 0) status = rsvd_no_memory
    end subroutine xshort_lists

    !> The rank tolerance from the optional argument at `position`.
    pure subroutine xshort_tolerance(rtol, position, tol, status)
        real(wp), intent(in), optional :: rtol
        integer, intent(in) :: position
        real(wp), intent(out) :: tol
        integer(rsvd_int), intent(inout) :: status

        tol = -1
        if (present(rtol)) tol = rtol
        call require(tol < 1, position, status)
    end subroutine xshort_tolerance

    !> A copy of a matrix for a routine to destroy.
    pure subroutine xshort_copy(matrix, copy, status)
        type(SCALAR), intent(in) :: matrix(:, :)
        type(SCALAR), allocatable, intent(out) :: copy(:, :)
        integer(rsvd_int), intent(inout) :: status
        integer :: stat

        if (status /= rsvd_success) return
        allocate (copy, source=matrix, stat=stat)
        if (stat /= 0) status = rsvd_no_memory
    end subroutine xshort_copy

    !> WORK and LWORK for a query at first, and then for the size that the query left in WORK(1).
    pure subroutine xshort_workspace(work, lwork, status)
        type(SCALAR), allocatable, intent(inout) :: work(:)
        integer(rsvd_int), intent(out) :: lwork
        integer(rsvd_int), intent(inout) :: status
        integer :: stat

        lwork = query
        if (status /= rsvd_success) return
        if (allocated(work)) then
            ! Rounding up to single precision can carry a size just past the largest integer.
            lwork = int(min(real(work(1), real64), real(huge(lwork), real64)), rsvd_int)
            deallocate (work)
        end if
        allocate (work(max(one, lwork)), stat=stat)
        if (stat /= 0) status = rsvd_no_memory
    end subroutine xshort_workspace

end module short_arguments
