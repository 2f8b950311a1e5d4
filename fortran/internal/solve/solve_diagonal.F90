!> The restricted SVD of one finite triplet in its diagonal form.
!> `errors` must be present if options%sense, and `noise` if options%balance = 'A'.
module xrsvd_solve_diagonal
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted, take
    use xrsvd_base, only: wp
    use xrsvd_blocks, only: blocks_t
    use xrsvd_converge, only: choose_frame, converge, converge_size, report_errors, solution_t
    use xrsvd_diagonal_form, only: arrange_diagonal_form, full_factors
    use xrsvd_entries, only: safe_frobenius
    use xrsvd_residual, only: relative_residual, sketch_size, sketch_t, take_sketch
    use xrsvd_shrink, only: expand, fully_shrunk
    use xrsvd_split, only: split_size
    use xrsvd_triplet, only: options_t, report_t, shape_t, triplet_t
    use xrsvd_unitary, only: restore_units
    use xrsvd_values, only: list_values
    implicit none (type, external)
    private
    public :: solve_diagonal, diagonal_size

contains

    !> The sketches stay throughout. Measuring against one takes as much again, and a column for the scale of A.
    pure real(real64) function diagonal_size(d, options) result(total)
        type(shape_t), intent(in) :: d
        type(options_t), intent(in) :: options
        real(real64) :: sketches(3)

        sketches = [sketch_size(d%ma, d%na), sketch_size(d%ma, d%nb), sketch_size(d%mc, d%na)]
        total = converge_size(d, options, .false., split_size(fully_shrunk(d, .false.)))
        total = sum(sketches) + max(total, maxval(sketches))
    end function diagonal_size

    !> Turns P and Q into X and Y, and A, B and C into Sigma_a, Sigma_b and Sigma_c.
    subroutine solve_diagonal(t, options, blocks, sigma, alpha, beta, gamma, report, arena, errors, noise)
        type(triplet_t), value :: t
        type(options_t), intent(in) :: options
        type(blocks_t), intent(out) :: blocks
        real(wp), contiguous, intent(out) :: sigma(:), alpha(:), beta(:), gamma(:)
        type(report_t), intent(out) :: report
        type(arena_t), value :: arena
        real(wp), optional, intent(out) :: errors(:)
        integer, optional, intent(out) :: noise(:)
        type(sketch_t) :: of_a, of_b, of_c
        type(solution_t) :: s
        type(arena_t) :: scratch
        real(wp) :: floor

        call take_sketch(t%a, of_a, arena)
        if (size(t%u, 1) > 0) call take_sketch(t%b, of_b, arena)
        if (size(t%v, 1) > 0) call take_sketch(t%c, of_c, arena)
        scratch = arena
        call choose_frame(t, options, s, scratch, noise)
        call converge(t, options, s, report, scratch)
        report%residual = huge(floor)
        if (halted(arena)) return
        blocks = s%blocks
        call full_factors(s%small, blocks, options, s%reference, report, scratch)
        call list_values("P", s%small, blocks, sigma, alpha, beta, gamma)
        if (options%sense) call report_errors(s, sigma, errors)
        call expand(t, s%shrunk, scratch)
        call arrange_diagonal_form(t, blocks, sigma, alpha, beta, gamma, report%info)
        call restore_units(t, s%frame)
        if (report%info /= 0) return

        floor = absolute_product(t%p, t%a, size(t%a, 2) - blocks%before - blocks%core - blocks%after, t%q, arena)
        report%residual = relative_residual(of_a, t%p, t%a, t%q, floor, arena)
        report%residual = max(report%residual, relative_residual(of_b, t%p, t%b, t%u, 0.0_wp, arena))
        report%residual = max(report%residual, relative_residual(of_c, t%v, t%c, t%q, 0.0_wp, arena))
    end subroutine solve_diagonal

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
        absolute_product = min(safe_frobenius(sums), huge(weight))
    end function absolute_product

end module xrsvd_solve_diagonal
