"""Norms that stay in range, and exact changes of units by powers of two."""

import math

import numpy as np

from .._bridge.arrays import Array

# Between this and its reciprocal, a norm has lost nothing to the range of its squares.
SAFE_NORM = 2.0**-450
# Both a power of two and its reciprocal must be normal numbers.
LONGEST_SHIFT = 1022


def largest(x: Array) -> float:
    """Return the largest magnitude in `x`: a norm that cannot overflow."""
    return float(np.abs(x).max(initial=0))


def norms(x: Array) -> Array:
    """Return the 2-norm of each column, in double precision."""
    if not x.size:
        return np.zeros(x.shape[1])
    result = _plain_norms(x)
    unsafe = ~((result > SAFE_NORM) & (result < 1 / SAFE_NORM))
    if unsafe.any():
        columns = x[:, unsafe]
        units = power_of_two(np.abs(columns).max(axis=0, initial=0))
        result[unsafe] = _plain_norms(columns * units) / units
    return result


def _plain_norms(x: Array) -> Array:
    if x.dtype.kind == "c":
        return np.asarray(np.hypot(_plain_norms(x.real), _plain_norms(x.imag)))
    return np.asarray(np.sqrt(np.einsum("ij,ij->j", x, x, dtype=float, casting="same_kind")))


def power_of_two(sizes: Array, target: float = 1) -> Array:
    """Return the powers of two that bring `sizes` near `target`, and 1 where either is 0."""
    shifts = (math.frexp(target)[1] - np.frexp(sizes)[1]) * ((sizes > 0) & (target > 0))
    return np.asarray(np.ldexp(1.0, np.maximum(np.minimum(shifts, LONGEST_SHIFT), -LONGEST_SHIFT)))


def spread(sizes: Array) -> float:
    """Return the largest of `sizes` over the smallest that is not zero."""
    positive = sizes[sizes > 0]
    return float(positive.max()) / float(positive.min()) if positive.size else 1.0


def filled(sizes: Array, others: Array) -> Array:
    """Replace the zeros in `sizes` by `others`, at the typical ratio between the two."""
    if sizes.all():
        return sizes
    shared = (sizes > 0) & (others > 0)
    gaps = np.frexp(sizes[shared])[1] - np.frexp(others[shared])[1]
    shift = int(np.sort(gaps)[len(gaps) // 2]) if len(gaps) else 0
    return np.where(sizes > 0, sizes, np.ldexp(others, shift))


def row_scales(x: Array, units: Array) -> Array:
    """Return, as a column, the powers of two that bring the rows of ``x * units`` near 1."""
    return power_of_two(norms((x * units).T))[:, None]


def balance(a: Array, exact_rows: Array, exact_columns: Array) -> None:
    """Scale the exact rows and columns of `a` in place.

    The units of a row or column that takes no correction do not affect the correction.
    Bringing it to the size of the rest keeps them out of rank decisions and rounding too.
    """
    if not exact_rows.any() and not exact_columns.any():
        return
    size = np.abs(a)
    target = largest(size[np.ix_(~exact_rows, ~exact_columns)]) or largest(size)

    def factors(sizes: Array, exact: Array) -> Array:
        return np.where(exact, power_of_two(sizes.max(axis=1, initial=0), target), 1)

    # An exact row has units of its own, and must not set those of the columns that it crosses.
    crossed = size[~exact_rows].any(axis=0)
    columns = factors(size[~exact_rows].T, exact_columns)
    rows = factors(size * (columns * (crossed | ~exact_columns)), exact_rows)
    columns = np.where(crossed, columns, factors(size.T * rows, exact_columns))
    rows = factors(size * columns, exact_rows)
    a *= np.minimum(rows, 1)[:, None]
    a *= columns
    a *= np.maximum(rows, 1)[:, None]
