"""The restricted SVD in diagonal form."""

import math

from numpy.typing import ArrayLike

from .._bridge.arrays import Array, as_triplet
from .._bridge.call import call, no_convergence, warn_if_poor
from .._bridge.options import (
    METHODS,
    PREPROCESSORS,
    Method,
    Preprocess,
    factor_job,
    factor_shape,
    iteration,
    letter,
    tolerance,
)
from .docstrings import with_shared_paragraphs
from .results import Ranks, RSVDResult


@with_shared_paragraphs
def rsvd(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    *,
    full_matrices: bool = True,
    rtol: float | None = None,
    preprocess: Preprocess = "qr",
    method: Method = "auto",
    tau_eta: float = math.inf,
    max_cycles: int | None = None,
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
    $rtol
    $preprocess
    $iteration
    overwrite_a, overwrite_b, overwrite_c : $overwrite

    Returns
    -------
    RSVDResult
        It unpacks as ``x, y, u, v, sa, sb, sc``, of shapes (p, p), (q, q), (m, m),
        (n, n), (p, q), (p, m) and (n, q), and carries `sigma`, the ranks and the residual.

    Raises
    ------
    $raises

    Warns
    -----
    $warns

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
    a, b, c = as_triplet(a, b, c)
    (p, q), m, n = a.shape, b.shape[1], c.shape[0]
    prep = letter("preprocess", preprocess, PREPROCESSORS)
    jobu, jobv = factor_job("U", full_matrices), factor_job("V", full_matrices)
    tol = tolerance(rtol)

    sa, sb, sc, ranks, *values, x, y, u, v, _, _, cycles, eta_max, residual, info = call(
        "ggrsvdf",
        {"a": a, "b": b, "c": c},
        (overwrite_a, overwrite_b, overwrite_c),
        check_finite,
        sizes=(p, q, m, n),
        jobs=("D", jobu, jobv, prep, letter("method", method, METHODS)),
        controls=(tol, tol, tol, *iteration(tau_eta, max_cycles)),
        results=[(p, p), (q, q), factor_shape(jobu, m, p), factor_shape(jobv, n, q)],
    )
    if info:
        raise no_convergence()
    warn_if_poor(residual, x.dtype, max(p, q), rtol)

    sigma, alpha, beta, gamma = values
    return RSVDResult(
        sigma=sigma,
        alpha=alpha,
        beta=beta,
        gamma=gamma,
        x=x,
        y=y,
        u=u,
        v=v,
        sa=_real_corner(sa, p, q),
        sb=_real_corner(sb, p, u.shape[1]),
        sc=_real_corner(sc, v.shape[1], q),
        ranks=Ranks(*ranks.tolist()),
        residual=residual,
        cycles=cycles,
        eta_max=eta_max,
    )


def _real_corner(x: Array, rows: int, columns: int) -> Array:
    """Return the real part of a leading block, without keeping the rest of `x` alive."""
    if x.shape == (rows, columns) and x.dtype.kind == "f":
        return x
    return x[:rows, :columns].real.copy(order="F")
