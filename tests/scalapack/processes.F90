!> The grid that a test program runs on. All processes make the same matrices and the same checks.
module processes
    use, intrinsic :: iso_fortran_env, only: output_unit
    use matrices, only: wp
    implicit none (type, external)
    private
    public :: start_grid, end_grid, sum_everywhere, is_same_everywhere

    integer, protected, public :: context = -1, extents(2) = 1, place(2) = 0
    !> The process that gets the faulty arguments.
    logical, protected, public :: is_last = .true.

    interface
        subroutine blacs_get(context, what, value)
            implicit none (type, external)
            integer, intent(in) :: context, what
            integer, intent(out) :: value
        end subroutine blacs_get

        subroutine blacs_gridinit(context, order, rows, columns)
            implicit none (type, external)
            integer, intent(inout) :: context
            character, intent(in) :: order
            integer, intent(in) :: rows, columns
        end subroutine blacs_gridinit

        subroutine blacs_gridinfo(context, rows, columns, row, column)
            implicit none (type, external)
            integer, intent(in) :: context
            integer, intent(out) :: rows, columns, row, column
        end subroutine blacs_gridinfo

        subroutine blacs_exit(go_on)
            implicit none (type, external)
            integer, intent(in) :: go_on
        end subroutine blacs_exit

        subroutine xgsum2d(context, scope, top, m, n, a, lda, row, column)
            import :: wp
            implicit none (type, external)
            integer, intent(in) :: context, m, n, lda, row, column
            character, intent(in) :: scope, top
            type(SCALAR), intent(inout) :: a(m, n)
        end subroutine xgsum2d
    end interface

contains

    !> The command line has the numbers of process rows and columns. Only the first process prints, but a check that
    !> fails on another still fails the run.
    subroutine start_grid()
        character(len=8) :: argument
        integer :: i

        do i = 1, 2
            call get_command_argument(i, argument)
            read (argument, *) extents(i)
        end do
        call blacs_get(-1, 0, context)
        call blacs_gridinit(context, "R", extents(1), extents(2))
        call blacs_gridinfo(context, extents(1), extents(2), place(1), place(2))
        is_last = all(place == extents - 1)
        if (all(place == 0)) return
        close (output_unit)
        open (output_unit, status="scratch", action="readwrite")
    end subroutine start_grid

    subroutine end_grid()
        call blacs_exit(0)
    end subroutine end_grid

    subroutine sum_everywhere(x)
        type(SCALAR), contiguous, intent(inout) :: x(:, :)

        if (size(x) > 0) call xgsum2d(context, "A", " ", size(x, 1), size(x, 2), x, size(x, 1), -1, -1)
    end subroutine sum_everywhere

    !> Whether this process has the values of the first one, exactly.
    logical function is_same_everywhere(values)
        real(wp), intent(in) :: values(:)
        type(SCALAR) :: first(size(values), 1)

        first(:, 1) = merge(values, 0.0_wp, all(place == 0))
        call sum_everywhere(first)
        is_same_everywhere = all(real(first(:, 1), wp) == values)
    end function is_same_everywhere

end module processes
