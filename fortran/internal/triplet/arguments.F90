!> What the public routines share in checking and reading their arguments.
module xrsvd_arguments
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use xrsvd_base, only: arena_t, wp
    use xrsvd_info, only: integer_mismatch, workspace_overflow
    use xrsvd_lapack, only: ilaver
    use xrsvd_triplet, only: options_t
    implicit none (type, external)
    private
    public :: upper, is, holds, require, require_triplet, require_controls, read_options, open_workspace, factor

contains

    pure character function upper(letter)
        character, intent(in) :: letter

        upper = letter
        if (lge(letter, "a") .and. lle(letter, "z")) upper = achar(iachar(letter) - 32)
    end function upper

    !> Whether `letter` is one of `letters`, in either case.
    pure logical function is(letter, letters)
        character, intent(in) :: letter
        character(len=*), intent(in) :: letters

        is = index(letters, upper(letter)) > 0
    end function is

    !> Whether ld is a valid leading dimension for `rows` rows, or for none if `job` is 'N'.
    pure logical function holds(ld, rows, job)
        integer, intent(in) :: ld, rows
        character, optional, intent(in) :: job

        holds = ld >= max(1, rows)
        if (present(job)) holds = holds .or. (ld >= 1 .and. is(job, "N"))
    end function holds

    !> Records the first argument that is not valid. `valid` is for consecutive positions, or every `stride`th.
    pure subroutine require(info, position, valid, stride)
        integer, intent(inout) :: info
        integer, intent(in) :: position
        logical, intent(in) :: valid(:)
        integer, optional, intent(in) :: stride
        integer :: i

        do i = 0, size(valid) - 1
            if (info /= 0 .or. valid(i + 1)) cycle
            info = -(position + i)
            if (present(stride)) info = -(position + i*stride)
        end do
    end subroutine require

    !> Checks LDA, at `position`, and the LDB and LDC that follow.
    pure subroutine require_triplet(info, position, ma, mc, lda, ldb, ldc)
        integer, intent(inout) :: info
        integer, intent(in) :: position, ma, mc, lda, ldb, ldc

        call require(info, position, [holds(lda, ma), holds(ldb, ma), holds(ldc, mc)], 2)
    end subroutine require_triplet

    !> Checks the tolerances from `position` on, and the TAU that follows them.
    pure subroutine require_controls(info, position, tolerances, tau)
        integer, intent(inout) :: info
        integer, intent(in) :: position
        real(wp), intent(in) :: tolerances(:), tau
        integer :: i

        do i = 1, size(tolerances)
            call require(info, position + i - 1, [tolerances(i) < 1])
        end do
        call require(info, position + size(tolerances), [tau >= 1 .or. tau <= 0])
    end subroutine require_controls

    pure type(options_t) function read_options(jobr, prep, method, tolerances, tau, maxit) result(options)
        character, intent(in) :: jobr, prep, method
        real(wp), intent(in) :: tolerances(3), tau
        integer, intent(in) :: maxit

        options = options_t(prep=upper(prep), method=upper(method), all_ranks=is(jobr, "F"), tol=tolerances)
        if (tau >= 1) options%tau = tau
        if (maxit > 0) options%max_cycles = maxit
    end function read_options

    !> Answers a query, or checks LWORK, which is argument `position`. Returns whether the routine is to go on.
    logical function open_workspace(needed, work, lwork, position, arena, info) result(ready)
        real(real64), intent(in) :: needed
        type(SCALAR), target, intent(inout) :: work(*)
        integer, intent(in) :: lwork, position
        type(arena_t), intent(out) :: arena
        integer, intent(inout) :: info
        real(wp) :: rounded
        integer(int64) :: major, minor, patch

        ready = .false.
        if (info /= 0) return
        rounded = real(min(needed, real(huge(rounded), real64)), wp)
        if (rounded < needed .and. rounded < huge(rounded)) rounded = nearest(rounded, 1.0_wp)
        if (lwork == -1) work(1) = rounded

        ! A LAPACK with 32-bit integers overwrites only half of each.
        major = -1
        minor = -1
        patch = -1
        call ilaver(major, minor, patch)
        if ((major >= 0 .and. major < 1000) .neqv. bit_size(lwork) == 64) then
            info = integer_mismatch
        else if (real(rounded, real64) >= real(huge(lwork), real64)) then
            info = workspace_overflow
        else if (lwork /= -1) then
            ready = lwork >= needed
            if (.not. ready) info = -position
            ! Using no more than is needed makes the result independent of LWORK.
            if (ready) arena%free => work(1:int(needed))
        end if
    end function open_workspace

    !> The factor of order n that `job` asks for: with `economy` columns for 'S', and without rows for 'N'.
    function factor(job, x, ld, n, economy) result(view)
        character, intent(in) :: job
        integer, intent(in) :: ld, n, economy
        type(SCALAR), target, intent(inout) :: x(ld, *)
        type(SCALAR), pointer :: view(:, :)

        view => x(1:merge(0, n, is(job, "N")), 1:merge(min(n, economy), n, is(job, "S")))
    end function factor

end module xrsvd_arguments
