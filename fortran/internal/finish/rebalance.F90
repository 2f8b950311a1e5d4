!> Makes the core's rows of [A B], or its columns of [A; C], orthonormal, by a triangular factor that goes into P or Q.
!>
!> If these are ill-conditioned, then a product that is diagonal to rounding can be far from any that splits.
!> Balancing them removes that, and leaves the values as they are. The workspace is part of split_size.
module xrsvd_rebalance
    use xrsvd_arena, only: arena_t, halted, take
    use xrsvd_base, only: wp
    use xrsvd_blas, only: trmm
    use xrsvd_entries, only: copy, copy_mirrored
    use xrsvd_householder, only: apply_left, factor_in_place, factor_qr, reflectors_t
    use xrsvd_triangular, only: divide_triangles, is_triangular, solve_triangles
    use xrsvd_triplet, only: triplet_t
    implicit none (type, external)
    private
    public :: balance_rows, balance_columns

contains

    subroutine balance_rows(t, arena)
        type(triplet_t), intent(inout) :: t
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: r(:, :), stack(:, :)

        associate (a => t%a(t%ip + 1:t%ip + t%k, t%iq + 1:), b => t%b(t%ip + 1:t%ip + t%k, t%iu + 1:))
            call take(arena, stack, size(a, 2) + size(b, 2), t%k)
            call take(arena, r, t%k, t%k)
            if (halted(arena)) return
            call copy_mirrored(a, stack(:size(a, 2), :))
            call copy_mirrored(b, stack(size(a, 2) + 1:, :))
            call factor_stack(stack, arena)
            if (halted(arena)) return
            call copy_mirrored(stack(:t%k, :), r)
            call solve_triangles(r, a, arena)
            call solve_triangles(r, b, arena)
            call trmm("RUNN", r, t%p(:, t%ip + 1:t%ip + t%k))
        end associate
    end subroutine balance_rows

    subroutine balance_columns(t, arena)
        type(triplet_t), intent(inout) :: t
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: stack(:, :)

        associate (a => t%a(:t%ip + t%k, t%iq + 1:t%iq + t%k), c => t%c(:t%iv + t%k, t%iq + 1:t%iq + t%k))
            call take(arena, stack, size(a, 1) + size(c, 1), t%k)
            if (halted(arena)) return
            call copy(a, stack(:size(a, 1), :))
            call copy(c, stack(size(a, 1) + 1:, :))
            call factor_stack(stack, arena)
            if (halted(arena)) return
            call divide_triangles(a, stack(:t%k, :), arena)
            call divide_triangles(c, stack(:t%k, :), arena)
            call trmm("RUCN", stack(:t%k, :), t%q(:, t%iq + 1:t%iq + t%k))
        end associate
    end subroutine balance_columns

    !> Leaves the triangular factor of a QR factorization on and above the diagonal.
    subroutine factor_stack(stack, arena)
        type(MATRIX), target, contiguous, intent(inout) :: stack(:, :)
        type(arena_t), value :: arena
        type(reflectors_t) :: h
        logical :: sparse

        associate (k => size(stack, 2))
            sparse = is_triangular(stack(:k, :))
            if (sparse) sparse = is_triangular(stack(k + 1:, :))
        end associate
        if (sparse) then
            call factor_triangles(stack, arena)
        else
            h%v => stack
            call factor_in_place(h, arena)
        end if
    end subroutine factor_stack

    !> For two triangles, one on the other, in a fifth of the operations. Each block of rows of the upper one in turn
    !> comes down to the lower one, and meets only those rows of it that have begun.
    subroutine factor_triangles(stack, arena)
        type(MATRIX), intent(inout) :: stack(:, :)
        type(arena_t), intent(in) :: arena
        type(MATRIX), pointer, contiguous :: aside(:, :)
        type(arena_t) :: kept, scratch
        type(reflectors_t) :: h
        integer :: k, width, first, last, top

        k = size(stack, 2)
        width = min(64, k/4)
        kept = arena
        call take(kept, aside, width, k)
        if (halted(arena)) return
        call copy(stack(k - width + 1:k, :), aside)
        ! The last block is a whole one, and its place is that of all the others.
        do last = 1 + mod(k - 1, width), k, width
            first = max(1, last - width + 1)
            top = k - (last - first)
            if (last < k) call copy(stack(first:last, first:), stack(top:k, first:))
            if (last == k) call copy(aside(:, first:), stack(top:k, first:))
            scratch = kept
            call factor_qr(stack(top:k + last, first:last), .false., h, scratch)
            call apply_left("C", h, stack(top:k + last, last + 1:), scratch)
            if (last < k) call copy(stack(top:k, first:), stack(first:last, first:))
        end do
    end subroutine factor_triangles

end module xrsvd_rebalance
