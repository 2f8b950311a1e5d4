"""Gaussian triplets whose rows and columns are scaled, and each method's relative error."""

from collections.abc import Callable
from functools import partial

import mpmath
import numpy as np

from benchmarks.accuracy.extended import EPS, Array
from benchmarks.accuracy.methods import RIVALS
from rsvdlapack import rsvdvals

ORDER, BITS = 10, 20
#: Six scalings can spread the values over 75 decimal digits.
REFERENCE_DIGITS = 120

# A scaling multiplies each side that it names by the same powers of two.
# "a0" stands for the rows of A, and "c1" for the columns of C.
SHARED, OUTER = ["a0 b0", "a1 c1"], ["b1", "c0"]
CLASSES = {
    "shared": SHARED,
    "outer": OUTER,
    "shared and outer": SHARED + OUTER,
    "rows of A": ["a0"],
    "columns of A": ["a1"],
    "both sides of A": ["a0", "a1"],
    "rows of B, columns of C": ["b0", "c1"],
    "all six sides": ["a0", "a1", "b0", "b1", "c0", "c1"],
}
COMPARED: dict[str, Callable[[Array, Array, Array], Array]] = {
    **RIVALS,
    "unbalanced": partial(rsvdvals, balance=False),
}


def run(count: int, seed: int) -> dict[str, Array]:
    """Return, for each class, log errors with a row a triplet and a column for each of COMPARED."""
    rng = np.random.default_rng(seed)
    return {
        name: np.log10([_errors(*draw(scalings, rng)) for _ in range(count)])
        for name, scalings in CLASSES.items()
    }


def draw(scalings: list[str], rng: np.random.Generator) -> list[Array]:
    """Return A, B and C."""
    matrices = dict(zip("abc", rng.standard_normal((3, ORDER, ORDER)), strict=True))
    for sides in scalings:
        powers = 2.0 ** rng.integers(-BITS, BITS, ORDER, endpoint=True)
        for name, axis in sides.split():
            matrices[name] *= powers[:, None] if axis == "0" else powers
    return list(matrices.values())


def reference_values(a: Array, b: Array, c: Array) -> Array:
    """Return the descending values of the stored numbers."""
    with mpmath.workdps(REFERENCE_DIGITS):
        a_mp, b_mp, c_mp = (mpmath.matrix(x.tolist()) for x in (a, b, c))
        values = mpmath.svd_r(c_mp * a_mp**-1 * b_mp, compute_uv=False)
        return np.sort([float(1 / s) for s in values])[::-1]


def _errors(a: Array, b: Array, c: Array) -> list[float]:
    """Return each method's largest relative error, where 1 stands for no right digit."""
    sigma = reference_values(a, b, c)
    computed = np.sort([method(a, b, c) for method in COMPARED.values()])[:, ::-1]
    return list(np.clip(np.abs(computed / sigma - 1).max(axis=1), float(EPS), 1))
