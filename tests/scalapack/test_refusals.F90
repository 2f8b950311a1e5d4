!> A fault on one process must give the same INFO on all, and leave the matrices as they were.
module test_refusals
    use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_quiet_nan, ieee_value
    use calls, only: arguments, array_names
    use distributed_calls, only: array_count, ask_for_workspace, invoke_distributed, spread_call
    use harness, only: check, check_info, describe
    use layouts, only: own_lines, spread_t
    use matrices, only: bits, wp
    use problems, only: prepare, typical_case
    use processes, only: extents, is_last
    use rsvdlapack, only: rsvd_no_convergence, rsvd_not_finite, rsvd_workspace_overflow
    use storage, only: number_padding
    implicit none (type, external)
    private
    public :: test_all_refusals

    !> Where the arguments of a driver stand. The matrices are in the order of array_names, with 0 for none.
    type :: positions_t
        integer :: letters, sizes, tolerances, first_tolerance, arrays(array_count), lwork
    end type positions_t

    type(positions_t), parameter :: of_triplets = positions_t(7, 4, 3, 24, [12, 16, 20, 34, 38, 42, 46], 53), &
                                    of_pairs = positions_t(5, 3, 2, 17, [9, 13, 0, 34, 0, 26, 30], 42)

    !> A valid call, and the copy of it that the next fault goes into.
    type(arguments) :: valid, g
    type(spread_t) :: valid_arrays(array_count), s(array_count)

contains

    subroutine test_all_refusals(routine)
        character(len=*), intent(in) :: routine
        type(positions_t) :: at
        integer :: i

        call describe(routine//" with a fault")
        at = merge(of_triplets, of_pairs, routine == "ggrsvd")
        call prepare(routine, merge("PQUVFBA", "UVXBA  ", routine == "ggrsvd"), typical_case(routine, .false.), &
                     number_padding, valid)
        valid_arrays = spread_call(valid, 2)
        call ask_for_workspace(valid, valid_arrays)
        call restore()

        call test_scalars(at)
        do i = 1, array_count
            if (at%arrays(i) > 0) call test_matrix(i, at%arrays(i))
        end do
        if (product(extents) > 1) call test_disagreements(at)
        call test_input(routine)
        call test_failures(routine)
    end subroutine test_all_refusals

    subroutine restore()
        g = valid
        s = valid_arrays
    end subroutine restore

    !> Makes the call with the fault that g and s now have, but on the last process alone.
    subroutine expect(info)
        integer, intent(in) :: info

        if (.not. is_last) call restore()
        call expect_as_is(info)
    end subroutine expect

    subroutine expect_as_is(info)
        integer, intent(in) :: info
        type(spread_t) :: before(array_count)
        integer :: i

        before = s
        call invoke_distributed(g, s)
        call check_info(g%info, info)
        call check(all([(all(bits(s(i)%data) == bits(before(i)%data)), i=1, array_count)]), "the matrices are whole")
        call restore()
    end subroutine expect_as_is

    subroutine test_scalars(at)
        type(positions_t), intent(in) :: at
        integer :: i

        do i = 1, at%letters
            g%job(i:i) = "?"
            call expect(-i)
        end do
        do i = 1, at%sizes
            g%sizes(i) = -1
            call expect(-(at%letters + i))
        end do
        do i = 1, at%tolerances
            g%tol(i) = ieee_value(1.0_wp, ieee_quiet_nan)
            call expect(-(at%first_tolerance + i - 1))
        end do
        g%tau = 0.5_wp
        call expect(-(at%first_tolerance + at%tolerances))
        g%lwork = g%lwork/2
        call expect(-at%lwork)

        ! Of faults on two processes, the first argument is named.
        g%job(2:2) = merge("?", g%job(2:2), is_last)
        s(1)%desc(5) = merge(s(1)%desc(5), 0, is_last)
        call expect_as_is(-2)
    end subroutine test_scalars

    subroutine test_matrix(i, position)
        integer, intent(in) :: i, position
        integer :: entry, illegal(9)

        call describe(trim(g%routine)//" with a fault in the place of "//array_names(i:i))
        s(i)%i = 0
        call expect(-(position + 1))
        s(i)%j = 0
        call expect(-(position + 2))
        illegal = [2, -1, s(i)%i + s(i)%extents(1) - 2, -1, 0, 0, extents(1), -1, 0]
        do entry = 1, size(illegal)
            s(i)%desc(entry) = illegal(entry)
            call expect(-(100*(position + 3) + entry))
        end do
        s(i)%desc(9) = 1
        call expect(-(100*(position + 3) + 9))
    end subroutine test_matrix

    !> Each argument is legal in itself.
    subroutine test_disagreements(at)
        type(positions_t), intent(in) :: at

        call describe(trim(g%routine)//" with arguments that differ")
        g%job(1:1) = "N"
        call expect(-1)
        g%sizes(2) = g%sizes(2) - 1
        call expect(-(at%letters + 2))
        s(2)%j = s(2)%j + 1
        call expect(-(at%arrays(2) + 2))
        s(1)%desc(6) = s(1)%desc(6) + 1
        call expect(-(100*(at%arrays(1) + 3) + 6))
        g%tol(2) = 2*g%tol(2)
        call expect(-(at%first_tolerance + 1))
        g%maxit = 5
        call expect(-(at%first_tolerance + at%tolerances + 1))
        g%lwork = -1
        call expect(-at%lwork)
    end subroutine test_disagreements

    subroutine test_input(routine)
        character(len=*), intent(in) :: routine
        integer :: i, row, column

        call describe(routine//" with NaN or Inf")
        do i = 1, merge(3, 2, routine == "ggrsvd")
            ! The last entry, on the one process that has it.
            row = findloc(own_lines(s(i)%desc, 1), s(i)%i + s(i)%extents(1) - 1, 1)
            column = findloc(own_lines(s(i)%desc, 2), s(i)%j + s(i)%extents(2) - 1, 1)
            if (min(row, column) > 0) then
                s(i)%data(row, column) = ieee_value(1.0_wp, merge(ieee_quiet_nan, ieee_positive_inf, i == 1))
            end if
            call expect_as_is(rsvd_not_finite)
        end do

        call describe(routine//" outside the grid")
        s%desc(2) = -1
        call expect_as_is(merge(-1502, -1202, routine == "ggrsvd"))
    end subroutine test_input

    subroutine test_failures(routine)
        character(len=*), intent(in) :: routine
        integer, parameter :: vast = 10**6
        integer :: i

        call describe(routine//" with a workspace beyond the integers")
        g%sizes = vast
        g%lwork = -1
        do i = 1, array_count
            if (s(i)%i > 0) s(i)%desc([3, 4, 9]) = 2*vast
        end do
        call invoke_distributed(g, s)
        if (bit_size(vast) == 32) call check_info(g%info, rsvd_workspace_overflow)
        call check(real(g%work(1)) > real(vast)**2/product(extents), "a query still returns the size")
        call restore()

        call describe(routine//" with too few cycles")
        g%job(len_trim(g%job):) = "T"
        g%maxit = 1
        call invoke_distributed(g, s)
        call check_info(g%info, rsvd_no_convergence)
    end subroutine test_failures

end module test_refusals
