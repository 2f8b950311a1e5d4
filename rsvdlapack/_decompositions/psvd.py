"""The SVD of a product of two matrices."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from .._bridge.arrays import Array
from .._bridge.options import Method, factor_job
from .._bridge.watch import Progress
from .docstrings import with_shared_paragraphs
from .drivers import Settings, solve_product
from .results import PSVDResult


@with_shared_paragraphs
def psvd(
    c: ArrayLike,
    b: ArrayLike,
    *,
    full_matrices: bool = True,
    method: Method = "auto",
    tau_eta: float = math.inf,
    max_cycles: int | None = None,
    workers: int = 1,
    progress: Progress = None,
    overwrite_c: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
) -> PSVDResult:
    """Compute the SVD of ``c @ b`` from its factors.

    Rounding the product would wipe out singular values below ``eps`` times the
    largest. This keeps them as far as the factors determine them, however the rows
    and columns of either are scaled.

    Parameters
    ----------
    $product
    full_matrices : bool, optional
        If False, `u` has ``min(m, n)`` columns and `vh` as many rows.
    $iteration
    $running
    overwrite_c, overwrite_b : $overwrite

    Returns
    -------
    PSVDResult
        It unpacks as ``u, s, vh``, of shapes (m, m), (min(m, n),) and (n, n), like the
        result of ``scipy.linalg.svd(c @ b)``, and carries `sigma_error`.

    Raises
    ------
    $raises

    See Also
    --------
    psvdvals : The values alone.

    Notes
    -----
    This is the restricted SVD of ``(I, b, c)``, whose values are the reciprocals of `s`.

    $precision

    Examples
    --------
    >>> import numpy as np
    >>> from rsvdlapack import psvd
    >>> rng = np.random.default_rng(0)
    >>> c, b = rng.random((3, 5)), rng.random((5, 4))
    >>> u, s, vh = psvd(c, b, full_matrices=False)
    >>> np.allclose(u * s @ vh, c @ b)
    True
    """
    settings = Settings(method, tau_eta, max_cycles, workers, progress, check_finite)
    jobs = factor_job("U", full_matrices) + factor_job("V", full_matrices)
    r = solve_product(c, b, jobs, "E", settings, (overwrite_c, overwrite_b))
    if r.v.dtype.kind == "c":
        np.conjugate(r.v, out=r.v)
    return PSVDResult(
        u=r.u, s=r.s, vh=r.v.mT, cycles=r.cycles, eta_max=r.eta_max, sigma_error=r.sigma_error
    )


@with_shared_paragraphs
def psvdvals(
    c: ArrayLike,
    b: ArrayLike,
    *,
    method: Method = "auto",
    tau_eta: float = math.inf,
    max_cycles: int | None = None,
    workers: int = 1,
    progress: Progress = None,
    overwrite_c: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
) -> Array:
    """Compute the singular values of ``c @ b`` from its factors.

    Parameters
    ----------
    $product
    $iteration
    $running
    overwrite_c, overwrite_b : $overwrite

    Returns
    -------
    s : (..., min(m, n)) ndarray
        The singular values, descending.

    Raises
    ------
    $raises

    See Also
    --------
    psvd : The values with the vectors.

    Notes
    -----
    $precision

    Examples
    --------
    Here ``c @ c.T`` rounds to a singular matrix, but its smaller value is 1e-18:

    >>> import numpy as np
    >>> from rsvdlapack import psvdvals
    >>> c = np.array([[1, 1e-9, 0], [1, 0, 1e-9]])
    >>> [f"{value:.3g}" for value in psvdvals(c, c.T)]
    ['2', '1e-18']
    """
    settings = Settings(method, tau_eta, max_cycles, workers, progress, check_finite)
    return solve_product(c, b, "NN", "N", settings, (overwrite_c, overwrite_b)).s
