!> The reflectors of internal/linalg/reflectors.F90, for distributed matrices.
!>
!> PxUNMQR needs the reflectors aligned with the matrix that they act on, and the steps cut their sections anywhere.
!> So each block of reflectors is laid out afresh, to match the section.
module pxrsvd_reflectors
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_base, only: one, wp
    use xrsvd_blas, only: gemm, trmm
    use pxrsvd_arena, only: area, arena_t, halted, integers_size, take
    use pxrsvd_grid, only: add_up, both_ways, grid, root
    use pxrsvd_lines, only: by_columns, by_rows, swap_rows
    use pxrsvd_moves, only: spread_panel
    use pxrsvd_scalapack, only: pxgeqrf
    use pxrsvd_view, only: block_of, held, is_empty, lines_of, local, own_count, own_line, own_lines, shape, size, &
                           view_of, view_t
    implicit none (type, external)
    private
    public :: factor_in_place, must_choose_pivots, adopt_reflectors, apply_block, reflectors_size, factoring_size
    public :: panel_work, gather_tau

    type, public :: reflectors_t
        type(view_t) :: v = view_t()
        !> The row of their scalars, on all processes.
        type(SCALAR), pointer, contiguous :: tau(:, :) => null()
        integer, pointer, contiguous :: swaps(:) => null()
        logical :: mirrored = .false.
        !> Wider blocks take fewer messages, and more memory and operations.
        integer :: count = 0, width = 64
    end type reflectors_t

contains

    pure real(real64) function reflectors_size(m, n)
        integer, intent(in) :: m, n

        reflectors_size = area(m, n) + min(m, n) + integers_size(min(m, n))
    end function reflectors_size

    !> Panels are allocated, as in the PBLAS, since their size depends on the caller's blocks.
    pure real(real64) function factoring_size(m, n)
        integer, intent(in) :: m, n

        factoring_size = reflectors_size(m, n)
    end function factoring_size

    !> A length of WORK that serves each of ScaLAPACK's factorizations of x.
    pure integer function panel_work(x)
        type(view_t), intent(in) :: x

        associate (block => block_of(x, by_columns))
            panel_work = (block + 3)*(held(x, by_rows, size(x, 1)) + held(x, by_columns, size(x, 2)) + block + 1)
        end associate
    end function panel_work

    !> Gives all processes the scalars that a factorization of x has left beside its columns.
    subroutine gather_tau(x, own_tau, tau)
        type(view_t), intent(in) :: x
        type(SCALAR), intent(in) :: own_tau(:)
        type(SCALAR), intent(out) :: tau(:, :)
        type(view_t) :: used

        used = view_of(x, right=size(tau, 2))
        tau = 0
        if (grid%place(1) == root(1)) then
            tau(1, own_lines(used, by_columns)) = own_tau(held(x, by_columns, 0) + 1:held(x, by_columns, size(tau, 2)))
        end if
        call add_up(tau, both_ways)
    end subroutine gather_tau

    !> PxGEQRF cannot choose them.
    logical function must_choose_pivots(h, pivoted)
        type(reflectors_t), intent(in) :: h
        logical, intent(in) :: pivoted

        must_choose_pivots = pivoted .and. .not. is_empty(h%v)
    end function must_choose_pivots

    subroutine factor_in_place(h, arena)
        type(reflectors_t), intent(inout) :: h
        type(arena_t), intent(inout) :: arena
        type(SCALAR), allocatable :: own_tau(:), work(:)
        integer :: info

        h%count = minval(shape(h%v))
        call take(arena, h%tau, 1, h%count)
        if (halted(arena) .or. h%count == 0) return
        if (associated(h%swaps)) call swap_rows(h%v, h%swaps, .false.)
        allocate (own_tau(held(h%v, by_columns, h%count) + 1), work(panel_work(h%v)))
        call pxgeqrf(size(h%v, 1), size(h%v, 2), h%v%storage, h%v%before(1) + 1, h%v%before(2) + 1, h%v%desc, own_tau, &
                     work, size(work), info)
        call gather_tau(h%v, own_tau, h%tau)
    end subroutine factor_in_place

    subroutine adopt_reflectors(h, tau, arena)
        type(reflectors_t), intent(inout) :: h
        type(SCALAR), intent(in) :: tau(:, :)
        type(arena_t), intent(inout) :: arena

        h%count = size(tau, 2)
        call take(arena, h%tau, 1, h%count)
        if (.not. halted(arena)) h%tau = tau
    end subroutine adopt_reflectors

    subroutine apply_block(side, trans, h, j, x, arena)
        character, intent(in) :: side, trans
        type(reflectors_t), intent(in) :: h
        integer, intent(in) :: j
        type(view_t), intent(in) :: x
        type(arena_t), intent(in) :: arena
        type(SCALAR), allocatable :: v(:, :), t(:, :), w(:, :)
        type(view_t) :: y
        integer :: along, last

        along = merge(by_columns, by_rows, side == "R")
        y = lines_of(x, along, j, size(x, along))
        if (is_empty(y) .or. halted(arena)) return
        last = min(j + h%width - 1, h%count)
        call lay_out(view_of(h%v, top=j, left=j, right=last), y, along, v)
        t = triangular_factor(v, h%tau(1, j:last), along)
        if (side /= "R") then
            allocate (w(size(v, 2), own_count(y, by_columns)))
            call gemm("C", "N", v, local(y), w)
            call add_up(w, along)
            call trmm("LU"//trans//"N", t, w)
            call gemm("N", "N", v, w, local(y), -one, one)
        else
            allocate (w(own_count(y, by_rows), size(v, 2)))
            call gemm("N", "N", local(y), v, w)
            call add_up(w, along)
            call trmm("RUNN", t, w)
            call gemm("N", "C", w, v, local(y), -one, one)
        end if
    end subroutine apply_block

    !> The rows of a block of reflectors that go with this process's lines of y, with their ones and zeros.
    subroutine lay_out(block, y, along, v)
        type(view_t), intent(in) :: block, y
        integer, intent(in) :: along
        type(SCALAR), allocatable, intent(out) :: v(:, :)
        integer :: i, row

        call spread_panel(merge("N", "C", along == by_rows), block, y, along, v)
        if (along == by_columns) v = CONJ(transpose(v))
        do i = 1, size(v, 1)
            row = own_line(y, along, i)
            if (row > size(v, 2)) exit
            v(i, row) = 1
            v(i, row + 1:) = 0
        end do
    end subroutine lay_out

    !> The t of I - v t v^H, as from xLARFT, where the rows of v are spread in one direction.
    function triangular_factor(v, tau, direction) result(t)
        type(SCALAR), intent(in) :: v(:, :), tau(:)
        integer, intent(in) :: direction
        type(SCALAR) :: t(size(tau), size(tau))
        integer :: j

        call gemm("C", "N", v, v, t)
        call add_up(t, direction)
        do j = 1, size(tau)
            t(:j - 1, j) = -tau(j)*t(:j - 1, j)
            call trmm("LUNN", t(:j - 1, :j - 1), t(:j - 1, j:j))
            t(j, j) = tau(j)
        end do
    end function triangular_factor

end module pxrsvd_reflectors
