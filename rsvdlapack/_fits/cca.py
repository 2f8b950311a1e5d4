"""Canonical correlation analysis, from orthonormal bases of the two sets of columns."""

from __future__ import annotations

import math
import warnings
from collections.abc import Hashable
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgWarning

from .._bridge.arrays import Array, as_array, as_matrix, shape_error
from .._bridge.options import flag
from .._decompositions.results import _Record, _ThreeItems
from .docstrings import with_fit_paragraphs
from .graded import GradedQR, equilibrated_qr, shortest, triangular_factor
from .problems import (
    DType,
    Labels,
    in_range,
    labels_of,
    precisions,
    rank_tolerance,
    reserve,
    side_by_side,
)
from .results import labelled, short
from .scaling import norms

# Rounding errors of a stored entry, in units of eps. A derived column has taken a few.
STORED = 4
# Arrays of the size of the data, and of their triangular factor, that cca holds at its peak.
DATA_COPIES, FACTOR_COPIES = 1.5, 8


@dataclass(frozen=True, eq=False, repr=False)
class CCAResult(_Record, _ThreeItems):
    """The result of `cca`, which unpacks as ``correlations, x_weights, y_weights``.

    Attributes
    ----------
    correlations : (r,) ndarray
        The canonical correlations, descending, where r is the smaller of the two ranks.
    x_weights, y_weights : (p, r) and (q, r) ndarray
        They turn the centred data into scores of variance 1. A constant column has the
        weight 0, and collinear columns share theirs.
    x_mean, y_mean : (p,) and (q,) ndarray
        What was subtracted from the columns, in double precision.
    x_rank, y_rank : int
        The ranks of the centred data.
    x_labels, y_labels : tuple or None
        The column labels, if the data were DataFrames.
    """

    _factors = ("correlations", "x_weights", "y_weights")

    correlations: Array
    x_weights: Array
    y_weights: Array
    x_mean: Array
    y_mean: Array
    x_rank: int
    y_rank: int
    x_labels: Labels = None
    y_labels: Labels = None

    @overload
    def transform(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]: ...
    @overload
    def transform(self, x: ArrayLike, y: None = None) -> Array: ...
    @overload
    def transform(self, x: None = None, *, y: ArrayLike) -> Array: ...
    def transform(
        self, x: ArrayLike | None = None, y: ArrayLike | None = None
    ) -> Array | tuple[Array, Array]:
        """Return the scores of the same or of new observations.

        Parameters
        ----------
        x, y : array_like, optional
            Rows with the columns that were fitted. A Dask array gives lazy scores.

        Returns
        -------
        ndarray or tuple of ndarray
            The scores of each that was given, with a column for each correlation.
        """
        scores = [self._scores(name, w) for name, w in (("x", x), ("y", y)) if w is not None]
        if not scores:
            raise ValueError("there is nothing to transform; pass x, y or both")
        return (scores[0], scores[1]) if len(scores) == 2 else scores[0]

    def _scores(self, name: str, value: Any) -> Array:  # noqa: ANN401
        weights, mean, labels = (
            getattr(self, f"{name}_{w}") for w in ("weights", "mean", "labels")
        )
        if labels is not None and labels_of(value) not in (None, labels):
            raise ValueError(
                f"{name} has other columns than were fitted, or another order; "
                f"pass {name}[list(fit.{name}_labels)]"
            )
        data = value if hasattr(value, "map_blocks") else as_array(name, value)
        if data.ndim == 1 and len(mean) == 1:
            data = data[:, None]
        if data.shape[-1:] != mean.shape:
            raise shape_error(f"{name} must have the {len(mean)} fitted columns", **{name: data})
        scores: Array = ((data - mean) @ weights).astype(precisions(data, weights)[0])
        return scores

    def by_label(self, name: str) -> dict[Hashable, Any]:
        """Return `x_weights` or `y_weights` as a dictionary, by column label.

        Parameters
        ----------
        name : {"x_weights", "y_weights"}
            Which to return.

        Returns
        -------
        dict
            The weights of each column, by position if the data were no DataFrame.
        """
        if name not in ("x_weights", "y_weights"):
            raise ValueError(f"name must be 'x_weights' or 'y_weights', got {name!r}")
        return labelled(getattr(self, f"{name[0]}_labels"), getattr(self, name))

    def __repr__(self) -> str:
        shapes = f"x_weights: {self.x_weights.shape}, y_weights: {self.y_weights.shape}"
        ranks = f"x_rank = {self.x_rank}, y_rank = {self.y_rank}"
        correlations = f"correlations = {short(self.correlations)}"
        return "\n  ".join([type(self).__name__, shapes, ranks, correlations])


