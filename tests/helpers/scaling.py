"""Exact scaling of test input, and residuals that hold at the ends of the range."""

import numpy as np
import pytest
from checks import norm, residual_ratio

needs_long_double = pytest.mark.skipif(
    np.finfo(np.longdouble).maxexp <= np.finfo(float).maxexp,
    reason="the reference needs a wider exponent range than double has",
)


def reach(dtype):
    """Return the power of two by which each matrix may be scaled, up or down."""
    return 110 if np.finfo(dtype).bits == 32 else 960


def scaled(x, exponent):
    """Return x 2^exponent, rounded once; the exponent may be an array."""
    with np.errstate(over="ignore", under="ignore"):
        result = np.ldexp(x.real, exponent).astype(x.dtype)
        if np.iscomplexobj(x):
            result.imag = np.ldexp(x.imag, exponent)
    return result


def wide(x):
    """Return x in long double, where no product of three entries leaves the range."""
    return x.astype(np.result_type(x, np.longdouble))


def rebuild_ratio(x, left, middle, right):
    """Return `residual_ratio`, allowing for the fixed spacing of subnormal numbers."""
    size = norm(wide(x))
    ratio = residual_ratio(wide(x), left, wide(middle), right)
    return ratio * size / (size + np.finfo(x.dtype).smallest_normal) if size else ratio


# Which lines each kind of scaling touches: the rows and columns of A, B and C, and shared ones.
KINDS = {
    "shared": ["rows", "columns"],
    "outer": ["b_columns", "c_rows"],
    "shared-outer": ["rows", "columns", "b_columns", "c_rows"],
    "a-rows": ["a_rows"],
    "a-columns": ["a_columns"],
    "a-both": ["a_rows", "a_columns"],
    "b-rows-c-columns": ["b_rows", "c_columns"],
}


def in_units(a, b, c, lines, bits, seed=0):
    """Return the triplet with these `lines` scaled by random powers of two, which is exact."""
    rng = np.random.default_rng(seed)

    def powers(name, size):
        return rng.integers(-bits, bits + 1, size) * (name in lines)

    rows, columns = powers("rows", (len(a), 1)), powers("columns", a.shape[1])
    return (
        scaled(
            a, rows + columns + powers("a_rows", rows.shape) + powers("a_columns", columns.size)
        ),
        scaled(b, rows + powers("b_rows", rows.shape) + powers("b_columns", b.shape[1])),
        scaled(c, columns + powers("c_rows", (len(c), 1)) + powers("c_columns", columns.size)),
    )


def relative_errors(computed, exact):
    """Return the relative error of each value. An infinity or a zero must be met exactly."""
    with np.errstate(invalid="ignore", divide="ignore"):
        errors = np.abs(computed.astype(float) / exact - 1)
    return np.where(computed == exact, 0, np.nan_to_num(errors, nan=np.inf))
