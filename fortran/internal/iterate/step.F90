!> One Kogbetliantz step, on neighbouring positions of a triangular core.
!>
!> The kernel leaves lower triangular blocks. Exchanging the two positions makes them upper
!> triangular again, so the whole core stays upper triangular, and every pivot of the
!> row-cyclic order comes to lie next to the diagonal when its turn comes.
module xrsvd_step
    use xrsvd_base, only: wp
    use xrsvd_kernel, only: solution_t, solve_2x2
    use xrsvd_triplet, only: report_t, triplet_t
    implicit none (type, external)
    private
    public :: step

    !> A step of the first or the second cycle of a pair, or one that puts the larger product second.
    integer, parameter, public :: forward = 1, backward = 2, ordering = 3

contains

    !> Annihilates entry (i, i + 1) of the core's C inv(A) B, and exchanges positions i and i + 1.
    subroutine step(t, i, mode, tau, report)
        type(triplet_t), intent(inout) :: t
        integer, intent(in) :: i, mode
        real(wp), intent(in) :: tau
        type(report_t), intent(inout) :: report
        type(SCALAR) :: a(2, 2), b(2, 2), c(2, 2), p(2, 2), q(2, 2), u(2, 2), v(2, 2)
        type(solution_t) :: s
        integer :: ip, iq, iu, iv

        ip = t%ip + i
        iq = t%iq + i
        iu = t%iu + i
        iv = t%iv + i
        a = t%a(ip:ip + 1, iq:iq + 1)
        c = t%c(iv:iv + 1, iq:iq + 1)
        if (t%unit_b) then
            b = 0
            b(1, 1) = 1
            b(2, 2) = 1
        else
            b = t%b(ip:ip + 1, iu:iu + 1)
        end if

        if (mode == backward) then
            ! The paper's second cycle works on (A^H, C^H, B^H), and here the positions are reversed too.
            call mirror(a)
            call mirror(b)
            call mirror(c)
            call solve_2x2(a, c, b, tau, .false., s)
            call transpose_lower(a)
            call transpose_lower(b)
            call transpose_lower(c)
            p = s%q(2:1:-1, :)
            q = s%p(2:1:-1, :)
            u = s%v(2:1:-1, :)
            v = s%u(2:1:-1, :)
        else
            call solve_2x2(a, b, c, tau, mode == ordering, s)
            call reverse_lower(a)
            call reverse_lower(b)
            call reverse_lower(c)
            p = s%p(:, 2:1:-1)
            q = s%q(:, 2:1:-1)
            u = s%u(:, 2:1:-1)
            v = s%v(:, 2:1:-1)
        end if
        if (mode /= ordering) then
            report%eta_max = max(report%eta_max, s%eta_max)
            report%rho = max(report%rho, s%rho)
        end if

        if (t%unit_b) then
            ! P equals U but for the phases that are now in b.
            p = u
            a(1, :) = CONJ(b(1, 1))*a(1, :)
            a(2, 2) = CONJ(b(2, 2))*a(2, 2)
        else
            call update(t%b, ip, iu, p, b, u)
            call rotate_columns(t%u, size(t%u, 1), iu, u)
        end if
        call update(t%a, ip, iq, p, a, q)
        call update(t%c, iv, iq, v, c, q)
        call rotate_columns(t%p, size(t%p, 1), ip, p)
        call rotate_columns(t%q, size(t%q, 1), iq, q)
        call rotate_columns(t%v, size(t%v, 1), iv, v)
    end subroutine step

    pure subroutine mirror(x)
        type(SCALAR), intent(inout) :: x(2, 2)
        type(SCALAR) :: first

        first = CONJ(x(1, 1))
        x(1, 1) = CONJ(x(2, 2))
        x(1, 2) = CONJ(x(1, 2))
        x(2, 2) = first
    end subroutine mirror

    pure subroutine transpose_lower(x)
        type(SCALAR), intent(inout) :: x(2, 2)

        x(1, 2) = x(2, 1)
        x(2, 1) = 0
        x = CONJ(x)
    end subroutine transpose_lower

    pure subroutine reverse_lower(x)
        type(SCALAR), intent(inout) :: x(2, 2)

        call transpose_lower(x)
        call mirror(x)
    end subroutine reverse_lower

    !> Stores the block at (i, j), and transforms the rows to its right and the columns above it.
    pure subroutine update(x, i, j, left, block, right)
        type(SCALAR), intent(inout) :: x(:, :)
        integer, intent(in) :: i, j
        type(SCALAR), intent(in) :: left(2, 2), block(2, 2), right(2, 2)
        type(SCALAR) :: upper, lower
        integer :: column

        x(i:i + 1, j:j + 1) = block
        do column = j + 2, size(x, 2)
            upper = x(i, column)
            lower = x(i + 1, column)
            x(i:i + 1, column) = CONJ(left(1, :))*upper + CONJ(left(2, :))*lower
        end do
        call rotate_columns(x, i - 1, j, right)
    end subroutine update

    pure subroutine rotate_columns(x, height, j, r)
        type(SCALAR), intent(inout) :: x(:, :)
        integer, intent(in) :: height, j
        type(SCALAR), intent(in) :: r(2, 2)
        type(SCALAR) :: first
        integer :: i

        do i = 1, height
            first = x(i, j)
            x(i, j) = first*r(1, 1) + x(i, j + 1)*r(2, 1)
            x(i, j + 1) = first*r(1, 2) + x(i, j + 1)*r(2, 2)
        end do
    end subroutine rotate_columns

end module xrsvd_step
