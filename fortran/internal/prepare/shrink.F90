!> One factorization for each long side, after which all work is independent of its length.
module xrsvd_shrink
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_arena, only: arena_t, halted, take
    use xrsvd_base, only: wp
    use xrsvd_entries, only: clear, clear_lower, copy, copy_mirrored, set_identity
    use xrsvd_householder, only: apply_left, choose_pivots, factor_in_place, factor_qr, factor_rq, factoring_size, &
                                 reflectors_size, reflectors_t
    use xrsvd_triplet, only: of_a, of_b, of_c, shape_of, shape_t, triplet_t
    implicit none (type, external)
    private
    public :: start_factors, shrink_single, shrink_shared, expand, single_shrunk, fully_shrunk, shrink_size

    !> The reflectors that the factors P, Q, U and V still lack.
    type, public :: shrunk_t
        type(reflectors_t) :: p, q, u, v
    end type shrunk_t

    !> A shared side is long from this multiple of the other two on. Below it, keeping the reflectors would take more
    !> memory than it saves.
    integer, parameter :: long = 2

contains

    !> The shape after shrink_single.
    pure type(shape_t) function single_shrunk(d, which) result(small)
        type(shape_t), intent(in) :: d
        logical, intent(in) :: which(3)

        small = d
        if (which(of_a) .and. d%unit_b) small%ma = min(d%ma, d%na)
        if (which(of_b)) small%nb = min(d%nb, d%ma)
        if (which(of_c)) small%mc = min(d%mc, d%na)
    end function single_shrunk

    !> The shape after both kinds of shrinking. A Q of `economy` size has room only for a shrunk [A; C].
    pure type(shape_t) function fully_shrunk(d, economy) result(small)
        type(shape_t), intent(in) :: d
        logical, intent(in) :: economy

        small = single_shrunk(d, [.true., .true., .true.])
        if (.not. d%unit_b .and. d%ma/long - d%na >= d%nb) small%ma = d%na + d%nb
        if (merge(d%na, d%na/long, economy) - d%ma >= d%mc) small%na = d%ma + d%mc
    end function fully_shrunk

    !> To shrink from one shape to another, and then to use `inner` more.
    pure real(real64) function shrink_size(d, small, inner) result(total)
        type(shape_t), intent(in) :: d, small
        real(real64), intent(in) :: inner
        real(real64) :: kept, work
        integer :: i, before(4), after(4)

        before = [d%ma, d%na, d%nb, d%mc]
        after = [small%ma, small%na, small%nb, small%mc]
        total = 0
        work = inner
        do i = 1, size(before)
            if (after(i) == before(i)) cycle
            kept = reflectors_size(before(i), after(i))
            total = total + kept
            work = max(work, factoring_size(before(i), after(i)) - kept)
        end do
        total = total + work
    end function shrink_size

    !> A factor of economy size has the columns that meet nonzeros: the first of P and V, and the last of Q and U.
    subroutine start_factors(t)
        type(triplet_t), intent(inout) :: t

        call set_identity(t%p, 0)
        call set_identity(t%q, size(t%q, 1) - size(t%q, 2))
        call set_identity(t%u, size(t%u, 1) - size(t%u, 2))
        call set_identity(t%v, 0)
    end subroutine start_factors

    !> Makes square a wide B, a tall C and, if B = I, a tall A, as far as `which` names them, and narrows t.
    subroutine shrink_single(t, which, shrunk, arena)
        type(triplet_t), intent(inout) :: t
        logical, intent(in) :: which(3)
        type(shrunk_t), intent(inout) :: shrunk
        type(arena_t), intent(inout) :: arena
        type(shape_t) :: small

        small = single_shrunk(shape_of(t), which)
        if (small%ma < size(t%a, 1)) call factor_qr(t%a, t%graded, shrunk%p, arena)
        if (small%nb < size(t%b, 2)) call factor_rq(t%b, t%graded, shrunk%u, arena)
        if (small%mc < size(t%c, 1)) call factor_qr(t%c, t%graded, shrunk%v, arena)
        call narrow(t, small)
    end subroutine shrink_single

    !> Makes square a very tall [A B] or a very wide [A; C], and narrows t.
    subroutine shrink_shared(t, shrunk, arena)
        type(triplet_t), intent(inout) :: t
        type(shrunk_t), intent(inout) :: shrunk
        type(arena_t), intent(inout) :: arena
        type(shape_t) :: small

        small = fully_shrunk(shape_of(t), economy=size(t%q, 2) < size(t%a, 2))
        if (small%ma < size(t%a, 1)) call factor_jointly(t%a, t%b, .false., t%graded, shrunk%p, arena)
        if (small%na < size(t%a, 2)) call factor_jointly(t%a, t%c, .true., t%graded, shrunk%q, arena)
        call narrow(t, small)
    end subroutine shrink_shared

    !> The QR factorization of [x y] or, if `mirrored`, the RQ factorization of [y; x].
    subroutine factor_jointly(x, y, mirrored, pivoted, h, arena)
        type(MATRIX), intent(inout) :: x(:, :), y(:, :)
        logical, intent(in) :: mirrored, pivoted
        type(reflectors_t), intent(out) :: h
        type(arena_t), intent(inout) :: arena
        integer :: across, n, order

        across = merge(1, 2, mirrored)
        n = size(x, across)
        order = n + size(y, across)
        call take(arena, h%v, size(x, 3 - across), order)
        if (halted(arena)) return
        call gather()
        if (pivoted) then
            call choose_pivots(h, arena)
            call gather()
        end if
        call factor_in_place(h, arena)
        h%mirrored = mirrored

        call clear(x)
        call clear(y)
        if (mirrored) then
            call copy_mirrored(h%v(:n, :n), x(:, size(x, 2) - n + 1:))
            call copy_mirrored(h%v(:order, n + 1:), y(:, size(y, 2) - order + 1:))
            call clear_lower(x(:, size(x, 2) - n + 1:))
            call clear_lower(y(:, size(y, 2) - order + 1:))
        else
            call copy(h%v(:order, :n), x(:order, :))
            call copy(h%v(:order, n + 1:), y(:order, :))
            call clear_lower(x(:order, :))
            call clear_lower(y(n + 1:order, :))
        end if

    contains

        subroutine gather()
            if (mirrored) then
                call copy_mirrored(x, h%v(:, :n))
                call copy_mirrored(y, h%v(:, n + 1:))
            else
                call copy(x, h%v(:, :n))
                call copy(y, h%v(:, n + 1:))
            end if
        end subroutine gather

    end subroutine factor_jointly

    !> Keeps the first rows and the last columns of each matrix, and the matching corners of the factors.
    subroutine narrow(t, small)
        type(triplet_t), intent(inout) :: t
        type(shape_t), intent(in) :: small

        t%a => t%a(:small%ma, size(t%a, 2) - small%na + 1:)
        t%b => t%b(:small%ma, size(t%b, 2) - small%nb + 1:)
        t%c => t%c(:small%mc, size(t%c, 2) - small%na + 1:)
        if (size(t%p, 2) >= small%ma) t%p => t%p(:min(size(t%p, 1), small%ma), :small%ma)
        if (size(t%v, 2) >= small%mc) t%v => t%v(:min(size(t%v, 1), small%mc), :small%mc)
        if (size(t%q, 2) >= small%na) t%q => t%q(max(size(t%q, 1) - small%na, 0) + 1:, size(t%q, 2) - small%na + 1:)
        if (size(t%u, 2) >= small%nb) t%u => t%u(max(size(t%u, 1) - small%nb, 0) + 1:, size(t%u, 2) - small%nb + 1:)
    end subroutine narrow

    !> Completes the factors of the whole triplet t.
    subroutine expand(t, shrunk, arena)
        type(triplet_t), intent(inout) :: t
        type(shrunk_t), intent(in) :: shrunk
        type(arena_t), intent(in) :: arena

        call complete(shrunk%p, t%p)
        call complete(shrunk%q, t%q)
        call complete(shrunk%u, t%u)
        call complete(shrunk%v, t%v)

    contains

        subroutine complete(h, factor)
            type(reflectors_t), intent(in) :: h
            type(MATRIX), intent(inout) :: factor(:, :)

            if (associated(h%v) .and. size(factor, 1) > 0) call apply_left("N", h, factor, arena)
        end subroutine complete

    end subroutine expand

end module xrsvd_shrink
