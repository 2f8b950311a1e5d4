"""The Gauss-Markov model with a singular covariance and a penalty."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgError

from .._bridge.arrays import Array, as_matrix
from .._bridge.options import UnitaryPreprocess
from .._decompositions.results import _ThreeItems
from .docstrings import with_fit_paragraphs
from .factors import (
    Diagonal,
    FactorLike,
    column_factor,
    column_matrix,
    entries_of,
    row_factor,
    width_of,
)
from .graded import RankRule
from .least_squares import Solution, compress, least_squares
from .noise import Whitened, whiten
from .problems import (
    as_right_hand_sides,
    check_options,
    in_range,
    labels_of,
    precisions,
    rank_tolerance,
    reserve,
    side_by_side,
)
from .results import _Regression, noise_level
from .scaling import norms
from .wide import Narrowing, is_wide

# Rounding errors of a consistent right-hand side, in units of the rank tolerance.
NOISE = 10
# Arrays of the size of the compressed rows and the penalty that the solver holds at its peak.
COPIES = 16


@dataclass(frozen=True, eq=False, repr=False)
class GaussMarkovResult(_Regression, _ThreeItems):
    """The result of `gauss_markov`, which unpacks as ``x, y, z``.

    Attributes
    ----------
    x : (q,) or (q, k) ndarray
        The estimate, with a column for each column of `rhs`.
    y : (m,) or (m, k) ndarray
        The noise: ``rhs = a @ x + b @ y``. It is zero in exact and ignored rows.
    z : (n,) or (n, k) ndarray
        The penalty ``c @ x``, which is empty if there is no `c`.
    rank : int
        The rank of ``[a; c]``. If it is below q, then `x` is the shortest of many solutions.
    stderr : (q,) or (q, k) ndarray
        The standard errors of `x`. Under a penalty they measure its scatter, not its bias.
    covariance : (q, q) or (k, q, q) ndarray
        The covariance of `x`, which is computed when it is first read.
    dof : float
        The degrees of freedom of the residual: the noise variance is ``norm(y)**2 / dof``.
        If there are none, the standard errors are NaN without `absolute_sigma`.
    labels : tuple or None
        The column labels of `a`, if it was a DataFrame.
    """

    _factors = ("x", "y", "z")
    _facts = ("rank", "dof")

    y: Array
    z: Array
    rank: int


@with_fit_paragraphs
@np.errstate(over="ignore", invalid="ignore", under="ignore")
def gauss_markov(
    a: ArrayLike,
    rhs: ArrayLike,
    b: FactorLike = None,
    c: FactorLike = None,
    *,
    absolute_sigma: bool = False,
    rtol: float | None = None,
    preprocess: UnitaryPreprocess = "qr",
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    overwrite_c: bool = False,
    check_finite: bool = True,
) -> GaussMarkovResult:
    """Fit a linear model with weights, correlated noise, exact equations or a penalty.

    This minimizes ``norm(y)**2 + norm(z)**2`` subject to::

        rhs = a @ x + b @ y,    z = c @ x

    The noise has the covariance ``b @ b^H``, which may be singular. Each matrix may have any
    rank, and its rows and columns any units.

    Parameters
    ----------
    a : (p, q) array_like
        The coefficients.
    rhs : (p,) or (p, k) array_like
        The observations, or k independent sets of them.
    b : (p,) or (p, m) array_like or sparse, optional
        The standard deviation of each row, or a factor of the covariance of the noise.
        Zero makes an equation exact. In a vector, inf marks a row to ignore, which may hold
        NaNs. The default is the identity.
    c : (q,) or (n, q) array_like or sparse, optional
        A penalty on `x`: a weight for each unknown, or a matrix. By default there is none.
    $absolute_sigma
    $fit_rtol
    $unitary_preprocess
    overwrite_a, overwrite_b, overwrite_c, check_finite : $unused

    Returns
    -------
    GaussMarkovResult
        It unpacks as ``x, y, z``, and carries `stderr` and `covariance`. Both `y` and `z` are
        unique; if `x` is not, it is the solution of least norm.

    Raises
    ------
    LinAlgError
        If `rhs` is not in the range of ``[a, b]`` to within `rtol`.
    $fit_raises

    See Also
    --------
    restricted_tls : Errors in `a` as well.
    tikhonov : A penalty whose weight is chosen for you.

    Notes
    -----
    Without `c` this is the problem of LAPACK's xGGGLM, which needs `a` to have full column
    rank and ``[a, b]`` full row rank.

    $fit_precision

    Examples
    --------
    Fit a line that must pass through the first of three points.

    >>> from rsvdlapack import gauss_markov
    >>> fit = gauss_markov([[1, 0], [1, 1], [1, 2]], [1, 4, 2], [0, 1, 1])
    >>> fit.x, fit.stderr.round(12)
    (array([1., 1.]), array([0., 1.]))
    """
    labels, a = labels_of(a), as_matrix("a", a)
    rhs, trailing = as_right_hand_sides(rhs, a)
    p, q = a.shape
    noise = row_factor("b", b, a)
    if c is None:
        c = np.empty((0, q), "f")
    penalty = column_factor("c", c, q, "c must have as many columns as a", a=a)
    flags = {"overwrite_a": overwrite_a, "overwrite_b": overwrite_b, "overwrite_c": overwrite_c}
    check_options(rtol, preprocess, absolute_sigma=absolute_sigma, **flags)
    dtype, double = precisions(a, rhs, entries_of(noise), entries_of(penalty))
    rule = RankRule(rank_tolerance(rtol, dtype, (p + width_of(penalty), q)), preprocess == "svd")

    wide = is_wide(p, penalty)
    rows = min(p, q) + (p if wide else width_of(penalty))
    advice = "use fewer columns" + ("" if isinstance(penalty, Diagonal) else ", or a vector as c")
    reserve(COPIES * (min(p, q) if wide else rows) * (q + rhs.shape[1]), double, advice)
    if isinstance(penalty, Diagonal) and wide:
        ignored = np.isinf(noise.entries) if isinstance(noise, Diagonal) else None
        narrow = Narrowing(side_by_side({"a": a}, double, ignored), penalty)
        white = whiten(narrow.a, rhs, "b", noise, dtype, rtol, rule.by_svd)
        fit = _solve(white, narrow.penalty, rule)
        rank = fit.rank + q - narrow.a.shape[1]
        fit = fit._replace(x=narrow.widen(fit.x), gain=narrow.widen(fit.gain), rank=rank)
        z = penalty.transposed_times(fit.x)
    else:
        white = whiten(a, rhs, "b", noise, dtype, rtol, rule.by_svd)
        matrix = column_matrix(penalty, double)
        fit = _solve(white, matrix, rule)
        z = matrix @ fit.x

    x, y, z = (
        in_range(w, dtype).reshape(len(w), *trailing)
        for w in (fit.x, white.restore(fit.residual), z)
    )
    level = (
        1.0 if absolute_sigma else noise_level(norms(fit.residual), fit.freedom).reshape(trailing)
    )
    return GaussMarkovResult(
        x, y, z, fit.rank, dof=fit.freedom, labels=labels, _gain=fit.gain, _noise=level
    )


def _solve(white: Whitened, penalty: Array, rule: RankRule) -> Solution:
    """Fit the whitened equations, and raise an error if the exact ones contradict each other."""
    q = penalty.shape[1]
    (a, f), (exact, g), (envelope, bounds) = (
        np.split(w, [q], axis=1) for w in (white.noisy, white.exact, white.envelope)
    )
    unmixed = None if white.unmixed is white.noisy else white.unmixed[:, :q]
    data = compress(a, unmixed, white.deviations, rule)
    fit = least_squares(data, f, exact, g, envelope, penalty, rule)

    # A row without coefficients has no scale but that of its own right-hand side.
    empty = ~envelope.any(axis=1)
    terms = (bounds + envelope @ np.abs(fit.x)) * fit.scales
    alone = np.abs(g[empty]) > NOISE * rule.rtol * bounds[empty]
    misfit, size = norms(fit.misfit), norms(bounds * fit.scales)
    bad = (misfit > NOISE * rule.rtol * norms(terms)) | alone.any(axis=0)
    if bad.any():
        raise LinAlgError(
            "there is no solution: rhs is outside the range of [a, b] by a relative "
            f"{(misfit[bad] / size[bad]).max():.1e}; allow noise in the equations that "
            "contradict each other, or raise rtol. Standard deviations go in a 1-D b"
        )
    return fit
