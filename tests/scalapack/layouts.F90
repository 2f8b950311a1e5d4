!> Spread a matrix over the grid and collect it again, by arithmetic that owes nothing to the library's.
module layouts
    use harness, only: check
    use matrices, only: bits, wp
    use processes, only: context, extents, place, sum_everywhere
    implicit none (type, external)
    private
    public :: spread_t, spread_out, collected, check_surroundings, own_lines

    !> A submatrix, which starts at (i, j) of a larger distributed one.
    type :: spread_t
        integer :: i = -1, j = -1, desc(9) = -1, extents(2) = 0
        type(SCALAR), allocatable :: data(:, :)
    end type spread_t

    !> Whole matrices with one block size, which is the first number. Or submatrices, each laid out in its own way.
    integer, parameter, public :: layout_count = 5
    integer, parameter :: blocks(layout_count) = [7, 2, 16, 1, 5]
    logical, parameter :: is_mixed(layout_count) = [.false., .true., .true., .false., .true.]

contains

    !> The lines of the whole matrix that this process has, in order.
    pure function own_lines(desc, side) result(lines)
        integer, intent(in) :: desc(9), side
        integer, allocatable :: lines(:)
        integer :: i

        lines = [(i, i=1, desc(2 + side))]
        lines = pack(lines, mod((lines - 1)/desc(4 + side) + desc(6 + side), extents(side)) == place(side))
    end function own_lines

    !> `number` tells the matrices of one call apart, and `filler` stands around each.
    function spread_out(x, layout, number, filler) result(s)
        type(SCALAR), intent(in) :: x(:, :), filler
        integer, intent(in) :: layout, number
        type(spread_t) :: s
        type(SCALAR), allocatable :: whole(:, :)
        integer, allocatable :: rows(:), columns(:)
        integer :: n

        n = merge(number, 0, is_mixed(layout))
        s%extents = shape(x)
        s%i = 1 + mod(3*n, 7)
        s%j = 1 + mod(2*n, 5)
        s%desc(:2) = [1, context]
        s%desc(3:4) = [s%i, s%j] - 1 + shape(x) + mod(n, 3)
        s%desc(5:6) = blocks(layout) + [mod(n/2, 3), mod(n, 2)]
        s%desc(7:8) = mod([n, n/2], extents)
        allocate (whole(s%desc(3), s%desc(4)), source=filler)
        whole(s%i:s%i + size(x, 1) - 1, s%j:s%j + size(x, 2) - 1) = x
        rows = own_lines(s%desc, 1)
        columns = own_lines(s%desc, 2)
        s%desc(9) = max(1, size(rows)) + n
        allocate (s%data(s%desc(9), size(columns)), source=filler)
        s%data(:size(rows), :) = whole(rows, columns)
    end function spread_out

    function collected(s) result(x)
        type(spread_t), intent(in) :: s
        type(SCALAR), allocatable :: x(:, :), whole(:, :)
        integer, allocatable :: rows(:)

        allocate (whole(s%desc(3), s%desc(4)))
        whole = 0
        rows = own_lines(s%desc, 1)
        whole(rows, own_lines(s%desc, 2)) = s%data(:size(rows), :)
        x = whole(s%i:s%i + s%extents(1) - 1, s%j:s%j + s%extents(2) - 1)
        call sum_everywhere(x)
    end function collected

    subroutine check_surroundings(s, filler)
        type(spread_t), intent(in) :: s
        type(SCALAR), intent(in) :: filler
        type(SCALAR), allocatable :: expected(:, :)
        integer, allocatable :: rows(:), columns(:)
        integer :: i, j

        allocate (expected, mold=s%data)
        expected = filler
        rows = own_lines(s%desc, 1) - s%i
        columns = own_lines(s%desc, 2) - s%j
        do j = 1, size(columns)
            do i = 1, size(rows)
                if (any([rows(i), columns(j)] < 0 .or. [rows(i), columns(j)] >= s%extents)) cycle
                expected(i, j) = s%data(i, j)
            end do
        end do
        call check(all(bits(s%data) == bits(expected)), "nothing is written around a submatrix")
    end subroutine check_surroundings

end module layouts
