!> Products that skip the zeros of an upper triangular matrix.
module xrsvd_triangular
    use xrsvd_arena, only: advance, arena_t, halted, take
    use xrsvd_base, only: wp
    use xrsvd_blas, only: add_gram, multiply_left, strip_width, trmm
    use xrsvd_entries, only: copy, copy_adjoint, largest
    implicit none (type, external)
    private
    public :: is_triangular, add_triangular_gram, multiply_triangle, triangle_times, times_triangle

    !> Below this order, looking for zeros and going round them takes longer than multiplying by them.
    integer, parameter, public :: least_triangle = 24

contains

    !> Whether a finite x is square and upper triangular, and large enough for that to pay. A dense x takes no time.
    logical function is_triangular(x)
        type(MATRIX), intent(in) :: x(:, :)
        integer :: j

        is_triangular = .false.
        if (size(x, 1) /= size(x, 2) .or. size(x, 1) < least_triangle) return
        do j = 1, size(x, 2) - 1
            if (largest(x(j + 1:, j:j)) > 0) return
        end do
        is_triangular = .true.
    end function is_triangular

    !> Adds r r^H to the lower triangle of g.
    subroutine add_triangular_gram(r, g, arena)
        type(MATRIX), intent(in) :: r(:, :)
        type(MATRIX), intent(inout) :: g(:, :)
        type(arena_t), intent(in) :: arena
        integer :: first, last, strip

        strip = strip_width(size(r, 1))
        do first = 1, size(r, 2), strip
            last = min(first + strip - 1, size(r, 2))
            call add_gram(r(:last, first:last), g(:last, :last))
            call advance(arena, last, last/2, last - first + 1)
        end do
    end subroutine add_triangular_gram

    !> As multiply_left, for an x that may start with a triangle. The workspace must hold a matrix like f.
    subroutine multiply_triangle(f, x, arena)
        type(MATRIX), intent(in) :: f(:, :)
        type(MATRIX), intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena
        type(MATRIX), pointer, contiguous :: w(:, :)
        type(arena_t) :: scratch
        integer :: n

        n = size(f, 1)
        if (is_triangular(x(:, :n))) then
            scratch = arena
            call take(scratch, w, n, n)
            if (halted(arena)) return
            call copy_adjoint(f, w)
            call trmm("RUNN", x(:, :n), w)
            call copy(w, x(:, :n))
            call advance(arena, n, n, n/2)
            call multiply_left(f, x(:, n + 1:), arena)
        else
            call multiply_left(f, x, arena)
        end if
    end subroutine multiply_triangle

    !> x = r x for an upper triangular r. Where x is upper triangular too, that takes a third of the work.
    subroutine triangle_times(r, x, arena)
        type(MATRIX), intent(in) :: r(:, :)
        type(MATRIX), intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena
        integer :: first, last, height, strip

        strip = strip_width(size(r, 1))
        do first = 1, size(x, 2), strip
            last = min(first + strip - 1, size(x, 2))
            height = min(last, size(x, 1))
            if (largest(x(height + 1:, first:last)) > 0) height = size(x, 1)
            call trmm("LUNN", r(:height, :height), x(:height, first:last))
            call advance(arena, height, height/2, last - first + 1)
        end do
    end subroutine triangle_times

    !> Likewise x = x r.
    subroutine times_triangle(x, r, arena)
        type(MATRIX), intent(inout) :: x(:, :)
        type(MATRIX), intent(in) :: r(:, :)
        type(arena_t), intent(in) :: arena
        integer :: first, last, start, strip

        strip = strip_width(size(r, 1))
        do first = 1, size(x, 1), strip
            last = min(first + strip - 1, size(x, 1))
            start = min(first, size(x, 2) + 1)
            if (largest(x(first:last, :start - 1)) > 0) start = 1
            call trmm("RUNN", r(start:, start:), x(first:last, start:))
            call advance(arena, size(x, 2) - start + 1, (size(x, 2) - start + 1)/2, last - first + 1)
        end do
    end subroutine times_triangle

end module xrsvd_triangular
