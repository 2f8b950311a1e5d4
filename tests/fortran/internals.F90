!> The tests that link the library's internal modules.
program internals
    use harness, only: finish, plan, report
    use test_internals, only: test_counts, test_dominant, test_overruns, test_windows
    implicit none (type, external)

    call plan(4)
    call test_overruns()
    call report("overruns")
    call test_counts()
    call report("counts")
    call test_dominant()
    call report("dominant values")
    call test_windows()
    call report("windows")
    call finish()
end program internals
