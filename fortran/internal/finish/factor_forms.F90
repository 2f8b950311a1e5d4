!> The other ways to hand over X and Y: as triangular factors, or as their inverses.
module xrsvd_factor_forms
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: area, arena_t, halted, take
    use xrsvd_base, only: wp
    use xrsvd_entries, only: copy, copy_adjoint, is_finite, set_identity
    use xrsvd_factorizations, only: solve, solve_size
    use xrsvd_householder, only: apply_left, factor_qr, factor_rq, factoring_size, reflectors_t
    use xrsvd_info, only: out_of_range
    implicit none (type, external)
    private
    public :: convert_factors, convert_size

contains

    !> For factors of order up to n.
    pure real(real64) function convert_size(n)
        integer, intent(in) :: n

        convert_size = max(factoring_size(n, n), area(n, n) + solve_size(n))
    end function convert_size

    !> With form = 'T', X = P S and Y^H = T Q^H, and P and Q overwrite x and y. With 'I', inv(X^H) and inv(Y^H) do.
    subroutine convert_factors(form, x, y, s, t, info, arena)
        character, intent(in) :: form
        type(SCALAR), intent(inout) :: x(:, :), y(:, :), s(:, :), t(:, :)
        integer, intent(inout) :: info
        type(arena_t), intent(in) :: arena

        if (info /= 0 .or. halted(arena)) return
        if (form == "T") then
            s = x
            call unitary_part(s, .true., x, arena)
            call copy_adjoint(y, t)
            call unitary_part(t, .false., y, arena)
            if (.not. (is_finite(s) .and. is_finite(t) .and. is_finite(x) .and. is_finite(y))) info = out_of_range
        else if (form == "I") then
            call invert_adjoint(x, info, arena)
            call invert_adjoint(y, info, arena)
        end if
    end subroutine convert_factors

    !> Makes r upper triangular from the left or from the right, and forms the unitary factor.
    subroutine unitary_part(r, from_left, unitary, arena)
        type(SCALAR), intent(inout) :: r(:, :)
        logical, intent(in) :: from_left
        type(SCALAR), intent(out) :: unitary(:, :)
        type(arena_t), value :: arena
        type(reflectors_t) :: h

        if (from_left) then
            call factor_qr(r, .true., h, arena)
        else
            call factor_rq(r, .true., h, arena)
        end if
        call set_identity(unitary, 0)
        call apply_left("N", h, unitary, arena)
    end subroutine unitary_part

    subroutine invert_adjoint(x, info, arena)
        type(SCALAR), intent(inout) :: x(:, :)
        integer, intent(inout) :: info
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: lu(:, :)
        logical :: solved

        if (size(x, 1) == 0) return
        call take(arena, lu, size(x, 1), size(x, 1))
        if (halted(arena)) return
        call copy(x, lu)
        call set_identity(x, 0)
        call solve("C", lu, x, solved, arena)
        if (.not. solved) info = out_of_range
    end subroutine invert_adjoint

end module xrsvd_factor_forms
