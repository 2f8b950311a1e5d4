"""The solvers that are timed, and their input. Each solver returns the values, descending."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import easygsvd
import numpy as np
from numpy.typing import NDArray
from scipy.linalg import qr, solve, svd, svdvals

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
    if kind == "condition 1e8":
        a, b, c = (_conditioned(n, 1e8, rng) for _ in range(3))
    else:
        a, b, c = rng.standard_normal((3, n, n))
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


def _conditioned(n: int, kappa: float, rng: np.random.Generator) -> Array:
    left, right = (qr(rng.standard_normal((n, n)))[0] for _ in range(2))
    return left * np.geomspace(1, 1 / kappa, n) @ right


def _reciprocals(s: Array) -> Array:
    with np.errstate(divide="ignore"):
        return 1 / s[..., ::-1]


@cache
def _load_dggsvd3() -> tuple[Callable[..., None], np.dtype[Any]]:
    config = rsvdlapack.show_config("dicts")
    return ctypes.CDLL(config["lapack_file"]).dggsvd3_, np.dtype(f"int{config['integer_bits']}")


def dggsvd3(a: Array, b: Array) -> Array:
    """Call DGGSVD3, with all vectors, in the LAPACK that rsvdlapack has loaded."""
    routine, integer = _load_dggsvd3()
    n = np.array([len(a)], integer)
    k, rank_b, info = (np.zeros(1, integer) for _ in range(3))
    alpha, beta = np.empty((2, len(a)))
    u, v, q = np.empty((3, *a.shape))
    a, b = a.copy(order="F"), b.copy(order="F")

    def call(work: Array, lwork: int) -> None:
        arrays = [n, n, n, k, rank_b, a, n, b, n, alpha, beta, u, n, v, n, q, n, work]
        arrays += [np.array([lwork], integer), np.empty(len(a), integer), info]
        pointers = [ctypes.c_void_p(x.ctypes.data) for x in arrays]
        routine(b"U", b"V", b"Q", *pointers, *[ctypes.c_size_t(1)] * 3)

    size = np.empty(1)
    call(size, -1)
    call(np.empty(int(size[0])), int(size[0]))
    if info[0]:
        raise np.linalg.LinAlgError(f"DGGSVD3 returned INFO = {info[0]}")
    return np.sort(alpha / beta)[::-1]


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
    "DGGSVD3": dggsvd3,
    "easygsvd": _easygsvd,
}
PEERS = {"explicit", "explicit values", "NumPy", "DGGSVD3", "easygsvd"}
