!> The eigenvectors of a distributed Hermitian matrix.
module pxrsvd_eigenvectors
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_base, only: eps, one, wp
    use xrsvd_eigenvectors, only: local_eigenvectors => eigenvectors, local_size => eigenvectors_size
    use pxrsvd_arena, only: area, arena_t, halted, integers_size, reals_size, take, workspace_block
    use pxrsvd_blas, only: gemm
    use pxrsvd_entries, only: copy, frobenius
    use pxrsvd_grid, only: both_ways, broadcast, everywhere, grid, root
    use pxrsvd_random, only: set_random
    use pxrsvd_reflectors, only: panel_work
    use pxrsvd_scalapack, only: pxheevd
    use pxrsvd_view, only: size, view_t
    implicit none (type, external)
    private
    public :: eigenvectors, eigenvectors_size

contains

    !> Up to this order some processes might have no part of the matrix, which PxSTEDC does not allow for.
    !> Such a matrix is of the size of a tile, and goes to LAPACK.
    pure integer function gathered_order()
        gathered_order = max(48, 8*maxval(grid%extents))
    end function gathered_order

    !> The real workspace of PxHEEVD. Its own query leaves out the panels with which PxSTEDC sorts the vectors.
    pure real(real64) function real_work(n)
        integer, intent(in) :: n
        real(real64) :: block

        block = workspace_block(n, n)
        real_work = (2 + IS_COMPLEX)*area(n, n) + 2*block*(sum(real(n, real64)/grid%extents) + 3*block) + 12.0_real64*n
    end function real_work

    pure integer function integer_work(n)
        integer, intent(in) :: n

        integer_work = 8*n + 8*grid%extents(2) + 2
    end function integer_work

    pure real(real64) function eigenvectors_size(n) result(total)
        integer, intent(in) :: n

        total = real(min(n, gathered_order()), real64)**2 + local_size(min(n, gathered_order()))
        if (n <= gathered_order()) return
        total = max(total, area(n, n) + reals_size(n) + integers_size(integer_work(n)) &
                    + aint(real_work(n)/(1 + IS_COMPLEX)) + 1)
    end function eigenvectors_size

    !> As in internal/linalg/eigenvectors.F90.
    subroutine eigenvectors(a, converged, arena)
        type(view_t), intent(in) :: a
        logical, intent(out) :: converged
        type(arena_t), intent(in) :: arena

        converged = .false.
        if (size(a, 1) <= gathered_order()) then
            call solve_gathered(a, converged, arena)
        else
            call solve_distributed(a, converged, arena)
            if (converged) converged = is_unitary(a, arena)
        end if
    end subroutine eigenvectors

    subroutine solve_gathered(a, converged, arena)
        type(view_t), intent(in) :: a
        logical, intent(inout) :: converged
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: whole(:, :)

        call take(arena, whole, size(a, 1), size(a, 1))
        if (halted(arena)) return
        call copy(a, whole)
        call local_eigenvectors(whole, converged, arena)
        ! A BLAS may round differently on each process, and the vectors of close values would then differ widely.
        call broadcast(whole, both_ways, root)
        converged = everywhere(converged)
        call copy(whole, a)
    end subroutine solve_gathered

    subroutine solve_distributed(a, converged, arena)
        type(view_t), intent(in) :: a
        logical, intent(inout) :: converged
        type(arena_t), value :: arena
        real(wp), pointer, contiguous :: values(:), rwork(:)
        integer, pointer, contiguous :: iwork(:)
        type(SCALAR), allocatable :: work(:)
        type(view_t) :: z
        integer :: n, info

        n = size(a, 1)
        call take(arena, z, n, n)
        call take(arena, values, n)
        call take(arena, iwork, integer_work(n))
        call take(arena, rwork, int(real_work(n)))
        if (halted(arena)) return
        allocate (work(IS_COMPLEX*(2*n + 2*panel_work(a))))
#if IS_COMPLEX
        call pxheevd("V", "L", n, a%storage, 1, 1, a%desc, values, z%storage, 1, 1, z%desc, work, size(work), &
                     rwork, size(rwork), iwork, size(iwork), info)
#else
        call pxheevd("V", "L", n, a%storage, 1, 1, a%desc, values, z%storage, 1, 1, z%desc, rwork, size(rwork), &
                     iwork, size(iwork), info)
#endif
        converged = everywhere(info == 0)
        call copy(z, a)
    end subroutine solve_distributed

    !> PxHEEVD drops the INFO of its steps, and trusts that all processes round alike. The factors are unitary only
    !> if these vectors are, so a probe checks them.
    logical function is_unitary(v, arena)
        type(view_t), intent(in) :: v
        type(arena_t), value :: arena
        type(view_t) :: probe, image
        real(wp) :: length
        integer :: seed

        is_unitary = .false.
        call take(arena, probe, size(v, 1), 1)
        call take(arena, image, size(v, 1), 1)
        if (halted(arena)) return
        seed = 161803398
        call set_random(probe, seed)
        length = frobenius(probe)
        call gemm("N", "N", v, probe, image)
        call gemm("C", "N", v, image, probe, -one, one)
        is_unitary = frobenius(probe) <= size(v, 1)*eps*length
    end function is_unitary

end module pxrsvd_eigenvectors
