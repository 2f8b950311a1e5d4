!> The test program of one precision, in the manner of LAPACK's own.
program main
    use harness, only: finish, plan, report
    use problems, only: routines
    use test_errors, only: test_error_exits
    use test_expert, only: test_expert_drivers
    use test_failures, only: test_all_failures
    use test_ratios, only: test_all_cases
    use test_short_calls, only: test_all_short_calls
    use test_threads, only: test_reentrancy
    implicit none (type, external)
    integer :: i

    call plan(2*size(routines) + 4)
    do i = 1, size(routines)
        call test_all_cases(trim(routines(i)))
        call report(trim(routines(i))//" ratios")
        call test_error_exits(trim(routines(i)))
        call report(trim(routines(i))//" error exits")
    end do
    call test_all_failures()
    call report("failures")
    call test_all_short_calls()
    call report("short calls")
    call test_expert_drivers()
    call report("expert drivers")
    call test_reentrancy()
    call finish()
end program main
