!> The restricted SVD of one finite triplet: its values or its Schur form.
!> `errors` must be present if options%sense, and `noise` if options%balance = 'A'.
module xrsvd_solve_triplet
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, take
    use xrsvd_base, only: wp
    use xrsvd_blocks, only: blocks_t, ranks_of
    use xrsvd_converge, only: choose_frame, converge, converge_size, kept_size, report_errors, solution_t
    use xrsvd_lapack, only: REAL_LASRT
    use xrsvd_normalize, only: restore_scale
    use xrsvd_shrink, only: expand, fully_shrunk
    use xrsvd_triplet, only: options_t, report_t, shape_of, shape_t, triplet_t
    use xrsvd_unitary, only: restore_unitary, restore_units, unitary_size
    use xrsvd_values, only: list_values, sort_values
    implicit none (type, external)
    private
    public :: solve_values, solve_schur, values_size, schur_size

    real(real64), parameter :: nothing = 0

contains

    pure real(real64) function values_size(d, options)
        type(shape_t), intent(in) :: d
        type(options_t), intent(in) :: options

        values_size = converge_size(d, options, .false., nothing)
    end function values_size

    !> Destroys t, which has no factors.
    subroutine solve_values(t, choices, blocks, sigma, report, arena, errors, noise)
        type(triplet_t), value :: t
        type(options_t), intent(in) :: choices
        type(blocks_t), intent(out) :: blocks
        real(wp), contiguous, intent(out) :: sigma(:)
        type(report_t), intent(out) :: report
        type(arena_t), value :: arena
        real(wp), optional, intent(out) :: errors(:)
        integer, optional, intent(out) :: noise(:)
        type(options_t) :: options
        type(solution_t) :: s
        integer :: ignored

        options = choices
        options%values_only = .true.
        call choose_frame(t, options, s, arena, noise)
        call converge(t, options, s, report, arena)
        if (halted(arena)) return
        blocks = s%blocks
        call list_values("N", s%small, blocks, sigma)
        if (options%sense) call report_errors(s, sigma, errors)
        call REAL_LASRT("D", size(sigma), sigma, ignored)
    end subroutine solve_values

    !> Undoing the balancing needs P and Q. Those that the caller does not provide come from the workspace.
    pure real(real64) function schur_size(d, options, with_p, with_q) result(total)
        type(shape_t), intent(in) :: d
        type(options_t), intent(in) :: options
        logical, intent(in) :: with_p, with_q
        type(shape_t) :: small

        total = converge_size(d, options, .false., nothing)
        if (options%lean .or. options%prep == "L") return
        small = fully_shrunk(d, .false.)
        total = max(total, kept_size(d, options) + unitary_size(d, small))
        if (.not. with_p) total = total + area(d%ma, small%ma)
        if (.not. with_q) total = total + area(d%na, small%na)
    end function schur_size

    !> Without `sigma` and the triplets it serves for the preprocessing alone.
    subroutine solve_schur(t, options, blocks, report, arena, sigma, alpha, beta, gamma, errors, noise)
        type(triplet_t), value :: t
        type(options_t), intent(in) :: options
        type(blocks_t), intent(out) :: blocks
        type(report_t), intent(out) :: report
        type(arena_t), value :: arena
        real(wp), contiguous, optional, intent(out) :: sigma(:)
        real(wp), optional, intent(out) :: alpha(:), beta(:), gamma(:), errors(:)
        integer, optional, intent(out) :: noise(:)
        type(solution_t) :: s
        type(shape_t) :: small
        type(arena_t) :: scratch

        call choose_frame(t, options, s, arena, noise)
        if (options%prep /= "L") then
            small = fully_shrunk(shape_of(t), .false.)
            if (associated(s%frame%rows)) call supply(t%p, size(t%a, 1), small%ma)
            if (associated(s%frame%columns)) call supply(t%q, size(t%a, 2), small%na)
        end if
        if (halted(arena)) return
        scratch = arena
        call converge(t, options, s, report, scratch)
        if (halted(arena)) return
        blocks = s%blocks
        if (present(sigma)) then
            call list_values("P", s%small, blocks, sigma, alpha, beta, gamma)
            if (options%sense) call report_errors(s, sigma, errors)
            call sort_values(sigma, alpha, beta, gamma)
        end if
        call expand(t, s%shrunk, scratch)
        if (options%prep == "L") then
            call restore_units(t, s%frame)
        else
            call restore_unitary(t, ranks_of(blocks), s%frame, arena)
        end if
        call restore_scale(t, report%info)

    contains

        subroutine supply(factor, rows, columns)
            type(MATRIX), pointer, intent(inout) :: factor(:, :)
            integer, intent(in) :: rows, columns
            type(MATRIX), pointer, contiguous :: storage(:, :)

            if (size(factor, 1) > 0) return
            call take(arena, storage, rows, columns)
            factor => storage
        end subroutine supply

    end subroutine solve_schur

end module xrsvd_solve_triplet
