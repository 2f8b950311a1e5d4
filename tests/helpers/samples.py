"""Seeded input for the tests of the decompositions."""

import functools

import numpy as np
from oracle import exact_values

from rsvdlapack.gallery import graded_triplet, structured_triplet

METHODS = ["auto", "warm", "tiled", "pointwise"]
BLOCKS = "a_and_b a_and_c a_only b_only c_only null_ab null_ac null_b null_c".split()  # noqa: SIM905
# The pairs (kappa_st, kappa_sigma) of Zwaan (2020), section 9.3.
FAMILIES = [(1e1, 1e4), (1e1, 1e12), (1e1, 1e20), (1e3, 1e4), (1e3, 1e12), (1e5, 1e4)]
# The shapes (m, p, n) and the norms of A and B in LAPACK's tests of xGGSVD3.
PAIR_SHAPES = [
    (0, 4, 3), (5, 0, 10), (9, 12, 15), (10, 14, 12),
    (20, 10, 8), (12, 10, 20), (12, 20, 8), (40, 15, 20),
]  # fmt: skip
PAIR_NORMS = (10, 1000)


def gaussian(dtype, *shapes, seed=0):
    """Return an array of each of `shapes`."""
    rng = np.random.default_rng(seed)
    unit = 1j if np.dtype(dtype).kind == "c" else 0
    return [(rng.normal(size=s) + unit * rng.normal(size=s)).astype(dtype) for s in shapes]


def structured(dtype, count, largest=3):
    """Yield triplets in which each block is absent or has up to `largest` rows."""
    for seed in range(count):
        rng = np.random.default_rng(seed)
        finite, *sizes = rng.integers(1, largest + 1, 10) * (rng.random(10) < 0.6)
        blocks = dict(zip(BLOCKS, sizes, strict=True))
        yield structured_triplet(2 * finite, **blocks, dtype=dtype, seed=rng)


@functools.cache
def graded(family):
    """Return (a, b, c, exact values, clustered) for triplets of order 10 of every spread."""
    cases = []
    for seed in range(15):
        mode = 1 + seed % 5
        t = graded_triplet(10, *family, mode=mode, seed=seed)
        cases.append((t.a, t.b, t.c, exact_values(t.a, t.b, t.c), mode <= 2))
    return cases


def conditioned_pairs(shape, dtype, seed=0):
    """Yield the eight types of pair in LAPACK's tests: banded or full, of four conditions."""
    m, p, n = shape
    rng = np.random.default_rng(seed)
    worst = 0.1 / float(np.finfo(dtype).eps)
    mild, bad = (100, 10), worst**0.5
    types = [("diagonal", "upper", mild), ("upper", "upper", mild), ("lower", "upper", mild)]
    types += [("full", "full", k) for k in (mild, (bad, bad), (worst, worst), (bad, worst))]
    types += [("full", "full", (worst, bad))]
    for form_a, form_b, (kappa_a, kappa_b) in types:
        a = PAIR_NORMS[0] * _conditioned(m, n, form_a, kappa_a, dtype, rng)
        b = PAIR_NORMS[1] * _conditioned(p, n, form_b, kappa_b, dtype, rng)
        yield a.astype(dtype), b.astype(dtype)


def _conditioned(m, n, form, kappa, dtype, rng):
    """Return a matrix whose singular values fall geometrically from 1 to 1 / kappa."""
    if form == "lower":
        return _conditioned(n, m, "upper", kappa, dtype, rng).T
    x = np.zeros((m, n))
    np.fill_diagonal(x, np.geomspace(1, 1 / kappa, min(m, n)))
    if form == "diagonal":
        return x
    u, v = (
        np.linalg.qr(z)[0] for z in gaussian(np.result_type(dtype, float), (m, m), (n, n), seed=rng)
    )
    return u @ x @ v if form == "full" else np.linalg.qr(x @ v, "complete")[1]


def badly_scaled(a, b, c, seed, bits=100):
    """Scale the rows of [a b] and the columns of [a; c] by powers of two, which is exact."""
    rng = np.random.default_rng(seed)
    rows, columns = (2.0 ** rng.integers(-bits, bits + 1, size) for size in a.shape)
    scaled = rows[:, None] * a * columns, rows[:, None] * b, c * columns
    return [x.astype(a.dtype) for x in scaled]
