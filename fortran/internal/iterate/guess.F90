!> Guesses the left singular vectors of an explicit product M, and applies them as V.
!>
!> The eigenvectors of M M^H cost half an SVD, but serve only the larger values. One step of
!> first-order perturbation theory on the triangular factor of V^H M brings those to full
!> accuracy, and the block of the smaller values is then treated afresh at its own scale.
!> V is unitary whatever M holds, so a bad guess costs time and never accuracy.
module xrsvd_guess
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, area, arena_t, halted, reals_size, take
    use xrsvd_base, only: eps, one, wp
    use xrsvd_blas, only: add_gram, gemm, multiply_left, multiply_right
    use xrsvd_correction, only: correct
    use xrsvd_dominant, only: dominant_size, has_equal_values, least_dominated, most_dominant, split_off_dominant
    use xrsvd_eigenvectors, only: eigenvectors, eigenvectors_size
    use xrsvd_entries, only: clear, copy, frobenius, is_identity, largest, scale_by, scale_matrix
    use xrsvd_householder, only: apply_left, factor_in_place, factoring_size, reflectors_t
    use xrsvd_random, only: set_random
    use xrsvd_row_triangle, only: triangularize_rows
    use xrsvd_small, only: jacobi_order, small_left_vectors
    use xrsvd_span, only: head
    use xrsvd_transform, only: transform_rows
    use xrsvd_triangular, only: add_triangular_gram, is_triangular, multiply_triangle
    use xrsvd_triplet, only: core_span, of_c, triplet_t
    implicit none (type, external)
    private
    public :: guess_v, guess_size

    !> How many bits below the first block the guess goes. M holds only rounding errors in the last few digits, and
    !> resolving them is wasted. Stopping sooner leaves values to a further round.
    integer, parameter :: max_depth = digits(eps) - 8

