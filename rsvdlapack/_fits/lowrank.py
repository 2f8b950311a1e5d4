"""Low-rank approximation under a restriction on what may change."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgError

from .._bridge.arrays import Array, as_matrix, as_triplet, in_place
from .._bridge.layout import fortran_copy
from .._bridge.options import UnitaryPreprocess
from .correction import Corrections, corrections
from .docstrings import with_fit_paragraphs
from .graded import GradedQR, RankRule, equilibrated_qr
from .problems import (
    Labels,
    check_options,
    in_range,
    labels_of,
    precisions,
    rank_tolerance,
    reserve,
    side_by_side,
)
from .scaling import balance

Choice = ArrayLike | slice | Iterable[Hashable]

# Arrays of the size of the matrix, and square ones of its short side, that lowrank holds at once.
LONG_COPIES, SQUARE_COPIES = 6, 16


@with_fit_paragraphs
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
    $fit_rtol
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
    reserve(b.shape[1] * len(c), precisions(a, b, c)[0], "give b fewer columns, or c fewer rows")
    overwrite = overwrite_a, overwrite_b, overwrite_c
    terms = corrections(
        a,
        b,
        c,
        balance=True,
        rtol=rtol,
        preprocess=preprocess,
        overwrite=overwrite,
        check_finite=check_finite,
    )
    _check_reachable(rank, terms, "no d gives a + b @ d @ c")
    return terms.to_rank(int(rank))


@with_fit_paragraphs
@np.errstate(over="ignore", invalid="ignore")
def lowrank(
    a: ArrayLike,
    rank: int,
    *,
    exact_rows: Choice = (),
    exact_columns: Choice = (),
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
    exact_rows, exact_columns : int, sequence of int, slice, boolean mask or labels, optional
        The rows and the columns that must stay as they are. Integers are always positions;
        anything else is looked up among the labels of a DataFrame.
    $fit_rtol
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

    $fit_precision

    Examples
    --------
    >>> from rsvdlapack import lowrank
    >>> lowrank([[1, 1], [1, 2], [1, 6]], rank=1, exact_columns=[0])
    array([[1., 3.],
           [1., 3.],
           [1., 3.]])
    """
    row_labels, column_labels, a = labels_of(a, "index"), labels_of(a), as_matrix("a", a)
    _check_rank(rank)
    check_options(rtol, preprocess, overwrite_a=overwrite_a)
    dtype, double = precisions(a)
    reserve(LONG_COPIES * a.size + SQUARE_COPIES * min(a.shape) ** 2, double, "use a smaller a")
    rows = _mask("exact_rows", exact_rows, a.shape[0], row_labels)
    columns = _mask("exact_columns", exact_columns, a.shape[1], column_labels)
    scaled = side_by_side({"a": a}, double)
    result = a if in_place([a], [overwrite_a], dtype)[0] else fortran_copy(a, dtype)
    tall = result
    if a.shape[0] < a.shape[1]:
        tall, scaled, rows, columns = result.T, scaled.T, columns, rows

    # Exact lines that depend on others restrict nothing, and the best correction lies in the
    # range of the free rows. So a few rows can stand in for all.
    balance(scaled, rows, columns)
    rule = RankRule(rank_tolerance(rtol, dtype, a.shape), preprocess == "svd")
    kept = np.r_[_independent(scaled, columns, rule), np.flatnonzero(~columns)]
    exact = scaled[np.ix_(_independent(scaled.T, rows, rule), kept)]
    free = GradedQR(scaled[np.ix_(~rows, kept)] if rows.any() or columns.any() else scaled)
    del scaled
    small = in_range(np.vstack([free.rows(), exact]))
    b, c = np.eye(len(small), len(free.r)), np.eye(len(kept))[~columns[kept]]

    terms = corrections(small, b, c, balance=True, rtol=rule.rtol, preprocess=preprocess)
    _check_reachable(rank, terms, "no matrix with these exact rows and columns has")
    changed = np.ix_(~rows, ~columns) if rows.any() else (slice(None), ~columns)
    tall[changed] = in_range(tall[changed] + free.rotate_back(terms.to_rank(int(rank))), dtype)
    return result


def _independent(a: Array, chosen: Array, rule: RankRule) -> Array:
    """Return the indices of as many of the `chosen` columns as are independent."""
    factors = equilibrated_qr(a[:, chosen])
    return np.flatnonzero(chosen)[factors.pivots[: rule.rank(factors)]]


def _check_rank(rank: object) -> None:
    if not isinstance(rank, Integral) or int(rank) < 0:
        raise ValueError(f"rank must be a nonnegative integer, got {rank!r}")


def _check_reachable(rank: int, terms: Corrections, claim: str) -> None:
    if rank < terms.lowest_rank:
        raise LinAlgError(
            f"{claim} rank {rank}; the lowest rank that can be reached is {terms.lowest_rank}"
        )


def _mask(name: str, chosen: Any, size: int, labels: Labels) -> Array:  # noqa: ANN401
    """Return for each of `size` indices whether it is among `chosen`."""
    mask = np.zeros(size, bool)
    try:
        index = chosen if isinstance(chosen, slice) else np.ravel(chosen)
        if isinstance(index, slice) or index.size:
            mask[index] = True
    except (IndexError, TypeError, ValueError):
        if labels is not None:
            several = isinstance(chosen, Iterable) and not isinstance(chosen, str)
            wanted = list(chosen) if several else [chosen]
            if all(label in labels for label in wanted):
                return np.array([label in wanted for label in labels])
        raise ValueError(
            f"{name} must be integer indices, a slice or a boolean mask for a length of "
            f"{size}, or labels that a DataFrame a has, got {chosen!r}"
        ) from None
    return mask
