"""The smallest corrections that lower a rank, read off the Schur form."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from .._bridge.arrays import Array
from .._bridge.call import call, no_convergence
from .._bridge.options import (
    METHODS,
    UNITARY_PREPROCESSORS,
    factor_shape,
    iteration,
    letter,
    tolerance,
)


class Corrections(NamedTuple):
    """The finite nonzero values of a triplet (A, B, C), descending, with their vectors.

    Each term ``-sigma[j] u[:, j] v[:, j]^H`` of D zeroes one diagonal entry of the core,
    and so lowers the rank of A + B D C by one. With all of them it is `lowest_rank`.
    """

    u: Array
    sigma: Array
    v: Array
    lowest_rank: int

    def to_rank(self, rank: int) -> Array:
        """Return the smallest D that leaves at most `rank`, which must be reachable."""
        j = rank - self.lowest_rank
        d: Array = (self.u[:, j:] * -self.sigma[j:]) @ self.v[:, j:].conj().T
        return d


def corrections(
    a: Array,
    b: Array,
    c: Array,
    *,
    rtol: float | None,
    preprocess: str,
    overwrite: Sequence[bool] = (False, False, False),
    check_finite: bool = False,
) -> Corrections:
    """Decompose a triplet."""
    triplet = {"a": a, "b": b, "c": c}
    (p, q), m, n = a.shape, b.shape[1], len(c)
    prep, tol = letter("preprocess", preprocess, UNITARY_PREPROCESSORS), tolerance(rtol)
    # All six rank decisions, or an infinite value could come out as merely huge.
    _, _, _, blocks, sigma, *_, u, v, _, _, info = call(
        "ggrsvd",
        triplet,
        overwrite,
        check_finite,
        sizes=(p, q, m, n),
        jobs=("N", "N", "S", "S", "F", prep, METHODS["auto"]),
        controls=(tol, tol, tol, *iteration(math.inf, None)),
        results=[factor_shape("S", m, p), factor_shape("S", n, q)],
    )
    if info:
        raise no_convergence()

    sizes = blocks.tolist()
    u = u[:, block_slices(sizes[10:14], u.shape[1] - m)[2]]
    v = v[:, block_slices(sizes[14:])[1]]
    rank = sum(sizes[:3])
    lowest_rank = int((sigma == math.inf).sum())
    first = sizes[1] - (rank - lowest_rank)
    return Corrections(u[:, first:], sigma[lowest_rank:rank], v[:, first:], lowest_rank)


def block_slices(sizes: Sequence[int], start: int = 0) -> list[slice]:
    """Return the index range of each of consecutive blocks."""
    return [slice(i, j) for i, j in pairwise(accumulate(sizes, initial=start))]
