"""Least squares with weights of any size, exact equations and a penalty.

Each kind of row is first compressed to as many rows as its rank. Ranks are judged with the
columns equilibrated and the weights taken out, so that they depend on neither.
"""

import math
from typing import NamedTuple

import numpy as np

from .._bridge.arrays import Array
from .graded import GradedQR, RankRule, equilibrated_qr, shortest
from .scaling import filled, largest, norms, power_of_two, row_scales, spread

# Weights within this ratio are treated as equal. It bounds what that can cost in accuracy.
EVEN_WEIGHTS = 16
# A factorization whose diagonal falls by less shows that the weights did no harm.
HARMLESS_FALL = 100
# Rows at the rounding level are dropped if the last row before them is so much larger. Without
# such a gap they are the tail of a smooth decay, and more right than zeros would be.
GAP = 1e3
# Rounding errors of a dependence between columns, in units of the rank tolerance.
NOISE = 10


class Compressed(NamedTuple):
    """Weighted rows, as ``Q @ [rows; 0]`` with the Q of `factors`.

    Attributes
    ----------
    factors : GradedQR
        The factorization of the weighted rows, or of their independent columns.
    rows : ndarray
        As many rows as the rank, unless that is in doubt.
    even : GradedQR
        The factorization without the weights, which is `factors` if they are harmless.
    rank : int
        The rank that `even` shows.
    """

    factors: GradedQR
    rows: Array
    even: GradedQR
    rank: int

    def sizes(self) -> Array:
        """Return the typical size of each column, which is 0 for a zero column."""
        return np.where(self.even.rows().any(axis=0), 1 / self.even.units, 0)


def compress(
    weighted: Array, unmixed: Array | None, deviations: Array, rule: RankRule
) -> Compressed:
    """Compress `weighted`. If its rows were mixed, `unmixed` has them as they were before."""
    width, lift = weighted.shape[1], spread(deviations)
    even = equilibrated_qr(weighted if unmixed is None else unmixed)
    harmless = even.diagonal.min(initial=1) * HARMLESS_FALL > even.diagonal.max(initial=0)
    if lift > EVEN_WEIGHTS and not harmless:
        judged = weighted if unmixed is None else unmixed
        # A heavy row sets the units of only those columns in which it is not zero. Then the
        # rows as they were given are the better guide.
        given = judged * (deviations * power_of_two(deviations.max(keepdims=True)))[:, None]
        guesses = even.units, power_of_two(norms(given))
        del even, given
        even = _best([_without_weights(judged, units, lift) for units in guesses], rule)
        unmixed = judged

    rank, sizes = rule.rank(even), rule.sizes(even)
    clear = rank < len(sizes) and (rank == 0 or sizes[rank - 1] > GAP * rule.rtol * sizes[0])
    if unmixed is None:
        return Compressed(even, even.rows(rank if clear else None), even, rank)
    if not clear:
        factors = GradedQR(weighted, even.units)
        return Compressed(factors, factors.rows(), even, rank)
    basic, others = np.split(even.pivots, [rank])
    factors = GradedQR(weighted[:, basic], even.units[basic])
    rows = np.empty((rank, width), weighted.dtype)
    rows[:, basic] = factors.rows()
    rows[:, others] = factors.rows() @ even.dependence(rank)
    return Compressed(factors, rows, even, rank)


def _without_weights(a: Array, units: Array, lift: float) -> GradedQR:
    """Factor `a` with its light rows lifted, but by no more than weights can have sunk them."""
    sizes = norms((a * units).T)
    scales = power_of_two(np.maximum(sizes, sizes.max(initial=0) / lift))
    return equilibrated_qr(a * scales[:, None])


def _best(candidates: list[GradedQR], rule: RankRule) -> GradedQR:
    """Return the scaling that shows the highest rank most clearly. None can show too high a one."""

    def merit(factors: GradedQR) -> tuple[int, float]:
        rank = rule.rank(factors)
        return rank, factors.diagonal[rank - 1] / factors.diagonal[0] if rank else 0

    return max(candidates, key=merit)


def column_units(sizes: Array, envelope: Array) -> Array:
    """Return units from the `sizes` of columns, and from the exact rows where those are zero."""
    if sizes.all():
        return power_of_two(sizes)
    known = power_of_two(sizes) * (sizes > 0)
    anchored = (envelope * known).any(axis=1)
    sizes = np.where(sizes > 0, sizes, norms((envelope * row_scales(envelope, known))[anchored]))
    rows = row_scales(envelope, power_of_two(np.where(sizes > 0, sizes, norms(envelope))))
    return power_of_two(np.where(sizes > 0, sizes, norms(envelope * rows)))


class Constraints(NamedTuple):
    """Exact rows, which were multiplied by `scales`, with their factorization and rank."""

    scales: Array
    factors: GradedQR
    rank: int

    def rows(self) -> Array:
        """Return independent rows that stand for all."""
        return self.factors.rows(self.rank)


