"""Section 9.3 of the paper: the accuracy of whole methods on dense triplets."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.accuracy.extended import Array, chordal_error
from benchmarks.accuracy.iteration import Family
from benchmarks.accuracy.rivals import chu_de_lathauwer_de_moor, drmac
from rsvdlapack import rsvd, rsvdvals
from rsvdlapack.gallery import Triplet

KAPPAS = (1e1, 1e4), (1e1, 1e12), (1e1, 1e20), (1e3, 1e4), (1e3, 1e12), (1e5, 1e4)
FAMILIES = [Family(n, *kappas) for n in (10, 50) for kappas in KAPPAS]


def explicit_product(a: Array, b: Array, c: Array) -> Array:
    """Return the reciprocal singular values of C inv(A) B."""
    with np.errstate(divide="ignore"):
        return np.reciprocal(np.linalg.svdvals(c @ np.linalg.solve(a, b)))


#: The paper's own algorithm, which neither balances nor has a warm start.
VARIANTS = {
    name: partial(rsvdvals, method="pointwise", preprocess=name.lower(), balance=False)
    for name in ("QR", "SVD", "LDU")
}
RIVALS = {
    "default": rsvdvals,
    "Drmač": drmac,
    "CLM": chu_de_lathauwer_de_moor,
    "explicit": explicit_product,
}
METHODS: dict[str, Callable[[Array, Array, Array], Array]] = VARIANTS | RIVALS


class Sample(NamedTuple):
    """Decimal logarithms for one family, with a row for each triplet."""

    errors: dict[str, Array]  # For each of METHODS.
    conditions: Array  # Columns for A, B and C.
    residuals: Array  # Of the full form.
    clustered: Array  # Whether all values but one are equal; no logarithm.


def run(counts: dict[int, int], seed: int) -> dict[Family, Sample]:
    """Solve counts[n] triplets of each family with each method."""
    return {family: _solve(family.sample(counts[family.n], seed)) for family in FAMILIES}


def log_errors(method: str, triplets: list[Triplet]) -> Array:
    """Return the decimal logarithm of each triplet's chordal error."""
    return np.log10([chordal_error(METHODS[method](t.a, t.b, t.c), t.sigma) for t in triplets])


def _solve(triplets: list[Triplet]) -> Sample:
    errors = {name: log_errors(name, triplets) for name in METHODS}
    conditions = np.linalg.cond([(t.a, t.b, t.c) for t in triplets])
    residuals = [rsvd(t.a, t.b, t.c).residual for t in triplets]
    clustered = np.array([len(set(t.sigma)) == 2 for t in triplets])
    return Sample(errors, np.log10(conditions), np.log10(residuals), clustered)
