!> The BLAS on array sections, without copies. The columns of each section must be contiguous.
module xrsvd_blas
    use, intrinsic :: iso_c_binding, only: c_f_pointer, c_intptr_t, c_loc
    use xrsvd_arena, only: advance, arena_t, halted, take
    use xrsvd_base, only: one, wp, zero
    use xrsvd_entries, only: is_identity
    use xrsvd_lapack, only: xgemm, xherk, xtrmm, xtrsm, xtrsv
    use xrsvd_small, only: small_product, small_solve, small_times
    implicit none (type, external)
    private
    public :: start, ld, add, blend_rows, gemm, add_gram, trsm, trmm, multiply_left, multiply_right, strip_width

    !> Up to this order, a call to the BLAS costs more than its arithmetic.
    integer, parameter :: inline_order = 4

contains

    !> The storage of a nonempty section, to pass together with ld(x).
    function start(x) result(storage)
        type(SCALAR), target, intent(in) :: x(:, :)
        type(SCALAR), pointer, contiguous :: storage(:)

        call c_f_pointer(c_loc(x(1, 1)), storage, [1])
    end function start

    !> The leading dimension of the array that holds a nonempty section.
    integer function ld(x)
        type(SCALAR), target, intent(in) :: x(:, :)
        integer(c_intptr_t) :: bytes

        ld = size(x, 1)
        if (size(x, 2) == 1) return
        bytes = transfer(c_loc(x(1, 2)), bytes) - transfer(c_loc(x(1, 1)), bytes)
        ld = int(bytes/(storage_size(zero)/8))
    end function ld

    !> Working on this many lines at a time skips most zeros of a triangular matrix of this order.
    !> Narrower strips skip more, but make the BLAS read the other matrix more often.
    pure integer function strip_width(order)
        integer, intent(in) :: order

        strip_width = max(96, 32*(order/256))
    end function strip_width

    !> y = y + alpha op(x), where trans is 'N' or 'C'.
    pure subroutine add(trans, alpha, x, y)
        character, intent(in) :: trans
        real(wp), intent(in) :: alpha
        type(SCALAR), intent(in) :: x(:, :)
        type(SCALAR), intent(inout) :: y(:, :)
        ! So many columns of x fill a cache line of y.
        integer, parameter :: strip = 8
        integer :: i, j, first

        if (trans == "N") then
            y = y + alpha*x
            return
        end if
        do first = 1, size(x, 2), strip
            do i = 1, size(x, 1)
                do j = first, min(first + strip - 1, size(x, 2))
                    y(j, i) = y(j, i) + alpha*CONJ(x(i, j))
                end do
            end do
        end do
    end subroutine add

    !> y = diag(f) x + diag(g) y.
    pure subroutine blend_rows(f, x, g, y)
        type(SCALAR), intent(in) :: x(:, :), f(size(x, 1)), g(size(x, 1))
        type(SCALAR), intent(inout) :: y(:, :)
        integer :: j

        do j = 1, size(x, 2)
            y(:, j) = f*x(:, j) + g*y(:, j)
        end do
    end subroutine blend_rows

    !> c = alpha op(a) op(b) + beta c, where alpha = 1 and beta = 0 if absent.
    subroutine gemm(transa, transb, a, b, c, alpha, beta)
        character, intent(in) :: transa, transb
        type(SCALAR), target, intent(in) :: a(:, :), b(:, :)
        type(SCALAR), target, intent(inout) :: c(:, :)
        type(SCALAR), optional, intent(in) :: alpha, beta
        type(SCALAR) :: factors(2)
        integer :: k

        factors = [one, zero]
        if (present(alpha)) factors(1) = alpha
        if (present(beta)) factors(2) = beta
        k = size(a, merge(2, 1, transa == "N"))
        if (is_empty(c)) return
        if (k > 0 .and. max(k, size(c, 1), size(c, 2)) <= inline_order) then
            call small_product(transa, transb, a, b, c, factors(1), factors(2))
        else if (k > 0) then
            call xgemm(transa, transb, size(c, 1), size(c, 2), k, factors(1), start(a), ld(a), start(b), ld(b), &
                       factors(2), start(c), ld(c))
        else if (present(beta)) then
            c = beta*c
        else
            c = 0
        end if
    end subroutine gemm

    !> Adds a a^H to the lower triangle of g, for a nonempty a.
    subroutine add_gram(a, g)
        type(SCALAR), target, intent(in) :: a(:, :)
        type(SCALAR), target, intent(inout) :: g(:, :)

        call xherk("L", "N", size(a, 1), size(a, 2), 1.0_wp, start(a), ld(a), 1.0_wp, start(g), ld(g))
    end subroutine add_gram

    !> b = inv(op(a)) b or b inv(op(a)). `how` holds the BLAS letters SIDE, UPLO, TRANS and DIAG.
    subroutine trsm(how, a, b)
        character(len=4), intent(in) :: how
        type(SCALAR), target, intent(in) :: a(:, :)
        type(SCALAR), target, intent(inout) :: b(:, :)

        if (is_empty(b)) return
        if (how(2:) == "UNN" .and. max(size(b, 1), size(b, 2)) <= inline_order) then
            call small_solve(how(1:1) == "L", a, b)
        else if (how(1:1) == "L" .and. size(b, 2) == 1) then
            call xtrsv(how(2:2), how(3:3), how(4:4), size(b, 1), start(a), ld(a), start(b), 1)
        else
            call xtrsm(how(1:1), how(2:2), how(3:3), how(4:4), size(b, 1), size(b, 2), one, start(a), ld(a), &
                       start(b), ld(b))
        end if
    end subroutine trsm

    !> b = op(a) b or b op(a), with `how` as in trsm.
    subroutine trmm(how, a, b)
        character(len=4), intent(in) :: how
        type(SCALAR), target, intent(in) :: a(:, :)
        type(SCALAR), target, intent(inout) :: b(:, :)

        if (is_empty(b)) return
        if (how == "RUNN" .and. max(size(b, 1), size(b, 2)) <= inline_order) then
            call small_times(b, a)
        else
            call xtrmm(how(1:1), how(2:2), how(3:3), how(4:4), size(b, 1), size(b, 2), one, start(a), ld(a), &
                       start(b), ld(b))
        end if
    end subroutine trmm

    !> x = f^H x for a square f, in as few slices as the workspace allows. It must hold one column of x.
    subroutine multiply_left(f, x, arena)
        type(SCALAR), intent(in) :: f(:, :)
        type(SCALAR), intent(inout) :: x(:, :)
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: old(:, :)
        integer :: j, n, width

        if (is_empty(x)) return
        width = max(1, min(size(x, 2), size(arena%free)/size(x, 1)))
        call take(arena, old, size(x, 1), width)
        if (halted(arena)) return
        do j = 1, size(x, 2), width
            n = min(width, size(x, 2) - j + 1)
            old(:, :n) = x(:, j:j + n - 1)
            call gemm("C", "N", f, old(:, :n), x(:, j:j + n - 1))
        end do
        call advance(arena, size(x, 1), size(x, 2), size(f, 1))
    end subroutine multiply_left

    !> x = x f for a square f, in as few slices as the workspace allows. It must hold one row of x.
    subroutine multiply_right(x, f, arena)
        type(SCALAR), intent(inout) :: x(:, :)
        type(SCALAR), intent(in) :: f(:, :)
        type(arena_t), value :: arena
        type(SCALAR), pointer, contiguous :: old(:, :)
        integer :: i, m, height

        if (is_empty(x)) return
        if (is_identity(x)) then
            x = f
            return
        end if
        height = max(1, min(size(x, 1), size(arena%free)/size(x, 2)))
        call take(arena, old, height, size(x, 2))
        if (halted(arena)) return
        do i = 1, size(x, 1), height
            m = min(height, size(x, 1) - i + 1)
            old(:m, :) = x(i:i + m - 1, :)
            call gemm("N", "N", old(:m, :), f, x(i:i + m - 1, :))
        end do
        call advance(arena, size(x, 1), size(x, 2), size(f, 1))
    end subroutine multiply_right

    pure logical function is_empty(x)
        type(SCALAR), intent(in) :: x(:, :)

        is_empty = size(x, 1) == 0 .or. size(x, 2) == 0
    end function is_empty

end module xrsvd_blas
