!> The cases of the serial tests, under the same checks: every shape and rank, graded, clustered and scaled.
module test_structures
    use calls, only: arguments
    use check_diagonal, only: check_generalized
    use check_schur, only: check_schur_form
    use distributed_calls, only: run_distributed
    use harness, only: check, describe
    use layouts, only: layout_count
    use problems, only: case_count, prepare, test_case
    use processes, only: extents
    use storage, only: nan_padding, number_padding, run
    use triplets, only: scaling_count, triplet
    implicit none (type, external)
    private
    public :: test_all_structures

    character(len=8), parameter :: triplet_jobs(7) = [character(len=8) :: "PQUVFQA", "PQUVSBW", "PQSSFST", "PQUVFLA", &
                                                                          "PNUNSQT", "NQNSFBA", "NNNNFSW"]
    character(len=8), parameter :: pair_jobs(7) = [character(len=8) :: "UVXQA", "SSSBW", "UVXST", "UVXBA", "UNXQT", &
                                                                       "NSSSW", "NNNBA"]

    !> A case gets so many sets of jobs. They differ from grid to grid.
    integer, parameter :: turns = 2

contains

    subroutine test_all_structures(routine)
        character(len=*), intent(in) :: routine
        character(len=120) :: text
        character(len=8) :: job
        type(arguments) :: g, serial
        type(triplet) :: t
        integer :: number, turn, mix, layout

        do number = 1, case_count(routine)
            do turn = 1, turns
                mix = number + 3*turn + extents(1) + 2*extents(2)
                job = merge(triplet_jobs(1 + mod(mix, 7)), pair_jobs(1 + mod(mix, 7)), routine == "ggrsvd")
                layout = 1 + mod(mix, layout_count)
                write (text, "(2(a, 1x), 2(a, i0))") routine, trim(job), "case ", number, ", layout ", layout
                call describe(text)
                t = test_case(routine, number, 1 + mod(mix, scaling_count))
                call prepare(routine, job, t, merge(nan_padding, number_padding, turn == 1), g)
                serial = g
                call run(serial)
                call run_distributed(g, layout)
                if (g%info /= 0) cycle
                call check(all([g%blocks, g%k, g%l] == [serial%blocks, serial%k, serial%l]), &
                           "the ranks are the serial ones")
                if (routine == "ggrsvd") call check_schur_form(g, t)
                if (routine == "ggqsvd") call check_generalized(g, t)
            end do
        end do
    end subroutine test_all_structures

end module test_structures
