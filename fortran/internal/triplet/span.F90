!> Ranges of rows or columns, and the parts of a matrix that they name.
module xrsvd_span
    use xrsvd_base, only: wp
    implicit none (type, external)
    private
    public :: length, leading, next, head, tail, through, part, rows_of, columns_of

    type, public :: span_t
        integer :: first = 1, last = 0
    end type span_t

contains

    elemental integer function length(s)
        type(span_t), intent(in) :: s

        length = s%last - s%first + 1
    end function length

    !> The indices 1 to n.
    pure type(span_t) function leading(n)
        integer, intent(in) :: n

        leading = span_t(1, n)
    end function leading

    !> The n indices that follow s.
    pure type(span_t) function next(s, n)
        type(span_t), intent(in) :: s
        integer, intent(in) :: n

        next = span_t(s%last + 1, s%last + n)
    end function next

    !> The first n indices of s.
    pure type(span_t) function head(s, n)
        type(span_t), intent(in) :: s
        integer, intent(in) :: n

        head = span_t(s%first, s%first + n - 1)
    end function head

    !> The last n indices of s.
    pure type(span_t) function tail(s, n)
        type(span_t), intent(in) :: s
        integer, intent(in) :: n

        tail = span_t(s%last - n + 1, s%last)
    end function tail

    !> From the start of one span to the end of another.
    pure type(span_t) function through(from, to)
        type(span_t), intent(in) :: from, to

        through = span_t(from%first, to%last)
    end function through

    function part(x, rows, columns) result(view)
        type(MATRIX), pointer, intent(in) :: x(:, :)
        type(span_t), intent(in) :: rows, columns
        type(MATRIX), pointer :: view(:, :)

        view => x(rows%first:rows%last, columns%first:columns%last)
    end function part

    function rows_of(x, rows) result(view)
        type(MATRIX), pointer, intent(in) :: x(:, :)
        type(span_t), intent(in) :: rows
        type(MATRIX), pointer :: view(:, :)

        view => x(rows%first:rows%last, :)
    end function rows_of

    function columns_of(x, columns) result(view)
        type(MATRIX), pointer, intent(in) :: x(:, :)
        type(span_t), intent(in) :: columns
        type(MATRIX), pointer :: view(:, :)

        view => x(:, columns%first:columns%last)
    end function columns_of

end module xrsvd_span
