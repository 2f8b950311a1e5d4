!> The working precision, and the carving of WORK.
module xrsvd_base
    use, intrinsic :: iso_c_binding, only: c_f_pointer, c_intptr_t, c_loc
    implicit none (type, external)
    private
    public :: take, take_rest

    integer, parameter, public :: wp = REAL_KIND
    real(wp), parameter, public :: eps = epsilon(1.0_wp)
    type(SCALAR), parameter, public :: zero = 0, one = 1

    !> The unused part of WORK. A procedure that receives it by value gives back, on return, all that it took.
    type, public :: arena_t
        type(SCALAR), pointer, contiguous :: free(:) => null()
    end type arena_t

    interface take
        module procedure take_matrix, take_reals, take_integers
    end interface take

contains

    subroutine take_matrix(arena, x, m, n)
        type(arena_t), intent(inout) :: arena
        type(SCALAR), pointer, contiguous, intent(out) :: x(:, :)
        integer, intent(in) :: m, n

        x(1:m, 1:n) => arena%free(1:m*n)
        arena%free => arena%free(m*n + 1:)
    end subroutine take_matrix

    subroutine take_reals(arena, x, n)
        type(arena_t), intent(inout) :: arena
        real(wp), pointer, contiguous, intent(out) :: x(:)
        integer, intent(in) :: n
        integer :: last

        last = n/(storage_size(zero)/storage_size(eps)) + 1
        call c_f_pointer(c_loc(arena%free(1)), x, [n])
        arena%free => arena%free(last + 1:)
    end subroutine take_reals

    !> Takes at most 2n + 2 numbers, which is the case of 64-bit integers in single precision.
    subroutine take_integers(arena, x, n)
        type(arena_t), intent(inout) :: arena
        integer, pointer, contiguous, intent(out) :: x(:)
        integer, intent(in) :: n
        integer :: first, last

        first = 1
        if (iand(transfer(c_loc(arena%free(1)), 0_c_intptr_t), 4_c_intptr_t) /= 0) first = 2
        last = first + n*storage_size(n)/storage_size(zero)
        call c_f_pointer(c_loc(arena%free(first)), x, [n])
        arena%free => arena%free(last + 1:)
    end subroutine take_integers

    !> All that is left, for a LAPACK routine that runs faster with more.
    subroutine take_rest(arena, x)
        type(arena_t), intent(in) :: arena
        type(SCALAR), pointer, contiguous, intent(out) :: x(:)

        x => arena%free
    end subroutine take_rest

end module xrsvd_base
