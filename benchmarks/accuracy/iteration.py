"""Section 9.2 of the paper: how the swap tolerance affects convergence."""

from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import norm, qr, rq

from benchmarks.accuracy.extended import Array, chordal_error, triangular_values
from rsvdlapack.gallery import Triplet, graded_triplet
from rsvdlapack.lapack import dkogrsvd

TAUS = (1, 1.01, 4, 10, 1e2, 1e4, 1e8, np.inf)
MEASURES = ("pairs of cycles", "log e_PQUV", "log e_ABC", "log e_tril", "log e_χ")
MAX_PAIRS = 50


class Family(NamedTuple):
    """The arguments of `graded_triplet`."""

    n: int
    kappa_st: float
    kappa_sigma: float

    def sample(self, count: int, seed: int, *, shuffle: bool = True) -> list[Triplet]:
        """Return triplets; a larger count only adds to those of a smaller one."""
        rng = np.random.default_rng([seed, *map(int, self)])
        return [graded_triplet(*self, shuffle=shuffle, seed=rng) for _ in range(count)]


FAMILIES = [Family(n, kappa_st, 1e4) for n in (10, 50) for kappa_st in (1e1, 1e5)]


def run(counts: dict[int, int], seed: int) -> dict[Family, Array]:
    """Return, for counts[n] triplets a family, an array (triplet, measure, tau)."""
    return {
        family: np.array([_over_taus(t) for t in family.sample(counts[family.n], seed)])
        for family in FAMILIES
    }


def triangularize(t: Triplet) -> tuple[Array, Array, Array]:
    """Return an upper triangular triplet that is unitarily equivalent to t."""
    p, a = qr(t.a)
    return a, rq(p.T @ t.b)[0], qr(t.c)[1]


def pairs_of_cycles(t: Triplet) -> float:
    """Return how many the paper's iteration takes with an infinite swap tolerance."""
    return _iterate(triangularize(t), np.inf)[-1] / 2


def _over_taus(t: Triplet) -> Array:
    abc = triangularize(t)
    sigma = triangular_values(*abc)
    return np.transpose([_measures(abc, sigma, tau) for tau in TAUS])


def _iterate(abc: tuple[Array, Array, Array], tau: float) -> list[Any]:
    """Return A, B, C, P, Q, U, V and the number of cycles."""
    *results, _, _, info = dkogrsvd(*abc, method="P", rule="P", tau=tau, maxit=2 * MAX_PAIRS)
    if info not in (0, 1):  # Reaching the limit is one of the outcomes under study.
        raise np.linalg.LinAlgError(f"DKOGRSVD returned INFO = {info}")
    return results


def _measures(abc: tuple[Array, Array, Array], sigma: Array, tau: float) -> list[float]:
    *out, p, q, u, v, cycles = _iterate(abc, tau)
    a, b, c = abc
    n = len(a)
    moved = p.T @ a @ q, p.T @ b @ u, v.T @ c @ q
    alpha, beta, gamma = np.abs(np.diagonal(out, axis1=1, axis2=2))
    errors = (
        max(norm(x.T @ x - np.eye(n)) for x in (p, q, u, v)) / np.sqrt(n),
        max(norm(x - y) / norm(x) for x, y in zip(moved, out, strict=True)),
        max(norm(np.tril(x, -1)) / norm(x) for x in moved),
        chordal_error(alpha / (beta * gamma), sigma),
    )
    return [cycles / 2, *np.log10(errors)]
