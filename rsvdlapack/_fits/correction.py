"""The smallest corrections that lower a rank, read off the Schur form."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from .._bridge.arrays import Array
from .._bridge.options import UNITARY_PREPROCESSORS, UnitaryPreprocess, letter
from .._decompositions.schur import rsvd_schur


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
    balance: bool,
    rtol: float | None,
    preprocess: UnitaryPreprocess,
    overwrite: Sequence[bool] = (False, False, False),
    check_finite: bool = False,
) -> Corrections:
    """Decompose a triplet."""
    letter("preprocess", preprocess, UNITARY_PREPROCESSORS)  # rsvd_schur would advise rsvd
    r = rsvd_schur(
        a,
        b,
        c,
        full_matrices=False,
        compute_p=False,
        compute_q=False,
        balance=balance,
        rtol=rtol,
        preprocess=preprocess,
        overwrite_a=overwrite[0],
        overwrite_b=overwrite[1],
        overwrite_c=overwrite[2],
        check_finite=check_finite,
    )
    u, v = r.u[:, r.blocks.b_columns.core], r.v[:, r.blocks.c_rows.core]
    rank = r.blocks.rows.after.stop
    lowest_rank = int((r.sigma == math.inf).sum())
    first = u.shape[1] - (rank - lowest_rank)
    return Corrections(u[:, first:], r.sigma[lowest_rank:rank], v[:, first:], lowest_rank)
