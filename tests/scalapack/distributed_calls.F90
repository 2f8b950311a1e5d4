!> Make the call that a record of the serial tests describes, with its matrices spread over the grid.
module distributed_calls
    use calls, only: arguments, array_names, matrix
    use harness, only: check, check_info
    use layouts, only: check_surroundings, collected, spread_out, spread_t
    use matrices, only: bits, wp
    use processes, only: is_same_everywhere
    use rsvdlapack_scalapack, only: pxggqsvd, pxggrsvd
    implicit none (type, external)
    private
    public :: spread_call, invoke_distributed, ask_for_workspace, run_distributed

    integer, parameter, public :: array_count = 7
    integer, parameter :: guard = 100

contains

    !> A factor that is not wanted gets an illegal place and descriptor.
    function spread_call(g, layout) result(s)
        type(arguments), intent(in) :: g
        integer, intent(in) :: layout
        type(spread_t) :: s(array_count)
        integer :: i

        do i = 1, array_count
            if (is_passed(g, i)) then
                s(i) = spread_out(matrix(g, array_names(i:i)), layout, i, g%filler)
            else
                allocate (s(i)%data(0, 0))
            end if
        end do
    end function spread_call

    logical function is_passed(g, i)
        type(arguments), intent(in) :: g
        integer, intent(in) :: i
        character(len=array_count) :: jobs

        jobs = "ABC"//g%job(:4)
        if (g%routine == "ggqsvd") jobs = "ABN"//g%job(3:3)//"N"//g%job(:2)
        is_passed = jobs(i:i) /= "N"
    end function is_passed

    subroutine invoke_distributed(g, s)
        type(arguments), intent(inout) :: g
        type(spread_t), intent(inout) :: s(array_count)
        character(len=1) :: j(len(g%job))

        j = transfer(g%job, j)
        associate (n => g%sizes, a => s(1), b => s(2), c => s(3), p => s(4), q => s(5), u => s(6), v => s(7), &
                   sigma => g%values(:, 1), alpha => g%values(:, 2), beta => g%values(:, 3), gamma => g%values(:, 4))
            if (g%routine == "ggrsvd") then
                call pxggrsvd(j(1), j(2), j(3), j(4), j(5), j(6), j(7), n(1), n(2), n(3), n(4), &
                              a%data, a%i, a%j, a%desc, b%data, b%i, b%j, b%desc, c%data, c%i, c%j, c%desc, &
                              g%tol(1), g%tol(2), g%tol(3), g%tau, g%maxit, g%blocks, sigma, alpha, beta, gamma, &
                              p%data, p%i, p%j, p%desc, q%data, q%i, q%j, q%desc, u%data, u%i, u%j, u%desc, &
                              v%data, v%i, v%j, v%desc, g%ncycle, g%etamax, g%work, g%lwork, g%info)
            else
                call pxggqsvd(j(1), j(2), j(3), j(4), j(5), n(1), n(2), n(3), &
                              a%data, a%i, a%j, a%desc, b%data, b%i, b%j, b%desc, g%tol(1), g%tol(2), g%tau, g%maxit, &
                              g%k, g%l, sigma, alpha, beta, u%data, u%i, u%j, u%desc, v%data, v%i, v%j, v%desc, &
                              p%data, p%i, p%j, p%desc, g%ncycle, g%etamax, g%resid, g%work, g%lwork, g%info)
            end if
        end associate
    end subroutine invoke_distributed

    !> Provides what a query asks for, with a guard after it.
    subroutine ask_for_workspace(g, s)
        type(arguments), intent(inout) :: g
        type(spread_t), intent(inout) :: s(array_count)

        g%work = [g%filler]
        g%lwork = -1
        call invoke_distributed(g, s)
        call check_info(g%info, 0)
        g%lwork = 1
        if (g%info == 0) g%lwork = int(g%work(1))
        g%work = spread(g%filler, 1, g%lwork + guard)
    end subroutine ask_for_workspace

    !> Leaves the results in g, as a serial call does.
    subroutine run_distributed(g, layout)
        type(arguments), intent(inout) :: g
        integer, intent(in) :: layout
        type(spread_t) :: s(array_count)
        integer :: i

        s = spread_call(g, layout)
        call ask_for_workspace(g, s)
        call invoke_distributed(g, s)
        call check_info(g%info, 0)
        call check(all(bits(reshape(g%work(g%lwork + 1:), [guard, 1])) == bits(spread([g%filler], 1, guard))), &
                   "nothing is written past LWORK")
        call check(is_same_everywhere([pack(g%values(:g%value_count, :g%value_columns), .true.), g%etamax, g%resid, &
                                       real([g%blocks, g%k, g%l, g%ncycle], wp)]), "all processes get the same results")
        do i = 1, array_count
            if (.not. is_passed(g, i)) cycle
            call check_surroundings(s(i), g%filler)
            g%array(i)%data(:g%array(i)%rows, :g%array(i)%columns) = collected(s(i))
        end do
    end subroutine run_distributed

end module distributed_calls
