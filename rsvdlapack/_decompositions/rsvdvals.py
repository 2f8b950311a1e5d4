"""The restricted singular values, of one triplet or of a stack."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._bridge.arrays import Array, as_triplet, shape_error
from .._bridge.call import call, no_convergence
from .._bridge.options import (
    METHODS,
    PREPROCESSORS,
    Method,
    Preprocess,
    iteration,
    letter,
    tolerance,
)
from .docstrings import with_shared_paragraphs


@with_shared_paragraphs
def rsvdvals(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    *,
    rtol: float | None = None,
    preprocess: Preprocess = "qr",
    method: Method = "auto",
    tau_eta: float = math.inf,
    max_cycles: int | None = None,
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
    a : (..., p, q) array_like
        The matrix to decompose. Leading dimensions index a stack, and are broadcast
        against those of `b` and `c`.
    b : (..., p, m) array_like
        The matrix that shares the rows of `a`.
    c : (..., n, q) array_like
        The matrix that shares the columns of `a`.
    $rtol
    $preprocess
    $iteration
    overwrite_a, overwrite_b, overwrite_c : $overwrite

    Returns
    -------
    sigma : (..., min(p, q)) ndarray
        The values, descending. One is infinite if no ``d`` lowers the rank that far,
        and those past the rank of `a` are zero.

    Raises
    ------
    $raises

    See Also
    --------
    rsvd_schur : The values with unitary factors.
    rsvd : The values with the diagonal form.

    Notes
    -----
    Only the ranks of `a`, ``[a, b]`` and ``[a; c]`` are decided, so a value that is
    infinite in exact arithmetic can come out as a huge one. `rsvd` decides all six.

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
    a, b, c = as_triplet(a, b, c, stacked=True)
    (p, q), m, n = a.shape[-2:], b.shape[-1], c.shape[-2]
    stack = _stack_shape(a, b, c)
    count, tol = math.prod(stack), tolerance(rtol)

    sigma, failed, info = call(
        "ggrsvdv",
        {"a": _stack_last(a, stack), "b": _stack_last(b, stack), "c": _stack_last(c, stack)},
        (overwrite_a, overwrite_b, overwrite_c),
        check_finite,
        sizes=(p, q, m, n, count),
        jobs=(
            "S",
            letter("preprocess", preprocess, PREPROCESSORS),
            letter("method", method, METHODS),
        ),
        controls=(tol, tol, tol, *iteration(tau_eta, max_cycles)),
        results=[(min(p, q), count)],
    )
    if info:
        index = tuple(map(int, np.unravel_index(failed - 1, stack)))
        raise no_convergence(f" for the triplet at index {index}" if stack else "")
    return np.asarray(sigma).T.reshape((*stack, min(p, q)))


def _stack_shape(a: Array, b: Array, c: Array) -> tuple[int, ...]:
    if a.shape[:-2] == b.shape[:-2] == c.shape[:-2]:
        return a.shape[:-2]
    try:
        return np.broadcast_shapes(a.shape[:-2], b.shape[:-2], c.shape[:-2])
    except ValueError:
        raise shape_error("the leading dimensions must broadcast", a=a, b=b, c=c) from None


def _stack_last(x: Array, stack: tuple[int, ...]) -> Array:
    """Return a view in which the dimensions of the stack follow those of the matrix."""
    if not stack:
        return x[:, :, None]
    if x.shape[:-2] != stack:
        x = np.broadcast_to(x, stack + x.shape[-2:])
    return x.swapaxes(-1, -2).T
