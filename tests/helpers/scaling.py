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
