!> Checked interfaces to the drivers for ScaLAPACK, under their own names and under generic ones.
!>
!> The generic names take the local arrays as vectors. The specific ones take them in any rank.
!> tools/scalapack_bindings.py writes the interfaces from the routines' declarations.
module rsvdlapack_scalapack
    use, intrinsic :: iso_fortran_env, only: real32, real64, rsvd_int => int32
    implicit none (type, external)
    private

    ! @INTERFACES@

end module rsvdlapack_scalapack
