!> The product of a dense core, formed from copies, so that the factors need not record its factorizations.
!>
!> The guess needs only the left singular vectors of C inv(A) B, which a unitary factor on the right does not change.
!> One that makes inv(A) B triangular also grades its columns. Each column of the product then errs relative to its
!> own size, and the small values are not lost among the errors of the large ones.
module xrsvd_dense_product
    use xrsvd_arena, only: advance, arena_t, halted, take
    use xrsvd_base, only: wp
    use xrsvd_blas, only: trmm, trsm
    use xrsvd_entries, only: copy, is_finite
    use xrsvd_factorizations, only: factor_lu
    use xrsvd_householder, only: factor_in_place, factor_rq, reflectors_t
    use xrsvd_lines, only: swap_rows
    use xrsvd_triangular, only: is_triangular, solve_triangles
    use xrsvd_triplet, only: core, of_a, of_b, of_c, triplet_t
    implicit none (type, external)
    private
    public :: multiply_copies

contains

    !> A must be triangular or well conditioned. Tells whether m is finite, and takes less workspace than the guess.
    logical function multiply_copies(t, m, arena) result(finite)
        type(triplet_t), intent(in) :: t
        type(MATRIX), contiguous, intent(out) :: m(:, :)
        type(arena_t), value :: arena
        type(reflectors_t) :: h

        finite = .false.
        call take(arena, h%v, t%k, t%k)
        if (halted(arena)) return
        if (t%unit_b) then
            call copy(core(t, of_a), h%v)
            if (.not. is_triangular(h%v)) call factor_in_place(h, arena)
            call copy(core(t, of_c), m)
            call trsm("RUNN", h%v, m)
        else
            call find_triangle(t, m, h%v, arena)
            call copy(core(t, of_c), m)
            call trmm("RUNN", h%v, m)
        end if
        call advance(arena, t%k, t%k, t%k/2)
        if (.not. halted(arena)) finite = is_finite(m)
    end function multiply_copies

    !> x = the triangular factor of the RQ factorization of inv(A) B. With A = L U, that is inv(U) times the factor of
    !> inv(L) B. If that overflows, x is not finite.
    subroutine find_triangle(t, lu, x, arena)
        type(triplet_t), intent(in) :: t
        type(MATRIX), contiguous, intent(out) :: lu(:, :), x(:, :)
        type(arena_t), value :: arena
        integer, pointer, contiguous :: pivots(:)
        type(reflectors_t) :: h
        integer :: info

        call copy(core(t, of_a), lu)
        call copy(core(t, of_b), x)
        call take(arena, pivots, t%k)
        if (halted(arena)) return
        if (.not. is_triangular(lu)) then
            call factor_lu(lu, pivots, info, arena)
            call swap_rows(x, pivots, .false.)
            call trsm("LLNU", lu, x)
            call advance(arena, t%k, t%k, t%k/2)
            if (.not. is_finite(x)) return
        end if
        call factor_rq(x, .false., h, arena)
        call solve_triangles(lu, x, arena)
    end subroutine find_triangle

end module xrsvd_dense_product
