!> The restricted singular values of a distributed triplet, on four processes.
program scalapack_triplet
    use, intrinsic :: iso_fortran_env, only: real64
    use rsvdlapack_scalapack, only: pdggrsvd
    implicit none (type, external)
    integer, external :: numroc, indxl2g
    external :: blacs_get, blacs_gridinit, blacs_gridinfo, blacs_exit, descinit
    integer, parameter :: n = 200, block = 32
    real(real64), allocatable :: a(:, :), b(:, :), c(:, :), work(:)
    real(real64) :: sigma(n), alpha(n), beta(n), gamma(n), unused(1), etamax
    integer :: context, rows, columns, row, column, desc(9), blocks(18), ncycle, lwork, info, i, j, gi, gj, pass

    call blacs_get(-1, 0, context)
    call blacs_gridinit(context, "R", 2, 2)
    call blacs_gridinfo(context, rows, columns, row, column)
    allocate (a(numroc(n, block, row, 0, rows), numroc(n, block, column, 0, columns)))
    allocate (b, c, mold=a)
    call descinit(desc, n, n, block, block, 0, 0, context, size(a, 1), info)

    ! A = diag(1, ..., n) C and B = I, so the values are n, ..., 1. The units of the columns span 2^60.
    do j = 1, size(a, 2)
        gj = indxl2g(j, block, column, 0, columns)
        do i = 1, size(a, 1)
            gi = indxl2g(i, block, row, 0, rows)
            c(i, j) = scale(1/(gi - gj + 0.5_real64), mod(gj, 61) - 30)
            a(i, j) = gi*c(i, j)
            b(i, j) = merge(1, 0, gi == gj)
        end do
    end do

    ! The first pass asks for the size of the workspace. PREP = 'B' balances.
    lwork = -1
    do pass = 1, 2
        allocate (work(max(lwork, 1)))
        call pdggrsvd("N", "N", "N", "N", "F", "B", "A", n, n, n, n, a, 1, 1, desc, b, 1, 1, desc, c, 1, 1, desc, &
                      -1.0_real64, -1.0_real64, -1.0_real64, 0.0_real64, 0, blocks, sigma, alpha, beta, gamma, &
                      unused, 1, 1, desc, unused, 1, 1, desc, unused, 1, 1, desc, unused, 1, 1, desc, &
                      ncycle, etamax, work, lwork, info)
        if (info /= 0) error stop "PDGGRSVD failed"
        if (pass == 1) lwork = int(work(1))
        deallocate (work)
    end do
    call blacs_exit(0)

    if (any(abs(sigma/[(i, i=n, 1, -1)] - 1) > 20*n*epsilon(sigma))) error stop "the values are wrong"
    if (row == 0 .and. column == 0) print "(a, 2f12.6)", "passed, with values from and to", sigma([1, n])
end program scalapack_triplet