contains

    pure real(real64) function guess_size(k) result(total)
        integer, intent(in) :: k
        integer :: count

        total = level_size(k)
        if (k < least_dominated) return
        do count = 1, most_dominant
            total = max(total, dominant_size(k, count) + level_size(k - count))
        end do
    end function guess_size

    !> The vectors, and then the eigensolver, a factorization, or the angles with their square or a slice.
    pure real(real64) function level_size(k)
        integer, intent(in) :: k

        level_size = area(k, k) + max(eigenvectors_size(k), factoring_size(k, k), 2*area(k, k) + k + reals_size(k))
    end function level_size

    !> m is the product of the core of t, and is destroyed. If there was a guess `before`, it may already be
    !> nearly diagonal. The core of C comes out dense.
    subroutine guess_v(t, m, before, values_only, arena)
        type(triplet_t), intent(inout) :: t
        type(MATRIX), intent(inout) :: m(:, :)
        logical, intent(in) :: before, values_only
        type(arena_t), value :: arena
        type(reflectors_t) :: h
        real(wp) :: top
        integer :: order, dominant, rest, depth, e
        logical :: first, deferred

        if (t%k <= jacobi_order) then
            call guess_by_jacobi(t, 0, m, values_only, arena)
            return
        end if

        ! A V that starts as the identity collects all levels, so that C takes them in one product.
        deferred = size(t%v, 1) == t%k .and. .not. before
        if (deferred) deferred = is_identity(t%v)
        dominant = 0
        if (.not. before) call split_off_dominant(m, dominant, h, arena)
        rest = t%k - dominant
        order = rest
        if (dominant > 0) then
            if (has_equal_values(m, rest, arena)) order = 0
            if (order == 0) deferred = .false.
            if (deferred) then
                call apply_left("C", h, t%c(:t%k, t%iq + 1:), arena)
            else
                call transform_rows(t, of_c, core_span(t, t%iv), h, t%iq, arena)
            end if
            call guess_by_jacobi(t, rest, m(rest + 1:, rest + 1:), values_only, arena)
            if (order == 0) call stir(t, rest, arena)
        end if
        if (before) call resolve(m, .false., arena)

        ! Below the rounding errors of the first block that is mixed, M has nothing more to tell.
        first = .true.
        depth = 0
        do while (order > 1)
            top = largest(m(:order, :order))
            if (top == 0) exit
            e = exponent(top)
            if (.not. first) depth = depth - e
            if (depth > max_depth) exit
            first = .false.
            call scale_matrix(m(:order, :order), -e)
            call resolve(m(:order, :order), .true., arena)
        end do
        if (.not. deferred) return
        call multiply_triangle(t%v(:rest, :rest), t%c(:rest, t%iq + 1:), arena)
        if (dominant > 0) call apply_left("N", h, t%v, arena)

    contains

        !> Settles the larger values of x, and leaves the `order` others in its leading triangular block.
        subroutine resolve(x, by_eigenvectors, scratch)
            type(MATRIX), intent(inout) :: x(:, :)
            logical, intent(in) :: by_eigenvectors
            type(arena_t), value :: scratch
            type(MATRIX), pointer, contiguous :: v(:, :), rotation(:, :)
            logical :: converged
            integer :: n, reach

            n = size(x, 1)
            order = 0
            if (by_eigenvectors) then
                call take(scratch, v, n, n)
                if (halted(scratch)) return
                call form_gram(x, v, scratch)
                call eigenvectors(v, converged, scratch)
                if (.not. converged) return
                if (is_cluster(x)) then
                    call apply(v, scratch)
                    return
                end if
                call multiply_triangle(v, x, scratch)
                call triangularize_rows(x, scratch)
            end if

            call take(scratch, rotation, n, n)
            if (halted(scratch)) return
            call correct(x, by_eigenvectors, values_only, rotation, reach, order, scratch)
            if (by_eigenvectors) then
                call rotate(v(:, :reach), rotation(:reach, :reach), min(order, reach), scratch)
                call apply(v, scratch)
            else
                call apply(rotation(:reach, :reach), scratch)
            end if
        end subroutine resolve

        subroutine apply(f, scratch)
            type(MATRIX), intent(in) :: f(:, :)
            type(arena_t), intent(in) :: scratch

            if (deferred) then
                call multiply_right(t%v(:rest, :size(f, 1)), f, scratch)
            else
                call multiply_triangle(f, t%c(t%iv + 1:t%iv + size(f, 1), t%iq + 1:), scratch)
                call multiply_right(t%v(:, t%iv + 1:t%iv + size(f, 1)), f, scratch)
            end if
        end subroutine apply

    end subroutine guess_v

    !> Mixes the first `order` columns of V at random, for the reason given at form_gram.
    subroutine stir(t, order, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: order
        type(arena_t), value :: arena
        ! With a reflector for so many columns, each column gets half its weight from the others.
        integer, parameter :: columns_per_reflector = 8
        type(reflectors_t) :: h
        integer :: seed

        call take(arena, h%v, order, order/columns_per_reflector)
        if (halted(arena)) return
        seed = 223606797
        call set_random(h%v, seed)
        call factor_in_place(h, arena)
        call transform_rows(t, of_c, head(core_span(t, t%iv), order), h, t%iq, arena)
    end subroutine stir

    !> v = v rotation. If the first `order` columns, which are left to a later level, mix only with the others,
    !> then these alone need products.
    subroutine rotate(v, rotation, order, arena)
        type(MATRIX), intent(inout) :: v(:, :)
        type(MATRIX), intent(in) :: rotation(:, :)
        integer, intent(in) :: order
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: settled(:, :)
        logical :: sparse

        sparse = order > size(v, 2)/2
        if (sparse) sparse = is_identity(rotation(:order, :order))
        if (.not. sparse) then
            call multiply_right(v, rotation, arena)
            return
        end if
        call take(arena, settled, size(v, 1), size(v, 2) - order)
        if (halted(arena)) return
        call gemm("N", "N", v, rotation(:, order + 1:), settled)
        call gemm("N", "N", v(:, order + 1:), rotation(order + 1:, :order), v(:, :order), one, one)
        call copy(settled, v(:, order + 1:))
        call advance(arena, size(v, 1), size(v, 2) + order, size(v, 2) - order)
    end subroutine rotate

    !> The Jacobi method squares nothing, and so needs no correction. An angle changes the values only by its square,
    !> over their gap. m is the diagonal block of the product that follows `skipped` positions.
    subroutine guess_by_jacobi(t, skipped, m, values_only, arena)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: skipped
        type(MATRIX), intent(inout) :: m(:, :)
        logical, intent(in) :: values_only
        type(arena_t), intent(in) :: arena
        type(SCALAR) :: w(jacobi_order, jacobi_order), v(jacobi_order, jacobi_order)

        associate (k => size(m, 1), iv => t%iv + skipped)
            call scale_matrix(m, -exponent(largest(m)))
            call copy(m, v(:k, :k))
            w(:k, :k) = CONJ(transpose(v(:k, :k)))
            call small_left_vectors(k, w, v, merge(eps**0.625_wp, eps/2, values_only))
            call multiply_left(v(:k, :k), t%c(iv + 1:iv + k, t%iq + 1:), arena)
            call multiply_right(t%v(:, iv + 1:iv + k), v(:k, :k), arena)
        end associate
    end subroutine guess_by_jacobi

    !> The lower triangle of g = m m^H.
    !>
    !> From a triangular m, the eigenvectors that rounding leaves undetermined would line up with the directions in
    !> which C is largest. The rounding levels are lowest there, and a cluster of small values would fail the stopping
    !> test. So g gets the errors that it would have from a dense m.
    subroutine form_gram(m, g, arena)
        type(MATRIX), intent(in) :: m(:, :)
        type(MATRIX), intent(out) :: g(:, :)
        type(arena_t), intent(in) :: arena
        integer :: seed

        if (is_triangular(m)) then
            seed = 173205080
            call set_random(g, seed)
            call scale_by(g, one*eps*largest(m)**2/sqrt(real(size(m, 1), wp)))
            call add_triangular_gram(m, g, arena)
        else
            call clear(g)
            call add_gram(m, g)
            call advance(arena, size(m, 1), size(m, 1), size(m, 1)/2)
        end if
    end subroutine form_gram

    !> Whether m is triangular, and so near to a multiple of a unitary matrix that squaring it costs nothing.
    logical function is_cluster(m)
        type(MATRIX), intent(in) :: m(:, :)
        real(wp) :: least
        integer :: j

        is_cluster = is_triangular(m)
        if (.not. is_cluster) return
        least = huge(least)
        do j = 1, size(m, 1)
            least = min(least, abs(m(j, j)))
        end do
        is_cluster = frobenius(m)**2 <= (size(m, 1) + 0.125_wp)*least**2
    end function is_cluster

end module xrsvd_guess
