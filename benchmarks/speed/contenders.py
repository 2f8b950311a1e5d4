"""The solvers that are timed, and their input. Each solver returns the values, descending."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import easygsvd
import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve, svd, svdvals

import rsvdlapack
from rsvdlapack.gallery import graded_triplet

Array = NDArray[Any]
Solver = Callable[..., Array]


@dataclass(frozen=True)
class Problem:
    """Matrices, and the values that an answer is held against."""

    matrices: tuple[Array, ...]
    sigma: Array


def triplet(kind: str, n: int, seed: int = 0) -> Problem:
    """Return a triplet of order `n`, of one of the kinds in the manual's tables."""
    rng = np.random.default_rng(seed)
    if kind in ("graded", "clustered"):
        t = graded_triplet(n, 10, 1e16, mode=3 if kind == "graded" else 2, seed=rng)
        return Problem((t.a, t.b, t.c), t.sigma)
    a, b, c = rng.standard_normal((3, n, n))
    if kind == "weighted":
        a *= 2.0 ** rng.integers(-20, 21, (n, 1))
    if kind == "in units":
        rows, columns = 2.0 ** rng.integers(-20, 21, (2, n))
        scaled = rows[:, None] * a * columns, rows[:, None] * b, c * columns
        return Problem(scaled, rsvdlapack.rsvdvals(a, b, c))
    if kind == "complex":
        a, b, c = np.array([a, b, c]) + 1j * rng.standard_normal((3, n, n))
    # No values are known, but the adjoint triplet has the same ones and takes another path.
    return Problem((a, b, c), rsvdlapack.rsvdvals(a.conj().T, c.conj().T, b.conj().T))


def pair(n: int) -> Problem:
    """Return a Gaussian pair of order `n`."""
    a, b = np.random.default_rng(0).standard_normal((2, n, n))
    return Problem((a, b), 1 / rsvdlapack.gsvdvals(b, a)[::-1])


def stack(count: int, n: int) -> Problem:
    """Return a stack of Gaussian triplets."""
    a, b, c = np.random.default_rng(0).standard_normal((3, count, n, n))
    return Problem((a, b, c), rsvdlapack.rsvdvals(a.mT, c.mT, b.mT))


def complex_pairs(count: int, n: int) -> Problem:
    """Return a stack of complex Gaussian pairs."""
    a, b = np.random.default_rng(0).standard_normal((2, count, n, 2 * n)).view(complex)
    return Problem((a, b), _reciprocals(rsvdlapack.gsvdvals(b, a)))


def wide_pair(columns: int) -> Problem:
    """Return a Gaussian pair of 10 and 50 rows, whose values its shape alone decides."""
    a, b = np.split(np.random.default_rng(0).standard_normal((60, columns)), [10])
    return Problem((a, b), np.repeat([np.inf, 0], [10, 50]))


def _reciprocals(s: Array) -> Array:
    with np.errstate(divide="ignore"):
        return 1 / s[..., ::-1]


def _easygsvd(a: Array, b: Array) -> Array:
    result = easygsvd.gsvd(a, b)
    return np.sort(result.c / result.s)[::-1]


SOLVERS: dict[str, Solver] = {
    "explicit": lambda a, b, c: _reciprocals(svd(c @ solve(a, b))[1]),
    "explicit values": lambda a, b, c: _reciprocals(svdvals(c @ solve(a, b))),
    "NumPy": lambda a, b, c: _reciprocals(np.linalg.svdvals(c @ np.linalg.solve(a, b))),
    "rsvd_schur": lambda a, b, c: rsvdlapack.rsvd_schur(a, b, c).sigma,
    "rsvd": lambda a, b, c: rsvdlapack.rsvd(a, b, c).sigma,
    "rsvdvals": rsvdlapack.rsvdvals,
    "pointwise": lambda a, b, c: rsvdlapack.rsvd_schur(a, b, c, method="pointwise").sigma,
    "gsvd": lambda a, b: rsvdlapack.gsvd(a, b).sigma,
    "ldu": lambda a, b, c: rsvdlapack.rsvd(a, b, c, preprocess="ldu").sigma,
    "two workers": lambda a, b, c: rsvdlapack.rsvdvals(a, b, c, workers=2),
    "economy gsvd": lambda a, b: rsvdlapack.gsvd(a, b, full_matrices=False).sigma,
    "thin SVD": lambda a, b: svd(np.vstack([a, b]), full_matrices=False)[1],
    "NumPy's quotient": lambda a, b: np.linalg.svd(a @ np.linalg.inv(b))[1],
    "easygsvd": _easygsvd,
}
PEERS = {"explicit", "explicit values", "NumPy", "easygsvd", "thin SVD", "NumPy's quotient"}
