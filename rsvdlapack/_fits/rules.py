"""The curves of a regularized problem in diagonal form, and the rules that choose a weight."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from .._bridge.arrays import Array

# A finer grid costs time, and a coarser one can step over a sharp corner of the L-curve.
POINTS_A_DECADE = 12
# The grid reaches so far past the values, where the solution is within 1e-8 of its limit.
MARGIN = 1e4
# A dip of a curve that is relatively smaller than this may be rounding.
FLAT = 1e-13
# Cross-validation cannot tell scores apart that differ by less than their sampling error. If a
# weight this many times larger does as well as the best, the best is likely to fit the noise.
RIVAL = 10


class Curves(NamedTuple):
    """Functions of the weight, with a row for each weight and a column for each right-hand side.

    Attributes
    ----------
    weights : ndarray
        The weights, ascending.
    residual_norm, penalty_norm : ndarray
        ``norm(a @ x - rhs)`` and ``norm(penalty @ x)``: the axes of the L-curve.
    gcv : ndarray
        The score of generalized cross-validation, ``(residual_norm / dof)**2``.
    curvature : ndarray
        The curvature of the L-curve on logarithmic axes, which is positive at its corner.
    dof : ndarray
        The rows of `a` less the effective number of unknowns. Like `weights`, it is a vector.
    """

    weights: Array
    residual_norm: Array
    penalty_norm: Array
    gcv: Array
    curvature: Array
    dof: Array


class Spectrum(NamedTuple):
    """A problem in diagonal form.

    Attributes
    ----------
    sigma : (r,) ndarray
        The nonzero generalized singular values, which are infinite where the penalty is zero.
    parts : (r, k) ndarray
        The coordinates of the right-hand sides in the left vectors.
    outside : (k,) ndarray
        The norms of what those vectors do not span.
    rows : int
        The number of equations.
    """

    sigma: Array
    parts: Array
    outside: Array
    rows: int

    def filters(self, weights: Array) -> tuple[Array, Array]:
        """Return the share of each part that is fitted and that is left, a row for each weight."""
        with np.errstate(all="ignore"):
            ratio = (weights[:, None] / self.sigma) ** 2
            return 1 / (1 + ratio), 1 / (1 + 1 / ratio)

    def grid(self) -> Array:
        """Return weights that cover the range in which the solution changes."""
        finite = self.sigma[np.isfinite(self.sigma)]
        if not finite.size:
            return np.ones(1)
        low, high = finite.min() / MARGIN, finite.max() * MARGIN
        decades = math.log10(high) - math.log10(low)
        return np.geomspace(low, high, round(POINTS_A_DECADE * decades))

    def curves(self, weights: Array) -> Curves:
        """Evaluate all curves at positive `weights`."""
        fitted, left = self.filters(weights)
        size = np.maximum(np.abs(self.parts).max(axis=0, initial=0), self.outside)
        size[size == 0] = 1
        squares = np.abs(self.parts / size) ** 2
        dof = self.rows - len(self.sigma) + left.sum(axis=1, keepdims=True)
        with np.errstate(all="ignore"):
            misfit = left**2 @ squares + (self.outside / size) ** 2
            # The weighted penalty, and a quarter of the slope of the misfit over log(weight).
            cost, slope = (fitted * left) @ squares, (fitted * left**2) @ squares
            steepness = misfit / cost
            curvature = (
                steepness * (misfit / slope - 2 - 2 * steepness) / np.hypot(1, steepness) ** 3
            )
            residual, penalty = size * np.sqrt(misfit), size * np.sqrt(cost) / weights[:, None]
            return Curves(weights, residual, penalty, (residual / dof) ** 2, curvature, dof[:, 0])

    def column(self, j: int) -> tuple["Spectrum", float]:
        """Return the problem of one right-hand side over its size, and that size."""
        size = max(float(np.abs(self.parts[:, j]).max(initial=0)), float(self.outside[j])) or 1
        return self._replace(
            parts=self.parts[:, [j]] / size, outside=self.outside[[j]] / size
        ), size


class Choice(NamedTuple):
    """A weight, and what is wrong with it, if anything."""

    weight: float
    doubt: str = ""


def choose(rule: str, spectrum: Spectrum, j: int, noise: float) -> Choice:
    """Choose the weight for right-hand side `j`."""
    one, size = spectrum.column(j)
    curves = one.curves(one.grid())
    if not curves.penalty_norm.any():
        return Choice(curves.weights[-1], "the solution is the same for every weight")
    if rule == "discrepancy":
        return _discrepancy(one, curves, noise / size, size)
    return _cross_validation(one, curves) if rule == "gcv" else _corner(one, curves)


def _cross_validation(one: Spectrum, curves: Curves) -> Choice:
    score, weights = curves.gcv[:, 0], curves.weights
    dips = _dips(score)
    if score[-1] * (1 - FLAT) <= score.min():
        return Choice(weights[-1], "the score falls up to the largest weight, as it does for noise")
    if not dips.size:
        return Choice(weights[0], "the score falls down to the smallest weight")
    best, doubt = dips[score[dips].argmin()], ""
    if score[0] < score[best]:
        doubt = "the score is lowest at the smallest weight, so a local minimum is used"
    rivals = dips[weights[dips] > RIVAL * weights[best]]
    sampling_error = math.sqrt(2 / curves.dof[best])
    if (rivals := rivals[score[rivals] * (1 - sampling_error) < score[best]]).size:
        doubt = f"a larger weight is used, though the score is a bit lower at {weights[best]:.2g}"
        best = rivals[-1]
    return Choice(_refine(lambda w: one.curves(w).gcv, weights, best), doubt)


def _corner(one: Spectrum, curves: Curves) -> Choice:
    score = np.nan_to_num(-curves.curvature[:, 0])
    # Below the smallest value the curve comes to rest, and how it bends there means nothing.
    corners = [i for i in _dips(score) if score[i] < 0 and curves.weights[i] > one.sigma.min() / 10]
    if not corners:
        return Choice(
            curves.weights[0], "the L-curve has no corner, so the smallest weight is used"
        )
    best = min(corners, key=lambda i: score[i])
    return Choice(_refine(lambda w: -one.curves(w).curvature, curves.weights, best))


def _discrepancy(one: Spectrum, curves: Curves, noise: float, size: float) -> Choice:
    residual, weights = curves.residual_norm[:, 0], curves.weights
    if noise <= residual[0]:
        return Choice(weights[0], f"no weight leaves a residual below {size * residual[0]:.3g}")
    if noise >= residual[-1]:
        return Choice(weights[-1], f"no weight leaves a residual above {size * residual[-1]:.3g}")
    # One step more on each side, lest rounding move a root at a grid point out of the bracket.
    above = int(np.argmax(residual >= noise))
    step = math.log(weights[1] / weights[0])
    root = scipy.optimize.brentq(
        lambda t: one.curves(weights[[above]] * math.exp(t)).residual_norm.item() - noise,
        -2 * step,
        step,
    )
    return Choice(weights[above] * math.exp(root))


def _dips(score: Array) -> Array:
    """Return the local minima of `score` that are more than rounding on a plateau."""
    inner = score[1:-1]
    lowest = (inner <= score[:-2]) & (inner < score[2:])
    rise = np.maximum(score[:-2], score[2:]) - inner
    return np.asarray(1 + np.flatnonzero(lowest & (rise > FLAT * np.abs(inner))))


def _refine(score: Callable[[Array], Array], weights: Array, i: int) -> float:
    """Return the minimum of `score` between the neighbours of ``weights[i]``."""
    step = math.log(weights[1] / weights[0])
    found = scipy.optimize.minimize_scalar(
        lambda t: score(weights[[i]] * math.exp(t)).item(), bounds=(-step, step), method="bounded"
    )
    return float(weights[i] * math.exp(found.x))
