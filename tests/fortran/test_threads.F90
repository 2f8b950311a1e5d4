!> Calls from several OpenMP threads at once must give the serial results, bit for bit.
module test_threads
    use calls, only: arguments, invoke
    use harness, only: check, describe, is_emulated, report, skip
    use problems, only: jobs_of, prepare, routines, typical_case
    use storage, only: number_padding, query, same_arrays
#ifdef _OPENMP
    use omp_lib, only: omp_get_thread_num
#endif
    implicit none (type, external)
    private
    public :: test_reentrancy

    integer, parameter :: threads = 4

contains

    subroutine test_reentrancy()
#ifdef _OPENMP
        integer :: i

        do i = 1, size(routines)
            call test_routine(routines(i))
        end do
        call report("calls from threads")
#else
        call skip("calls from threads", "the compiler has no OpenMP")
#endif
    end subroutine test_reentrancy

#ifdef _OPENMP
    !> Each call has its own random input, so that shared state would mix different numbers.
    subroutine test_routine(routine)
        character(len=*), intent(in) :: routine
        type(arguments), allocatable :: serial(:), parallel(:)
        character(len=8), allocatable :: jobs(:)
        integer :: i, thread(2*threads)

        call describe(trim(routine)//" in threads")
        allocate (jobs, source=jobs_of(routine))
        allocate (serial(size(thread)), parallel(size(thread)))
        do i = 1, size(thread)
            call prepare(routine, jobs(1 + mod(i, size(jobs))), typical_case(routine, large=.not. is_emulated()), &
                         number_padding, serial(i))
            call query(serial(i))
            parallel(i) = serial(i)
            call invoke(serial(i))
        end do

        !$omp parallel do num_threads(threads) schedule(static, 1)
        do i = 1, size(thread)
            thread(i) = omp_get_thread_num()
            call invoke(parallel(i))
        end do
        !$omp end parallel do

        call check(any(thread > 0), "several threads ran")
        do i = 1, size(thread)
            call check(parallel(i)%info == 0 .and. same_arrays(parallel(i), serial(i)), "the results are the same")
        end do
    end subroutine test_routine
#endif

end module test_threads
