"""The restricted singular values, of one triplet or of a stack."""

from __future__ import annotations

import math

from numpy.typing import ArrayLike

from .._bridge.arrays import Array
from .._bridge.options import PREPROCESSORS, Method, Preprocess, letter
from .._bridge.watch import Progress
from .docstrings import with_shared_paragraphs
from .drivers import Ranking, Settings, solve_triplet


@with_shared_paragraphs
def rsvdvals(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    *,
    balance: bool | None = None,
    rtol: float | None = None,
    preprocess: Preprocess = "qr",
    method: Method = "auto",
    tau_eta: float = math.inf,
    max_cycles: int | None = None,
    workers: int = 1,
    progress: Progress = None,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    overwrite_c: bool = False,
    check_finite: bool = True,
) -> Array:
    """Compute the restricted singular values of a triplet, or of a stack of triplets.

    The k-th value, counted from 1, is the smallest 2-norm of a matrix ``d`` for which
    ``a + b @ d @ c`` has a rank below k. If all three matrices are nonsingular, these
    are the singular values of ``inv(b) @ a @ inv(c)``.

    Parameters
    ----------
    $triplet
    $balance
    $rtol
    $preprocess
    $iteration
    $running
    overwrite_a, overwrite_b, overwrite_c : $overwrite

    Returns
    -------
    sigma : (..., min(p, q)) ndarray
        The values, descending. One is infinite if no ``d`` lowers the rank that far,
        and those past the rank of `a` are zero.

    Raises
    ------
    $raises

    Warns
    -----
    $warns

    See Also
    --------
    rsvd_schur : The values with unitary factors, and with estimates of their errors.
    rsvd : The values with the diagonal form.

    Notes
    -----
    $precision

    Examples
    --------
    >>> import numpy as np
    >>> from rsvdlapack import rsvdvals
    >>> a, b, c = np.diag([6.0, 2.0]), np.diag([2.0, 1.0]), np.diag([3.0, 0.5])
    >>> rsvdvals(a, b, c)
    array([4., 1.])

    Through the first row alone, no change can make `a` zero:

    >>> rsvdvals(a, b[:, :1], c)
    array([inf,  1.])

    A stack is one call:

    >>> rsvdvals([a, 2 * a, 3 * a], b, c)
    array([[ 4.,  1.],
           [ 8.,  2.],
           [12.,  3.]])
    """
    prep = letter("preprocess", preprocess, PREPROCESSORS)
    settings = Settings(method, tau_eta, max_cycles, workers, progress, check_finite)
    ranking = Ranking(prep, balance, rtol)
    overwrite = overwrite_a, overwrite_b, overwrite_c
    return solve_triplet(a, b, c, "VNNNN", ranking, settings, overwrite).sigma
