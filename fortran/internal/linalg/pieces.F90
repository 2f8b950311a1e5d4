!> For a loop over all entries that also works on a distributed matrix:
!>
!>     do while (next_piece(x, piece))
!>         (work on piece%x)
!>     end do
!>     call combine_sums(results)
!>
!> Here the whole matrix is the one piece, and there is nothing to combine.
module xrsvd_pieces
    use xrsvd_base, only: wp
    implicit none (type, external)
    private
    public :: next_piece, combine_sums, combine_maxima

    !> A submatrix that this process holds.
    type, public :: piece_t
        type(SCALAR), pointer :: x(:, :) => null()
        !> How many rows of the matrix lie above it, and how many columns before it.
        integer :: above = 0, before = 0
        logical :: started = .false.
    end type piece_t

contains

    logical function next_piece(x, piece)
        type(SCALAR), target, intent(in) :: x(:, :)
        type(piece_t), intent(inout) :: piece

        next_piece = .not. piece%started
        piece%started = next_piece
        piece%x => x
    end function next_piece

    !> Gives each process the sums of the values of all processes.
    pure subroutine combine_sums(values)
        real(wp), contiguous, intent(inout) :: values(:)

        associate (already_whole => values)
        end associate
    end subroutine combine_sums

    !> Likewise their maxima, for values that are not negative.
    pure subroutine combine_maxima(values)
        real(wp), contiguous, intent(inout) :: values(:)

        call combine_sums(values)
    end subroutine combine_maxima

end module xrsvd_pieces
