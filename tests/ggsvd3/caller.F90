!> A call of xGGSVD3 or xGGSVD, on arrays that are no larger than LAPACK demands.
module caller
    implicit none (type, external)
    private
    public :: prepare, run, random_matrix

    integer, parameter, public :: wp = REAL_KIND
    !> Fills the outputs, and the rows between a matrix and its leading dimension.
    real(wp), parameter, public :: untouched = -77

    type, public :: call_t
        character(len=3) :: jobs
        logical :: deprecated = .false.
        integer :: m, n, p, lwork, k = -1, l = -1, info = -99
        !> Of A, B, U, V and Q.
        integer :: ld(5)
        type(SCALAR), allocatable :: a(:, :), b(:, :), u(:, :), v(:, :), q(:, :), work(:)
        real(wp), allocatable :: alpha(:), beta(:), rwork(:)
        integer, allocatable :: iwork(:)
    end type call_t

#if IS_COMPLEX
#define SCRATCH c%rwork, c%iwork
#else
#define SCRATCH c%iwork
#endif

contains

    !> Each matrix gets `spare` rows more than it needs, and WORK the size that xGGSVD documents.
    function prepare(a, b, jobs, spare) result(c)
        type(SCALAR), intent(in) :: a(:, :), b(:, :)
        character(len=3), intent(in) :: jobs
        integer, intent(in) :: spare
        type(call_t) :: c
        type(SCALAR), parameter :: filler = untouched
        integer :: orders(3), i

        c%jobs = jobs
        c%m = size(a, 1)
        c%n = size(a, 2)
        c%p = size(b, 1)
        orders = merge(0, [c%m, c%p, c%n], [(scan(jobs(i:i), "Nn") > 0, i = 1, 3)])
        c%ld = max(1, [c%m, c%p, orders] + spare)
        c%lwork = max(1, max(3*c%n, c%m, c%p) + c%n)
        allocate (c%a(c%ld(1), c%n), c%b(c%ld(2), c%n), c%u(c%ld(3), orders(1)), c%v(c%ld(4), orders(2)), &
                  c%q(c%ld(5), orders(3)), c%work(c%lwork), source=filler)
        allocate (c%alpha(c%n), c%beta(c%n), c%rwork(2*c%n), source=untouched)
        allocate (c%iwork(c%n), source=-1)
        c%a(:c%m, :) = a
        c%b(:c%p, :) = b
    end function prepare

    subroutine run(c)
        type(call_t), intent(inout) :: c
        ! Without an interface, as LAPACK's callers have it.
        ! allow(external-procedure)
        external :: xggsvd, xggsvd3

        if (c%deprecated) then
            call xggsvd(c%jobs(1:1), c%jobs(2:2), c%jobs(3:3), c%m, c%n, c%p, c%k, c%l, c%a, c%ld(1), c%b, c%ld(2), &
                        c%alpha, c%beta, c%u, c%ld(3), c%v, c%ld(4), c%q, c%ld(5), c%work, SCRATCH, c%info)
        else
            call xggsvd3(c%jobs(1:1), c%jobs(2:2), c%jobs(3:3), c%m, c%n, c%p, c%k, c%l, c%a, c%ld(1), c%b, c%ld(2), &
                         c%alpha, c%beta, c%u, c%ld(3), c%v, c%ld(4), c%q, c%ld(5), c%work, c%lwork, &
                         SCRATCH, c%info)
        end if
    end subroutine run

    !> Has the given rank exactly: the other columns are zero, or multiples of the first ones by powers of two.
    function random_matrix(m, n, rank) result(a)
        integer, intent(in) :: m, n, rank
        type(SCALAR) :: a(m, n)
        ! A Lehmer generator, so that every compiler draws the same numbers.
        integer, parameter :: long = selected_int_kind(18)
        integer(long), parameter :: modulus = 2147483647
        integer(long), save :: state = 1
        integer :: i, j

        a = 0
        do j = 1, n
            if (j > rank .and. rank > 0) a(:, j) = a(:, j - rank)/2
            do i = 1, merge(m, 0, j <= rank)
                a(i, j) = uniform()
#if IS_COMPLEX
                a(i, j)%im = uniform()
#endif
            end do
        end do

    contains

        real(wp) function uniform()
            state = mod(48271*state, modulus)
            uniform = 2*real(state, wp)/real(modulus, wp) - 1
        end function uniform

    end function random_matrix

end module caller