def constraints(exact: Array, envelope: Array, units: Array, rule: RankRule) -> Constraints:
    """Factor exact rows, each scaled so that its rounding errors are alike."""
    scales = row_scales(envelope, units)
    factors = GradedQR(exact * scales, units)
    return Constraints(
        scales, factors, rule.rank(factors, largest(norms(envelope * scales) * units))
    )


def joint_rank(
    data: Array, others: Array, envelope: Array, guesses: list[Array], rule: RankRule
) -> tuple[GradedQR, int]:
    """Return the factorization and the rank of `data` stacked on rows of arbitrary scales."""
    candidates = []
    for units in guesses:
        scale = power_of_two(np.array(largest(data * units)))
        stack = np.vstack([data * scale, others * row_scales(envelope, units)])
        candidates.append(GradedQR(stack, units))
    best = _best(candidates, rule)
    return best, rule.rank(best)


def solve_full_rank(
    noisy: Array, f: Array, exact: Array, g: Array, units: Array
) -> tuple[Array, Array]:
    """Minimize the residual ``f - noisy @ x`` subject to ``exact @ x = g``, and return both.

    The rows of `exact` must be independent, and so must the columns of the two together.
    """
    fixed = GradedQR(exact, units)
    basic, free = np.split(fixed.pivots, [len(exact)])
    x, t = fixed.solve(fixed.rotate(g)), fixed.dependence(len(exact))
    factors = GradedQR(noisy[:, free] - noisy[:, basic] @ t, units[free])
    h = factors.rotate(f - noisy[:, basic] @ x[basic])
    x[free] = factors.solve(h[: len(free)])
    x[basic] -= t @ x[free]
    # Subtracting noisy @ x instead would leave only rounding errors in a heavy row.
    h[: len(free)] = 0
    return x, factors.rotate_back(h)


class Solution(NamedTuple):
    """A fit, and how it responds to white noise.

    Attributes
    ----------
    x, residual : ndarray
        A column for each right-hand side.
    gain : ndarray
        The covariance of a column of `x` is ``gain @ gain^H``.
    freedom : float
        The expected square of the norm of a column of `residual`.
    rank : int
        The rank of all rows together.
    misfit : ndarray
        What is left of the exact rows, after scaling them by `scales`.
    """

    x: Array
    residual: Array
    gain: Array
    freedom: float
    rank: int
    misfit: Array
    scales: Array


def least_squares(
    data: Compressed,
    f: Array,
    exact: Array,
    g: Array,
    envelope: Array,
    penalty: Array,
    rule: RankRule,
) -> Solution:
    """Return the shortest x that fits `data` to `f` and `penalty` to 0, with ``exact @ x = g``."""
    width, count, kept = exact.shape[1], f.shape[1], len(data.rows)
    sizes, penalty_sizes = data.sizes(), norms(penalty)
    units = column_units(filled(sizes, penalty_sizes), envelope)
    fixed = constraints(exact, envelope, units, rule)
    g, misfit = np.split(fixed.factors.rotate(g * fixed.scales), [fixed.rank])
    # Any weights will do to take the rank of a penalty, whose rows hold no rounding noise.
    rough = compress(penalty, None, norms((penalty * power_of_two(penalty_sizes)).T), rule)
    # A penalty of full row rank is left as it is, with its zeros.
    pulls = penalty if len(rough.rows) == len(penalty) else rough.rows

    joint, rank = max((data.even, data.rank), (rough.even, rough.rank), key=lambda x: x[1])
    if rank < width and len(penalty) + len(exact):
        guesses = [units]
        if len(penalty):
            guesses.append(column_units(filled(penalty_sizes, sizes), envelope))
        others, bounds = np.vstack([exact, penalty]), np.vstack([envelope, np.abs(penalty)])
        joint, rank = joint_rank(data.even.rows(data.rank), others, bounds, guesses, rule)
        rank = min(max(rank, fixed.rank), kept + len(pulls) + fixed.rank)

    # The columns of the identity are further right-hand sides: one for each source of noise.
    h = data.factors.rotate(f)
    sides = np.hstack([h[:kept], np.eye(kept)])
    if data.factors is data.even and not len(pulls) + len(exact):
        x, left = data.factors.solve(sides[:rank]), sides.copy()
        left[:rank] = 0
    else:
        basic = joint.pivots[:rank]
        x = np.zeros((width, count + kept), f.dtype)
        x[basic], left = solve_full_rank(
            np.vstack([data.rows, pulls])[:, basic],
            np.pad(sides, [(0, len(pulls)), (0, 0)]),
            fixed.rows()[:, basic],
            np.pad(g, [(0, 0), (0, kept)]),
            units[basic],
        )
    x = shortest(x, joint, rank, min(NOISE * rule.rtol, math.sqrt(np.finfo(float).eps)))
    h[:kept] = left[:kept, :count]
    freedom = len(f) - kept + float(np.sum(norms(left[:kept, count:]) ** 2))
    residual = data.factors.rotate_back(h)
    return Solution(x[:, :count], residual, x[:, count:], freedom, rank, misfit, fixed.scales)
