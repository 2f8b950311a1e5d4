"""Ranks and restricted singular values of the stored numbers, without rounding.

The oracle shares no step with the library. Let Pb project on the vectors u for
which B u lies in the range of A, and Pc on the vectors v for which C^H v lies in
the range of A^H. The finite nonzero values are the reciprocals of the nonzero
singular values of Pc C X, where A X = B Pb. That matrix and its rank are
rational; only its SVD is rounded, at a precision that resolves every value.

A complex matrix is replaced by the real [[Re, -Im], [Im, Re]], which doubles
each rank and repeats each value.
"""

import math
from fractions import Fraction

import mpmath
import numpy as np

GUARD_BITS = 80


def chordal(x, y):
    """Return |x - y| / (sqrt(1 + x^2) sqrt(1 + y^2)) for x, y in [0, inf]."""
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    with np.errstate(invalid="ignore"):
        distance = np.abs(x - y) / np.hypot(1, x) / np.hypot(1, y)
    distance = np.where(np.isinf(x), 1 / np.hypot(1, y), distance)
    return np.where(np.isinf(y), 1 / np.hypot(1, x), distance)


def exact_ranks(a, b, c):
    """Return the ranks of A, B, C, [A B], [A; C] and [A B; C 0]."""
    (a, b, c), copies = _rational(a, b, c)
    ab = np.hstack([a, b])
    c0 = np.hstack([c, np.zeros((len(c), b.shape[1]), dtype=object)])
    matrices = a, b, c, ab, np.vstack([a, c]), np.vstack([ab, c0])
    return tuple(_rank(m) // copies for m in matrices)


def exact_values(a, b, c):
    """Return the min(p, q) values, descending, rounded to double precision."""
    (a, b, c), copies = _rational(a, b, c)
    product = _into_range(a.T, c.T).T @ _solve(a, _into_range(a, b))
    finite = [float(1 / s) for s in reversed(_nonzero_singular_values(product))]
    rank = _rank(a)
    sigma = [math.inf] * (rank - len(finite)) + finite + [0.0] * (min(a.shape) - rank)
    return np.array(sigma[::copies])


def _rational(*matrices):
    """Return real matrices of fractions, and how often they repeat each value."""
    matrices = [np.asarray(m) for m in matrices]
    copies = 2 if any(np.iscomplexobj(m) for m in matrices) else 1
    if copies == 2:
        matrices = [np.block([[m.real, -m.imag], [m.imag, m.real]]) for m in matrices]
    return [np.frompyfunc(Fraction, 1, 1)(m.astype(object)) for m in matrices], copies


def _echelon(m):
    """Return the nonzero rows of the reduced echelon form, and its pivot columns.

    Bareiss's elimination keeps to integers, which spares a gcd for each operation.
    """
    scale = math.lcm(*(x.denominator for x in m.flat))
    m = np.frompyfunc(int, 1, 1)(m * scale)
    pivots, last = [], 1
    for j in range(m.shape[1]):
        k = len(pivots)
        nonzero = k + np.flatnonzero(m[k:, j])
        if nonzero.size:
            m[[k, nonzero[0]]] = m[[nonzero[0], k]]
            row = m[k]
            m = (m * row[j] - np.outer(m[:, j], row)) // last
            m[k], last = row, row[j]
            pivots.append(j)
    return m[: len(pivots)] * Fraction(1, last), pivots


def _rank(m):
    return len(_echelon(m)[1])


def _solve(a, b):
    """Return one solution of the consistent system A X = B."""
    rows, pivots = _echelon(np.hstack([a, b]))
    x = np.zeros((a.shape[1], b.shape[1]), dtype=object)
    x[pivots] = rows[:, a.shape[1] :]
    return x


def _into_range(a, b):
    """Return B times the orthogonal projector on {u : B u is in the range of A}."""
    rows, pivots = _echelon(np.hstack([a, b]))
    constraints = rows[sum(j < a.shape[1] for j in pivots) :, a.shape[1] :]
    return b - b @ constraints.T @ _solve(constraints @ constraints.T, constraints)


def _nonzero_singular_values(m):
    """Return them in descending order, each correct to GUARD_BITS bits."""
    rank, bits = _rank(m), 2 * GUARD_BITS
    while rank:
        with mpmath.workprec(bits):
            rows = [[mpmath.mpf(x.numerator) / x.denominator for x in row] for row in m]
            s = mpmath.svd_r(mpmath.matrix(rows), compute_uv=False)
            s = sorted(s, reverse=True)[:rank]
            if s[-1] > mpmath.ldexp(s[0], GUARD_BITS - bits):
                return s
        bits *= 2
    return []