@with_fit_paragraphs
def cca(
    x: ArrayLike, y: ArrayLike, *, center: bool = True, ridge: float | tuple[float, float] = 0.0
) -> CCAResult:
    """Find the combinations of two sets of variables that correlate most.

    The correlations are the restricted singular values of ``(x^H @ y, x^H, y)``, but no such
    product is formed, since it would square the condition. Columns may have any units, and
    may be constant or collinear.

    Parameters
    ----------
    x, y : (m, p) and (m, q) array_like
        A row for each observation. A vector is one column.
    center : bool, optional
        Whether to subtract the mean of each column.
    ridge : float or pair of floats, optional
        What to add to the diagonal of the covariance matrices of `x` and `y`, in their units.
        The correlations are then the penalized ones, which lie below those of the scores.

    Returns
    -------
    CCAResult
        It unpacks as ``correlations, x_weights, y_weights``, and `transform` gives the scores.

    Raises
    ------
    $fit_raises

    Warns
    -----
    LinAlgWarning
        If there are so few rows that some correlations are 1 for any data.

    Notes
    -----
    Variances are sums of squares over m - 1, or over m without centring. In each pair, the
    weight of `x` that is largest for its column's size is positive.

    $fit_precision

    Examples
    --------
    >>> from rsvdlapack import cca
    >>> x = [[1, 2], [3, -1], [-2, 1], [-2, -2], [0, 1]]
    >>> y = [[2, 1], [1, -3], [-3, 1], [0, 1], [5, 0]]
    >>> cca(x, y).correlations.round(4)
    array([0.9266, 0.3606])
    """
    labels = labels_of(x), labels_of(y)
    x, y = _as_columns("x", x), _as_columns("y", y)
    center, ridges = check_arguments(x, y, center, ridge)
    m, width = len(x), x.shape[1] + y.shape[1]
    double = precisions(x, y)[1]
    entries = (DATA_COPIES * m + FACTOR_COPIES * min(m, width)) * width
    reserve(entries, double, "use fewer columns, or rsvdlapack.dask.cca for many rows")

    data = side_by_side({"x": x, "y": y}, double)
    mean = subtract_mean(data) if center else np.zeros(width, double)
    return correlate(x, y, triangular_factor(data), mean, center, ridges, labels)


def _as_columns(name: str, value: ArrayLike) -> Array:
    array = as_array(name, value)
    return as_matrix(name, array[:, None] if array.ndim == 1 else array)


def check_arguments(x: Array, y: Array, center: object, ridge: object) -> tuple[bool, list[float]]:
    """Return `center`, and the ridges of `x` and `y`."""
    if len(x) != len(y):
        raise shape_error("x and y must have a row for each observation", x=x, y=y)
    ridges = np.ravel(np.array(ridge, object)).tolist()
    ridges *= 2 if len(ridges) == 1 else 1
    if len(ridges) != 2 or not all(
        isinstance(r, Real) and 0 <= float(r) < math.inf for r in ridges
    ):
        raise ValueError(f"ridge must be a number of at least 0, or a pair of them, got {ridge!r}")
    return flag("center", center), list(map(float, ridges))


def subtract_mean(data: Array) -> Array:
    """Centre the columns in place, and return their means. A second pass mends the first."""
    mean = np.zeros(data.shape[1], data.dtype)
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(2):
            shift = data.sum(axis=0) / max(len(data), 1)
            data -= shift
            mean += shift
    return in_range(mean)


