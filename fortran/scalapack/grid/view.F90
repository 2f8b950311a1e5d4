!> A section of a block-cyclic matrix. It stands wherever the shared steps declare an array of type(MATRIX), and like
!> a pointer it owns nothing. A line is a row or a column, and `side` says which.
module pxrsvd_view
    use xrsvd_base, only: wp
    use pxrsvd_grid, only: both_ways, broadcast, grid
    use pxrsvd_scalapack, only: indxg2p, indxl2g, numroc
    implicit none (type, external)
    private
    public :: view_of, lines_of, size, shape, associated, entry_of, set_entry
    public :: descriptor, block_of, is_empty, owner, held, own_count, own_line, own_lines, local

    !> The places in a descriptor. Each of those that come in pairs is followed by its twin for the columns.
    integer, parameter, public :: type_at = 1, context_at = 2, rows_at = 3, block_at = 5, source_at = 7, ld_at = 9

    type, public :: view_t
        !> This process's part of the whole matrix.
        type(SCALAR), pointer, contiguous :: storage(:, :) => null()
        integer :: desc(9) = 0
        !> How many rows and columns of the whole matrix come before the section, and how many it has.
        integer :: before(2) = 0, extents(2) = 0
    end type view_t

    interface size
        module procedure view_size
    end interface size

    interface shape
        module procedure view_shape
    end interface shape

    interface associated
        module procedure view_associated
    end interface associated

contains

    pure function descriptor(extents, blocks, source, ld) result(desc)
        integer, intent(in) :: extents(2), blocks(2), source(2), ld
        integer :: desc(9)

        desc = [1, grid%context, extents, blocks, source, max(ld, 1)]
    end function descriptor

    !> x(top:bottom, left:right)
    type(view_t) function view_of(x, top, bottom, left, right) result(y)
        type(view_t), intent(in) :: x
        integer, optional, intent(in) :: top, bottom, left, right
        integer :: first(2), last(2)

        first = 1
        last = x%extents
        if (present(top)) first(1) = top
        if (present(left)) first(2) = left
        if (present(bottom)) last(1) = bottom
        if (present(right)) last(2) = right
        y = x
        y%before = x%before + first - 1
        y%extents = max(last - first + 1, 0)
    end function view_of

    type(view_t) function lines_of(x, side, first, last) result(y)
        type(view_t), intent(in) :: x
        integer, intent(in) :: side, first, last

        y = x
        y%before(side) = x%before(side) + first - 1
        y%extents(side) = max(min(last, x%extents(side)) - first + 1, 0)
    end function lines_of

    pure integer function view_size(x, side)
        type(view_t), intent(in) :: x
        integer, intent(in) :: side

        view_size = x%extents(side)
    end function view_size

    pure function view_shape(x) result(extents)
        type(view_t), intent(in) :: x
        integer :: extents(2)

        extents = x%extents
    end function view_shape

    pure logical function view_associated(x)
        type(view_t), intent(in) :: x

        view_associated = x%desc(type_at) /= 0
    end function view_associated

    pure logical function is_empty(x)
        type(view_t), intent(in) :: x

        is_empty = any(x%extents == 0)
    end function is_empty

    pure integer function block_of(x, side)
        type(view_t), intent(in) :: x
        integer, intent(in) :: side

        block_of = x%desc(block_at + side - 1)
    end function block_of

    !> The process row or column that has a line.
    elemental integer function owner(x, side, line)
        type(view_t), intent(in) :: x
        integer, intent(in) :: side, line

        owner = indxg2p(x%before(side) + line, block_of(x, side), 0, x%desc(source_at + side - 1), grid%extents(side))
    end function owner

    !> How many lines of the storage come up to and with a line of the section.
    pure integer function held(x, side, line)
        type(view_t), intent(in) :: x
        integer, intent(in) :: side, line

        held = numroc(x%before(side) + line, block_of(x, side), grid%place(side), x%desc(source_at + side - 1), &
                      grid%extents(side))
    end function held

    !> How many of the section's lines this process row or column has.
    pure integer function own_count(x, side)
        type(view_t), intent(in) :: x
        integer, intent(in) :: side

        own_count = 0
        if (.not. is_empty(x)) own_count = held(x, side, x%extents(side)) - held(x, side, 0)
    end function own_count

    !> Which line the i-th of them is.
    pure integer function own_line(x, side, i)
        type(view_t), intent(in) :: x
        integer, intent(in) :: side, i

        own_line = indxl2g(held(x, side, 0) + i, block_of(x, side), grid%place(side), x%desc(source_at + side - 1), &
                           grid%extents(side)) - x%before(side)
    end function own_line

    pure function own_lines(x, side) result(lines)
        type(view_t), intent(in) :: x
        integer, intent(in) :: side
        integer, allocatable :: lines(:)
        integer :: i

        allocate (lines(own_count(x, side)))
        do i = 1, size(lines)
            lines(i) = own_line(x, side, i)
        end do
    end function own_lines

    !> This process's part of the section. If it has no entry, it has neither rows nor columns.
    function local(x) result(part)
        type(view_t), intent(in) :: x
        type(SCALAR), pointer :: part(:, :)

        if (own_count(x, 1) == 0 .or. own_count(x, 2) == 0) then
            part => x%storage(1:0, 1:0)
        else
            part => x%storage(held(x, 1, 0) + 1:held(x, 1, x%extents(1)), held(x, 2, 0) + 1:held(x, 2, x%extents(2)))
        end if
    end function local

    !> x(i, j), on all processes.
    function entry_of(x, i, j) result(number)
        type(view_t), intent(in) :: x
        integer, intent(in) :: i, j
        type(SCALAR) :: number, message(1, 1)
        type(SCALAR), pointer :: part(:, :)

        part => local(view_of(x, i, i, j, j))
        if (size(part) > 0) message = part
        call broadcast(message, both_ways, owner(x, [1, 2], [i, j]))
        number = message(1, 1)
    end function entry_of

    subroutine set_entry(x, i, j, number)
        type(view_t), intent(in) :: x
        integer, intent(in) :: i, j
        type(SCALAR), intent(in) :: number
        type(SCALAR), pointer :: part(:, :)

        part => local(view_of(x, i, i, j, j))
        part = number
    end subroutine set_entry

end module pxrsvd_view
