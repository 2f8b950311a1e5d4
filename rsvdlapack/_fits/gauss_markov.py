"""The Gauss-Markov model with a singular covariance and a penalty."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgError, qr, solve_triangular

from .._bridge.arrays import Array, as_matrix, as_triplet
from .._bridge.call import call
from .._bridge.options import (
    UNITARY_PREPROCESSORS,
    UnitaryPreprocess,
    factor_shape,
    letter,
    tolerance,
)
from .._decompositions.docstrings import with_shared_paragraphs
from .._decompositions.results import _Result
from .problems import (
    as_right_hand_sides,
    balance,
    block_slices,
    in_range,
    largest,
    power_of_two,
    rank_tolerance,
    working_copies,
)

# Rounding errors of a consistent right-hand side, in units of the rank tolerance.
NOISE = 10


@dataclass(frozen=True, eq=False, repr=False)
class GaussMarkovResult(_Result):
    """The result of `gauss_markov`, which unpacks as ``x, y, z``.

    Attributes
    ----------
    x : (q,) or (q, k) ndarray
        The estimate, with a column for each column of `rhs`.
    y : (m,) or (m, k) ndarray
        The noise: ``rhs = a @ x + b @ y``.
    z : (n,) or (n, k) ndarray
        The penalty ``c @ x``, which is empty if there is no `c`.
    rank : int
        The rank of ``[a; c]``. If it is below q, then `x` is the shortest of many solutions.
    """

    _factors = ("x", "y", "z")

    x: Array
    y: Array
    z: Array
    rank: int


@with_shared_paragraphs
@np.errstate(over="ignore", invalid="ignore")
def gauss_markov(
    a: ArrayLike,
    rhs: ArrayLike,
    b: ArrayLike,
    c: ArrayLike | None = None,
    *,
    rtol: float | None = None,
    preprocess: UnitaryPreprocess = "qr",
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    overwrite_c: bool = False,
    check_finite: bool = True,
) -> GaussMarkovResult:
    """Fit a linear model whose noise has the covariance ``b @ b^H``, which may be singular.

    This minimizes ``norm(y)**2 + norm(z)**2`` subject to::

        rhs = a @ x + b @ y,    z = c @ x

    Each matrix may have any rank. A zero row of `b` makes an equation exact.

    Parameters
    ----------
    a : (p, q) array_like
        The coefficients.
    rhs : (p,) or (p, k) array_like
        The observations, or k independent sets of them.
    b : (p, m) array_like
        A factor of the covariance of the noise.
    c : (n, q) array_like, optional
        A penalty on `x`, as in Tikhonov regularization. By default there is none.
    $rtol
    $unitary_preprocess
    overwrite_a, overwrite_b, overwrite_c : $overwrite

    Returns
    -------
    GaussMarkovResult
        It unpacks as ``x, y, z``. Both `y` and `z` are unique; if `x` is not, it is the
        solution of least norm.

    Raises
    ------
    LinAlgError
        If `rhs` is not in the range of ``[a, b]`` to within `rtol`.
    ValueError
        If the shapes do not fit, an entry is not finite, or an option is invalid.

    See Also
    --------
    restricted_tls : Errors in `a` as well.

    Notes
    -----
    Without `c` this is the problem of LAPACK's xGGGLM, which needs `a` to have full column
    rank and ``[a, b]`` full row rank.

    $precision

    Examples
    --------
    Fit a line that must pass through the first of three points.

    >>> import numpy as np
    >>> from rsvdlapack import gauss_markov
    >>> x, y, z = gauss_markov([[1, 0], [1, 1], [1, 2]], [1, 4, 2], np.diag([0, 1, 1]))
    >>> x
    array([1., 1.])
    """
    a = as_matrix("a", a)
    a, b, c = as_triplet(a, b, np.empty((0, a.shape[1]), "f") if c is None else c)
    rhs, trailing = as_right_hand_sides(rhs, a)
    (p, q), m, n = a.shape, b.shape[1], len(c)
    prep, tol = letter("preprocess", preprocess, UNITARY_PREPROCESSORS), tolerance(rtol)
    a, b, c, rhs = working_copies(
        {"a": a, "b": b, "c": c, "rhs": rhs}, [overwrite_a, overwrite_b, overwrite_c, False]
    )
    rows, units = balance(a, ~np.any(b, axis=1), ~np.any(c, axis=0))
    rhs = rhs * rows[:, None]

    # The block form is all that is needed, so the core is not diagonalized.
    aa, bb, cc, blocks, left, right, u, _, info = call(
        "preprsvd",
        {"a": a, "b": b, "c": c},
        [True, True, False],
        False,
        sizes=(p, q, m, n),
        jobs=("P", "Q", "S", "N", "S", prep),
        controls=(tol, tol, tol),
        results=[(p, p), (q, q), factor_shape("S", m, p)],
    )
    if info:
        raise LinAlgError("the SVD of a rank decision did not converge; pass preprocess='qr'")
    sizes = blocks.tolist()
    f = left.conj().T @ rhs
    x, y = _substitute(aa, bb, cc, f, sizes)
    _check_consistent(aa, bb, f, x, y, sizes[4], rank_tolerance(rtol, f.dtype, (p + q, p + q)))

    x, y = units[:, None] * (right @ x), u @ y[m - u.shape[1] :]
    null_space = np.linalg.qr(units[:, None] * right[:, : sizes[5]])[0]
    x -= null_space @ (null_space.conj().T @ x)
    x, y, z = (in_range(w).reshape(len(w), *trailing) for w in (x, y, c @ x))
    return GaussMarkovResult(x, y, z, q - sizes[5])


def _substitute(a: Array, b: Array, c: Array, f: Array, sizes: list[int]) -> tuple[Array, Array]:
    """Return x and y for a triplet in the block pattern of the Schur form."""
    p1, p2, p3, p4, _ = block_slices(sizes[:5])
    _, q2, q3, q4, q5 = block_slices(sizes[5:10])
    _, _, m3, m4 = block_slices(sizes[10:14])
    n1, n2, _, _ = block_slices(sizes[14:])
    x, y = (np.zeros((w.shape[1], f.shape[1]), f.dtype) for w in (a, b))

    def remainder(rows: slice) -> Array:
        return np.asarray(f[rows] - a[rows] @ x - b[rows] @ y)

    # The last rows leave no choice, and in the first x can do all at no cost.
    y[m4] = _solve(b[p4, m4], remainder(p4))
    x[q5] = _solve(a[p3, q5], remainder(p3))
    x[q4], y[m3] = _solve_core(a[p2, q4], b[p2, m3], c[n2, q4], remainder(p2), c[n2] @ x)
    x[q3] = _solve(a[p1, q3], remainder(p1))
    x[q2] = _solve(c[n1, q2], -c[n1] @ x)
    return x, y


def _solve_core(a: Array, b: Array, c: Array, f: Array, h: Array) -> tuple[Array, Array]:
    """Minimize ``|y|^2 + |c x + h|^2`` subject to ``a x + b y = f``, for a nonsingular `a`.

    The closed formula in the restricted values needs ``inv(a) @ f``, which cancels when
    `a` is ill-conditioned: just when a penalty is called for. A null-space basis does not.
    """
    k = len(a)
    if k == 0:
        return f, f
    # In units that give c the norm 1, the shortest feasible point is no longer than the answer.
    unit = power_of_two(1, np.abs(c).max(keepdims=True))
    q, r, pivots = _graded_qr(np.hstack([a * unit, b]).conj().T)
    w = q[:, :k] @ solve_triangular(r, f[pivots], trans="C", check_finite=False)
    basis = q[:, k:]

    q, r, pivots = _graded_qr(np.vstack([c * unit @ basis[:k], basis[k:]]))
    offset = np.vstack([c * unit @ w[:k] + h, w[k:]])
    w -= basis[:, pivots] @ _solve(r, q[:, :k].conj().T @ offset)
    return unit * w[:k], w[k:]


def _graded_qr(a: Array) -> tuple[Array, Array, Array]:
    """Return square Q and R, and the pivots. Sorting keeps each row's own accuracy."""
    order = np.argsort(-np.abs(a).max(axis=1))
    q, r, pivots = qr(a[order], pivoting=True, check_finite=False)
    return q[np.argsort(order)], r[: a.shape[1]], pivots


def _solve(r: Array, f: Array) -> Array:
    return solve_triangular(r, f, check_finite=False) if f.size else f


def _check_consistent(
    a: Array, b: Array, f: Array, x: Array, y: Array, zero_rows: int, rtol: float
) -> None:
    """Raise an error unless the entries of `f` that face zero rows are negligible."""
    misfit, size_f, size_x, size_y = (
        np.abs(w).max(axis=0, initial=0) for w in (f[len(f) - zero_rows :], f, x, y)
    )
    bad = misfit > NOISE * rtol * (size_f + largest(a) * size_x + largest(b) * size_y)
    if bad.any():
        raise LinAlgError(
            "there is no solution: rhs is outside the range of [a, b] by a relative "
            f"{(misfit[bad] / size_f[bad]).max():.1e}; give b more columns, or raise rtol"
        )
