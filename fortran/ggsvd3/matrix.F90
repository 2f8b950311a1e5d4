!> A matrix as LAPACK takes it: where it starts, its size and its leading dimension.
module xdropin_matrix
    use, intrinsic :: iso_c_binding, only: c_f_pointer, c_loc
    use xrsvd_base, only: wp
    implicit none (type, external)
    private
    public :: whole, part, is_empty, copy, clear, clear_below, set_identity

    !> The entries are x(:m, :n). The rest of x may belong to others, or lie past the end of the storage.
    type, public :: matrix_t
        type(SCALAR), pointer, contiguous :: x(:, :)
        integer :: m, n, ld
    end type matrix_t

contains

    type(matrix_t) function whole(x)
        type(SCALAR), target, contiguous, intent(inout) :: x(:, :)

        whole = matrix_t(x, size(x, 1), size(x, 2), max(1, size(x, 1)))
    end function whole

    !> The block from a(top, left) to a(bottom, right), cut off at the edges of a. It shares a's storage.
    type(matrix_t) function part(a, top, bottom, left, right)
        type(matrix_t), intent(in) :: a
        integer, intent(in) :: top, bottom, left, right

        part = matrix_t(a%x, max(0, min(bottom, a%m) - top + 1), max(0, min(right, a%n) - left + 1), a%ld)
        if (.not. is_empty(part)) call c_f_pointer(c_loc(a%x(top, left)), part%x, [part%ld, part%n])
    end function part

    pure logical function is_empty(a)
        type(matrix_t), intent(in) :: a

        is_empty = a%m == 0 .or. a%n == 0
    end function is_empty

    !> Fills `to` from the top left corner of `from`.
    subroutine copy(from, to)
        type(matrix_t), intent(in) :: from, to
        integer :: i, j

        do j = 1, to%n
            do i = 1, to%m
                to%x(i, j) = from%x(i, j)
            end do
        end do
    end subroutine copy

    subroutine clear(a)
        type(matrix_t), intent(in) :: a

        if (.not. is_empty(a)) a%x(:a%m, :a%n) = 0
    end subroutine clear

    !> Clears all that lies below and to the left of the diagonal that starts at a(1, 1 + shift).
    subroutine clear_below(a, shift)
        type(matrix_t), intent(in) :: a
        integer, intent(in) :: shift
        integer :: j

        do j = 1, merge(0, a%n, is_empty(a))
            a%x(max(1, j - shift + 1):a%m, j) = 0
        end do
    end subroutine clear_below

    subroutine set_identity(a)
        type(matrix_t), intent(in) :: a
        integer :: i

        call clear(a)
        do i = 1, min(a%m, a%n)
            a%x(i, i) = 1
        end do
    end subroutine set_identity

end module xdropin_matrix
