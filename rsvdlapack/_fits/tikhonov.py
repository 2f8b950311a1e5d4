"""Tikhonov regularization for every weight from one generalized SVD."""

from __future__ import annotations

import warnings
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgWarning

from .._bridge.arrays import Array, as_matrix
from .._decompositions.gsvd import gsvd
from .._decompositions.results import _Record
from .docstrings import with_fit_paragraphs
from .factors import (
    Diagonal,
    Factor,
    FactorLike,
    column_factor,
    column_matrix,
    entries_of,
    width_of,
)
from .graded import RankRule
from .least_squares import compress
from .problems import (
    DType,
    Labels,
    as_right_hand_sides,
    in_range,
    labels_of,
    precisions,
    rank_tolerance,
    reserve,
    side_by_side,
)
from .refinement import Refinement, refinement
from .results import _TwoItems, labelled, short, table
from .rules import Curves, Spectrum, choose
from .scaling import norms, spread
from .wide import Narrowing, is_wide

Rule = Literal["gcv", "lcurve", "discrepancy"]

RULES = ("gcv", "lcurve", "discrepancy")
# The plain SVD is faster, but costs the small columns as many digits as their norms spread.
EVEN_COLUMNS = 8
# Arrays of the size of the pair that the fit holds at its peak.
COPIES = 10


@dataclass(frozen=True, eq=False, repr=False)
class TikhonovResult(_Record, _TwoItems):
    """The result of `tikhonov`, which unpacks as ``x, weight``.

    Attributes
    ----------
    x : (n,) or (n, k) ndarray
        The solution. An array of weights puts its dimensions in front.
    weight : float or ndarray
        The weight as it was given or chosen. A rule chooses one for each column of `rhs`.
    sigma : ndarray
        The nonzero generalized singular values, descending. A weight damps the directions
        whose values lie below it.
    curves : Curves
        The residual, the penalty and the scores of the rules on a grid of weights.
    labels : tuple or None
        The column labels of `a`, if it was a DataFrame.
    """

    _factors = ("x", "weight")

    x: Array
    weight: float | Array
    sigma: Array
    labels: Labels
    _problem: _Diagonalized = field(kw_only=True)

    def solve(self, weight: ArrayLike | Rule, *, noise: ArrayLike | None = None) -> Array:
        """Solve again, without a new decomposition.

        Parameters
        ----------
        weight, noise
            As in `tikhonov`.

        Returns
        -------
        ndarray
            The `x` that `tikhonov` would return for them.
        """
        return self._problem.solve(*_checked(weight, noise, self._problem.trailing))[0]

    @cached_property
    def curves(self) -> Curves:
        """The curves from which the rules choose."""
        spectrum = self._problem.spectrum
        weights, *columns, dof = spectrum.curves(spectrum.grid())
        shape = len(weights), *self._problem.trailing
        return Curves._make([weights, *(x.reshape(shape) for x in columns), dof])

    def by_label(self) -> dict[Hashable, Any]:
        """Return `x` as a dictionary, by the column labels of `a`.

        Returns
        -------
        dict
            An entry for each column of `a`, by position if `a` was no DataFrame.
        """
        return labelled(self.labels, self._by_unknown())

    def _by_unknown(self) -> Array:
        return np.moveaxis(self.x, -1 - len(self._problem.trailing), 0)

    def __repr__(self) -> str:
        x = self._by_unknown()
        lines = [type(self).__name__, f"x: {self.x.shape}", f"weight = {short(self.weight)}"]
        return "\n  ".join(lines + (table(self.labels, {"x": x}) if x.ndim <= 2 else []))


