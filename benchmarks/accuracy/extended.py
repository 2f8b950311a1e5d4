"""Reference results in NumPy's long double, for the accuracy experiments.

On x86-64 that has 11 more bits than double, so a reference errs some 2000 times
less than what it measures, and an exponent range that nothing here can leave.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

EPS = np.finfo(np.longdouble).eps
AVAILABLE = bool(EPS <= 2.0**-63 and np.finfo(np.longdouble).maxexp >= 16384)
MAX_SWEEPS = 60


def extended(x: Array) -> Array:
    """Return x in long double."""
    return x.astype(np.longdouble)


def chordal_error(computed: Array, exact: Array) -> float:
    """Return the largest chordal distance between two sets of values, at least EPS."""
    x, y = (np.arctan(np.sort(extended(values))) for values in (computed, exact))
    return float(np.max(np.sin(np.abs(x - y)), initial=EPS))


def rotation(x: Array, y: Array) -> Array:
    """Return the (2, 2, N) rotations whose first columns point along (x, y)."""
    x = np.where((x == 0) & (y == 0), 1, x)
    length = np.sqrt(x * x + y * y)
    cos, sin = x / length, y / length
    return np.array([[cos, -sin], [sin, cos]])


def triangular_svd(f: Array, g: Array, h: Array) -> tuple[Array, Array, Array]:
    """Return V, the ratio of the singular values, and U for [f g; 0 h] = V S U^T.

    No formula cancels, so that tiny entries of U and V are accurate as well.
    The larger value comes first. The diagonal must be nonzero.
    """
    # The matrix [h g; 0 f] has the same vectors, exchanged and reversed.
    flip = np.abs(h) > np.abs(f)
    f, h = np.where(flip, h, f), np.where(flip, f, h)
    slope, gap = g / f, (np.abs(f) - np.abs(h)) / np.abs(f)
    total = np.sqrt((2 - gap) ** 2 + slope**2)  # (s1 + s2) / |f|
    difference = np.sqrt(gap**2 + slope**2)  # (s1 - s2) / |f|
    largest = (total + difference) / 2
    tangent = slope * (1 / (total + 2 - gap) + 1 / (difference + gap))
    tangent *= (1 + largest) / 2
    u, v = rotation(np.ones_like(f), tangent), rotation(f + g * tangent, h * tangent)
    ratio = np.abs(h / f) / largest**2
    return np.where(flip, u[::-1], v), ratio, np.where(flip, v[::-1], u)


def triangular_values(a: Array, b: Array, c: Array) -> Array:
    """Return the descending values of a nonsingular upper triangular triplet.

    They come from the explicit C inv(A) B, whose condition must be moderate.
    """
    a, x = extended(a), extended(b)
    for i in reversed(range(len(a))):
        x[i] = (x[i] - a[i, i + 1 :] @ x[i + 1 :]) / a[i, i]
    return 1 / np.sort(_singular_values(extended(c) @ x))


def _singular_values(m: Array) -> Array:
    """Orthogonalize the rows of m in place (one-sided Jacobi); return their norms."""
    n = len(m)
    rows = np.arange(n)
    for _ in range(MAX_SWEEPS):
        converged = True
        for total in range(n):
            # The pairs with i + j = total (mod n) are disjoint.
            i = rows[rows < (total - rows) % n]
            j = (total - i) % n
            x, y = m[i], m[j]
            xx, xy, yy = np.vecdot(x, x), np.vecdot(x, y), np.vecdot(y, y)
            coupled = np.abs(xy) > n * EPS * np.sqrt(xx * yy)
            converged &= not coupled.any()
            half = (xx - yy) / 2
            run = half + np.copysign(np.hypot(half, xy), half)
            cos, sin = rotation(run, xy * coupled)[:, 0, :, None]
            m[i], m[j] = cos * x + sin * y, cos * y - sin * x
        if converged:
            return np.asarray(np.sqrt(np.vecdot(m, m)))
    raise np.linalg.LinAlgError("the reference SVD did not converge")
