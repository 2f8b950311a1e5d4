!> The caller's arrays, which every step transforms in place.
!>
!> Between the reduction and the diagonalization they have the form that xGGSVP3 leaves and xTGSJA takes:
!>
!>                     N-K-L   K    L                       N-K-L   K    L
!>     U^H A Q =   K [   0    A12  A13 ]      V^H B Q = L [   0     0   B13 ]
!>                 L [   0     0   A23 ]                  [   0     0    0  ]
!>                   [   0     0    0  ]
!>
!> A12, A23 and B13 are upper triangular, but A23 has only M - K rows if that is less than L.
!> The core is the pair (A23, B13).
module xdropin_pair
    use xdropin_matrix, only: is_empty, matrix_t
    use xrsvd_base, only: wp
    implicit none (type, external)
    private
    public :: job

    !> The rounding errors in the factors of a constant matrix decay from row to row, until they underflow and no
    !> rotation is accurate. Below this level, next to the norm, they count as zero.
    real(wp), parameter, public :: near_underflow = tiny(1.0_wp)/epsilon(1.0_wp)**2

    type, public :: pair_t
        !> A factor that is not wanted is empty.
        type(matrix_t) :: a, b, u, v, q
        real(wp), pointer, contiguous :: alpha(:) => null(), beta(:) => null()
        !> RWORK, which only the complex routines have, and IWORK.
        real(wp), pointer, contiguous :: rwork(:) => null()
        integer, pointer, contiguous :: iwork(:) => null()
        integer :: k = 0, l = 0
        !> Pivots up to these count as zero.
        real(wp) :: tola = 0, tolb = 0
        !> The 1-norms of A and B.
        real(wp) :: norm_a = 0, norm_b = 0
    end type pair_t

contains

    !> The JOB argument for a factor: `letter` if it is wanted.
    pure character function job(factor, letter)
        type(matrix_t), intent(in) :: factor
        character, intent(in) :: letter

        job = merge("N", letter, is_empty(factor))
    end function job

end module xdropin_pair
