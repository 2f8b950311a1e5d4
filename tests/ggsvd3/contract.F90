!> Holds the replacement to what LAPACK documents for xGGSVD3 and xGGSVD.
program contract
    use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_quiet_nan, ieee_value
    use, intrinsic :: iso_fortran_env, only: real64
    use caller, only: call_t, prepare, random_matrix, run, untouched, wp
    use harness, only: check, check_info, check_ratio, describe, finish, plan, report
    use last_error, only: reported_name, reported_position
    implicit none (type, external)
    !> M, P, N, and the ranks of A and B. Each way through the library has one or more.
    integer, parameter :: shapes(5, 17) = reshape([ &
                          0, 0, 0, 0, 0, 3, 2, 0, 0, 0, 0, 4, 3, 0, 3, 4, 0, 3, 3, 0, 5, 4, 3, 3, 2, &
                          0, 12, 12, 0, 12, 12, 0, 12, 12, 0, 12, 12, 12, 0, 0, 14, 14, 14, 0, 14, &
                          16, 16, 16, 16, 16, 30, 30, 30, 7, 30, 9, 20, 18, 9, 18, 70, 45, 14, 14, 14, &
                          26, 17, 24, 24, 17, 20, 22, 30, 20, 18, 4, 5, 40, 4, 5, 1, 66, 65, 1, 65], [5, 17])
    real(wp), parameter :: ulp = epsilon(1.0_wp)
    type(SCALAR), allocatable :: a(:, :), b(:, :)
    character(len=60) :: text
    integer :: s

    call plan(4)
    do s = 1, size(shapes, 2)
        call draw(shapes(:, s))
        call test_jobs(shapes(:, s))
    end do
    call check(reported_position == 0, "no call reaches XERBLA")
    call report("every job")
    do s = 1, size(shapes, 2)
        call draw(shapes(:, s))
        call test_workspaces()
    end do
    call check(reported_position == 0, "no call reaches XERBLA")
    call report("workspaces")
    call draw([12, 13, 11, 11, 11])
    call test_nonfinite()
    call report("NaN and Inf")
    call test_error_exits(deprecated=.false.)
    call test_error_exits(deprecated=.true.)
    call report("error exits")
    deallocate (a, b)
    call finish()

