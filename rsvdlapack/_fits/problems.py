"""Input handling and scaling that the low-rank and regression problems share."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgError

from .._bridge.arrays import (
    DTYPES,
    Array,
    as_array,
    in_place,
    precision_of,
    require_finite,
    shape_error,
)
from .._bridge.capacity import require_memory
from .._bridge.options import tolerance


def working_copies(inputs: Mapping[str, Array], overwrite: Sequence[bool]) -> list[Array]:
    """Return finite arrays of one precision and in Fortran order, which may be destroyed."""
    arrays = list(inputs.values())
    dtype = DTYPES[precision_of([x.dtype for x in arrays])]
    pairs = list(zip(arrays, in_place(arrays, overwrite, dtype), strict=True))
    require_memory(sum(x.size for x, reuse in pairs if not reuse) * dtype.itemsize)
    with np.errstate(over="ignore"):  # a long double that overflows is refused below
        copies = [x if reuse else np.array(x, dtype, order="F") for x, reuse in pairs]
    require_finite(dict(zip(inputs, copies, strict=True)))
    return copies


def as_right_hand_sides(rhs: ArrayLike, a: Array) -> tuple[Array, tuple[int, ...]]:
    """Return `rhs` as a matrix, and the dimensions that follow the first in a solution."""
    rhs = as_array("rhs", rhs)
    if rhs.ndim not in (1, 2) or len(rhs) != len(a):
        raise shape_error("rhs must be a vector or a matrix with as many rows as a", a=a, rhs=rhs)
    return rhs if rhs.ndim == 2 else rhs[:, None], rhs.shape[1:]


def in_range(x: Array) -> Array:
    """Return `x`, which was computed from finite input, unless something overflowed."""
    if not np.isfinite(x).all():
        raise LinAlgError("a result is outside the floating-point range; scale the input")
    return x


def rank_tolerance(rtol: float | None, dtype: np.dtype[Any], shape: Sequence[int]) -> float:
    """Return `rtol`, or the rounding level of a matrix whose long side a QR has removed."""
    if rtol is not None:
        return tolerance(rtol)
    return max(min(shape), math.sqrt(max(shape)), 8) * float(np.finfo(dtype).eps)


def largest(x: Array) -> float:
    """Return the largest magnitude in `x`: a norm that cannot overflow."""
    return float(np.abs(x).max(initial=0))


def block_slices(sizes: Sequence[int], start: int = 0) -> list[slice]:
    """Return the index range of each of consecutive blocks."""
    return [slice(i, j) for i, j in pairwise(accumulate(sizes, initial=start))]


def power_of_two(target: float, sizes: Array) -> Array:
    """Return the powers of two that bring `sizes` near `target`, and 1 where either is 0."""
    limit = -np.finfo(sizes.dtype).minexp
    shifts = np.clip(math.frexp(target)[1] - np.frexp(sizes)[1], -limit, limit)
    return np.asarray(np.ldexp(np.ones_like(sizes), np.where(sizes > 0, shifts, 0) * (target > 0)))


def balance(a: Array, exact_rows: Array, exact_columns: Array) -> tuple[Array, Array]:
    """Scale the exact rows and columns of `a` in place, and return the two scalings.

    The units of a row or column that takes no correction do not affect the correction.
    Bringing it to the size of the rest keeps them out of rank decisions and rounding too.
    """
    size = np.abs(a)
    target = largest(size[np.ix_(~exact_rows, ~exact_columns)]) or largest(size)

    def factors(sizes: Array, exact: Array) -> Array:
        return np.where(exact, power_of_two(target, sizes.max(axis=1, initial=0)), 1)

    # A heavy exact row must not set the units of the columns that it crosses.
    lightened = size * np.minimum(factors(size, exact_rows), 1)[:, None]
    columns = factors(lightened.T, exact_columns)
    rows = factors(lightened * columns, exact_rows) * np.minimum(factors(size, exact_rows), 1)
    a *= np.minimum(rows, 1)[:, None]
    a *= columns
    a *= np.maximum(rows, 1)[:, None]
    return rows, columns
