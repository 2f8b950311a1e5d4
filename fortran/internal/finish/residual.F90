!> Measures how well factors rebuild a matrix that has since been overwritten, from its product with a few vectors.
module xrsvd_residual
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, take
    use xrsvd_base, only: one, wp
    use xrsvd_blas, only: gemm
    use xrsvd_entries, only: largest, safe_frobenius, scale_matrix, set_identity
    use xrsvd_random, only: set_random
    implicit none (type, external)
    private
    public :: take_sketch, relative_residual, sketch_size

    !> With a side up to this long, the probes are the identity and the measure is exact.
    integer, parameter :: exact_order = 32

    !> Beyond it, so many pseudorandom probes give the residual to about a third. Each costs a product with a vector.
    integer, parameter :: random_probes = 12

    type, public :: sketch_t
        !> image = op(matrix) probes, where the probes are on the shorter side. Not associated if there is no sketch.
        type(MATRIX), pointer, contiguous :: probes(:, :) => null(), image(:, :) => null()
        character :: trans = "N"
    end type sketch_t

contains

    !> What the sketch of an m-by-n matrix keeps in the arena. Measuring a residual against it takes as much again.
    pure real(real64) function sketch_size(m, n)
        integer, intent(in) :: m, n

        sketch_size = area(m, probe_count(min(m, n))) + area(n, probe_count(min(m, n)))
    end function sketch_size

    pure integer function probe_count(n)
        integer, intent(in) :: n

        probe_count = merge(n, random_probes, n <= exact_order)
    end function probe_count

    subroutine take_sketch(x, s, arena)
        type(MATRIX), intent(in) :: x(:, :)
        type(sketch_t), intent(out) :: s
        type(arena_t), intent(inout) :: arena
        integer :: n, seed

        s%trans = merge("N", "C", size(x, 2) <= size(x, 1))
        n = minval(shape(x))
        call take(arena, s%probes, n, probe_count(n))
        call take(arena, s%image, maxval(shape(x)), probe_count(n))
        if (halted(arena)) return
        if (n <= exact_order) then
            call set_identity(s%probes, 0)
        else
            seed = 141421356
            call set_random(s%probes, seed)
        end if
        if (largest(x) > sqrt(huge(1.0_wp))) call scale_matrix(s%probes, -digits(1.0_wp))
        call gemm(s%trans, "N", x, s%probes, s%image)
    end subroutine take_sketch

    !> The Frobenius norm of the matrix less left middle right^H, relative to that of the matrix or, if it is larger,
    !> to `floor`. Only the leading part of `middle` that meets the factors counts. Destroys the sketch.
    real(wp) function relative_residual(s, left, middle, right, floor, arena) result(residual)
        type(sketch_t), intent(inout) :: s
        type(MATRIX), intent(in) :: left(:, :), middle(:, :), right(:, :)
        real(wp), intent(in) :: floor
        type(arena_t), intent(in) :: arena
        real(wp) :: reference

        residual = 0
        if (.not. associated(s%image) .or. halted(arena)) return
        if (size(s%image, 2) == 0) return
        reference = max(safe_frobenius(s%image), floor*(safe_frobenius(s%probes)/sqrt(real(size(s%probes, 1), wp))))
        if (s%trans == "N") then
            call subtract(left, right, arena)
        else
            call subtract(right, left, arena)
        end if
        if (reference > 0) residual = safe_frobenius(s%image)/reference
        if (.not. residual <= huge(residual)) residual = huge(residual)

    contains

        !> image = image - outer op(middle) inner^H probes
        subroutine subtract(outer, inner, scratch)
            type(MATRIX), intent(in) :: outer(:, :), inner(:, :)
            type(arena_t), value :: scratch
            type(MATRIX), pointer, contiguous :: first(:, :), second(:, :)

            call take(scratch, first, size(inner, 2), size(s%probes, 2))
            call take(scratch, second, size(outer, 2), size(s%probes, 2))
            if (halted(scratch)) return
            call gemm("C", "N", inner, s%probes, first)
            call gemm(s%trans, "N", middle(:size(left, 2), :size(right, 2)), first, second)
            call gemm("N", "N", outer, second, s%image, -one, one)
        end subroutine subtract

    end function relative_residual

end module xrsvd_residual
