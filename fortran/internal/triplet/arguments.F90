!> What the public routines share in checking and reading their arguments.
module xrsvd_arguments
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use xrsvd_arena, only: arena_t
    use xrsvd_base, only: wp
    use xrsvd_info, only: integer_mismatch, no_convergence, svd_failed, workspace_overflow
    use xrsvd_lapack, only: ilaver
    use xrsvd_options, only: options_t
    use xrsvd_progress, only: run_t
    implicit none (type, external)
    private
    public :: upper, is, holds, require, require_triplet, require_controls, read_options, expert_options, lean, &
              open_workspace, simple_info, factor

    !> A saving of workspace that is not worth a result with fewer digits.
    integer, parameter :: trifle = 64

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
        integer :: i

        ! INDEX is a call to the runtime library, which shows in the time of a small problem.
        is = .false.
        do i = 1, len(letters)
            is = is .or. letters(i:i) == upper(letter)
        end do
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
        if (is(prep, "BL")) options%balance = "B"
        if (is(prep, "B")) options%prep = "Q"
        if (tau >= 1) options%tau = tau
        if (maxit > 0) options%max_cycles = maxit
    end function read_options

    pure type(options_t) function expert_options(sense, balanc, prep, method, tolerances, tau, maxit) result(options)
        character, intent(in) :: sense, balanc, prep, method
        real(wp), intent(in) :: tolerances(3), tau
        integer, intent(in) :: maxit

        options = read_options("F", prep, method, tolerances, tau, maxit)
        options%sense = is(sense, "E")
        options%balance = upper(balanc)
    end function expert_options

    !> The same options for the least workspace. Only PREP = 'B' cannot do with that.
    pure type(options_t) function lean(options)
        type(options_t), intent(in) :: options

        lean = options
        lean%lean = options%balance == "N" .or. options%prep == "L"
    end function lean

    !> Answers a query, or checks LWORK, which is argument `position`. Returns whether the routine is to go on.
    !> The arena gets what is `best`, or else the `least`: using no more makes the result independent of LWORK.
    logical function open_workspace(best, least, work, lwork, position, run, arena, info) result(ready)
        real(real64), intent(in) :: best, least
        type(SCALAR), target, intent(inout) :: work(*)
        integer, intent(in) :: lwork, position
        type(run_t), target, intent(out) :: run
        type(arena_t), intent(out) :: arena
        integer, intent(inout) :: info
        real(real64) :: needed
        real(wp) :: rounded
        integer(int64) :: major, minor, patch

        ready = .false.
        if (info /= 0) return
        needed = best
        if (rounded_up(best) >= real(huge(lwork), real64)) needed = least
        if (lwork /= -1 .and. lwork < best .and. least < best - trifle) needed = least
        rounded = rounded_up(max(needed, 1.0_real64))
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
            ready = lwork >= max(needed, 1.0_real64)
            if (.not. ready) info = -position
            if (ready) arena%free => work(1:int(needed))
            arena%run => run
        end if
    end function open_workspace

    pure real(wp) function rounded_up(x)
        real(real64), intent(in) :: x

        rounded_up = real(min(x, real(huge(rounded_up), real64)), wp)
        if (rounded_up < x .and. rounded_up < huge(rounded_up)) rounded_up = nearest(rounded_up, 1.0_wp)
    end function rounded_up

    !> INFO for a routine other than an expert driver, to which a failed SVD is one more failure to converge.
    pure integer function simple_info(info, run)
        integer, intent(in) :: info
        type(run_t), intent(in) :: run

        simple_info = merge(no_convergence, info, info == svd_failed)
        if (run%info /= 0) simple_info = run%info
    end function simple_info

    !> The factor of order n that `job` asks for: with `economy` columns for 'S', and without rows for 'N'.
    !> In a batch, the factors of the members follow one another.
    function factor(job, x, ld, n, economy, member) result(view)
        character, intent(in) :: job
        integer, intent(in) :: ld, n, economy
        type(SCALAR), target, intent(inout) :: x(ld, *)
        integer, optional, intent(in) :: member
        type(SCALAR), pointer :: view(:, :)
        integer(int64) :: before, columns

        columns = merge(min(n, economy), n, is(job, "S"))
        before = 0
        if (present(member) .and. .not. is(job, "N")) before = (member - 1)*columns
        view => x(1:merge(0, n, is(job, "N")), before + 1:before + columns)
    end function factor

end module xrsvd_arguments
