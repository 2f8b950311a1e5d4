!> The tests that link the library's internal modules.
program internals
    use harness, only: finish, plan, report
    use test_internals, only: test_counts, test_overruns
    implicit none (type, external)

    call plan(2)
    call test_overruns()
    call report("overruns")
    call test_counts()
    call report("counts")
    call finish()
end program internals
