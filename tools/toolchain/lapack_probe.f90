!> Print the width in bits of the linked LAPACK's integers, and its version.
program lapack_probe
   use, intrinsic :: iso_fortran_env, only: int32, int64, real64
   implicit none (type, external)

   interface
      subroutine ilaver(major, minor, patch)
         import :: int32
         implicit none (type, external)
         integer(int32), intent(inout) :: major(2), minor(2), patch(2)
      end subroutine ilaver

      subroutine dscal(n, alpha, x, incx)
         import :: int64, real64
         implicit none (type, external)
         integer(int64), intent(in) :: n, incx
         real(real64), intent(in) :: alpha
         real(real64), intent(inout) :: x(1)
      end subroutine dscal

      !> The newest routine that we need. It is only linked, so its arguments do not matter.
      subroutine dggsvp3()
         implicit none (type, external)
      end subroutine dggsvp3
   end interface

   integer(int32) :: major(2), minor(2), patch(2)
   real(real64) :: x(1)

   ! Calls that do nothing, so that a missing BLAS or an old LAPACK fails to link.
   x = 0
   call dscal(0_int64, 1.0_real64, x, 1_int64)
   if (command_argument_count() > 0) call dggsvp3()

   ! Only a 64-bit ILAVER writes the second half.
   major = -1
   minor = -1
   patch = -1
   call ilaver(major, minor, patch)
   print "(i0, 1x, i0, 2('.', i0))", merge(32, 64, major(2) == -1), maxval(major), maxval(minor), maxval(patch)
end program lapack_probe
