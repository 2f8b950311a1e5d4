"""The generalized SVD of a pair."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._bridge.arrays import Array, as_matrix, shape_error
from .._bridge.call import call, no_convergence, warn_if_poor
from .._bridge.options import (
    METHODS,
    UNITARY_PREPROCESSORS,
    Method,
    UnitaryPreprocess,
    factor_job,
    factor_shape,
    iteration,
    letter,
    tolerance,
)
from .docstrings import with_shared_paragraphs
from .results import GSVDResult


@with_shared_paragraphs
def gsvd(
    a: ArrayLike,
    b: ArrayLike,
    *,
    full_matrices: bool = True,
    rtol: float | None = None,
    preprocess: UnitaryPreprocess = "qr",
    method: Method = "auto",
    tau_eta: float = math.inf,
    max_cycles: int | None = None,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
) -> GSVDResult:
    """Compute the generalized singular value decomposition of a pair.

    The pair is factored as::

        a = u @ c @ x^H,    b = v @ s @ x^H,    c.T @ c + s.T @ s = I

    with unitary `u` and `v`, an `x` whose r columns are independent, and real,
    nonnegative `c` and `s` that have one nonzero diagonal each. Here r is the rank
    of ``[a; b]``.

    Parameters
    ----------
    $pair
    full_matrices : bool, optional
        If False, `u` has ``min(m, n)`` columns and `v` has ``min(p, n)``, and `c`
        and `s` have as many rows.
    $rtol
    $unitary_preprocess
    $iteration
    overwrite_a, overwrite_b : $overwrite

    Returns
    -------
    GSVDResult
        It unpacks as ``u, v, x, c, s``, of shapes (m, m), (p, p), (n, r), (m, r) and
        (p, r), and carries the values `sigma`, descending.

    Raises
    ------
    $raises

    Warns
    -----
    $warns

    See Also
    --------
    gsvdvals : The values alone.

    Notes
    -----
    MATLAB's ``[U, V, X, C, S] = gsvd(A, B)`` has the same results in the same order,
    but its values ascend, so that the columns of `x`, `c` and `s` come reversed.

    LAPACK's xGGSVD3 has the same `k`, `l` and layout of `c` and `s`, but leaves its
    values unsorted. Its ``[0, R] @ Q^H`` is ``x^H``.

    $precision

    Examples
    --------
    >>> import numpy as np
    >>> from rsvdlapack import gsvd
    >>> rng = np.random.default_rng(0)
    >>> a, b = rng.random((5, 3)), rng.random((2, 3))
    >>> u, v, x, c, s = result = gsvd(a, b)
    >>> np.allclose(u @ c @ x.T, a), np.allclose(v @ s @ x.T, b)
    (True, True)
    >>> np.allclose(c.T @ c + s.T @ s, np.eye(3))
    True
    >>> result.k, result.l
    (1, 2)
    """
    jobs = factor_job("U", full_matrices), factor_job("V", full_matrices), "X"
    options = preprocess, method, rtol, tau_eta, max_cycles
    k, rank_b, sigma, alpha, beta, u, v, x, cycles, eta_max, residual = _ggqsvd(
        a, b, jobs, *options, (overwrite_a, overwrite_b), check_finite
    )
    warn_if_poor(residual, x.dtype, len(x), rtol)

    r = k + rank_b
    c = np.zeros((u.shape[1], r), alpha.dtype)
    s = np.zeros((v.shape[1], r), beta.dtype)
    np.fill_diagonal(c, alpha[: min(c.shape)])
    np.fill_diagonal(s[:, k:], beta[k:r])
    return GSVDResult(
        u=u,
        v=v,
        x=x[:, :r],
        c=c,
        s=s,
        sigma=sigma[:r],
        alpha=alpha[:r],
        beta=beta[:r],
        gamma=np.ones(r, beta.dtype),
        k=k,
        l=rank_b,
        residual=residual,
        cycles=cycles,
        eta_max=eta_max,
    )


@with_shared_paragraphs
def gsvdvals(
    a: ArrayLike,
    b: ArrayLike,
    *,
    rtol: float | None = None,
    preprocess: UnitaryPreprocess = "qr",
    method: Method = "auto",
    tau_eta: float = math.inf,
    max_cycles: int | None = None,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
) -> Array:
    """Compute the generalized singular values of a pair.

    If `b` is nonsingular, these are the singular values of ``a @ inv(b)``.

    Parameters
    ----------
    $pair
    $rtol
    $unitary_preprocess
    $iteration
    overwrite_a, overwrite_b : $overwrite

    Returns
    -------
    sigma : (r,) ndarray
        The values, descending, where r is the rank of ``[a; b]``. The first
        ``r - rank(b)`` are infinite, and the last ``r - rank(a)`` are zero.

    Raises
    ------
    $raises

    See Also
    --------
    gsvd : The values with the factors.

    Notes
    -----
    $precision

    Examples
    --------
    >>> from rsvdlapack import gsvdvals
    >>> gsvdvals([[1, 0, 0], [0, 6, 0]], [[0, 2, 0], [0, 0, 1]])
    array([inf,  3.,  0.])
    """
    options = preprocess, method, rtol, tau_eta, max_cycles
    k, rank_b, sigma, *_ = _ggqsvd(
        a, b, ("N", "N", "N"), *options, (overwrite_a, overwrite_b), check_finite
    )
    return np.asarray(sigma[: k + rank_b])


def _ggqsvd(
    a: ArrayLike,
    b: ArrayLike,
    jobs: tuple[str, str, str],
    preprocess: str,
    method: str,
    rtol: float | None,
    tau_eta: float,
    max_cycles: int | None,
    overwrite: tuple[bool, bool],
    check_finite: bool,
) -> list[Any]:
    """Return the outputs of xGGQSVD up to RESID."""
    a, b = as_matrix("a", a), as_matrix("b", b)
    if b.shape[1] != a.shape[1]:
        raise shape_error("b must have as many columns as a", a=a, b=b)
    (m, n), p = a.shape, b.shape[0]
    prep = letter("preprocess", preprocess, UNITARY_PREPROCESSORS)
    tol = tolerance(rtol)

    *outputs, info = call(
        "ggqsvd",
        {"a": a, "b": b},
        overwrite,
        check_finite,
        sizes=(m, n, p),
        jobs=(*jobs, prep, letter("method", method, METHODS)),
        controls=(tol, tol, *iteration(tau_eta, max_cycles)),
        results=[factor_shape(job, order, n) for job, order in zip(jobs, (m, p, n), strict=True)],
    )
    if info:
        raise no_convergence()
    return outputs