@dataclass(frozen=True)
class _Diagonalized:
    """A problem whose solution is ``vectors @ (filter * spectrum.parts)``."""

    spectrum: Spectrum
    vectors: Array
    trailing: tuple[int, ...]
    dtype: DType
    refinement: Refinement | None

    def solve(self, weight: Array | str, noise: Array) -> tuple[Array, float | Array]:
        """Return the solution and the weight, and warn the caller's caller of a poor choice."""
        spectrum, (n, count) = self.spectrum, (len(self.vectors), len(noise))
        if isinstance(weight, str):
            choices = [choose(weight, spectrum, j, noise[j]) for j in range(count)]
            doubts = [(j, choice.doubt) for j, choice in enumerate(choices) if choice.doubt]
            if doubts:
                j, doubt = doubts[0]
                where = f" for {len(doubts)} of {count} columns, first for column {j}"
                warnings.warn(
                    f"the rule {weight!r} finds no proper optimum{where * (count > 1)}: {doubt}; "
                    "look at the result's curves, and try another rule or give a weight",
                    LinAlgWarning,
                    stacklevel=3,
                )
            weight = np.array([choice.weight for choice in choices])
            x = self._filtered(spectrum.filters(weight)[0].T, weight)
            shape, weight = (n, *self.trailing), weight.reshape(self.trailing)
        else:
            reserve(6 * weight.size * n * count, self.vectors.dtype, "pass fewer weights at a time")
            fitted = spectrum.filters(weight.ravel())[0][:, :, None]
            x = self._filtered(fitted, weight.reshape(-1, 1, 1))
            shape = (*weight.shape, n, *self.trailing)
        return in_range(x, self.dtype).reshape(shape), weight if weight.ndim else float(weight)

    def _filtered(self, fitted: Array, weights: Array) -> Array:
        x = np.moveaxis(np.tensordot(self.vectors, fitted * self.spectrum.parts, (1, -2)), 0, -2)
        return self.refinement.improve(x, fitted, weights) if self.refinement else x


@with_fit_paragraphs
def tikhonov(
    a: ArrayLike,
    rhs: ArrayLike,
    penalty: FactorLike = None,
    *,
    weight: ArrayLike | Rule = "gcv",
    noise: ArrayLike | None = None,
) -> TikhonovResult:
    """Solve a regularized least-squares problem, and choose the weight of its penalty.

    This minimizes::

        norm(a @ x - rhs)**2 + weight**2 * norm(penalty @ x)**2

    Each matrix may have any shape and rank. If `x` is not unique, it is the shortest solution.

    Parameters
    ----------
    a : (m, n) array_like
        The coefficients.
    rhs : (m,) or (m, k) array_like
        The observations, or k independent sets of them.
    penalty : (n,) or (p, n) array_like or sparse, optional
        A matrix such as one of differences, or a factor for each unknown. The default is the
        identity, which gives ridge regression with ``alpha = weight**2``.
    weight : float, array_like or {"gcv", "lcurve", "discrepancy"}, optional
        A weight, an array of weights to solve for each, or the rule that chooses one:
        generalized cross-validation (default), the corner of the L-curve, or the weight
        whose residual has the norm `noise`.
    noise : float or (k,) array_like, optional
        For "discrepancy", the 2-norm of the error in `rhs`, or in each of its columns.

    Returns
    -------
    TikhonovResult
        It unpacks as ``x, weight``, solves for further weights, and carries the curves.

    Raises
    ------
    $fit_raises

    Warns
    -----
    LinAlgWarning
        If the rule finds no proper optimum.

    See Also
    --------
    gauss_markov : One given weight, with weighted or exact rows and standard errors.

    Notes
    -----
    $fit_precision

    Examples
    --------
    >>> from rsvdlapack import tikhonov
    >>> fit = tikhonov([[1], [1], [1], [1]], [1, 2, 3, 4], weight=1)
    >>> fit.x, fit.solve(0)
    (array([2.]), array([2.5]))
    """
    labels, a = labels_of(a), as_matrix("a", a)
    rhs, trailing = as_right_hand_sides(rhs, a)
    m, n = a.shape
    factor = column_factor("penalty", penalty, n, "penalty must have as many columns as a", a=a)
    choice = _checked(weight, noise, trailing)
    dtype, double = precisions(a, rhs, entries_of(factor))
    rows = m if is_wide(m, factor) else m + width_of(factor)
    advice = "use fewer rows or columns, or a vector as the penalty"
    reserve(COPIES * rows * n + 4 * rhs.size, double, advice)

    a, rhs = side_by_side({"a": a}, double), side_by_side({"rhs": rhs}, double)
    u, sigma, vectors = _diagonalize(a, factor)
    parts = in_range(u.conj().T @ rhs)
    outside = norms(rhs - u @ parts) * (len(sigma) < m)
    spectrum = Spectrum(sigma, parts, outside, m)
    problem = _Diagonalized(spectrum, vectors, trailing, dtype, refinement(a, rhs, factor, vectors))
    return TikhonovResult(*problem.solve(*choice), sigma, labels, _problem=problem)


