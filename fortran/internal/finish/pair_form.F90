!> The postprocessing for B = I, which gives the generalized SVD of A and C.
module xrsvd_pair_form
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: advance, arena_t, halted, take
    use xrsvd_base, only: one, wp
    use xrsvd_blas, only: trmm
    use xrsvd_blocks, only: blocks_t, layout, layout_t
    use xrsvd_entries, only: clear, copy, exchange_columns, largest, scale_matrix, set_identity
    use xrsvd_householder, only: apply_left, factor_in_place, factoring_size, reflectors_t
    use xrsvd_info, only: out_of_range
    use xrsvd_lapack, only: REAL_LASRT
    use xrsvd_polish, only: reference_t
    use xrsvd_span, only: columns_of, part, rows_of, through
    use xrsvd_split, only: split_core
    use xrsvd_triplet, only: diagonals, of_a, of_c, options_t, report_t, triplet_t
    use xrsvd_values, only: core_value, infinity, scale_column, sort_values, value_t
    implicit none (type, external)
    private
    public :: pair_factor, list_pair, store_pair, complete_x, complete_x_size

contains

    !> Turns Q into X, followed by the null space. The rows of X^H are those of A and C outside the core, and their
    !> common direction inside it. It needs a split_size.
    !>
    !>     from  null c_only before core    to  before core c_only null
    subroutine pair_factor(t, blocks, options, reference, report, arena)
        type(triplet_t), intent(inout) :: t
        type(blocks_t), intent(in) :: blocks
        type(options_t), intent(in) :: options
        type(reference_t), intent(in) :: reference
        type(report_t), intent(inout) :: report
        type(arena_t), value :: arena
        type(MATRIX), pointer, contiguous :: left(:, :), right(:, :)
        type(layout_t) :: at
        type(value_t) :: s
        type(SCALAR) :: x(3)
        integer :: i, j

        if (report%info /= 0) return
        at = layout(t, blocks)
        call split_core(t, options, reference, left, right, report, arena)
        if (halted(arena)) return
        call set_identity(part(right, at%q%null, at%q%null), 0)
        call copy(rows_of(t%c, at%v%c_only), rows_of(right, at%q%c_only))
        call copy(rows_of(t%a, at%p%before), rows_of(right, at%q%before))
        call trmm("RUCN", right, t%q)
        call advance(arena, t%k, t%k, t%k/2)

        do j = at%q%c_only%first, at%q%before%last
            call scale_column(t%q(:, j:j), one, 1.0_wp, t%e(merge(of_c, of_a, j <= at%q%c_only%last)), report%info)
        end do
        do i = 1, t%k
            s = core_value("G", t, i)
            x = diagonals(t, i)
            if (min(s%alpha, s%gamma) == 0) report%info = out_of_range
            j = t%iq + i
            if (s%alpha >= s%gamma) then
                call scale_column(t%q(:, j:j), one, s%alpha, t%e(of_a), report%info)
            else
                call scale_column(t%q(:, j:j), CONJ(x(of_c)/x(of_a)), s%gamma, t%e(of_c), report%info)
            end if
        end do
        call exchange_columns(columns_of(t%q, through(at%q%c_only, at%q%core)), blocks%c_only)
        call exchange_columns(t%q, at%q%null%last)
    end subroutine pair_factor

    !> The values, cosines and sines, in order with the columns of the factors. Zeros follow them.
    subroutine list_pair(t, blocks, sigma, cosines, sines)
        type(triplet_t), intent(inout) :: t
        type(blocks_t), intent(in) :: blocks
        real(wp), contiguous, intent(out) :: sigma(:), cosines(:), sines(:)
        type(value_t) :: s
        integer :: i, first, last, info

        ! The columns of V go from c_only core to core c_only.
        call exchange_columns(t%v(:, :blocks%c_only + blocks%core), blocks%c_only)
        first = blocks%before + 1
        last = blocks%before + blocks%core
        sigma = 0
        cosines = 0
        sines = 0
        do i = 1, last + blocks%c_only
            s = value_t()
            if (i < first) s = value_t(infinity(), 1, 1, 0)
            if (i >= first .and. i <= last) s = core_value("G", t, i - blocks%before)
            sigma(i) = s%sigma
            cosines(i) = s%alpha
            sines(i) = s%gamma
        end do
        call sort_values(sigma(first:last), cosines(first:last), sines(first:last), &
                         x=t%q(:, first:), u=t%p(:, first:), v=t%v)
        ! Equal values can have cosines and sines that differ in the last place.
        call REAL_LASRT("D", last, cosines, info)
        call REAL_LASRT("I", last + blocks%c_only, sines, info)
    end subroutine list_pair

    !> Overwrites A and C with the matrices of cosines and sines.
    subroutine store_pair(t, blocks, cosines, sines)
        type(triplet_t), intent(inout) :: t
        type(blocks_t), intent(in) :: blocks
        real(wp), intent(in) :: cosines(:), sines(:)
        integer :: i

        call clear(t%a)
        call clear(t%c)
        do i = 1, blocks%before + blocks%core
            t%a(i, i) = one*cosines(i)
        end do
        do i = 1, blocks%core + blocks%c_only
            t%c(i, blocks%before + i) = one*sines(blocks%before + i)
        end do
    end subroutine store_pair

    pure real(real64) function complete_x_size(n, rank)
        integer, intent(in) :: n, rank

        complete_x_size = factoring_size(n, rank)
    end function complete_x_size

    !> Overwrites the columns of a square x after the first `rank` with an orthonormal basis of what these leave.
    !> That is the common null space, which a change of units has bent.
    subroutine complete_x(x, rank, arena)
        type(MATRIX), intent(inout) :: x(:, :)
        integer, intent(in) :: rank
        type(arena_t), value :: arena
        type(reflectors_t) :: h
        integer :: j

        if (rank == size(x, 2)) return
        call take(arena, h%v, size(x, 1), rank)
        if (halted(arena)) return
        call copy(x(:, :rank), h%v)
        do j = 1, rank
            call scale_matrix(h%v(:, j:j), -exponent(largest(h%v(:, j:j))))
        end do
        call factor_in_place(h, arena)
        call set_identity(x(:, rank + 1:), rank)
        call apply_left("N", h, x(:, rank + 1:), arena)
    end subroutine complete_x

end module xrsvd_pair_form