def correlate(
    x: Array,
    y: Array,
    r: Array,
    mean: Array,
    center: bool,
    ridges: list[float],
    labels: tuple[Labels, Labels] = (None, None),
) -> CCAResult:
    """Finish `cca` from any `r` whose columns have the inner products of the centred [x, y].

    Only the shapes and dtypes of `x` and `y` are read.
    """
    m, dof, dtype = len(x), max(len(x) - center, 0), precisions(x, y)[0]
    parts, means = np.split(in_range(r), [x.shape[1]], axis=1), np.split(mean, [x.shape[1]])
    one, two = (
        _basis(part, offset, m, dof, ridge, precisions(data)[0])
        for data, part, offset, ridge in zip((x, y), parts, means, ridges, strict=True)
    )
    u, correlations, vh = np.linalg.svd(one.q.conj().T @ two.q, full_matrices=False)
    forced = 0 if any(ridges) else max(one.rank + two.rank - dof, 0)
    if forced:
        warnings.warn(
            f"the first {forced} of the correlations would be 1 for any data, because x and y "
            f"have the ranks {one.rank} and {two.rank} and only {m} rows; "
            "pass ridge > 0, or use fewer columns",
            LinAlgWarning,
            stacklevel=3,
        )
    correlations[:forced] = 1

    x_weights, y_weights = (
        basis.weights @ (w * (math.sqrt(dof) / norms(basis.q @ w)))
        for basis, w in ((one, u), (two, vh.conj().T))
    )
    if correlations.size:
        leading = np.abs(x_weights * norms(parts[0])[:, None]).argmax(axis=0)
        signs = np.sign(x_weights[leading, np.arange(len(leading))]).conj()
        x_weights, y_weights = x_weights * signs, y_weights * signs
    return CCAResult(
        np.minimum(correlations, 1).astype(np.finfo(dtype).dtype),
        in_range(x_weights, dtype),
        in_range(y_weights, dtype),
        means[0],
        means[1],
        one.rank,
        two.rank,
        *labels,
    )


class _Basis(NamedTuple):
    """``q = data @ weights``, which is orthonormal once the rows of the ridge are added."""

    q: Array
    weights: Array
    rank: int


def _basis(r: Array, mean: Array, m: int, dof: int, ridge: float, dtype: DType) -> _Basis:
    """Return a basis for the centred columns `r`, once stored in `dtype` with their `mean`."""
    # Centring keeps the errors that the entries had before, so those decide what is zero.
    sizes, shape = norms(r), (m, r.shape[1])
    stored = STORED * float(np.finfo(dtype).eps) * np.hypot(sizes, math.sqrt(m) * np.abs(mean))
    errors = np.maximum(stored, rank_tolerance(None, r.dtype, shape) * sizes)
    varying = sizes > errors
    factors = GradedQR(r[:, varying] / errors[varying])
    rank = min(int(np.count_nonzero(factors.diagonal > 1)), dof)

    q, rows = np.eye(rank, dtype=r.dtype), factors.rows(rank) * errors[varying]
    if ridge:
        q, found = _with_ridge(rows, math.sqrt(ridge) * math.sqrt(dof))
    else:
        # Of all weights that give the same scores, take the shortest for standardized columns.
        standard = GradedQR(rows / sizes[varying])
        found = standard.solve(standard.rotate(q))
        noise = rank_tolerance(None, r.dtype, shape)
        found = shortest(found, standard, rank, noise) / sizes[varying, None]
    weights = np.zeros((len(sizes), rank), r.dtype)
    weights[varying] = found
    return _Basis(factors.rotate_back(q), weights, rank)


def _with_ridge(rows: Array, weight: float) -> tuple[Array, Array]:
    """Return ``rows @ w`` and a basis w of the row space, orthonormal with the ridge."""
    rank = len(rows)
    span = GradedQR(rows.conj().T)
    identity = np.eye(rank, dtype=rows.dtype)
    stack = equilibrated_qr(np.vstack([span.rows().conj().T, weight * identity]))
    return stack.rotate_back(identity)[:rank], span.rotate_back(stack.solve(identity))
