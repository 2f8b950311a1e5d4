!> The loop over a batch of problems, with its threads, its monitor and its first failure. On each of batch%threads
!> threads, with a turn of its own, a driver runs
!>
!>     do while (next_member(batch, turn))
!>         (solve member turn%member in turn%arena, and leave the outcome in turn%report)
!>     end do
module xrsvd_batch
    use, intrinsic :: iso_c_binding, only: c_funptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int64, real64
!$  use omp_lib, only: omp_get_max_threads, omp_get_num_threads, omp_get_thread_num
    use xrsvd_arena, only: arena_t
    use xrsvd_arguments, only: open_workspace
    use xrsvd_base, only: wp
    use xrsvd_progress, only: count_operations, run_t, tell_monitor
    use xrsvd_triplet, only: report_t
    implicit none (type, external)
    private
    public :: open_batch, next_member, close_batch

    type, public :: batch_t
        integer :: members = 0, threads = 1
        !> All the workspace, and the length of each thread's share.
        type(arena_t) :: arena
        integer :: share = 0
        !> The monitor, which only the calling thread uses, and the reason for all threads to halt.
        type(run_t) :: run
        !> The first member that failed, and its INFO.
        integer :: failed = 0, info = 0
    end type batch_t

    !> What one thread is doing.
    type, public :: turn_t
        integer :: member = 0, last = 0
        type(run_t) :: run
        type(arena_t) :: arena
        type(report_t) :: report
    end type turn_t

    !> Up to this size a build with OpenMP gives each thread whole problems. Larger ones leave the threads to the BLAS.
    integer, parameter :: threaded_order = 64

    !> Each share is a multiple of this many numbers, and so of a cache line: no result depends on the thread.
    integer, parameter :: alignment = 16

    !> What the smallest problem costs, in operations.
    real(real64), parameter :: member_cost = 1.0e5_real64

contains

    !> As open_workspace, for `members` problems whose longest side is `order`.
    logical function open_batch(members, order, needed, least, work, lwork, position, batch, info, monitor, context) &
        result(ready)
        integer, intent(in) :: members, order, lwork, position
        real(real64), intent(in) :: needed, least
        type(SCALAR), target, intent(inout) :: work(*)
        type(batch_t), target, intent(out) :: batch
        integer, intent(inout) :: info
        type(c_funptr), optional, intent(in) :: monitor
        type(c_ptr), optional, intent(in) :: context
        real(real64) :: share

        share = aligned(needed)
        batch%members = members
        if (order <= threaded_order) then
!$          batch%threads = max(1, min(members, int(omp_get_max_threads())))
        end if
        if (lwork /= -1) batch%threads = max(1, min(batch%threads, int(lwork/share)))
        ready = open_workspace(batch%threads*share, aligned(least), work, lwork, position, batch%run, batch%arena, info)
        if (ready) batch%share = size(batch%arena%free)/batch%threads
        if (present(monitor)) batch%run = run_t(monitor=monitor, context=context)
    end function open_batch

    pure real(real64) function aligned(numbers)
        real(real64), intent(in) :: numbers

        aligned = alignment*aint(max(numbers, 0.0_real64)/alignment + 1)
    end function aligned

    !> Takes note of how the thread's last member went, and tells whether it has another.
    logical function next_member(batch, turn)
        type(batch_t), intent(inout) :: batch
        type(turn_t), target, intent(inout) :: turn
        integer :: halt

        if (turn%member == 0) then
            call start_turn(batch, turn)
        else
            call count_operations(turn%run, member_cost)
            turn%run%finished = turn%run%finished + 1
            turn%run%done = 0
            if (turn%run%info /= 0 .or. turn%report%info /= 0) call record_failure(batch, turn)
            turn%member = turn%member + 1
        end if
        !$omp atomic read
        halt = batch%run%info
        next_member = halt == 0 .and. turn%member <= turn%last
    end function next_member

    subroutine start_turn(batch, turn)
        type(batch_t), intent(in) :: batch
        type(turn_t), target, intent(inout) :: turn
        integer :: thread, threads

        thread = 0
        threads = 1
!$      thread = omp_get_thread_num()
!$      threads = omp_get_num_threads()
        turn%member = int(int(batch%members, int64)*thread/threads) + 1
        turn%last = int(int(batch%members, int64)*(thread + 1)/threads)
        if (thread == 0) turn%run = run_t(monitor=batch%run%monitor, context=batch%run%context, members=turn%last)
        turn%arena%free => batch%arena%free(thread*batch%share + 1:(thread + 1)*batch%share)
        turn%arena%run => turn%run
    end subroutine start_turn

    subroutine record_failure(batch, turn)
        type(batch_t), intent(inout) :: batch
        type(turn_t), intent(in) :: turn

        !$omp critical (xrsvd_failure)
        if (turn%run%info /= 0) then
            !$omp atomic write
            batch%run%info = turn%run%info
        else if (batch%failed == 0 .or. turn%member < batch%failed) then
            batch%failed = turn%member
            batch%info = turn%report%info
        end if
        !$omp end critical (xrsvd_failure)
    end subroutine record_failure

    !> IFAIL and INFO. The monitor hears of the end, too late to cancel.
    subroutine close_batch(batch, ifail, info)
        type(batch_t), intent(inout) :: batch
        integer, intent(out) :: ifail, info

        ifail = merge(batch%failed, 0, batch%run%info == 0)
        info = merge(batch%info, batch%run%info, batch%run%info == 0)
        call tell_monitor(batch%run, 1.0_real64)
    end subroutine close_batch

end module xrsvd_batch
