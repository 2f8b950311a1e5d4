"""Copy arrays into Fortran order."""

from typing import Any

import numpy as np

from .arrays import Array

# NumPy fills one column after the other, and so reads a C-ordered array once for each of them.
# This many rows stay in the cache meanwhile, which halves the time for a tall matrix.
ROWS_AT_A_TIME = 1024


def copy_into(target: Array, x: Array) -> None:
    """Fill a Fortran-ordered `target` with `x`."""
    if x.flags.f_contiguous:
        target[...] = x
        return
    for first in range(0, len(x), ROWS_AT_A_TIME):
        target[first : first + ROWS_AT_A_TIME] = x[first : first + ROWS_AT_A_TIME]


def fortran_copy(x: Array, dtype: np.dtype[Any]) -> Array:
    """Return a copy of `x` in Fortran order."""
    if len(x) <= ROWS_AT_A_TIME:
        return np.array(x, dtype, order="F")
    target = np.empty(x.shape, dtype, order="F")
    copy_into(target, x)
    return target
