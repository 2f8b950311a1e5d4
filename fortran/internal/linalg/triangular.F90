!> Products that skip the zeros of an upper triangular matrix.
module xrsvd_triangular
    use xrsvd_arena, only: advance, arena_t, halted, take
    use xrsvd_base, only: wp
    use xrsvd_blas, only: add_gram, multiply_left, strip_width, trmm, trsm
    use xrsvd_entries, only: copy, copy_adjoint, is_upper, is_zero
    implicit none (type, external)
    private
    public :: is_triangular, add_triangular_gram, multiply_triangle, triangle_times, times_triangle, &
              solve_triangles, divide_triangles

    !> Below this order, looking for zeros and going round them takes longer than multiplying by them.
    integer, parameter :: least_triangle = 24

contains

    !> Whether x is square and upper triangular, and large enough for that to pay. A dense x takes no time.
    logical function is_triangular(x)
        type(MATRIX), intent(in) :: x(:, :)

        is_triangular = size(x, 1) == size(x, 2) .and. size(x, 1) >= least_triangle
        if (is_triangular) is_triangular = is_upper(x)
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

        call from_left(r, .false., x, arena)
    end subroutine triangle_times

    !> Likewise x = inv(r) x.
    subroutine solve_triangles(r, x, arena)
        type(MATRIX), intent(in) :: r(:, :)
        type(MATRIX), intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena

        call from_left(r, .true., x, arena)
    end subroutine solve_triangles

    !> Likewise x = x r.
    subroutine times_triangle(x, r, arena)
        type(MATRIX), intent(inout) :: x(:, :)
        type(MATRIX), intent(in) :: r(:, :)
        type(arena_t), intent(in) :: arena

        call from_right(x, r, .false., arena)
    end subroutine times_triangle

    !> Likewise x = x inv(r).
    subroutine divide_triangles(x, r, arena)
        type(MATRIX), intent(inout) :: x(:, :)
        type(MATRIX), intent(in) :: r(:, :)
        type(arena_t), intent(in) :: arena

        call from_right(x, r, .true., arena)
    end subroutine divide_triangles

    subroutine from_left(r, inverse, x, arena)
        type(MATRIX), intent(in) :: r(:, :)
        logical, intent(in) :: inverse
        type(MATRIX), intent(inout) :: x(:, :)
        type(arena_t), intent(in) :: arena
        integer :: first, last, height, strip

        strip = strip_width(size(r, 1))
        do first = 1, size(x, 2), strip
            last = min(first + strip - 1, size(x, 2))
            height = min(last, size(x, 1))
            if (.not. is_zero(x(height + 1:, first:last))) height = size(x, 1)
            if (inverse) then
                call trsm("LUNN", r(:height, :height), x(:height, first:last))
            else
                call trmm("LUNN", r(:height, :height), x(:height, first:last))
            end if
            call advance(arena, height, height/2, last - first + 1)
        end do
    end subroutine from_left

    subroutine from_right(x, r, inverse, arena)
        type(MATRIX), intent(inout) :: x(:, :)
        type(MATRIX), intent(in) :: r(:, :)
        logical, intent(in) :: inverse
        type(arena_t), intent(in) :: arena
        integer :: first, last, start, strip

        strip = strip_width(size(r, 1))
        do first = 1, size(x, 1), strip
            last = min(first + strip - 1, size(x, 1))
            start = min(first, size(x, 2) + 1)
            if (.not. is_zero(x(first:last, :start - 1))) start = 1
            if (inverse) then
                call trsm("RUNN", r(start:, start:), x(first:last, start:))
            else
                call trmm("RUNN", r(start:, start:), x(first:last, start:))
            end if
            call advance(arena, size(x, 2) - start + 1, (size(x, 2) - start + 1)/2, last - first + 1)
        end do
    end subroutine from_right

end module xrsvd_triangular
