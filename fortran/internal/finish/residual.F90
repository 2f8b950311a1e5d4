!> Measures how well factors rebuild a matrix that has since been overwritten, from its product with a few vectors.
module xrsvd_residual
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, take
    use xrsvd_base, only: one, wp
    use xrsvd_blas, only: gemm
    use xrsvd_entries, only: largest, scale_matrix, set_identity
    use xrsvd_lapack, only: xlarnv, xlassq
    implicit none (type, external)
    private
    public :: take_sketch, relative_residual, absolute_product, sketch_size

    !> With a side up to this long, the probes are the identity and the measure is exact.
    integer, parameter :: exact_order = 32

    !> Beyond it, so many pseudorandom probes give the residual to about a third. Each costs a product with a vector.
    integer, parameter :: random_probes = 12

    type, public :: sketch_t
        !> image = op(matrix) probes, where the probes are on the shorter side. Not associated if there is no sketch.
        type(SCALAR), pointer, contiguous :: probes(:, :) => null(), image(:, :) => null()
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
        type(SCALAR), intent(in) :: x(:, :)
        type(sketch_t), intent(out) :: s
        type(arena_t), intent(inout) :: arena
        integer :: n, seed(4)

        s%trans = merge("N", "C", size(x, 2) <= size(x, 1))
        n = minval(shape(x))
        call take(arena, s%probes, n, probe_count(n))
        call take(arena, s%image, maxval(shape(x)), probe_count(n))
        if (halted(arena)) return
        if (n <= exact_order) then
            call set_identity(s%probes, 0)
        else
            seed = [1, 2, 3, 5]
            call xlarnv(2, seed, size(s%probes), s%probes)
        end if
        if (largest(x) > sqrt(huge(1.0_wp))) call scale_matrix(s%probes, -digits(1.0_wp))
        call gemm(s%trans, "N", x, s%probes, s%image)
    end subroutine take_sketch

    !> The Frobenius norm of the matrix less left middle right^H, relative to that of the matrix or, if it is larger,
    !> to `floor`. Only the leading part of `middle` that meets the factors counts. Destroys the sketch.
    real(wp) function relative_residual(s, left, middle, right, floor, arena) result(residual)
        type(sketch_t), intent(inout) :: s
        type(SCALAR), intent(in) :: left(:, :), middle(:, :), right(:, :)
        real(wp), intent(in) :: floor
        type(arena_t), intent(in) :: arena
        real(wp) :: reference

        residual = 0
        if (.not. associated(s%image) .or. halted(arena)) return
        if (size(s%image) == 0) return
        reference = max(norm(s%image), floor*(norm(s%probes)/sqrt(real(size(s%probes, 1), wp))))
        if (s%trans == "N") then
            call subtract(left, right, arena)
        else
            call subtract(right, left, arena)
        end if
        if (reference > 0) residual = norm(s%image)/reference
        if (.not. residual <= huge(residual)) residual = huge(residual)

    contains

        !> image = image - outer op(middle) inner^H probes
        subroutine subtract(outer, inner, scratch)
            type(SCALAR), intent(in) :: outer(:, :), inner(:, :)
            type(arena_t), value :: scratch
            type(SCALAR), pointer, contiguous :: first(:, :), second(:, :)

            call take(scratch, first, size(inner, 2), size(s%probes, 2))
            call take(scratch, second, size(outer, 2), size(s%probes, 2))
            if (halted(scratch)) return
            call gemm("C", "N", inner, s%probes, first)
            call gemm(s%trans, "N", middle(:size(left, 2), :size(right, 2)), first, second)
            call gemm("N", "N", outer, second, s%image, -one, one)
        end subroutine subtract

    end function relative_residual

    !> A close lower bound on the Frobenius norm of |x| sigma |y^H|, from its row sums, which it takes from the arena.
    !> sigma has its nonzeros on the diagonal that starts `offset` columns in.
    real(wp) function absolute_product(x, sigma, offset, y, arena)
        type(SCALAR), intent(in) :: x(:, :), sigma(:, :), y(:, :)
        integer, intent(in) :: offset
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: sums(:, :)
        real(wp) :: weight
        integer :: j

        absolute_product = 0
        if (offset == size(y, 2)) return
        call take(arena, sums, size(x, 1), 1)
        if (halted(arena)) return
        sums = 0
        do j = 1, size(y, 2) - offset
            weight = real(sigma(j, offset + j), wp)*sum(abs(y(:, offset + j))/sqrt(real(size(y, 1), wp)))
            sums(:, 1) = sums(:, 1) + weight*abs(x(:, j))
        end do
        absolute_product = min(norm(sums), huge(weight))
    end function absolute_product

    real(wp) function norm(x)
        type(SCALAR), contiguous, intent(in) :: x(:, :)
        real(wp) :: squares

        norm = 0
        squares = 1
        call xlassq(size(x), x, 1, norm, squares)
        norm = norm*sqrt(squares)
    end function norm

end module xrsvd_residual
