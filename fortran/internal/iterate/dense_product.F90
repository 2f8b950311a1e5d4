!> The product of a dense core, formed from copies, so that the factors need not record its factorizations.
!>
!> The guess needs only the left singular vectors of C inv(A) B, which a unitary factor on the right does not change.
!> One that makes inv(A) B triangular also grades its columns. Each column of the product then errs relative to its
!> own size, and the small values are not lost among the errors of the large ones.
module xrsvd_dense_product
    use xrsvd_arena, only: advance, arena_t, halted, take
    use xrsvd_base, only: wp
    use xrsvd_blas, only: trmm, trsm
    use xrsvd_entries, only: clear_lower, copy, is_finite, largest
    use xrsvd_factorizations, only: factor_lu
    use xrsvd_full_rank, only: least_of_factors
    use xrsvd_householder, only: factor_in_place, factor_rq, reflectors_t
    use xrsvd_lines, only: swap_rows
    use xrsvd_triangular, only: is_triangular, solve_triangles
    use xrsvd_triplet, only: core, of_a, of_b, of_c, triplet_t
    implicit none (type, external)
    private
    public :: multiply_copies

contains

    !> A must be triangular or well conditioned. Tells whether m is finite, and takes less workspace than the guess.
    !>
    !> The factors also give bounds on the `least` singular values of A and B, as least_value does. If these are asked
    !> for, it gives up as soon as one is not above its `floor`.
    logical function multiply_copies(t, m, arena, floors, least) result(finite)
        type(triplet_t), intent(in) :: t
        type(MATRIX), contiguous, intent(out) :: m(:, :)
        type(arena_t), value :: arena
        real(wp), optional, intent(in) :: floors(of_a:of_b)
        real(wp), optional, intent(inout) :: least(of_a:of_b)
        type(MATRIX), pointer, contiguous :: x(:, :)

        finite = .false.
        call take(arena, x, t%k, t%k)
        if (halted(arena)) return
        if (t%unit_b) then
            if (.not. factored_a(arena)) return
            call copy(core(t, of_c), m)
            call trsm("RUNN", x, m)
        else
            if (.not. found_triangle(arena)) return
            call copy(core(t, of_c), m)
            call trmm("RUNN", x, m)
        end if
        call advance(arena, t%k, t%k, t%k/2)
        if (.not. halted(arena)) finite = is_finite(m)

    contains

        !> x = the triangular factor of the QR factorization of A.
        logical function factored_a(scratch)
            type(arena_t), value :: scratch
            type(reflectors_t) :: h

            h%v => x
            call copy(core(t, of_a), x)
            if (.not. is_triangular(x)) call factor_in_place(h, scratch)
            call clear_lower(x)
            factored_a = is_above_floor(of_a, x, x, scratch)
        end function factored_a

        !> x = the triangular factor of the RQ factorization of inv(A) B. With A = L U, which m gets, that is inv(U)
        !> times the factor of inv(L) B.
        logical function found_triangle(scratch) result(found)
            type(arena_t), value :: scratch
            integer, pointer, contiguous :: pivots(:)
            type(reflectors_t) :: h
            logical :: dense
            integer :: info

            found = .false.
            call take(scratch, pivots, t%k)
            if (halted(scratch)) return
            call copy(core(t, of_a), m)
            dense = .not. is_triangular(m)
            if (dense) call factor_lu(m, pivots, info, scratch)
            if (.not. is_finite(m)) return
            if (.not. is_above_floor(of_a, m, m, scratch)) return
            call copy(core(t, of_b), x)
            if (dense) then
                call swap_rows(x, pivots, .false.)
                call trsm("LLNU", m, x)
                call advance(scratch, t%k, t%k, t%k/2)
                if (.not. is_finite(x)) return
            end if
            call factor_rq(x, .false., h, scratch)
            found = is_above_floor(of_b, m, x, scratch)
            if (found) call solve_triangles(m, x, scratch)
        end function found_triangle

        logical function is_above_floor(which, l, u, scratch)
            integer, intent(in) :: which
            type(MATRIX), intent(in) :: l(:, :), u(:, :)
            type(arena_t), intent(in) :: scratch

            is_above_floor = .not. present(least)
            if (is_above_floor) return
            least(which) = least_of_factors(l, u, largest(core(t, which)), scratch)
            is_above_floor = least(which) > floors(which)
        end function is_above_floor

    end function multiply_copies

end module xrsvd_dense_product