def _diagonalize(a: Array, penalty: Factor) -> tuple[Array, Array, Array]:
    """Return u, the nonzero values, and w with ``a @ w = u``. Column j of w costs 1 / sigma[j]."""
    if isinstance(penalty, Diagonal):
        entries = penalty.entries
        if entries.all() and spread(norms(a) / np.abs(entries)) <= EVEN_COLUMNS:
            u, sigma, vh = np.linalg.svd(in_range(a / entries), full_matrices=False)
            kept = sigma > rank_tolerance(None, a.dtype, a.shape) * sigma.max(initial=0)
            return u[:, kept], sigma[kept], vh[kept].conj().T / sigma[kept] / entries[:, None]
        if is_wide(len(a), penalty):
            narrow = Narrowing(a, penalty)
            u, sigma, vectors = _diagonalize(narrow.a, narrow.penalty.T)
            return u, sigma, narrow.widen(vectors)
    if len(a) > a.shape[1]:
        tall = compress(a, None, np.ones(0), RankRule(rank_tolerance(None, a.dtype, a.shape)))
        u, sigma, vectors = _diagonalize(tall.rows, penalty)
        return tall.factors.rotate_back(u), sigma, vectors
    matrix = column_matrix(penalty, a.dtype)
    pair = gsvd(a, matrix, full_matrices=False, compute_v=False, balance=True)
    rank = np.count_nonzero(pair.sigma)
    return pair.u[:, :rank], pair.sigma[:rank], pair.inverse_factor()[:, :rank] / pair.alpha[:rank]


def _checked(
    weight: ArrayLike, noise: ArrayLike | None, trailing: tuple[int, ...]
) -> tuple[Array | str, Array]:
    """Return the weights or the rule, and the noise of each right-hand side."""
    if isinstance(weight, str) and weight not in RULES:
        rules = ", ".join(map(repr, RULES))
        raise ValueError(f"weight must be a number, an array or one of {rules}, got {weight!r}")
    if (noise is None) == (isinstance(weight, str) and weight == "discrepancy"):
        raise ValueError(
            "weight='discrepancy' and noise, the 2-norm of the error in rhs, go together; "
            "pass both or neither"
        )
    levels = _nonnegative("noise", 0 if noise is None else noise)
    if levels.shape not in ((), trailing):
        raise ValueError(
            f"noise must be one number for each column of rhs, but has shape {levels.shape}; "
            "pass the 2-norm of the error, which is about sqrt(m) times its standard deviation"
        )
    levels = np.broadcast_to(levels, trailing).ravel()
    return weight if isinstance(weight, str) else _nonnegative("weight", weight), levels


def _nonnegative(name: str, value: ArrayLike) -> Array:
    array = np.asarray(value)
    if array.dtype.kind not in "iuf" or not (np.isfinite(array) & (array >= 0)).all():
        raise ValueError(f"{name} must be real, finite and not negative, got {value!r}")
    return array.astype(float)
