!> How much WORK each phase needs. Sizes are counted in floating point, where they cannot overflow.
module xrsvd_workspace
    use, intrinsic :: iso_fortran_env, only: real64
    use xrsvd_householder, only: panel
    use xrsvd_residual, only: max_probes
    use xrsvd_tile, only: half_tile
    implicit none (type, external)
    private
    public :: iteration_size, schur_size, post_size, pair_size, product_size, sketch_size

contains

    !> For a core of order k: the product, its vectors and their solver's workspace, or a tile.
    pure real(real64) function iteration_size(k)
        integer, intent(in) :: k

        iteration_size = max(4*area(k, k), 8*area(min(k, 2*half_tile), min(k, 2*half_tile))) + vectors_size(k)
    end function iteration_size

    pure real(real64) function schur_size(ma, na, nb, mc) result(total)
        integer, intent(in) :: ma, na, nb, mc
        real(real64) :: joint, bordered
        integer :: m, n

        m = min(ma, nb)
        n = min(mc, na)
        joint = 2*(area(ma, na) + max(area(ma, m), area(n, na)))
        bordered = area(ma, na) + area(ma, m) + area(n, na) + area(n, m)
        total = max(max(joint, bordered) + vectors_size(max(ma, na)), iteration_size(min(ma, na, m, n)))
        if (nb > ma) total = total + reflectors_size(nb, ma)
        if (mc > na) total = total + reflectors_size(mc, na)
    end function schur_size

    !> For the triangular factors, or to balance the core and iterate on it again.
    pure real(real64) function post_size(ma, na, nb, mc)
        integer, intent(in) :: ma, na, nb, mc
        integer :: k

        k = min(ma, na, nb, mc)
        post_size = max(area(ma, ma) + area(na, na), area(ma, k) + area(na, k) + area(k, k))
        post_size = max(post_size + vectors_size(max(ma, na)), iteration_size(k))
    end function post_size

    !> For the generalized SVD of an m-by-n and a p-by-n matrix, with or without X.
    pure real(real64) function pair_size(m, n, p, with_x) result(total)
        integer, intent(in) :: m, n, p
        logical, intent(in) :: with_x

        total = schur_size(min(m, n), n, n, p)
        if (m > n) total = total + reflectors_size(m, n)
        if (with_x) total = max(total, post_size(min(m, n), n, n, p)) + sketch_size(m, n) + sketch_size(p, n) &
                            + sketch_size(max(m, p), n)
    end function pair_size

    !> For the SVD of an m-by-k times a k-by-n matrix.
    pure real(real64) function product_size(m, n, k)
        integer, intent(in) :: m, n, k
        integer :: r

        r = min(m, n, k)
        product_size = max(area(r, r) + schur_size(r, r, n, m), reflectors_size(k, r) + vectors_size(r))
    end function product_size

    !> For the sketch of an m-by-n matrix. Measuring a residual against it takes as much again.
    pure real(real64) function sketch_size(m, n)
        integer, intent(in) :: m, n

        sketch_size = area(m, min(n, max_probes)) + area(n, min(n, max_probes))
    end function sketch_size

    !> To keep the QR factorization of a tall m-by-n matrix.
    pure real(real64) function reflectors_size(m, n)
        integer, intent(in) :: m, n

        reflectors_size = area(m, n) + area(min(n, panel), n)
    end function reflectors_size

    !> For the blocks of reflectors of order n, their workspace, and all arrays of length about n.
    pure real(real64) function vectors_size(n)
        integer, intent(in) :: n

        vectors_size = area(n, 2*min(n, panel) + 32) + 64
    end function vectors_size

    pure real(real64) function area(m, n)
        integer, intent(in) :: m, n

        area = real(m, real64)*real(n, real64)
    end function area

end module xrsvd_workspace
