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
    """Return the scaling that shows the highest rank most clearly. None can show too high a one.

    The first is kept unless another is far better, since it does not depend on any unit.
    """

    def merit(factors: GradedQR) -> tuple[int, float]:
        rank, bonus = rule.rank(factors), HARMLESS_FALL if factors is candidates[0] else 1
        return rank, bonus * factors.diagonal[rank - 1] / factors.diagonal[0] if rank else 0

    return max(candidates, key=merit) if len(candidates) > 1 else candidates[0]


def column_units(sizes: Array, envelope: Array, *, from_one_row: bool = True) -> Array:
    """Return units from the `sizes` of columns, and from the exact rows where those are zero.

    A row takes its scale from the columns that have one, and passes it on to its others. Where
    none has, a start `from_one_row` depends on no unit, and one from all rows on no tiny entry.
    """
    while (missing := (sizes == 0) & envelope.any(axis=0)).any():
        known = power_of_two(sizes) * (sizes > 0)
        rows = envelope[envelope[:, missing].any(axis=1)]
        anchored = rows[(rows * known).any(axis=1)]
        if len(anchored):
            found = norms(anchored * row_scales(anchored, known))
        elif from_one_row:
            found = rows[np.count_nonzero(rows, axis=1).argmax()]
        else:
            found = norms(rows * row_scales(rows, power_of_two(norms(rows))))
        sizes = np.where(missing, found, sizes)
        if not sizes[missing].any():  # they underflowed
            break
    return power_of_two(sizes)


class Constraints(NamedTuple):
    """Exact rows, which were multiplied by `scales`, with their factorization and rank."""

    scales: Array
    factors: GradedQR
    rank: int

    def rows(self) -> Array:
        """Return independent rows that stand for all."""
        return self.factors.rows(self.rank)


def constraints(exact: Array, envelope: Array, sizes: Array, rule: RankRule) -> Constraints:
    """Factor exact rows, each scaled so that its rounding errors are alike.

    The units of the factors complete the `sizes` that the columns have in the other rows.
    """
    guesses = [column_units(sizes, envelope, from_one_row=x) for x in (True, False)]
    candidates = [
        GradedQR(exact * row_scales(envelope, units), units)
        for units in guesses[: 1 + (guesses[0] != guesses[1]).any()]
    ]
    factors = _best(candidates, rule)
    scales = row_scales(envelope, factors.units)
    noise = largest(norms(envelope * scales) * factors.units)
    return Constraints(scales, factors, rule.rank(factors, noise))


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
    count, kept = f.shape[1], len(data.rows)
    h = data.factors.rotate(f)
    # The columns of the identity are further right-hand sides: one for each source of noise.
    sides = np.hstack([h[:kept], np.eye(kept)])
    if data.factors is data.even and not len(penalty) + len(exact):
        joint, rank, misfit, scales = data.even, data.rank, g, np.ones((0, 1))
        x, left = joint.solve(sides[:rank]), sides
        left[:rank] = 0
    else:
        fixed = constraints(exact, envelope, filled(data.sizes(), norms(penalty)), rule)
        scales, units = fixed.scales, fixed.factors.units
        g, misfit = np.split(fixed.factors.rotate(g * scales), [fixed.rank])
        # The rows of a penalty hold no rounding noise, so their sizes are all weight.
        rough = compress(penalty, None, norms((penalty * power_of_two(norms(penalty))).T), rule)
        pulls = penalty if len(rough.rows) == len(penalty) else rough.rows
        joint, rank = _joint_rank(data, rough, exact, envelope, penalty, units, rule)
        rank = min(max(rank, fixed.rank), kept + len(pulls) + fixed.rank)

        basic = joint.pivots[:rank]
        x = np.zeros((len(units), count + kept), f.dtype)
        x[basic], left = solve_full_rank(
            np.vstack([data.rows, pulls])[:, basic],
            np.vstack([sides, np.zeros((len(pulls), count + kept))]),
            fixed.rows()[:, basic],
            np.hstack([g, np.zeros((len(g), kept))]),
            units[basic],
        )
    x = shortest(x, joint, rank, min(NOISE * rule.rtol, math.sqrt(np.finfo(float).eps)))
    h[:kept] = left[:kept, :count]
    freedom = len(f) - kept + float(np.sum(norms(left[:kept, count:]) ** 2))
    residual = data.factors.rotate_back(h)
    return Solution(x[:, :count], residual, x[:, count:], freedom, rank, misfit, scales)


def _joint_rank(
    data: Compressed,
    rough: Compressed,
    exact: Array,
    envelope: Array,
    penalty: Array,
    units: Array,
    rule: RankRule,
) -> tuple[GradedQR, int]:
    """Return the factorization and the rank of all rows, where `rough` is the penalty's."""
    fuller = max(data, rough, key=lambda part: part.rank)
    if fuller.rank == exact.shape[1] or not len(penalty) + len(exact):
        return fuller.even, fuller.rank
    rows, others = data.even.rows(data.rank), np.vstack([exact, penalty])
    bounds, guesses, candidates = np.vstack([envelope, np.abs(penalty)]), [units], []
    if len(penalty):
        guesses.append(column_units(filled(norms(penalty), data.sizes()), envelope))
    for guess in guesses:
        scale = power_of_two(np.array(largest(rows * guess)))
        stack = np.vstack([rows * scale, others * row_scales(bounds, guess)])
        candidates.append(GradedQR(stack, guess))
    best = _best(candidates, rule)
    return best, rule.rank(best)
