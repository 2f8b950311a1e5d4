"""Restricted total least squares."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgError

from .._bridge.arrays import Array, as_matrix
from .._bridge.options import UnitaryPreprocess
from .correction import corrections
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
from .graded import RankRule, triangular_solve
from .least_squares import Compressed, compress, constraints, solve_full_rank
from .noise import whiten
from .problems import (
    as_right_hand_sides,
    check_options,
    in_range,
    labels_of,
    precisions,
    rank_tolerance,
    reserve,
)
from .results import _Regression, _TwoItems, noise_level
from .scaling import filled, largest, norms, power_of_two

# Rounding errors of the corrected matrix, in units of the rank tolerance.
NOISE = 4
# Square arrays with a row for each column of the data that the fit holds at its peak.
COPIES = 24
NOT_UNIQUE = (
    "there is no unique solution: a is rank-deficient, or a correction that is no "
    "larger than the best one for [a, rhs] makes it so"
)


@dataclass(frozen=True, eq=False, repr=False)
class TLSResult(_Regression, _TwoItems):
    """The result of `restricted_tls`, which unpacks as ``x, correction``.

    Attributes
    ----------
    x : (n,) or (n, k) ndarray
        The solution, with a column for each column of `rhs`.
    correction : (s, t) ndarray
        The smallest E. The corrected data are ``[a, rhs] + d @ correction @ c``.
    stderr : (n,) or (n, k) ndarray
        The standard errors of `x`, from the model linearized at the corrected data.
    covariance : (n, n) or (k, n, n) ndarray
        The covariance of each column of `x`, which is computed when it is first read.
    dof : float
        The degrees of freedom: the noise variance is ``norm(correction)**2 / dof``.
        If there are none, the standard errors are NaN without `absolute_sigma`.
    labels : tuple or None
        The column labels of `a`, if it was a DataFrame.
    """

    _factors = ("x", "correction")

    correction: Array


@with_fit_paragraphs
@np.errstate(over="ignore", invalid="ignore", under="ignore")
def restricted_tls(
    a: ArrayLike,
    rhs: ArrayLike,
    d: FactorLike = None,
    c: FactorLike = None,
    *,
    absolute_sigma: bool = False,
    rtol: float | None = None,
    preprocess: UnitaryPreprocess = "qr",
    overwrite_a: bool = False,
    overwrite_d: bool = False,
    overwrite_c: bool = False,
    check_finite: bool = True,
) -> TLSResult:
    """Solve ``a @ x = rhs`` after the smallest correction of a given form to both sides.

    This minimizes the Frobenius norm of E subject to::

        ([a, rhs] + d @ E @ c) @ [x; -I] = 0

    A zero row of `d` marks an equation as exact, and a zero column of `c` marks a column
    of ``[a, rhs]`` as exact. Otherwise `d` and `c` weight the errors and correlate them.

    Parameters
    ----------
    a : (m, n) array_like
        The coefficients.
    rhs : (m,) or (m, k) array_like
        One right-hand side, or k that share one correction.
    d : (m,) or (m, s) array_like or sparse, optional
        The standard deviation of each row, or how errors reach the rows. In a vector, inf
        marks a row to ignore, which may hold NaNs. The default is the identity.
    c : (n + k,) or (t, n + k) array_like or sparse, optional
        The standard deviation of each column of ``[a, rhs]``, or how errors reach the
        columns. The default is the identity.
    $absolute_sigma
    $fit_rtol
    $unitary_preprocess
    overwrite_a, overwrite_d, overwrite_c, check_finite : $unused

    Returns
    -------
    TLSResult
        It unpacks as ``x, correction``, and carries `stderr` and `covariance`.

    Raises
    ------
    LinAlgError
        If no correction makes the equations solvable, or if the problem has no unique
        solution to within `rtol`. The message says which.
    $fit_raises

    See Also
    --------
    gauss_markov : Errors in `rhs` only, where `a` may be rank-deficient.

    Notes
    -----
    With vectors, entry (i, j) has the standard deviation ``d[i] * c[j]``. A separate one for
    each entry, as in York's line, is outside this model: use ODRPACK for that.

    $fit_precision

    Examples
    --------
    Fit a line by orthogonal distances. The column of ones is exact.

    >>> import numpy as np
    >>> from rsvdlapack import restricted_tls
    >>> a = np.array([[1, 0], [1, 1], [1, 2], [1, 3]])
    >>> restricted_tls(a, [1, 3, 2, 4], c=[0, 1, 1]).x
    array([1., 1.])
    """
    labels, a = labels_of(a), as_matrix("a", a)
    rhs, trailing = as_right_hand_sides(rhs, a)
    (m, n), width = a.shape, a.shape[1] + rhs.shape[1]
    left = row_factor("d", d, a)
    shapes = f"c must have the {width} columns of a and rhs together"
    right = column_factor("c", c, width, shapes, a=a, rhs=rhs)
    flags = {"overwrite_a": overwrite_a, "overwrite_d": overwrite_d, "overwrite_c": overwrite_c}
    check_options(rtol, preprocess, absolute_sigma=absolute_sigma, **flags)
    dtype, double = precisions(a, rhs, entries_of(left), entries_of(right))
    shape = (m, width) if isinstance(left, Diagonal) else (m + width,) * 2
    rule = RankRule(rank_tolerance(rtol, dtype, shape), preprocess == "svd")

    white = whiten(a, rhs, "d", left, dtype, rtol, rule.by_svd)
    if m < n:
        raise LinAlgError(NOT_UNIQUE)
    sources = width_of(right)
    entries = COPIES * width * max(width, sources) + 4 * max(m, width_of(left)) * sources
    reserve(entries, double, "use fewer columns")
    mixing = column_matrix(right, double)
    unmixed = None if white.unmixed is white.noisy else white.unmixed
    data = compress(white.noisy, unmixed, white.deviations, rule)
    fixed = constraints(white.exact, white.envelope, filled(data.sizes(), norms(mixing)), rule)
    exact, units = fixed.rows(), fixed.factors.units
    x, change = _solve(data, exact, mixing, units, n, rule.rtol, preprocess)

    # To first order this is least squares on the corrected a, where the residual of a column
    # z of [x; -I] has the standard deviation norm(c @ z).
    corrected, kept = (data.rows + change @ mixing)[:, :n], len(data.rows)
    sides = np.eye(kept, dtype=double), np.zeros((len(exact), kept), double)
    gain, _ = solve_full_rank(corrected, sides[0], exact[:, :n], sides[1], units[:n])
    reach = in_range(mixing[:, :n] @ x - mixing[:, n:])
    level = norms(reach)
    independent = np.linalg.matrix_rank(reach * power_of_two(level)) if reach.size else 0
    dof = float((len(white.noisy) + len(exact) - n) * independent)
    if not absolute_sigma:
        level *= noise_level(norms(change.reshape(-1, 1)), dof)
    return TLSResult(
        in_range(x, dtype).reshape(n, *trailing),
        in_range(white.restore(data.factors.rotate_back(change)), dtype),
        dof=dof,
        labels=labels,
        _gain=gain,
        _noise=level.reshape(trailing),
    )


def _solve(
    data: Compressed,
    exact: Array,
    c: Array,
    units: Array,
    n: int,
    rtol: float,
    preprocess: UnitaryPreprocess,
) -> tuple[Array, Array]:
    """Return x and the E of the compressed rows, whose first `n` columns are the coefficients.

    The triplet that is decomposed has evenly scaled data. The weights go into its d and c.
    """
    heights = _heights(data, units, n - len(exact))
    a = in_range(np.vstack([data.rows * units * heights[:, None], exact * units]))
    d, c = np.eye(len(a), len(heights)) * heights, in_range(c * units)
    # A column that its errors swamp must not make those of all others look like zeros.
    errors = norms(c)
    needed = np.sort(errors)[n:].min(initial=np.inf)
    shrink = np.where(errors > needed, power_of_two(errors, needed), 1)

    terms = corrections(a * shrink, d, c * shrink, balance=False, rtol=rtol, preprocess=preprocess)
    kept = n - terms.lowest_rank
    if kept < 0:
        raise LinAlgError(
            f"there is no solution: [a, rhs] + d @ E @ c must have rank {n}, but the lowest "
            f"rank that can be reached is {terms.lowest_rank}"
        )

    # Shrinking the last value that stays by the first that goes leaves the null space as it
    # is, unless they tie. One rank test then finds both a tie and a null space without x.
    probe = correction = terms.to_rank(n)
    if 0 < kept < len(terms.sigma):
        last = np.outer(terms.u[:, kept - 1], terms.v[:, kept - 1].conj())
        probe = correction - terms.sigma[kept] * last
    change = d @ probe
    r = np.linalg.qr(in_range(a + change @ c)).R[:n]

    values = np.linalg.svdvals(r[:, :n])
    scale = largest(values) + largest(a[:, :n]) + largest(change) * largest(c[:, :n])
    if np.count_nonzero(values > NOISE * rtol * scale) < n:
        raise LinAlgError(NOT_UNIQUE)
    x = triangular_solve(r[:, :n], r[:, n:])
    return in_range(x * units[:n, None] / units[n:]), correction


def _heights(data: Compressed, units: Array, staying: int) -> Array:
    """Return the powers of two that take the weights out of the compressed rows.

    Only the first `staying` rows need their own. The others become the small values.
    """
    if data.factors is data.even or not data.rank:
        return np.ones(len(data.rows))
    rows = np.minimum(np.arange(len(data.rows)), np.clip(staying, 0, data.rank - 1))
    even = data.even.rows(data.rank)
    return np.asarray(
        power_of_two(norms((data.rows * units).T)[rows] / norms((even * units).T)[rows])
    )
