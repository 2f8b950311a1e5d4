!> How far a call has come, and whether it must stop.
module xrsvd_progress
    use, intrinsic :: iso_c_binding, only: c_associated, c_double, c_f_procpointer, c_funptr, c_int, c_null_funptr, &
                                           c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_info, only: cancelled
    implicit none (type, external)
    private
    public :: count_operations, tell_monitor

    !> The state of one call on one thread.
    type, public :: run_t
        !> Why the run has halted, or 0.
        integer :: info = 0
        type(c_funptr) :: monitor = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        !> How many problems the run has to solve, and has solved.
        integer :: members = 1, finished = 0
        !> Floating-point operations: those foreseen and counted for this problem, and those since the last report.
        real(real64) :: expected = 1, done = 0, unreported = 0
    end type run_t

    abstract interface
        integer(c_int) function monitor_function(fraction, context) bind(c)
            import :: c_double, c_int, c_ptr
            implicit none (type, external)
            real(c_double), value :: fraction
            type(c_ptr), value :: context
        end function monitor_function
    end interface

    !> Operations between two reports: some milliseconds. Fewer let a slow monitor show in the time, more delay a stop.
    real(real64), parameter :: interval = 5.0e7_real64

    !> Hard input takes more operations than foreseen. From this fraction on, the reported one only approaches 1.
    real(real64), parameter :: knee = 0.8_real64

contains

    subroutine count_operations(run, operations)
        type(run_t), intent(inout) :: run
        real(real64), intent(in) :: operations
        real(real64) :: part

        if (.not. c_associated(run%monitor)) return
        run%done = run%done + operations
        run%unreported = run%unreported + operations
        if (run%unreported < interval) return
        run%unreported = 0
        part = run%done/max(run%expected, 1.0_real64)
        if (part > knee) part = 1 - (1 - knee)**2/(part + 1 - 2*knee)
        call tell_monitor(run, (run%finished + part)/run%members)
    end subroutine count_operations

    subroutine tell_monitor(run, fraction)
        type(run_t), intent(inout) :: run
        real(real64), intent(in) :: fraction
        procedure(monitor_function), pointer :: monitor

        if (run%info /= 0 .or. .not. c_associated(run%monitor)) return
        call c_f_procpointer(run%monitor, monitor)
        if (monitor(real(fraction, c_double), run%context) /= 0) run%info = cancelled
    end subroutine tell_monitor

end module xrsvd_progress
