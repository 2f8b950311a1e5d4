!> The loop of internal/linalg/pieces.F90, in which the pieces are this process's blocks.
module pxrsvd_pieces
    use xrsvd_base, only: wp
    use pxrsvd_grid, only: combine_maxima, combine_sums
    use pxrsvd_view, only: block_of, local, own_line, view_t
    implicit none (type, external)
    private
    public :: next_piece, combine_sums, combine_maxima

    type, public :: piece_t
        type(SCALAR), pointer :: x(:, :) => null()
        integer :: above = 0, before = 0
        !> How many of this process's rows lie above it, and how many of its columns before it.
        integer :: passed(2) = 0
    end type piece_t

contains

    logical function next_piece(x, piece)
        type(view_t), intent(in) :: x
        type(piece_t), intent(inout) :: piece
        type(SCALAR), pointer :: part(:, :)
        integer :: side, lines(2), last(2)

        part => local(x)
        if (associated(piece%x)) then
            piece%passed(1) = piece%passed(1) + size(piece%x, 1)
            if (piece%passed(1) == size(part, 1)) piece%passed = [0, piece%passed(2) + size(piece%x, 2)]
        end if
        next_piece = piece%passed(2) < size(part, 2)
        if (.not. next_piece) then
            piece = piece_t()
            return
        end if
        do side = 1, 2
            lines(side) = own_line(x, side, piece%passed(side) + 1) - 1
            last(side) = min(size(part, side), piece%passed(side) + block_of(x, side) &
                             - mod(x%before(side) + lines(side), block_of(x, side)))
        end do
        piece%x => part(piece%passed(1) + 1:last(1), piece%passed(2) + 1:last(2))
        piece%above = lines(1)
        piece%before = lines(2)
    end function next_piece

end module pxrsvd_pieces