contains

    subroutine draw(shape)
        integer, intent(in) :: shape(5)

        a = random_matrix(shape(1), shape(3), shape(4))
        b = random_matrix(shape(2), shape(3), shape(5))
        write (text, "(a, 5(1x, i0))") "M, P, N and ranks", shape
        call describe(text)
    end subroutine draw

    !> Each choice of factors gives those of the full call, up to signs, which the Gram matrices do not see.
    subroutine test_jobs(shape)
        integer, intent(in) :: shape(5)
        character(len=3), parameter :: jobs(9) = ["UVQ", "UVN", "UNQ", "UNN", "NVQ", "NVN", "NNQ", "NNN", "unq"]
        type(call_t) :: c
        integer :: i

        do i = 1, size(jobs)
            call describe(trim(text)//" "//jobs(i))
            c = prepare(a, b, jobs(i), spare=mod(i, 3))
            call run(c)
            call check(c%l == shape(5), "L is the rank of B")
            call check(c%k + c%l == min(c%n, sum(shape(4:))), "K + L is the rank of [A; B]")
            call check_result(c)
        end do
    end subroutine test_jobs

    subroutine test_workspaces()
        type(call_t) :: c
        integer :: advised, i

        c = prepare(a, b, "UVQ", spare=0)
        c%deprecated = .true.
        call run(c)
        call check_result(c)

        ! SLEPc asks before it has the arrays.
        c = prepare(a(:0, :0), b(:0, :0), "UVQ", spare=0)
        c%m = size(a, 1)
        c%n = size(a, 2)
        c%p = size(b, 1)
        c%ld = max(1, [c%m, c%p, c%m, c%p, c%n])
        c%lwork = -1
        call run(c)
        call check_info(c%info, 0)
        advised = int(c%work(1))

        do i = 1, 2
            c = prepare(a, b, "UVQ", spare=0)
            c%lwork = merge(1, advised, i == 1)
            deallocate (c%work)
            allocate (c%work(c%lwork))
            call run(c)
            call check_result(c)
            call check(int(c%work(1)) == advised, "WORK(1) holds the advised size")
        end do
    end subroutine test_workspaces

    subroutine test_nonfinite()
        type(call_t) :: c
        real(wp) :: bad
        integer :: i

        do i = 0, 3
            bad = ieee_value(bad, ieee_quiet_nan)
            if (i >= 2) bad = ieee_value(bad, ieee_positive_inf)
            c = prepare(a, b, "UVQ", spare=0)
            if (mod(i, 2) == 0) c%a(1, 1) = bad
            if (mod(i, 2) == 1) c%b(c%p, c%n) = -bad
            call run(c)
            call check_info(c%info, 2)
            call check(all(c%a(2:, :) == a(2:, :)) .and. all(c%b(:c%p - 1, :) == b(:c%p - 1, :)), "A and B stay")
        end do
    end subroutine test_nonfinite

    subroutine test_error_exits(deprecated)
        logical, intent(in) :: deprecated
        integer, parameter :: positions(12) = [1, 2, 3, 4, 5, 6, 10, 12, 16, 18, 20, 24]
        type(call_t) :: c
        integer :: i

        do i = 1, size(positions) - merge(1, 0, deprecated)
            c = prepare(a, b, "UVQ", spare=0)
            c%deprecated = deprecated
            if (i <= 3) c%jobs(i:i) = "/"
            if (i == 4) c%m = -1
            if (i == 5) c%n = -1
            if (i == 6) c%p = -1
            if (i >= 7 .and. i <= 11) c%ld(i - 6) = c%ld(i - 6) - 1
            if (i == 12) c%lwork = 0
            call run(c)
            call check_info(c%info, -positions(i))
            call check(reported_position == positions(i), "XERBLA gets the position")
            call check(reported_name(2:) == merge("GGSVD ", "GGSVD3", deprecated), "XERBLA gets the name")
            call check(all(c%a == a) .and. all(c%b == b), "A and B stay")
        end do
    end subroutine test_error_exits

    subroutine check_result(c)
        type(call_t), intent(in) :: c
        type(SCALAR) :: r(c%k + c%l, c%n), of_a(c%m, c%n), of_b(c%p, c%n)
        integer :: i, rank, in_a

        call check_info(c%info, 0)
        call check(all(c%a(c%m + 1:, :) == untouched) .and. all(c%b(c%p + 1:, :) == untouched), "spare rows stay")
        call check_values(c)

        rank = c%k + c%l
        in_a = min(c%m, rank)
        r(:in_a, :) = c%a(:in_a, :)
        r(in_a + 1:, :) = c%b(in_a - c%k + 1:c%l, :)
        call check(all(c%a(in_a + 1:c%m, :) == 0), "A is zero below R")
        of_a = 0
        of_b = 0
        do i = 1, rank
            call check(all(r(i, :c%n - rank + i - 1) == 0) .and. r(i, c%n - rank + i) /= 0, "R is triangular")
            if (i <= c%m) of_a(i, :) = c%alpha(i)*r(i, :)
            if (i > c%k) of_b(i - c%k, :) = c%beta(i)*r(i, :)
        end do
        call check_unitary(c%u)
        call check_unitary(c%v)
        call check_unitary(c%q)
        call check_factors(a, c%u, of_a, c%q)
        call check_factors(b, c%v, of_b, c%q)
    end subroutine check_result

    subroutine check_values(c)
        type(call_t), intent(in) :: c
        real(wp) :: sorted(c%n)
        integer :: i, rank, last

        rank = c%k + c%l
        last = min(c%m, rank)
        call check(all(c%alpha(:c%k) == 1) .and. all(c%beta(:c%k) == 0), "K values are infinite")
        call check(all(c%alpha(last + 1:) == 0) .and. all(c%beta(last + 1:rank) == 1), "those past M are zero")
        call check(all(c%beta(rank + 1:) == 0) .and. all(c%alpha >= 0) .and. all(c%beta >= 0), "signs and padding")
        call check(all(abs(hypot(c%alpha(:rank), c%beta(:rank)) - 1) <= 4*ulp), "cosines and sines")
        sorted = c%alpha
        do i = c%k + 1, last
            if (c%iwork(i) /= i) sorted([i, c%iwork(i)]) = sorted([c%iwork(i), i])
        end do
        call check(all(sorted(2:) <= sorted(:c%n - 1)), "IWORK sorts ALPHA")
    end subroutine check_values

    subroutine check_unitary(stored)
        type(SCALAR), intent(in) :: stored(:, :)
        type(SCALAR) :: defect(size(stored, 2), size(stored, 2))
        integer :: i, n

        n = size(stored, 2)
        call check(all(stored(n + 1:, :) == untouched), "spare rows of a factor stay")
        defect = matmul(adjoint(stored(:n, :)), stored(:n, :))
        do i = 1, n
            defect(i, i) = defect(i, i) - 1
        end do
        call check_ratio(real(norm(defect)/(max(1, n)*ulp), real64), "a factor is unitary")
    end subroutine check_unitary

    !> left^H given right = reduced. Where a factor is missing, the two sides must agree in what it leaves alone.
    subroutine check_factors(given, left, reduced, right)
        type(SCALAR), intent(in) :: given(:, :), left(:, :), reduced(:, :), right(:, :)
        type(SCALAR), allocatable :: x(:, :)
        real(wp) :: error

        if (size(given) == 0) return
        x = given
        if (size(left) > 0) x = matmul(adjoint(left(:size(x, 1), :)), x)
        if (size(right) > 0) x = matmul(x, right(:size(x, 2), :))
        if (size(left) > 0 .and. size(right) > 0) then
            error = norm(x - reduced)*norm(x)
        else if (size(left) > 0) then
            error = norm(matmul(x, adjoint(x)) - matmul(reduced, adjoint(reduced)))
        else if (size(right) > 0) then
            error = norm(matmul(adjoint(x), x) - matmul(adjoint(reduced), reduced))
        else
            error = abs(norm(x)**2 - norm(reduced)**2)
        end if
        call check_ratio(real(error/max(norm(x)**2*maxval(shape(x))*ulp, tiny(ulp)), real64), "residual")
    end subroutine check_factors

    pure function adjoint(x)
        type(SCALAR), intent(in) :: x(:, :)
        type(SCALAR) :: adjoint(size(x, 2), size(x, 1))

        adjoint = transpose(CONJ(x))
    end function adjoint

    pure real(wp) function norm(x)
        type(SCALAR), intent(in) :: x(:, :)

        norm = sqrt(sum(ABS2(x)))
    end function norm

end program contract
