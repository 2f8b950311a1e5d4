"""The generalized SVD of a pair."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from .._bridge.arrays import Array
from .._bridge.options import UNITARY_PREPROCESSORS, Method, UnitaryPreprocess, factor_job, letter
from .._bridge.watch import Progress
from .docstrings import with_shared_paragraphs
from .drivers import PairOutputs, Ranking, Settings, solve_pair
from .results import GSVDResult


@with_shared_paragraphs
def gsvd(
    a: ArrayLike,
    b: ArrayLike,
    *,
    full_matrices: bool = True,
    compute_u: bool = True,
    compute_v: bool = True,
    compute_x: bool = True,
    balance: bool | None = None,
    rtol: float | None = None,
    preprocess: UnitaryPreprocess = "qr",
    method: Method = "auto",
    tau_eta: float = math.inf,
    max_cycles: int | None = None,
    workers: int = 1,
    progress: Progress = None,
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
        and `s` have as many rows. Time and memory are then linear in the longest side.
    compute_u, compute_v, compute_x : bool, optional
        If False, that factor is None, which saves time.
    $balance
    $rtol
    $unitary_preprocess
    $iteration
    $running
    overwrite_a, overwrite_b : $overwrite

    Returns
    -------
    GSVDResult
        It unpacks as ``u, v, x, c, s``, of shapes (m, m), (p, p), (n, r), (m, r) and
        (p, r), and carries the values `sigma`, descending, and `sigma_error`.

    Raises
    ------
    $raises

    Warns
    -----
    $warns_of_residual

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
    prep = letter("preprocess", preprocess, UNITARY_PREPROCESSORS)
    settings = Settings(method, tau_eta, max_cycles, workers, progress, check_finite)
    ranking = Ranking(prep, balance, rtol)
    jobs = factor_job("U", full_matrices, compute_u) + factor_job("V", full_matrices, compute_v)
    jobs += factor_job("X", False, compute_x)
    r = solve_pair(a, b, jobs, "E", ranking, settings, (overwrite_a, overwrite_b))

    sigma = _up_to_rank(r.sigma, r)
    rank = sigma.shape[-1]
    rows_c, rows_s = (rows if full_matrices else min(rows, r.columns) for rows in r.rows)
    return GSVDResult(
        u=r.u if compute_u else None,
        v=r.v if compute_v else None,
        x=_first_columns(r.x, rank) if compute_x else None,
        c=_on_diagonal(r.alpha[..., :rank], rows_c, 0),
        s=_on_diagonal(r.beta[..., :rank], rows_s, r.k),
        sigma=sigma,
        alpha=_up_to_rank(r.alpha, r),
        beta=_up_to_rank(r.beta, r),
        gamma=_up_to_rank(np.ones(r.beta.shape, r.beta.dtype), r),
        k=r.k,
        l=r.rank_b,
        residual=r.residual,
        cycles=r.cycles,
        eta_max=r.eta_max,
        sigma_error=_up_to_rank(r.sigma_error, r),
    )


@with_shared_paragraphs
def gsvdvals(
    a: ArrayLike,
    b: ArrayLike,
    *,
    balance: bool | None = None,
    rtol: float | None = None,
    preprocess: UnitaryPreprocess = "qr",
    method: Method = "auto",
    tau_eta: float = math.inf,
    max_cycles: int | None = None,
    workers: int = 1,
    progress: Progress = None,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
) -> Array:
    """Compute the generalized singular values of a pair.

    If `b` is nonsingular, these are the singular values of ``a @ inv(b)``.

    Parameters
    ----------
    $pair
    $balance
    $rtol
    $unitary_preprocess
    $iteration
    $running
    overwrite_a, overwrite_b : $overwrite

    Returns
    -------
    sigma : (..., r) ndarray
        The values, descending, where r is the rank of ``[a; b]``. The first
        ``r - rank(b)`` are infinite, and the last ``r - rank(a)`` are zero.

    Raises
    ------
    $raises

    Warns
    -----
    $warns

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
    prep = letter("preprocess", preprocess, UNITARY_PREPROCESSORS)
    settings = Settings(method, tau_eta, max_cycles, workers, progress, check_finite)
    ranking = Ranking(prep, balance, rtol)
    r = solve_pair(a, b, "NNN", "N", ranking, settings, (overwrite_a, overwrite_b))
    return _up_to_rank(r.sigma, r)


def _up_to_rank(values: Array, r: PairOutputs) -> Array:
    """Return the values up to the rank of the pair. In a stack, NaN takes the others' place."""
    if values.ndim == 1:
        return _first_columns(values, r.k + r.rank_b)
    return np.where(np.arange(values.shape[-1]) < (r.k + r.rank_b)[..., None], values, np.nan)


def _first_columns(x: Array, count: int) -> Array:
    """Return them without keeping the rest of `x` alive."""
    return x if count == x.shape[-1] else x[..., :count].copy(order="K")


def _on_diagonal(values: Array, rows: int, offset: int | Array) -> Array:
    """Return the matrices whose column j has ``values[j]`` in row ``j - offset``, if it has one."""
    columns = values.shape[-1]
    matrices = np.zeros((*values.shape[:-1], rows, columns), values.dtype)
    if values.ndim == 1:
        diagonal = values[offset:][:rows]
        matrices.ravel()[offset :: columns + 1][: len(diagonal)] = diagonal
    else:
        row = np.broadcast_to(np.arange(columns) - np.asarray(offset)[..., None], values.shape)
        *member, column = inside = np.nonzero((row >= 0) & (row < rows))
        matrices[(*member, row[inside], column)] = values[inside]
    return matrices
