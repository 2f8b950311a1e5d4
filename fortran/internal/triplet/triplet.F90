!> A triplet under transformation.
module xrsvd_triplet
    use xrsvd_base, only: wp
    use xrsvd_options, only: of_a, of_b, of_c, options_t, report_t, shape_t
    use xrsvd_span, only: span_t
    implicit none (type, external)
    private
    public :: matrix, core, core_span, diagonals, shape_of
    public :: of_a, of_b, of_c, options_t, report_t, shape_t

    !> Every step keeps P A Q^H 2^e(1), P B U^H 2^e(2) and V C Q^H 2^e(3) as they are.
    !> A factor that is not wanted has no rows, so that no step needs to ask.
    type, public :: triplet_t
        type(MATRIX), pointer :: a(:, :) => null(), b(:, :) => null(), c(:, :) => null()
        type(MATRIX), pointer :: p(:, :) => null(), q(:, :) => null(), u(:, :) => null(), v(:, :) => null()
        integer :: e(3) = 0
        !> B is the identity, and U is P. Then b and u have no columns.
        logical :: unit_b = .false.
        !> Some rows or columns are much smaller than others, so that reflectors need pivoting.
        logical :: graded = .false.
        !> A is known to be well conditioned.
        logical :: tame = .false.
        !> The order of the core, and how many columns of P, Q, U and V come before it.
        integer :: k = 0, ip = 0, iq = 0, iu = 0, iv = 0
    end type triplet_t

contains

    function matrix(t, which) result(x)
        type(triplet_t), intent(in) :: t
        integer, intent(in) :: which
        type(MATRIX), pointer :: x(:, :)

        x => t%a
        if (which == of_b) x => t%b
        if (which == of_c) x => t%c
    end function matrix

    pure type(shape_t) function shape_of(t)
        type(triplet_t), intent(in) :: t

        shape_of = shape_t(size(t%a, 1), size(t%a, 2), size(t%b, 2), size(t%c, 1), t%unit_b)
    end function shape_of

    !> The square block of A, B or C that belongs to the core.
    function core(t, which) result(x)
        type(triplet_t), intent(in) :: t
        integer, intent(in) :: which
        type(MATRIX), pointer :: x(:, :)

        if (which == of_a) then
            x => t%a(t%ip + 1:t%ip + t%k, t%iq + 1:t%iq + t%k)
        else if (which == of_c) then
            x => t%c(t%iv + 1:t%iv + t%k, t%iq + 1:t%iq + t%k)
        else if (t%unit_b) then
            x => t%b(t%ip + 1:t%ip + t%k, :)
        else
            x => t%b(t%ip + 1:t%ip + t%k, t%iu + 1:t%iu + t%k)
        end if
    end function core

    !> The core's columns of the factor that has `before` others in front of them.
    pure type(span_t) function core_span(t, before)
        type(triplet_t), intent(in) :: t
        integer, intent(in) :: before

        core_span = span_t(before + 1, before + t%k)
    end function core_span

    !> Entry i of the core's diagonal in A, B and C.
    pure function diagonals(t, i) result(x)
        type(triplet_t), intent(in) :: t
        integer, intent(in) :: i
        type(SCALAR) :: x(3)

        x(of_a) = t%a(t%ip + i, t%iq + i)
        x(of_b) = 1
        if (.not. t%unit_b) x(of_b) = t%b(t%ip + i, t%iu + i)
        x(of_c) = t%c(t%iv + i, t%iq + i)
    end function diagonals

end module xrsvd_triplet
