!> The rounding level of each value: the relative error that backward errors in the norms cause.
!>
!> To first order, changes dA, dB and dC move entry j of the core's diagonal product M by
!>     dC x + y dB - y dA x,
!> in which the column x and the row y solve triangular systems that reach beyond the core:
!>
!>     [C12 C13 C14]     [    0    ]         [A24 A25 B24]
!>     [ 0  A13 A14] x = [B13(:, j)]       y [ 0  A35 B34] = [C24(j, :) C25(j, :) 0]
!>     [ 0   0  A24]     [B23(:, j)]         [ 0   0  B44]
!>
!> Only the norms of x and y are needed, and a few random probes tell those for all j at once.
module xrsvd_levels
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, reals_size, take
    use xrsvd_base, only: eps, one, wp
    use xrsvd_blas, only: gemm, trsm
    use xrsvd_blocks, only: blocks_t, layout, layout_t
    use xrsvd_entries, only: copy, frobenius, scale_by, set_identity
    use xrsvd_lines, only: by_rows
    use xrsvd_norms, only: line_norms
    use xrsvd_random, only: set_random
    use xrsvd_span, only: length, part, span_t, through
    use xrsvd_triplet, only: diagonals, of_a, of_b, of_c, shape_of, shape_t, triplet_t
    implicit none (type, external)
    private
    public :: rounding_levels, rounding_levels_size

    !> With so many probes, one norm in a thousand comes out three times too small. Their cost is of order n^2 each.
    integer, parameter :: max_probes = 8

    !> The backward errors of all steps together, in eps times the Frobenius norm. With less, the estimates fall short
    !> for small matrices, whose errors do not average out.
    real(wp), parameter :: backward_error = 2

contains

    !> The probes, their image, and the norms of x with what it takes to find them.
    pure real(real64) function rounding_levels_size(d)
        type(shape_t), intent(in) :: d

        rounding_levels_size = 2*area(max(d%ma, d%na), probe_count(d)) + 2*reals_size(min(d%ma, d%na))
    end function rounding_levels_size

    pure integer function probe_count(d)
        type(shape_t), intent(in) :: d

        probe_count = min(max(d%ma, d%na), max_probes)
    end function probe_count

    !> What backward errors in the norms of a normalized Schur form do to each value of its core, relatively.
    subroutine rounding_levels(t, blocks, errors, arena)
        type(triplet_t), intent(in) :: t
        type(blocks_t), intent(in) :: blocks
        real(wp), contiguous, intent(out) :: errors(:)
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: image(:, :)
        real(wp), pointer, contiguous :: x(:), scratch(:)
        real(wp) :: norm_a, norm_b, norm_c, d(3)
        integer :: j

        errors = huge(eps)
        if (t%k == 0) return
        call take(arena, x, t%k)
        call take(arena, scratch, t%k)
        call take(arena, image, t%k, probe_count(shape_of(t)))
        if (halted(arena)) return
        call probe_right(t, layout(t, blocks), image, arena)
        call line_norms(image, by_rows, x, scratch)
        call probe_left(t, layout(t, blocks), image, arena)
        call line_norms(image, by_rows, errors, scratch)
        if (halted(arena)) return
        norm_a = frobenius(t%a)
        norm_b = merge(1.0_wp, frobenius(t%b), t%unit_b)
        norm_c = frobenius(t%c)
        do j = 1, t%k
            d = abs(diagonals(t, j))
            ! Divided by m_jj = b_jj c_jj / a_jj in steps, which keeps the terms in range.
            associate (x_j => x(j)*d(of_a)/d(of_b), y_j => errors(j)/d(of_c))
                errors(j) = backward_error*eps*(norm_c/d(of_c)*x_j + y_j*d(of_a)*norm_b/d(of_b) + y_j*norm_a*x_j)
            end associate
            if (.not. errors(j) < huge(eps)) errors(j) = huge(eps)
        end do
    end subroutine rounding_levels

    !> The probes are columns, so all is transposed.
    subroutine probe_right(t, at, image, arena)
        type(triplet_t), intent(in) :: t
        type(layout_t), intent(in) :: at
        type(MATRIX), intent(out) :: image(:, :)
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: probes(:, :)
        type(span_t) :: rows, columns
        integer :: split

        rows = through(at%p%before, at%p%core)
        columns = through(at%q%before, at%q%core)
        split = length(at%q%c_only)
        call take_probes(split + length(columns), size(image, 2), probes, arena)
        if (halted(arena)) return
        call trsm("LUCN", part(t%c, at%v%c_only, at%q%c_only), probes(:split, :))
        call gemm("C", "N", part(t%c, at%v%c_only, columns), probes(:split, :), probes(split + 1:, :), -one, one)
        call trsm("LUCN", part(t%a, rows, columns), probes(split + 1:, :))
        if (t%unit_b) then
            call copy(probes(size(probes, 1) - t%k + 1:, :), image)
        else
            call gemm("C", "N", part(t%b, rows, at%u%core), probes(split + 1:, :), image)
        end if
    end subroutine probe_right

    subroutine probe_left(t, at, image, arena)
        type(triplet_t), intent(in) :: t
        type(layout_t), intent(in) :: at
        type(MATRIX), intent(out) :: image(:, :)
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: probes(:, :)
        type(span_t) :: rows, columns
        integer :: split

        rows = through(at%p%core, at%p%after)
        columns = through(at%q%core, at%q%after)
        split = length(rows)
        call take_probes(split + length(at%u%b_only), size(image, 2), probes, arena)
        if (halted(arena)) return
        if (.not. t%unit_b) then
            call trsm("LUNN", part(t%b, at%p%b_only, at%u%b_only), probes(split + 1:, :))
            call gemm("N", "N", part(t%b, rows, at%u%b_only), probes(split + 1:, :), probes(:split, :), -one, one)
        end if
        call trsm("LUNN", part(t%a, rows, columns), probes(:split, :))
        call gemm("N", "N", part(t%c, at%v%core, columns), probes(:split, :), image)
    end subroutine probe_left

    !> So many probes of length n, for which |z probes| is about |z|.
    subroutine take_probes(n, count, probes, arena)
        integer, intent(in) :: n, count
        type(MATRIX), pointer, contiguous, intent(out) :: probes(:, :)
        type(arena_t), intent(inout) :: arena
        integer :: seed

        call take(arena, probes, n, count)
        if (halted(arena)) return
        if (n <= count) then
            call set_identity(probes, 0)
        else
            seed = 271828182
            call set_random(probes, seed)
            call scale_by(probes, one*sqrt(real(n, wp))/frobenius(probes))
        end if
    end subroutine take_probes

end module xrsvd_levels
