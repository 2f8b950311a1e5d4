!> Run a routine on every case with every set of options, and judge the results.
module test_ratios
    use calls, only: arguments
    use check_diagonal, only: check_full_form, check_generalized, check_product
    use check_schur, only: check_iteration, check_kernel, check_reduction, check_schur_form
    use check_values, only: check_extraction, check_sigma
    use harness, only: check, check_info, describe, is_emulated
    use matrices, only: wp
    use problems, only: batch, case_count, is_large, jobs_of, prepare, test_case
    use storage, only: run
    use triplets, only: scaling_count, triplet
    implicit none (type, external)
    private
    public :: test_all_cases, check_results

contains

    !> The scaling, the padding and TAU change from call to call, at rates that mix them.
    subroutine test_all_cases(routine)
        character(len=*), intent(in) :: routine
        character(len=8), allocatable :: jobs(:)
        character(len=120) :: text
        type(arguments) :: g, before
        type(triplet) :: t
        integer :: number, job, scaling, padding

        allocate (jobs, source=jobs_of(routine))
        do number = 1, case_count(routine)
            do job = 1, size(jobs)
                if (is_emulated() .and. is_large(routine, number) .and. job /= 1 + mod(number, 3)) cycle
                scaling = 1 + mod(number + job, scaling_count)
                padding = mod(number + job, 3)
                write (text, "(2(a, 1x), 3(a, i0))") trim(routine), trim(jobs(job)), &
                    "case ", number, ", scaling ", scaling, ", padding ", padding
                call describe(text)
                t = test_case(routine, number, scaling)
                call prepare(routine, jobs(job), t, padding, g)
                if (mod(number + job, 5) == 0) g%tau = 1.5_wp
                before = g
                call run(g)
                call check_results(g, before, t)
            end do
        end do
    end subroutine test_all_cases

    subroutine check_results(g, before, t)
        type(arguments), intent(in) :: g, before
        type(triplet), intent(in) :: t
        integer :: i

        call check_info(g%info, 0)
        if (g%info /= 0) return
        select case (g%routine)
        case ("rsvd22")
            call check_kernel(g, t)
        case ("extrsvd")
            call check_extraction(g)
        case ("preprsvd")
            call check_reduction(g, t, diagonalized=.false.)
        case ("kogrsvd")
            call check_iteration(g, before, t)
        case ("ggrsvd")
            call check_schur_form(g, t)
        case ("ggrsvdv")
            call check(g%ifail == 0, "IFAIL = 0")
            do i = 1, batch
                call check_sigma(g%values(:g%value_count, i)/i, t)
            end do
        case ("ggrsvdf", "postrsvd")
            call check_full_form(g, t)
        case ("ggqsvd")
            call check_generalized(g, t)
        case default
            call check_product(g, t)
        end select
    end subroutine check_results

end module test_ratios
