"""Split equations with the noise ``b @ y`` into some with white noise and some with none."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy
from scipy.linalg import lu_solve

from .._bridge.arrays import Array
from .factors import Diagonal, NoiseFactor, Square, densified, width_of
from .graded import GradedQR, RankRule, lapack, triangular_solve
from .problems import DType, in_range, rank_tolerance, reserve, side_by_side
from .scaling import norms, power_of_two, spread

# Weights within this ratio need no ordering. A larger one would cost its digits.
MILD_SPREAD = 2.0**6
# Solving with b loses the digits of its condition. Beyond this one, the slower QR keeps them.
MILD_CONDITION = 1e4
# For a large sparse b that QR is so much slower that up to half of the digits are traded.
SPARSE_CONDITION = 1e8
# Arrays of the size of the data, and of a dense noise factor, that a fit holds at its peak.
DATA_COPIES, FACTOR_COPIES = 6, 6


class Whitened(NamedTuple):
    """Equivalent equations, with the columns of the data.

    Attributes
    ----------
    noisy : ndarray
        The rows whose errors are independent and of variance 1.
    unmixed : ndarray
        Rows of the same span, in which nothing has cancelled. Ranks are judged on these.
    deviations : ndarray
        What each row of `unmixed` was divided by.
    exact : ndarray
        The rows without errors.
    envelope : ndarray
        The sizes to which the rounding errors of `exact` are relative.
    restore : callable
        Turns errors of `noisy` into the shortest y that causes them.
    """

    noisy: Array
    unmixed: Array
    deviations: Array
    exact: Array
    envelope: Array
    restore: Callable[[Array], Array]


def whiten(
    a: Array, rhs: Array, name: str, b: NoiseFactor, dtype: DType, rtol: float | None, by_svd: bool
) -> Whitened:
    """Whiten ``[a, rhs]`` in double precision, where `b` was given in `dtype` as `name`."""
    double = np.result_type(dtype, float)
    entries = DATA_COPIES * (a.size + rhs.size + len(a)) + 2 * width_of(b) * rhs.shape[1]
    if isinstance(b, Diagonal):
        reserve(entries, double, "use fewer rows or columns")
        return _divide(side_by_side({"a": a, "rhs": rhs}, double, np.isinf(b.entries)), b)

    if isinstance(b, Square):
        reserve(entries + FACTOR_COPIES * b.matrix.nnz, double, "use fewer rows or columns")
        if solved := _solve_sparse(side_by_side({"a": a, "rhs": rhs}, double), b):
            return solved
        b = densified(name, b.matrix)

    advice = f"pass {name} as a vector if the errors are independent, or use fewer rows"
    reserve(entries + FACTOR_COPIES * b.size, double, advice)
    data, b = side_by_side({"a": a, "rhs": rhs}, double), side_by_side({name: b}, double)
    deviations = in_range(norms(b.T))
    rows = power_of_two(deviations)
    data *= rows[:, None]
    b *= rows[:, None]
    rule = RankRule(rank_tolerance(rtol, dtype, b.shape), by_svd)
    weights = _weights(data[:, : a.shape[1]], deviations)
    mild = min(spread(deviations), spread(weights)) <= MILD_SPREAD
    if mild and (solved := _solve(data, b, deviations)):
        return solved
    return _eliminate(data, b, deviations, weights, rule)


def _weights(a: Array, deviations: Array) -> Array:
    """Return the size of each row of `a`, whose noise was scaled to 1 from its `deviations`."""
    size = np.abs(a) * (deviations > 0)[:, None]
    if spread(deviations) <= MILD_SPREAD:
        return norms((size * power_of_two(norms(size))).T)
    # A heavy row would set the norm of a column, but not the median of its nonzero entries.
    middle = len(size) - 1 - np.count_nonzero(size, axis=0) // 2
    medians = np.take_along_axis(np.sort(size, axis=0), middle[None], axis=0)[0]
    return norms((size * power_of_two(medians)).T)


def _divide(data: Array, b: Diagonal) -> Whitened:
    used = (b.entries != 0) & np.isfinite(b.entries)
    exact = data[b.entries == 0]
    entries, places = b.entries[used], b.places[used]
    noisy = data if used.all() else np.compress(used, data.T, axis=1).T
    noisy /= entries[:, None]

    def restore(errors: Array) -> Array:
        y = np.zeros((b.width, errors.shape[1]), errors.dtype)
        y[places] = errors
        return y

    return Whitened(noisy, noisy, np.abs(entries, dtype=float), exact, np.abs(exact), restore)


def _solve(data: Array, b: Array, deviations: Array) -> Whitened | None:
    """Whiten by solving with `b`, if it is square and well conditioned."""
    if b.shape[0] != b.shape[1] or not data.size:
        return None
    lu, pivots, singular = lapack("getrf", b)(b)
    if singular or not lapack("gecon", b)(lu, np.linalg.norm(b, 1))[0] * MILD_CONDITION > 1:
        return None
    return _without_exact_rows(lu_solve((lu, pivots), data, check_finite=False), data, deviations)


def _solve_sparse(data: Array, b: Square) -> Whitened | None:
    """Whiten by a sparse LU factorization, if `b` is far from singular."""
    sparse: Any = scipy.sparse  # SciPy imports it on first use
    deviations = abs(b.matrix).max(axis=1).toarray().ravel().astype(float)
    rows = power_of_two(deviations)
    matrix = (sparse.diags_array(rows) @ b.matrix).astype(data.dtype).tocsc()
    data *= rows[:, None]
    try:
        lu = sparse.linalg.splu(matrix)
    except RuntimeError:  # it is exactly singular
        return None
    inverse = sparse.linalg.LinearOperator(
        matrix.shape, lu.solve, lambda f: lu.solve(f, "H"), dtype=data.dtype
    )
    # With one column, the estimate draws no random numbers.
    condition = sparse.linalg.onenormest(inverse, t=1) * abs(matrix).sum(axis=0).max()
    # Solving mixes the rows, so the spread of their weights costs digits as the condition does.
    weights = _weights(data, deviations)
    if not condition * min(spread(deviations), spread(weights)) < SPARSE_CONDITION:
        return None
    return _without_exact_rows(lu.solve(data), data, deviations)


def _without_exact_rows(noisy: Array, data: Array, deviations: Array) -> Whitened:
    return Whitened(noisy, data, deviations, data[:0], np.abs(data[:0]), lambda errors: errors)


def _eliminate(
    data: Array, b: Array, deviations: Array, weights: Array, rule: RankRule
) -> Whitened:
    """Whiten by ``b = [L1; L2] Q^H``, after a permutation, where L1 is lower triangular.

    Then ``inv(L1) @ data1`` has white noise, and ``data2 - L2 @ inv(L1) @ data1`` has none.
    With pivoting, L1 is well conditioned but for the scales of its columns, which only weight
    the rows. So nothing is lost if `b` is nearly singular.
    """
    stages = [GradedQR(b.conj().T)]
    rank = rule.rank(stages[0])
    if spread(weights) > MILD_SPREAD:
        # Light rows go first, since adding a heavy row to a light one would wipe it out.
        lightest = weights[weights > 0].min()
        stages.append(GradedQR(stages[0].rows(rank), power_of_two(np.maximum(weights, lightest))))
    first, rest = np.split(stages[-1].pivots, [rank])
    upper = stages[-1].rows(rank)
    noisy = triangular_solve(upper[:, first], data[first], adjoint=True)
    exact = data[rest] - upper[:, rest].conj().T @ noisy

    # Rounding in L2 lets in a little of each white row, but a far heavier one adds nothing:
    # it is as good as exact itself.
    sizes = stages[-1].units * (deviations > 0)
    reach = np.minimum(sizes[first] / np.where(sizes > 0, sizes, np.inf)[rest, None], 1)
    units = power_of_two(norms(noisy))
    envelope = np.abs(data[rest]) + np.sqrt(reach**2 @ np.abs(noisy * units) ** 2) / units

    def restore(errors: Array) -> Array:
        for stage in reversed(stages):
            errors = stage.rotate_back(errors)
        return errors

    return Whitened(noisy, data[first], deviations[first], exact, envelope, restore)
