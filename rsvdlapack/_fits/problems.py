"""Input handling that the fits share."""

import math
from collections.abc import Hashable, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgError

from .._bridge.arrays import DTYPES, Array, as_array, precision_of, require_finite, shape_error
from .._bridge.capacity import require_memory
from .._bridge.layout import copy_into
from .._bridge.options import UNITARY_PREPROCESSORS, flag, letter, tolerance

DType = np.dtype[Any]
Labels = tuple[Hashable, ...] | None

# The rounding errors in a sum of equal terms, as one-hot columns give, do not cancel. They grow
# by one eps in about 100 terms; a tolerance allows one in this many.
DRIFT = 32


def precisions(*arrays: Array) -> tuple[DType, DType]:
    """Return the dtype of the results, and the double one in which a fit computes them."""
    dtype = DTYPES[precision_of([x.dtype for x in arrays])]
    return dtype, np.result_type(dtype, float)


def check_options(rtol: float | None, preprocess: str, **flags: object) -> None:
    """Raise an error for an invalid option, before any work is done."""
    tolerance(rtol)
    letter("preprocess", preprocess, UNITARY_PREPROCESSORS)
    for name, value in flags.items():
        flag(name, value)


def reserve(entries: float, dtype: DType, advice: str) -> None:
    """Raise an error unless there is memory for so many `entries`."""
    require_memory(int(entries) * dtype.itemsize, advice)


def side_by_side(inputs: Mapping[str, Array], dtype: DType, ignored: Array | None = None) -> Array:
    """Return a finite copy of the matrices, joined and in Fortran order, with `ignored` rows 0."""
    edges = list(accumulate((x.shape[1] for x in inputs.values()), initial=0))
    joined = np.empty((len(next(iter(inputs.values()))), edges[-1]), dtype, order="F")
    parts = {name: joined[:, i:j] for name, (i, j) in zip(inputs, pairwise(edges), strict=True)}
    with np.errstate(over="ignore"):  # a long double that overflows is refused below
        for name, x in inputs.items():
            copy_into(parts[name], x)
    if ignored is not None and ignored.any():
        joined[ignored] = 0
    require_finite(parts)
    return joined


def as_right_hand_sides(rhs: ArrayLike, a: Array) -> tuple[Array, tuple[int, ...]]:
    """Return `rhs` as a matrix, and the dimensions that follow the first in a solution."""
    rhs = as_array("rhs", rhs)
    if rhs.ndim not in (1, 2) or len(rhs) != len(a):
        raise shape_error("rhs must be a vector or a matrix with as many rows as a", a=a, rhs=rhs)
    return rhs if rhs.ndim == 2 else rhs[:, None], rhs.shape[1:]


def labels_of(table: object, axis: str = "columns") -> Labels:
    """Return the labels of a DataFrame's columns or index, or None for a plain array."""
    labels = getattr(table, axis, None)
    return None if labels is None or callable(labels) else tuple(labels)


def in_range(x: Array, dtype: DType | None = None) -> Array:
    """Return `x`, which was computed from finite input, as `dtype`, unless it overflows."""
    with np.errstate(over="ignore"):
        x = np.asarray(x, dtype)
    if not np.isfinite(x).all():
        raise LinAlgError("a result is outside the floating-point range; scale the input")
    return x


def rank_tolerance(rtol: float | None, dtype: DType, shape: Sequence[int]) -> float:
    """Return `rtol`, or the rounding level of data in `dtype` after a QR in double precision."""
    if rtol is not None:
        return tolerance(rtol)
    stored = max(math.sqrt(min(shape)), 8) * float(np.finfo(dtype).eps)
    computed = max(min(shape), math.sqrt(max(shape)), max(shape) / DRIFT)
    return max(stored, computed * float(np.finfo(float).eps))
