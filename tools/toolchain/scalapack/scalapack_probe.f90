!> Link one routine of the BLACS and one of ScaLAPACK. It is never run, so their arguments do not matter.
program scalapack_probe
   implicit none (type, external)

   interface
      subroutine blacs_gridinfo()
         implicit none (type, external)
      end subroutine blacs_gridinfo

      subroutine pdsyevd()
         implicit none (type, external)
      end subroutine pdsyevd
   end interface

   call blacs_gridinfo()
   call pdsyevd()
end program scalapack_probe
