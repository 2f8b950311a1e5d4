!> The blocks of the generalized Schur form, by name.
!>
!>               null c_only before core after      null before core b_only
!>     before   [  0     0    A13   A14  A15 ]     [  0   B12   B13   B14 ]
!>     core     [  0     0     0    A24  A25 ]     [  0    0    B23   B24 ]
!>     after    [  0     0     0     0   A35 ]     [  0    0     0    B34 ]
!>     b_only   [  0     0     0     0    0  ]     [  0    0     0    B44 ]
!>     null     [  0     0     0     0    0  ]     [  0    0     0     0  ]
!>
!>     c_only   [  0    C12   C13   C14  C15 ]
!>     core     [  0     0     0    C24  C25 ]
!>     after    [  0     0     0     0   C35 ]
!>     null     [  0     0     0     0    0  ]
!>
!> The core has the finite nonzero values, `before` and `after` have the infinite ones, and `b_only` and `c_only`
!> are where B and C reach beyond A.
module xrsvd_blocks
    use xrsvd_span, only: leading, length, next, span_t
    use xrsvd_triplet, only: shape_of, shape_t, triplet_t
    implicit none (type, external)
    private
    public :: layout, locate_core, ranks_of, blocks_of, packed, unpacked, fits_full_form, rank_list

    !> The sizes of the nonzero blocks. Those of the null blocks follow from the shapes of a triplet.
    type, public :: blocks_t
        integer :: before = 0, core = 0, after = 0, b_only = 0, c_only = 0
        !> The columns of B12, and the rows of C35.
        integer :: b_before = 0, c_after = 0
    end type blocks_t

    !> The ranks of A, B, C, [A B], [A; C] and [A B; C 0].
    type, public :: ranks_t
        integer :: a = 0, b = 0, c = 0, ab = 0, ac = 0, abc = 0
    end type ranks_t

    !> The blocks along one dimension. Those that it lacks are empty.
    type, public :: side_t
        type(span_t) :: null, c_only, before, core, after, b_only
    end type side_t

    !> The columns of P, Q, U and V: that is the rows of A and B, the columns of A and C, those of B, the rows of C.
    type, public :: layout_t
        type(side_t) :: p, q, u, v
    end type layout_t

contains

    pure type(layout_t) function layout(t, blocks)
        type(triplet_t), intent(in) :: t
        type(blocks_t), intent(in) :: blocks

        layout = layout_in(shape_of(t), blocks)
    end function layout

    pure type(layout_t) function layout_in(d, blocks) result(at)
        type(shape_t), intent(in) :: d
        type(blocks_t), intent(in) :: blocks
        type(ranks_t) :: r

        r = ranks_of(blocks)
        at%p%before = leading(blocks%before)
        at%p%core = next(at%p%before, blocks%core)
        at%p%after = next(at%p%core, blocks%after)
        at%p%b_only = next(at%p%after, blocks%b_only)
        at%p%null = next(at%p%b_only, d%ma - r%ab)

        at%q%null = leading(d%na - r%ac)
        at%q%c_only = next(at%q%null, blocks%c_only)
        at%q%before = next(at%q%c_only, blocks%before)
        at%q%core = next(at%q%before, blocks%core)
        at%q%after = next(at%q%core, blocks%after)

        at%v%c_only = leading(blocks%c_only)
        at%v%core = next(at%v%c_only, blocks%core)
        at%v%after = next(at%v%core, blocks%c_after)
        at%v%null = next(at%v%after, d%mc - r%c)

        if (d%unit_b) return
        at%u%null = leading(d%nb - r%b)
        at%u%before = next(at%u%null, blocks%b_before)
        at%u%core = next(at%u%before, blocks%core)
        at%u%b_only = next(at%u%core, blocks%b_only)
    end function layout_in

    pure subroutine locate_core(t, blocks)
        type(triplet_t), intent(inout) :: t
        type(blocks_t), intent(in) :: blocks
        type(layout_t) :: at

        at = layout(t, blocks)
        t%k = blocks%core
        t%ip = at%p%before%last
        t%iq = at%q%before%last
        t%iu = at%u%before%last
        t%iv = at%v%c_only%last
    end subroutine locate_core

    !> Unless all six ranks were decided, those of B, C and [A B; C 0] are upper bounds.
    pure type(ranks_t) function ranks_of(blocks) result(r)
        type(blocks_t), intent(in) :: blocks

        r%a = blocks%before + blocks%core + blocks%after
        r%b = blocks%b_before + blocks%core + blocks%b_only
        r%c = blocks%c_only + blocks%core + blocks%c_after
        r%ab = r%a + blocks%b_only
        r%ac = r%a + blocks%c_only
        r%abc = blocks%core + r%ab + r%ac - r%a
    end function ranks_of

    pure type(blocks_t) function blocks_of(r) result(blocks)
        type(ranks_t), intent(in) :: r

        blocks%b_only = r%ab - r%a
        blocks%c_only = r%ac - r%a
        blocks%core = r%abc + r%a - r%ab - r%ac
        blocks%before = r%ac + r%b - r%abc
        blocks%after = r%a - blocks%before - blocks%core
        blocks%b_before = blocks%before
        blocks%c_after = r%ab + r%c - r%abc
    end function blocks_of

    !> The argument RANKS of the public routines.
    pure function rank_list(blocks) result(list)
        type(blocks_t), intent(in) :: blocks
        integer :: list(6)
        type(ranks_t) :: r

        r = ranks_of(blocks)
        list = [r%a, r%b, r%c, r%ab, r%ac, r%abc]
    end function rank_list

    !> The argument BLOCKS of the public routines.
    pure function packed(d, blocks) result(sizes)
        type(shape_t), intent(in) :: d
        type(blocks_t), intent(in) :: blocks
        integer :: sizes(18)
        type(layout_t) :: at

        at = layout_in(d, blocks)
        sizes = length([at%p%before, at%p%core, at%p%after, at%p%b_only, at%p%null, &
                        at%q%null, at%q%c_only, at%q%before, at%q%core, at%q%after, &
                        at%u%null, at%u%before, at%u%core, at%u%b_only, &
                        at%v%c_only, at%v%core, at%v%after, at%v%null])
    end function packed

    pure type(blocks_t) function unpacked(sizes)
        integer, intent(in) :: sizes(18)

        unpacked = blocks_t(before=sizes(1), core=sizes(2), after=sizes(3), b_only=sizes(4), c_only=sizes(7), &
                            b_before=sizes(12), c_after=sizes(17))
    end function unpacked

    !> Whether these are the block sizes of a Schur form of that shape, after all six rank decisions.
    pure logical function fits_full_form(d, sizes) result(fits)
        type(shape_t), intent(in) :: d
        integer, intent(in) :: sizes(18)
        type(blocks_t) :: blocks

        fits = all(sizes >= 0 .and. sizes <= max(d%ma, d%na, d%nb, d%mc))
        if (.not. fits) return
        blocks = unpacked(sizes)
        fits = all(packed(d, blocks) == sizes) .and. blocks%b_before == blocks%before &
               .and. blocks%c_after <= blocks%after
    end function fits_full_form

end module xrsvd_blocks
