!> Count checks, and report them by groups in the Test Anything Protocol.
!>
!> The plan is printed first, so a run that something stops with status 0 still fails.
module harness
    use, intrinsic :: iso_fortran_env, only: output_unit, real64
    implicit none (type, external)
    private
    public :: plan, describe, check, check_info, check_ratio, report, skip, finish, is_emulated

    !> A ratio is an error in units of size times norm times ulp. LAPACK's tests use this bound.
    real(real64), parameter :: threshold = 20
    integer, parameter :: most_messages = 10

    character(len=120) :: context = ""
    integer :: checks = 0, failures = 0, groups = 0
    real(real64) :: worst = 0
    logical :: all_passed = .true.

contains

    subroutine plan(total)
        integer, intent(in) :: total

        print "(a, i0)", "1..", total
    end subroutine plan

    !> An emulator is some thirty times slower, so the large cases then run with fewer sets of options.
    logical function is_emulated()
        character(len=8) :: argument

        call get_command_argument(1, argument)
        is_emulated = argument == "emulated"
    end function is_emulated

    !> Say what is under test, for the messages of the checks that follow.
    subroutine describe(text)
        character(len=*), intent(in) :: text

        context = text
    end subroutine describe

    subroutine check(passed, claim)
        logical, intent(in) :: passed
        character(len=*), intent(in) :: claim

        checks = checks + 1
        if (passed) return
        failures = failures + 1
        if (failures <= most_messages) print "(4a)", "# ", trim(context), ": failed: ", claim
        flush (output_unit)
    end subroutine check

    subroutine check_info(info, expected)
        integer, intent(in) :: info, expected
        character(len=64) :: claim

        write (claim, "(a, i0, a, i0)") "INFO = ", expected, " and not ", info
        call check(info == expected, trim(claim))
    end subroutine check_info

    !> A ratio must be below the threshold, which NaN is not.
    subroutine check_ratio(ratio, claim)
        real(real64), intent(in) :: ratio
        character(len=*), intent(in) :: claim
        character(len=10) :: figure

        figure = ""
        if (.not. ratio < threshold) write (figure, "(es10.2)") ratio
        if (ratio > worst) worst = ratio
        call check(ratio < threshold, claim//", ratio"//figure)
    end subroutine check_ratio

    !> Close a group, which passes if it had checks and none failed.
    subroutine report(name)
        character(len=*), intent(in) :: name

        groups = groups + 1
        if (failures > 0 .or. checks == 0) then
            all_passed = .false.
            write (*, "(a)", advance="no") "not "
        end if
        write (*, "(a, i0, 3a, 2(i0, a))", advance="no") &
            "ok ", groups, " - ", name, ": ", checks - failures, " of ", checks, " checks"
        if (worst > 0) write (*, "(a, es8.2)", advance="no") ", largest ratio ", worst
        print "(a)", ""
        flush (output_unit)
        checks = 0
        failures = 0
        worst = 0
    end subroutine report

    subroutine skip(name, reason)
        character(len=*), intent(in) :: name, reason

        groups = groups + 1
        print "(a, i0, 4a)", "ok ", groups, " - ", name, " # SKIP ", reason
    end subroutine skip

    subroutine finish()
        if (.not. all_passed) error stop "some checks failed"
    end subroutine finish

end module harness
