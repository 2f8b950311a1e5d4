!> The ways in which entries travel between processes.
module pxrsvd_moves
    use xrsvd_base, only: one, wp, zero
    use xrsvd_blas, only: add_locally => add
    use xrsvd_entries, only: clear, copy, swap
    use xrsvd_lines, only: by_columns, by_rows
    use pxrsvd_grid, only: add_up, both_ways, broadcast, exchange, grid
    use pxrsvd_scalapack, only: pxgeadd
    use pxrsvd_view, only: block_of, descriptor, held, is_empty, lines_of, local, own_count, own_lines, owner, size, &
                           view_t
    implicit none (type, external)
    private
    public :: add, assign, gather, scatter, spread_panel, reverse_lines, swap_lines

    !> A process packs so many lines into a message. More take more memory, and fewer more time.
    integer, parameter :: strip = 128

contains

    !> Whether each entry of x lies on the same process as that of y.
    logical function are_aligned(x, y)
        type(view_t), intent(in) :: x, y
        integer :: side

        are_aligned = .true.
        do side = by_rows, by_columns
            if (grid%extents(side) == 1) cycle
            are_aligned = are_aligned .and. block_of(x, side) == block_of(y, side) &
                          .and. modulo(x%before(side) - y%before(side), block_of(x, side)) == 0 &
                          .and. owner(x, side, 1) == owner(y, side, 1)
        end do
    end function are_aligned

    !> y = y + alpha op(x), where trans is 'N' or 'C'.
    subroutine add(trans, alpha, x, y)
        character, intent(in) :: trans
        real(wp), intent(in) :: alpha
        type(view_t), intent(in) :: x, y

        if (is_empty(y)) return
        if (trans == "N" .and. are_aligned(x, y)) then
            call add_locally(trans, alpha, local(x), local(y))
        else
            call add_by_strips(trans, one*alpha, x, one, y)
        end if
    end subroutine add

    !> y = op(x).
    subroutine assign(trans, x, y)
        character, intent(in) :: trans
        type(view_t), intent(in) :: x, y

        if (is_empty(y)) return
        if (trans == "N" .and. are_aligned(x, y)) then
            call copy(local(x), local(y))
        else
            call clear(local(y))
            call add_by_strips(trans, one, x, zero, y)
        end if
    end subroutine assign

    !> Given all at once, PxGEADD would allocate copies of the local parts.
    subroutine add_by_strips(trans, alpha, x, beta, y)
        character, intent(in) :: trans
        type(SCALAR), intent(in) :: alpha, beta
        type(view_t), intent(in) :: x, y
        type(view_t) :: from, to
        integer :: first, width

        width = strip*maxval(grid%extents)
        do first = 1, size(y, 2), width
            from = lines_of(x, merge(by_columns, by_rows, trans == "N"), first, first + width - 1)
            to = lines_of(y, by_columns, first, first + width - 1)
            call pxgeadd(trans, size(to, 1), size(to, 2), alpha, from%storage, from%before(1) + 1, &
                         from%before(2) + 1, from%desc, beta, to%storage, to%before(1) + 1, to%before(2) + 1, to%desc)
        end do
    end subroutine add_by_strips

    !> Each process gets all of a small x.
    subroutine gather(x, y)
        type(view_t), intent(in) :: x
        type(SCALAR), intent(out) :: y(:, :)
        type(SCALAR), pointer :: part(:, :)

        y = 0
        part => local(x)
        if (size(part) > 0) y(own_lines(x, by_rows), own_lines(x, by_columns)) = part
        call add_up(y, both_ways)
    end subroutine gather

    !> Each process has all of x, and keeps its part.
    subroutine scatter(x, y)
        type(SCALAR), intent(in) :: x(:, :)
        type(view_t), intent(in) :: y
        type(SCALAR), pointer :: part(:, :)

        part => local(y)
        if (size(part) > 0) part = x(own_lines(y, by_rows), own_lines(y, by_columns))
    end subroutine scatter

    !> op(v) has as many lines of this `side` as a nonempty x, and they are short. Each process gets, whole, the lines
    !> of op(v) that go with its own lines of x.
    subroutine spread_panel(trans, v, x, side, panel)
        character, intent(in) :: trans
        type(view_t), intent(in) :: v, x
        integer, intent(in) :: side
        type(SCALAR), allocatable, intent(out) :: panel(:, :)
        type(SCALAR), allocatable, target :: storage(:, :)
        type(view_t) :: y
        integer :: across, blocks(2), source(2), room(2), skipped(2)

        ! y lies as x does along this side, and in one block across it.
        across = 3 - side
        y%extents = merge(v%extents, v%extents(2:1:-1), trans == "N")
        y%before(side) = mod(x%before(side), block_of(x, side))
        blocks = y%extents
        blocks(side) = block_of(x, side)
        source(side) = owner(x, side, 1)
        source(across) = mod(owner(v, merge(across, side, trans == "N"), 1), grid%extents(across))
        y%desc = descriptor(y%before + y%extents, blocks, source, 1)
        skipped = 0
        skipped(side) = held(y, side, 0)
        room = y%extents
        room(side) = skipped(side) + own_count(x, side)
        y%desc = descriptor(y%before + y%extents, blocks, source, room(1))
        allocate (storage(room(1), room(2)))
        y%storage => storage

        call assign(trans, v, y)
        panel = storage(skipped(1) + 1:, skipped(2) + 1:)
        call broadcast(panel, across, source)
    end subroutine spread_panel

    !> Each process trades with each other one the lines whose mirror images that one has.
    subroutine reverse_lines(x, side)
        type(view_t), intent(in) :: x
        integer, intent(in) :: side
        type(SCALAR), pointer :: part(:, :)
        type(SCALAR), allocatable :: message(:, :)
        integer, allocatable :: partners(:), lines(:)
        integer :: turn, other, first, last, i

        part => local(x)
        if (size(part) == 0) return
        partners = owner(x, side, size(x, side) + 1 - own_lines(x, side))
        do turn = 0, grid%extents(side) - 1
            other = modulo(turn - grid%place(side), grid%extents(side))
            lines = pack([(i, i=1, size(partners))], partners == other)
            do first = 1, size(part, 3 - side), strip
                last = min(first + strip - 1, size(part, 3 - side))
                if (side == by_rows) then
                    message = part(lines, first:last)
                    call exchange(message, side, other)
                    part(lines, first:last) = message(size(lines):1:-1, :)
                else
                    message = part(first:last, lines)
                    call exchange(message, side, other)
                    part(first:last, lines) = message(:, size(lines):1:-1)
                end if
            end do
        end do
    end subroutine reverse_lines

    subroutine swap_lines(x, side, i, j)
        type(view_t), intent(in) :: x
        integer, intent(in) :: side, i, j
        type(SCALAR), pointer :: first(:, :), second(:, :)

        if (i == j .or. is_empty(x)) return
        first => local(lines_of(x, side, i, i))
        second => local(lines_of(x, side, j, j))
        if (owner(x, side, i) == owner(x, side, j)) then
            call swap(first, second)
        else
            call exchange(first, side, owner(x, side, j))
            call exchange(second, side, owner(x, side, i))
        end if
    end subroutine swap_lines

end module pxrsvd_moves
