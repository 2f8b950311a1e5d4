"""How well a result fits its input, mostly as ratios in the manner of LAPACK's tests.

A ratio is an error divided by size x norm x ulp. Products are formed in double precision.
"""

import numpy as np
from scipy.linalg import block_diag, solve_triangular

DTYPES = [np.float32, np.float64, np.complex64, np.complex128]
THRESHOLD = 20


def ulp(x):
    return float(np.finfo(x.dtype).eps)


def double(x):
    return x.astype(np.result_type(x, float))


def adjoint(x):
    return double(x).conj().T


def norm(x):
    """Return the 1-norm, which unlike the Frobenius norm squares nothing."""
    return np.abs(double(x)).sum(axis=0).max(initial=0)


def relative(error, reference):
    """Return the quotient of two norms, where no error in a zero matrix counts as none."""
    with np.errstate(divide="ignore"):
        return norm(error) and norm(error) / norm(reference)


def residual_ratio(x, left, middle, right):
    """Measure ``x - left @ middle @ right^H``."""
    error = x - double(left) @ middle @ adjoint(right)
    return relative(error, x) / (max(1, *x.shape) * ulp(left))


def unitary_ratio(q):
    """Measure how far the columns of `q` are from orthonormal."""
    return norm(adjoint(q) @ q - np.eye(q.shape[1])) / (max(1, len(q)) * ulp(q))


def schur_ratio(a, b, c, result):
    """Return the largest of the three residual and four orthogonality ratios."""
    aa, bb, cc, p, q, u, v = result
    products = (a, p, aa, q), (b, p, bb, u), (c, v, cc, q)
    return np.max([residual_ratio(*x) for x in products] + [unitary_ratio(x) for x in (p, q, u, v)])


def gsvd_ratio(a, b, result):
    """Return the largest of the residual and orthogonality ratios of a generalized SVD."""
    u, v, x, c, s = result
    residuals = [residual_ratio(a, u, c, x), residual_ratio(b, v, s, x)]
    return np.max(residuals + [unitary_ratio(q) for q in (u, v, np.vstack([c, s]))])


def psvd_ratio(c, b, result):
    """Return the largest ratio of a product SVD; its residual is against |C| |B|."""
    u, s, vh = result
    error = double(c) @ b - double(u[:, : len(s)]) * s @ vh[: len(s)]
    size = max(1, *c.shape, *b.shape)
    residual = norm(error) and norm(error) / norm(c) / norm(b) / (size * ulp(s))
    return np.max([residual, unitary_ratio(u), unitary_ratio(vh.T)])


def full_residual(a, b, c, result):
    """Return the largest relative residual of the full form; A's is against |X| Sa |Y^H|."""
    x, y, u, v, sa, sb, sc = map(double, result)
    of_a = relative(a - x @ sa @ adjoint(y), abs(x) @ sa @ abs(y).T)
    of_b = relative(b - x @ sb @ adjoint(u), b)
    of_c = relative(c - v @ sc @ adjoint(y), c)
    return np.max([of_a, of_b, of_c])


def core(result):
    """Return A24, B23 and C24 of a Schur form."""
    p, q, m, n = (np.cumsum(sizes) for sizes in result.blocks)
    rows, columns = slice(p[0], p[1]), slice(q[2], q[3])
    blocks = result.aa[rows, columns], result.bb[rows, m[1] : m[2]], result.cc[n[0] : n[1], columns]
    return tuple(map(double, blocks))


def core_ratio(result):
    """Measure C inv(A) B - diag(1 / sigma) against what rounding the core does to it."""
    a, b, c = core(result)
    if not a.size:
        return 0.0
    right, left = solve_triangular(a, b), solve_triangular(a, c.T, trans="T").T
    start = result.blocks.p[0] + result.blocks.p[2]
    error = c @ right - np.diag(1 / double(result.sigma[start : start + len(a)]))
    noise = norm(c) * norm(right) + norm(left) * (norm(a) * norm(right) + norm(b))
    return norm(error) and norm(error) / (noise * len(a) * ulp(result.aa))


def schur_ranks(result):
    """Return the ranks of A, [A B] and [A; C] that the block sizes imply."""
    p, q, _, _ = result.blocks
    return sum(p[:3]), sum(p[:4]), sum(q[1:])


def has_schur_pattern(result):
    """Tell whether the block sizes fit, the zeros are exact and the pivots are nonzero."""
    p, q, m, n = result.blocks
    if (q[2:], m[2:], n[:2]) != (p[:3], (p[1], p[3]), (q[1], p[1])) or m[1] > p[0] or n[2] > q[4]:
        return False
    masks = (
        _mask(p, q, "..Txx", "...Tx", "....T", ".....", "....."),
        _mask(p, m, ".rxx", "..tx", "...x", "...T", "...."),
        _mask(n, q, ".Txxx", "...tx", "....t", "....."),
    )
    return min(p + q + m + n) >= 0 and all(
        x.shape == mask.shape and not x[mask == 0].any() and x[mask == 2].all()
        for x, mask in zip(result[:3], masks, strict=True)
    )


def _mask(heights, widths, *rows):
    """Return 0 where an entry must be zero, 2 where it must not be, and 1 elsewhere.

    A block is zero (.), full (x), nonsingular triangular (T), or zero below the diagonal
    that starts at its top left (t) or ends at its bottom right (r).
    """

    def block(kind, height, width):
        full = np.ones((height, width))
        upper = np.triu(full, width - height if kind == "r" else 0)
        return {".": 0 * full, "x": full, "T": upper + np.eye(height, width)}.get(kind, upper)

    return np.block(
        [
            [block(kind, height, width) for kind, width in zip(row, widths, strict=True)]
            for row, height in zip(rows, heights, strict=True)
        ]
    )


def has_diagonal_layout(result):
    """Tell whether Sa, Sb and Sc are exactly what the ranks and the triplets prescribe."""
    r = result.ranks
    (p, q), m, n = result.sa.shape, result.sb.shape[1], len(result.sc)
    p1, p2, p3 = r.abc + r.a - r.ab - r.ac, r.ac + r.b - r.abc, r.ab + r.c - r.abc
    p4, p5, q2 = r.abc - r.b - r.c, r.ab - r.a, r.ac - r.a
    da, db, dc = (np.diag(x[r.a - p1 : r.a]) for x in result.triplets())
    eye, gap = np.eye, lambda rows, columns: np.zeros((rows, columns))
    expected = (
        block_diag(gap(0, q - r.a), da, eye(r.a - p1), gap(p - r.a, 0)),
        block_diag(db, eye(p2), gap(p3 + p4, m - r.b), eye(p5), gap(p - r.ab, 0)),
        block_diag(gap(0, q - r.ac), eye(q2), dc, gap(0, p2), eye(p3), gap(n - r.c, p4)),
    )
    return all(map(np.array_equal, result[4:], expected))
