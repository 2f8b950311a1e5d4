"""The SVD of a product of two matrices."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._bridge.arrays import Array, as_matrix, shape_error
from .._bridge.call import call, no_convergence
from .._bridge.options import METHODS, Method, factor_job, factor_shape, iteration, letter
from .docstrings import with_shared_paragraphs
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
    overwrite_c: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
) -> PSVDResult:
    """Compute the SVD of ``c @ b`` from its factors.

    Rounding the product would wipe out singular values below ``eps`` times the
    largest. This keeps them as far as the factors determine them.

    Parameters
    ----------
    $product
    full_matrices : bool, optional
        If False, `u` has ``min(m, n)`` columns and `vh` as many rows.
    $iteration
    overwrite_c, overwrite_b : $overwrite

    Returns
    -------
    PSVDResult
        It unpacks as ``u, s, vh``, of shapes (m, m), (min(m, n),) and (n, n), like the
        result of ``scipy.linalg.svd(c @ b)``.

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
    jobs = factor_job("U", full_matrices), factor_job("V", full_matrices)
    s, u, v, cycles, eta_max = _ggpsvd(
        c, b, jobs, method, tau_eta, max_cycles, (overwrite_c, overwrite_b), check_finite
    )
    if v.dtype.kind == "c":
        np.conjugate(v, out=v)
    return PSVDResult(u=u, s=s, vh=v.T, cycles=cycles, eta_max=eta_max)


@with_shared_paragraphs
def psvdvals(
    c: ArrayLike,
    b: ArrayLike,
    *,
    method: Method = "auto",
    tau_eta: float = math.inf,
    max_cycles: int | None = None,
    overwrite_c: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
) -> Array:
    """Compute the singular values of ``c @ b`` from its factors.

    Parameters
    ----------
    $product
    $iteration
    overwrite_c, overwrite_b : $overwrite

    Returns
    -------
    s : (min(m, n),) ndarray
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
    s, *_ = _ggpsvd(
        c, b, ("N", "N"), method, tau_eta, max_cycles, (overwrite_c, overwrite_b), check_finite
    )
    return np.asarray(s)


def _ggpsvd(
    c: ArrayLike,
    b: ArrayLike,
    jobs: tuple[str, str],
    method: str,
    tau_eta: float,
    max_cycles: int | None,
    overwrite: tuple[bool, bool],
    check_finite: bool,
) -> list[Any]:
    """Return the outputs of xGGPSVD up to ETAMAX."""
    c, b = as_matrix("c", c), as_matrix("b", b)
    if b.shape[0] != c.shape[1]:
        raise shape_error("b must have as many rows as c has columns", c=c, b=b)
    (m, k), n = c.shape, b.shape[1]

    *outputs, info = call(
        "ggpsvd",
        {"c": c, "b": b},
        overwrite,
        check_finite,
        sizes=(m, n, k),
        jobs=(*jobs, letter("method", method, METHODS)),
        controls=iteration(tau_eta, max_cycles),
        results=[factor_shape(jobs[0], m, n), factor_shape(jobs[1], n, m)],
    )
    if info:
        raise no_convergence()
    return outputs
