"""The restricted SVD in diagonal form."""

from __future__ import annotations

import math

from numpy.typing import ArrayLike

from .._bridge.arrays import Array
from .._bridge.options import PREPROCESSORS, Method, Preprocess, factor_job, letter
from .._bridge.watch import Progress
from .docstrings import with_shared_paragraphs
from .drivers import Ranking, Settings, solve_triplet
from .results import RSVDResult
from .structure import Ranks, listed


@with_shared_paragraphs
def rsvd(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    *,
    full_matrices: bool = True,
    balance: bool | None = None,
    rtol: float | None = None,
    preprocess: Preprocess = "qr",
    method: Method = "auto",
    tau_eta: float = math.inf,
    max_cycles: int | None = None,
    workers: int = 1,
    progress: Progress = None,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    overwrite_c: bool = False,
    check_finite: bool = True,
) -> RSVDResult:
    """Compute the restricted singular value decomposition of a triplet.

    The triplet is factored as::

        a = x @ sa @ y^H,    b = x @ sb @ u^H,    c = v @ sc @ y^H

    with nonsingular `x` and `y`, unitary `u` and `v`, and real, nonnegative `sa`, `sb`
    and `sc` that have at most one nonzero in each row and column.

    Parameters
    ----------
    $triplet
    full_matrices : bool, optional
        If False, `u` has ``min(p, m)`` columns and `v` has ``min(n, q)``. Then `sb`
        has fewer zero columns, and `sc` fewer zero rows.
    $balance
    $rtol
    $preprocess
    $iteration
    $running
    overwrite_a, overwrite_b, overwrite_c : $overwrite

    Returns
    -------
    RSVDResult
        It unpacks as ``x, y, u, v, sa, sb, sc``, of shapes (p, p), (q, q), (m, m),
        (n, n), (p, q), (p, m) and (n, q), and carries `sigma`, `sigma_error`, the ranks and
        the residual.

    Raises
    ------
    $raises

    Warns
    -----
    $warns_of_residual

    See Also
    --------
    rsvdvals : The values alone.
    rsvd_schur : A form with unitary factors only.

    Notes
    -----
    The layout is::

                 sa                   sb                   sc
        [0  0  Da  0  0  0]     [Db  0  0  0]     [0  I  0   0  0  0]
        [0  0  0   I  0  0]     [0   I  0  0]     [0  0  Dc  0  0  0]
        [0  0  0   0  I  0]     [0   0  0  0]     [0  0  0   0  I  0]
        [0  0  0   0  0  I]     [0   0  0  0]     [0  0  0   0  0  0]
        [0  0  0   0  0  0]     [0   0  0  I]
        [0  0  0   0  0  0]     [0   0  0  0]

    The diagonal Da, Db and Dc hold the triplets of the finite nonzero values, in the
    order of `sigma`. In terms of ``ranks``, the six block rows of `sa` have the sizes
    ``abc + a - ab - ac``, ``ac + b - abc``, ``ab + c - abc``, ``abc - b - c``,
    ``ab - a`` and ``p - ab``, and its first two block columns ``q - ac`` and ``ac - a``.

    $precision

    Examples
    --------
    >>> import numpy as np
    >>> from rsvdlapack import rsvd
    >>> rng = np.random.default_rng(0)
    >>> a, b, c = rng.random((4, 3)), rng.random((4, 5)), rng.random((2, 3))
    >>> x, y, u, v, sa, sb, sc = result = rsvd(a, b, c)
    >>> np.allclose(x @ sa @ y.T, a), np.allclose(x @ sb @ u.T, b), np.allclose(v @ sc @ y.T, c)
    (True, True, True)
    >>> result.ranks
    Ranks(a=3, b=4, c=2, ab=4, ac=3, abc=6)
    """
    prep = letter("preprocess", preprocess, PREPROCESSORS)
    settings = Settings(method, tau_eta, max_cycles, workers, progress, check_finite)
    ranking = Ranking(prep, balance, rtol)
    jobs = "DPQ" + factor_job("U", full_matrices) + factor_job("V", full_matrices)
    r = solve_triplet(a, b, c, jobs, ranking, settings, (overwrite_a, overwrite_b, overwrite_c))
    return RSVDResult(
        sigma=r.sigma,
        alpha=r.alpha,
        beta=r.beta,
        gamma=r.gamma,
        x=r.p,
        y=r.q,
        u=r.u,
        v=r.v,
        sa=_real_corner(r.a, *r.a.shape[-2:]),
        sb=_real_corner(r.b, r.b.shape[-2], r.u.shape[-1]),
        sc=_real_corner(r.c, r.v.shape[-1], r.c.shape[-1]),
        ranks=Ranks(*listed(r.ranks)),
        residual=r.residual,
        cycles=r.cycles,
        eta_max=r.eta_max,
        sigma_error=r.sigma_error,
    )


def _real_corner(x: Array, rows: int, columns: int) -> Array:
    """Return the real part of a leading block, without keeping the rest of `x` alive."""
    if x.shape[-2:] == (rows, columns) and x.dtype.kind == "f":
        return x
    return x[..., :rows, :columns].real.copy(order="K")
