"""Restricted total least squares."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgError, solve_triangular

from .._bridge.arrays import Array, as_matrix, shape_error
from .._bridge.options import UnitaryPreprocess
from .._decompositions.docstrings import with_shared_paragraphs
from .._decompositions.results import _Result
from .correction import corrections
from .problems import (
    as_right_hand_sides,
    balance,
    in_range,
    largest,
    rank_tolerance,
    working_copies,
)

# Rounding errors of the corrected matrix, in units of the rank tolerance.
NOISE = 4


@dataclass(frozen=True, eq=False, repr=False)
class TLSResult(_Result):
    """The result of `restricted_tls`, which unpacks as ``x, correction``.

    Attributes
    ----------
    x : (n,) or (n, k) ndarray
        The solution, with a column for each column of `rhs`.
    correction : (s, t) ndarray
        The smallest E. The corrected data are ``[a, rhs] + d @ correction @ c``.
    """

    _factors = ("x", "correction")

    x: Array
    correction: Array


@with_shared_paragraphs
@np.errstate(over="ignore", invalid="ignore")
def restricted_tls(
    a: ArrayLike,
    rhs: ArrayLike,
    d: ArrayLike | None = None,
    c: ArrayLike | None = None,
    *,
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
    d : (m, s) array_like, optional
        How errors reach the rows. The default is the identity, which is never formed.
    c : (t, n + k) array_like, optional
        How errors reach the columns. The default is the identity.
    $rtol
    $unitary_preprocess
    overwrite_a, overwrite_d, overwrite_c : $overwrite

    Returns
    -------
    TLSResult
        It unpacks as ``x, correction``.

    Raises
    ------
    LinAlgError
        If no correction makes the equations solvable, or if the problem has no unique
        solution to within `rtol`. The message says which.
    ValueError
        If the shapes do not fit, an entry is not finite, or an option is invalid.

    See Also
    --------
    gauss_markov : Errors in `rhs` only, where `a` may be rank-deficient.

    Notes
    -----
    $precision

    Examples
    --------
    Fit a line by orthogonal distances. The column of ones is exact.

    >>> import numpy as np
    >>> from rsvdlapack import restricted_tls
    >>> a = np.array([[1, 0], [1, 1], [1, 2], [1, 3]])
    >>> restricted_tls(a, [1, 3, 2, 4], c=[[0, 1, 0], [0, 0, 1]]).x
    array([1., 1.])
    """
    a = as_matrix("a", a)
    rhs, trailing = as_right_hand_sides(rhs, a)
    (m, n), width = a.shape, a.shape[1] + rhs.shape[1]
    inputs = {
        "a": a,
        "rhs": rhs,
        "d": np.eye(min(m, width), dtype="f") if d is None else as_matrix("d", d),
        "c": np.eye(width, dtype="f") if c is None else as_matrix("c", c),
    }
    if d is not None and len(inputs["d"]) != m:
        raise shape_error("d must have as many rows as a", a=a, d=inputs["d"])
    if inputs["c"].shape[1] != width:
        rule = f"c must have the {width} columns of a and rhs together"
        raise shape_error(rule, a=a, rhs=rhs, c=inputs["c"])
    a, rhs, left, right = working_copies(inputs, [overwrite_a, False, overwrite_d, overwrite_c])

    data = np.hstack([a, rhs])
    exact_rows = np.zeros(m, bool) if d is None else ~np.any(left, axis=1)
    _, units = balance(data, exact_rows, ~np.any(right, axis=0))
    rtol = rank_tolerance(rtol, data.dtype, (m, width) if d is None else (m + width,) * 2)
    if d is None:
        # The best correction lies in the range of the data.
        basis, data = np.linalg.qr(data)

    x, correction = _solve(in_range(data), left, right, n, rtol, preprocess)
    x = in_range(x * units[:n, None] / units[n:])
    return TLSResult(x.reshape(n, *trailing), basis @ correction if d is None else correction)


def _solve(
    data: Array, d: Array, c: Array, n: int, rtol: float, preprocess: str
) -> tuple[Array, Array]:
    """Return x and E, where the first `n` columns of `data` are the coefficients."""
    terms = corrections({"a": data, "d": d, "c": c}, [False] * 3, rtol, preprocess)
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
    r = np.linalg.qr(in_range(data + change @ c)).R[:n]

    values = np.linalg.svdvals(r[:, :n])
    scale = largest(values) + largest(data[:, :n]) + largest(change) * largest(c[:, :n])
    if np.count_nonzero(values > NOISE * rtol * scale) < n:
        raise LinAlgError(
            "there is no unique solution: a is rank-deficient, or a correction that is no "
            "larger than the best one for [a, rhs] makes it so"
        )
    return solve_triangular(r[:, :n], r[:, n:], check_finite=False), correction
