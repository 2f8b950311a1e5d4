!> Measures how well factors rebuild a matrix that has since been overwritten, from its product with a few vectors.
module xrsvd_residual
    use xrsvd_base, only: arena_t, one, take, wp
    use xrsvd_blas, only: gemm
    use xrsvd_entries, only: largest, scale_matrix, set_identity
    use xrsvd_lapack, only: xlarnv, xlassq
    implicit none (type, external)
    private
    public :: take_sketch, relative_residual, absolute_product

    !> Up to this order the probes are the identity and the measure is exact. Beyond it they are pseudorandom.
    integer, parameter, public :: max_probes = 32

    type, public :: sketch_t
        !> image = op(matrix) probes
        type(SCALAR), pointer, contiguous :: probes(:, :) => null(), image(:, :) => null()
        character :: trans = "N"
    end type sketch_t

contains

    !> The sketch stays in the arena.
    type(sketch_t) function take_sketch(trans, x, arena) result(s)
        character, intent(in) :: trans
        type(SCALAR), intent(in) :: x(:, :)
        type(arena_t), intent(inout) :: arena
        integer :: n, seed(4)

        s%trans = trans
        n = size(x, merge(2, 1, trans == "N"))
        call take(arena, s%probes, n, min(n, max_probes))
        call take(arena, s%image, size(x, merge(1, 2, trans == "N")), min(n, max_probes))
        if (n <= max_probes) then
            call set_identity(s%probes, 0)
        else
            seed = [1, 2, 3, 5]
            call xlarnv(2, seed, size(s%probes), s%probes)
        end if
        if (largest(x) > sqrt(huge(1.0_wp))) call scale_matrix(s%probes, -digits(1.0_wp))
        call gemm(trans, "N", x, s%probes, s%image)
    end function take_sketch

    !> The Frobenius norm of op(matrix) - left op(middle) right^H, relative to that of the matrix or, if it is
    !> larger, to `floor`. It is zero if `left` was not computed. Destroys the sketch.
    real(wp) function relative_residual(s, left, middle, right, floor, arena) result(residual)
        type(sketch_t), intent(inout) :: s
        type(SCALAR), intent(in) :: left(:, :), middle(:, :), right(:, :)
        real(wp), intent(in) :: floor
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: first(:, :), second(:, :)
        real(wp) :: reference

        residual = 0
        if (size(left, 1) == 0 .or. size(right, 1) == 0) return
        call take(arena, first, size(right, 2), size(s%probes, 2))
        call take(arena, second, size(left, 2), size(s%probes, 2))
        reference = max(norm(s%image), floor*(norm(s%probes)/sqrt(real(size(right, 1), wp))))
        call gemm("C", "N", right, s%probes, first)
        if (s%trans == "N") then
            call gemm("N", "N", middle(:size(left, 2), :), first, second)
        else
            call gemm("C", "N", middle(:, :size(left, 2)), first, second)
        end if
        call gemm("N", "N", left, second, s%image, -one, one)
        if (reference > 0) residual = norm(s%image)/reference
        if (.not. residual <= huge(residual)) residual = huge(residual)
    end function relative_residual

    !> A close lower bound on the Frobenius norm of |x| sigma |y^H|, from its row sums.
    !> sigma has its nonzeros on the diagonal that starts `offset` columns in.
    real(wp) function absolute_product(x, sigma, offset, y, arena)
        type(SCALAR), intent(in) :: x(:, :), sigma(:, :), y(:, :)
        integer, intent(in) :: offset
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: sums(:, :)
        real(wp) :: weight
        integer :: j

        call take(arena, sums, size(x, 1), 1)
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
