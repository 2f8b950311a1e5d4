"""Low-rank approximation under a restriction on what may change."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgError

from .._bridge.arrays import Array, as_matrix, as_triplet
from .._bridge.options import UnitaryPreprocess
from .._decompositions.docstrings import with_shared_paragraphs
from .correction import Corrections, corrections
from .problems import balance, in_range, rank_tolerance, working_copies


@with_shared_paragraphs
def reduce_rank(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    rank: int,
    *,
    rtol: float | None = None,
    preprocess: UnitaryPreprocess = "qr",
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    overwrite_c: bool = False,
    check_finite: bool = True,
) -> Array:
    """Find the smallest `d` for which ``a + b @ d @ c`` has at most a given rank.

    It is the smallest in every unitarily invariant norm, such as the spectral, the
    Frobenius and the nuclear norm.

    Parameters
    ----------
    $triplet
    rank : int
        The highest rank that ``a + b @ d @ c`` may have.
    $rtol
    $unitary_preprocess
    overwrite_a, overwrite_b, overwrite_c : $overwrite

    Returns
    -------
    d : (m, n) ndarray
        Its nonzero singular values are those in ``rsvdvals(a, b, c)[rank:]``. It is
        zero if the rank of `a` is low enough already.

    Raises
    ------
    LinAlgError
        If no `d` gives so low a rank. The message names the lowest that can be reached.
    ValueError
        If the shapes do not fit, an entry is not finite, or an option is invalid.

    See Also
    --------
    lowrank : The case in which `b` and `c` select rows and columns.

    Notes
    -----
    If the last value that stays equals the first that goes, `d` is one of many minimizers.

    $precision

    Examples
    --------
    How far must the upper left entry move to make a matrix singular?

    >>> from rsvdlapack import reduce_rank
    >>> reduce_rank([[5, 2], [3, 2]], [[1], [0]], [[1, 0]], rank=1)
    array([[-2.]])
    """
    a, b, c = as_triplet(a, b, c)
    _check_rank(rank)
    overwrite = overwrite_a, overwrite_b, overwrite_c
    terms = corrections(
        {"a": a, "b": b, "c": c}, overwrite, rtol, preprocess, check_finite=check_finite
    )
    _check_reachable(rank, terms, "no d gives a + b @ d @ c")
    return terms.to_rank(int(rank))


@with_shared_paragraphs
@np.errstate(over="ignore", invalid="ignore")
def lowrank(
    a: ArrayLike,
    rank: int,
    *,
    exact_rows: ArrayLike | slice = (),
    exact_columns: ArrayLike | slice = (),
    rtol: float | None = None,
    preprocess: UnitaryPreprocess = "qr",
    overwrite_a: bool = False,
    check_finite: bool = True,
) -> Array:
    """Find the nearest matrix of at most a given rank, with some rows and columns kept.

    It is the nearest in every unitarily invariant norm. If nothing is kept, it is the
    truncated SVD.

    Parameters
    ----------
    a : (p, q) array_like
        The matrix to approximate.
    rank : int
        The highest rank that the approximation may have.
    exact_rows, exact_columns : int, sequence of int, slice or boolean mask, optional
        The rows and the columns that must stay as they are.
    $rtol
    $unitary_preprocess
    overwrite_a : $overwrite

    Returns
    -------
    (p, q) ndarray
        The approximation. Its exact rows and columns equal those of `a` to the last bit.

    Raises
    ------
    LinAlgError
        If the exact entries force a higher rank. The message names that rank.
    ValueError
        If `a` is no finite matrix, an index is out of range, or an option is invalid.

    See Also
    --------
    reduce_rank : The same for any restriction of the form ``b @ d @ c``.

    Notes
    -----
    Memory is proportional to the size of `a`, however tall or wide it is.

    $precision

    Examples
    --------
    >>> from rsvdlapack import lowrank
    >>> lowrank([[1, 1], [1, 2], [1, 6]], rank=1, exact_columns=[0])
    array([[1., 3.],
           [1., 3.],
           [1., 3.]])
    """
    a = as_matrix("a", a)
    _check_rank(rank)
    rows = _mask("exact_rows", exact_rows, a.shape[0])
    columns = _mask("exact_columns", exact_columns, a.shape[1])
    (result,) = working_copies({"a": a}, [overwrite_a])
    tall = result
    if a.shape[0] < a.shape[1]:
        tall, rows, columns = result.T, columns, rows

    # Only the row space of the exact rows matters, and the best correction lies in the
    # range of the others. So two triangular factors can stand in for all the rows.
    scaled = tall.copy()
    balance(scaled, rows, columns)
    basis, free = np.linalg.qr(scaled[~rows])
    small = in_range(np.vstack([free, np.linalg.qr(scaled[rows], mode="r")]))
    b = np.eye(len(small), len(free), dtype=small.dtype)
    c = np.eye(len(columns), dtype=small.dtype)[~columns]

    rtol = rank_tolerance(rtol, small.dtype, a.shape)
    terms = corrections({"a": small, "b": b, "c": c}, [True] * 3, rtol, preprocess)
    _check_reachable(rank, terms, "no matrix with these exact rows and columns has")
    changed = np.ix_(~rows, ~columns)
    tall[changed] = in_range(tall[changed] + basis @ terms.to_rank(int(rank)))
    return result


def _check_rank(rank: object) -> None:
    if not isinstance(rank, Integral) or int(rank) < 0:
        raise ValueError(f"rank must be a nonnegative integer, got {rank!r}")


def _check_reachable(rank: int, terms: Corrections, claim: str) -> None:
    if rank < terms.lowest_rank:
        raise LinAlgError(
            f"{claim} rank {rank}; the lowest rank that can be reached is {terms.lowest_rank}"
        )


def _mask(name: str, chosen: ArrayLike | slice, size: int) -> Array:
    """Return for each of `size` indices whether it is among `chosen`."""
    mask = np.zeros(size, bool)
    try:
        index = chosen if isinstance(chosen, slice) else np.ravel(chosen)
        if isinstance(index, slice) or index.size:
            mask[index] = True
    except (IndexError, TypeError, ValueError):
        raise ValueError(
            f"{name} must be integer indices, a slice or a boolean mask for a length of "
            f"{size}, got {chosen!r}"
        ) from None
    return mask
