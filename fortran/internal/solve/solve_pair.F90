!> The generalized SVD of one finite pair (A, C), as the restricted SVD of (A, I, C).
module xrsvd_solve_pair
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted
    use xrsvd_base, only: wp
    use xrsvd_blocks, only: blocks_t
    use xrsvd_converge, only: choose_frame, converge, converge_size, report_errors, solution_t
    use xrsvd_entries, only: clear, exchange_columns
    use xrsvd_pair_form, only: complete_x, complete_x_size, list_pair, pair_factor, store_pair
    use xrsvd_residual, only: relative_residual, sketch_size, sketch_t, take_sketch
    use xrsvd_shrink, only: expand, fully_shrunk
    use xrsvd_split, only: split_size
    use xrsvd_triplet, only: options_t, report_t, shape_t, triplet_t
    use xrsvd_unitary, only: restore_units
    implicit none (type, external)
    private
    public :: solve_pair, pair_size

contains

    !> `jobx` is JOBX in upper case. The sketches stay throughout, and measuring against one takes as much again.
    pure real(real64) function pair_size(d, options, jobx) result(total)
        type(shape_t), intent(in) :: d
        type(options_t), intent(in) :: options
        character, intent(in) :: jobx
        type(shape_t) :: small
        real(real64) :: sketches(2)

        if (jobx == "N") then
            total = converge_size(d, options, .false., 0.0_real64)
            return
        end if
        small = fully_shrunk(d, jobx == "S")
        sketches = [sketch_size(d%ma, d%na), sketch_size(d%mc, d%na)]
        total = max(converge_size(d, options, jobx == "S", split_size(small)), maxval(sketches))
        if (jobx == "X" .and. .not. options%lean) total = max(total, complete_x_size(d%na, small%na))
        total = total + sum(sketches)
    end function pair_size

    !> Turns Q into X, which the common null space follows if `null_space`, and otherwise zeros. Destroys A and C.
    !> `errors` must be present if options%sense, and `noise` if options%balance = 'A'.
    subroutine solve_pair(t, choices, null_space, blocks, sigma, cosines, sines, report, arena, errors, noise)
        type(triplet_t), value :: t
        type(options_t), intent(in) :: choices
        logical, intent(in) :: null_space
        type(blocks_t), intent(out) :: blocks
        real(wp), contiguous, intent(out) :: sigma(:), cosines(:), sines(:)
        type(report_t), intent(out) :: report
        type(arena_t), value :: arena
        real(wp), optional, intent(out) :: errors(:)
        integer, optional, intent(out) :: noise(:)
        type(options_t) :: options
        type(sketch_t) :: of_a, of_c
        type(solution_t) :: s
        type(arena_t) :: scratch
        logical :: with_x
        integer :: rank

        with_x = size(t%q, 1) > 0
        options = choices
        options%values_only = size(t%p, 1) + size(t%q, 1) + size(t%v, 1) == 0
        if (with_x .and. size(t%p, 1) > 0) call take_sketch(t%a, of_a, arena)
        if (with_x .and. size(t%v, 1) > 0) call take_sketch(t%c, of_c, arena)
        scratch = arena
        call choose_frame(t, options, s, scratch, noise)
        call converge(t, options, s, report, scratch)
        report%residual = huge(1.0_wp)
        if (halted(arena)) return
        blocks = s%blocks
        if (with_x) call pair_factor(s%small, blocks, options, s%reference, report, scratch)
        call list_pair(s%small, blocks, sigma, cosines, sines)
        if (options%sense) call report_errors(s, sigma, errors)
        call expand(t, s%shrunk, scratch)
        if (report%info /= 0) return
        report%residual = 0
        if (.not. with_x) return

        ! The null columns that shrinking has set apart go last too.
        rank = blocks%before + blocks%core + blocks%c_only
        call exchange_columns(t%q, size(t%q, 2) - size(s%small%q, 2))
        call restore_units(t, s%frame)
        if (.not. null_space) then
            call clear(t%q(:, rank + 1:))
        else if (associated(s%frame%columns)) then
            call complete_x(t%q, rank, arena)
        end if
        call store_pair(t, blocks, cosines, sines)
        report%residual = relative_residual(of_a, t%p, t%a, t%q(:, :rank), 0.0_wp, arena)
        report%residual = max(report%residual, relative_residual(of_c, t%v, t%c, t%q(:, :rank), 0.0_wp, arena))
    end subroutine solve_pair

end module xrsvd_solve_pair
