!> The carving of WORK.
!>
!> A procedure that takes from the arena has a function beside it, ending in _size, that says how much. Sizes are
!> counted in floating point, where they cannot overflow.
!>
!> Taking more than is left halts the run and yields an empty array, so `if (halted(arena)) return` follows each
!> group of takes. A monitor that cancels halts the run too, and the same returns then unwind the call.
module xrsvd_arena
    use, intrinsic :: iso_c_binding, only: c_f_pointer, c_intptr_t, c_loc
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use xrsvd_base, only: eps, wp, zero
    use xrsvd_info, only: workspace_overrun
    use xrsvd_progress, only: count_operations, run_t
    implicit none (type, external)
    private
    public :: take, take_rest, halted, advance, area, reals_size, integers_size

    !> The unused part of WORK. A procedure that receives it by value gives back, on return, all that it took.
    type, public :: arena_t
        type(SCALAR), pointer, contiguous :: free(:) => null()
        type(run_t), pointer :: run => null()
    end type arena_t

    interface take
        module procedure take_matrix, take_reals, take_integers
    end interface take

contains

    logical function halted(arena)
        type(arena_t), intent(in) :: arena

        halted = arena%run%info /= 0
    end function halted

    !> Counts a step of 2 m n k operations, as in a matrix product, toward the progress.
    subroutine advance(arena, m, n, k)
        type(arena_t), intent(in) :: arena
        integer, intent(in) :: m, n, k

        call count_operations(arena%run, 2*area(m, n)*k)
    end subroutine advance

    subroutine take_matrix(arena, x, m, n)
        type(arena_t), intent(inout) :: arena
        type(SCALAR), pointer, contiguous, intent(out) :: x(:, :)
        integer, intent(in) :: m, n

        if (has_room(arena, int(m, int64)*n)) then
            x(1:m, 1:n) => arena%free(1:m*n)
            arena%free => arena%free(m*n + 1:)
        else
            x(1:0, 1:0) => arena%free(1:0)
        end if
    end subroutine take_matrix

    subroutine take_reals(arena, x, n)
        type(arena_t), intent(inout) :: arena
        real(wp), pointer, contiguous, intent(out) :: x(:)
        integer, intent(in) :: n

        ! An empty array may lie anywhere.
        call c_f_pointer(c_loc(arena%run%done), x, [0])
        if (.not. has_room(arena, int(reals_size(n), int64))) return
        call c_f_pointer(c_loc(arena%free(1)), x, [n])
        arena%free => arena%free(int(reals_size(n)) + 1:)
    end subroutine take_reals

    subroutine take_integers(arena, x, n)
        type(arena_t), intent(inout) :: arena
        integer, pointer, contiguous, intent(out) :: x(:)
        integer, intent(in) :: n
        integer :: first

        call c_f_pointer(c_loc(arena%run%info), x, [0])
        if (.not. has_room(arena, int(integers_size(n), int64))) return
        first = 1
        if (iand(transfer(c_loc(arena%free(1)), 0_c_intptr_t), 4_c_intptr_t) /= 0) first = 2
        call c_f_pointer(c_loc(arena%free(first)), x, [n])
        arena%free => arena%free(int(integers_size(n)) + 1:)
    end subroutine take_integers

    !> All that is left, for a routine that needs `least` numbers and runs faster with more.
    subroutine take_rest(arena, x, least)
        type(arena_t), intent(in) :: arena
        type(SCALAR), pointer, contiguous, intent(out) :: x(:)
        integer, intent(in) :: least

        x => arena%free
        if (.not. has_room(arena, int(least, int64))) x => arena%free(1:0)
    end subroutine take_rest

    logical function has_room(arena, numbers)
        type(arena_t), intent(in) :: arena
        integer(int64), intent(in) :: numbers

        has_room = numbers <= size(arena%free)
        if (.not. (has_room .or. halted(arena))) arena%run%info = workspace_overrun
    end function has_room

    pure real(real64) function area(m, n)
        integer, intent(in) :: m, n

        area = real(m, real64)*real(n, real64)
    end function area

    !> One number more than they fill, so that even no reals have an address.
    pure real(real64) function reals_size(n)
        integer, intent(in) :: n

        reals_size = n/(storage_size(zero)/storage_size(eps)) + 1.0_real64
    end function reals_size

    !> One number more for rounding up, and one for aligning 64-bit integers among single precision numbers.
    pure real(real64) function integers_size(n)
        integer, intent(in) :: n

        integers_size = aint(real(n, real64)*storage_size(n)/storage_size(zero)) + 2
    end function integers_size

end module xrsvd_arena
