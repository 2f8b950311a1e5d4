!> The warm start: V is guessed from the explicit product, and Q, P and U follow from three factorizations.
module xrsvd_warm_start
    use xrsvd_base, only: arena_t, take, wp
    use xrsvd_blas, only: gemm, trsm
    use xrsvd_entries, only: copy, is_finite
    use xrsvd_guess, only: guess_v
    use xrsvd_stopping_test, only: distance_t, form_product
    use xrsvd_tile, only: window
    use xrsvd_transform, only: qr, triangularize_from_c
    use xrsvd_triplet, only: core, of_a, of_b, of_c, triplet_t
    implicit none (type, external)
    private
    public :: warm_start

    integer, parameter :: max_rounds = 6

contains

    !> Leaves the core triangular, and tells its distance from diagonal. The explicit product of a dense core
    !> is accurate only next to its largest entries. That of the resulting triangular core is graded,
    !> and accurate at every scale, so further rounds mend the leading block that is not yet diagonal.
    subroutine warm_start(t, dense, values_only, distance, arena)
        type(triplet_t), intent(inout) :: t
        logical, intent(in) :: dense, values_only
        type(distance_t), intent(out) :: distance
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: m(:, :)
        type(triplet_t) :: w
        type(distance_t) :: before
        integer :: round

        call take(arena, m, t%k, t%k)
        if (dense) then
            ! This grades the rows of A, so that the later transformations do little harm to its small part.
            call qr(t, of_a, t%ip + [0, t%k], t%iq + [0, t%k], arena)
            call form_dense_product(t, m, arena)
            if (is_finite(m)) call guess_v(t, m, .false., arena)
            call restore_triangles(t, arena)
        end if
        do round = 0, max_rounds
            call form_product(t, m, distance, arena)
            if (.not. distance%known .or. distance%order == 0 .or. round == max_rounds) exit
            if (values_only .and. distance%values_final) exit
            if (round > 1 .and. distance%excess > before%excess/2 .and. 10*distance%order > 9*before%order) exit
            before = distance
            w = window(t, 0, distance%order)
            call guess_v(w, m(:w%k, :w%k), .true., arena)
            call restore_triangles(w, arena)
        end do
    end subroutine warm_start

    subroutine form_dense_product(t, m, arena)
        type(triplet_t), intent(in) :: t
        type(SCALAR), intent(out) :: m(:, :)
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: x(:, :)

        if (t%unit_b) then
            call copy(core(t, of_c), m)
            call trsm("RUNN", core(t, of_a), m)
        else
            call take(arena, x, t%k, t%k)
            call copy(core(t, of_b), x)
            call trsm("LUNN", core(t, of_a), x)
            call gemm("N", "N", core(t, of_c), x, m)
        end if
    end subroutine form_dense_product

    subroutine restore_triangles(t, arena)
        type(triplet_t), intent(inout) :: t
        type(arena_t), intent(in) :: arena

        call triangularize_from_c(t, t%ip + [0, t%k], t%iq + [0, t%k], t%iu + [0, t%k], t%iv + [0, t%k], arena)
    end subroutine restore_triangles

end module xrsvd_warm_start
