!> The numbers of internal/linalg/random.F90 in a distributed matrix. They are the same on any grid.
module pxrsvd_random
    use, intrinsic :: iso_fortran_env, only: int64
    use xrsvd_base, only: wp
    use xrsvd_random, only: modulus, multiplier, set_locally => set_random, shake_locally => shake_entries
    use pxrsvd_pieces, only: next_piece, piece_t
    use pxrsvd_view, only: size, view_t
    implicit none (type, external)
    private
    public :: set_random, shake_entries

contains

    subroutine set_random(x, seed)
        type(view_t), intent(in) :: x
        integer, intent(inout) :: seed

        call visit_entries(x, seed)
    end subroutine set_random

    subroutine shake_entries(x, change, seed)
        type(view_t), intent(in) :: x
        real(wp), intent(in) :: change
        integer, intent(inout) :: seed

        call visit_entries(x, seed, change)
    end subroutine shake_entries

    subroutine visit_entries(x, seed, change)
        type(view_t), intent(in) :: x
        integer, intent(inout) :: seed
        real(wp), optional, intent(in) :: change
        type(piece_t) :: piece
        integer :: j, own_seed

        do while (next_piece(x, piece))
            do j = 1, size(piece%x, 2)
                own_seed = skipped(seed, int(piece%before + j - 1, int64)*size(x, 1) + piece%above)
                if (present(change)) then
                    call shake_locally(piece%x(:, j:j), change, own_seed)
                else
                    call set_locally(piece%x(:, j:j), own_seed)
                end if
            end do
        end do
        seed = skipped(seed, int(size(x, 1), int64)*size(x, 2))
    end subroutine visit_entries

    !> The seed after so many entries, by repeated squaring.
    pure integer function skipped(seed, entries)
        integer, intent(in) :: seed
        integer(int64), intent(in) :: entries
        integer(int64) :: draws, power

        skipped = seed
        draws = (1 + IS_COMPLEX)*entries
        power = multiplier
        do while (draws > 0)
            if (btest(draws, 0)) skipped = int(mod(power*skipped, int(modulus, int64)))
            power = mod(power**2, int(modulus, int64))
            draws = draws/2
        end do
    end function skipped

end module pxrsvd_random
