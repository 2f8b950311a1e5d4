"""Noise factors and penalties as users bring them: vectors, diagonal, sparse or dense."""

import math
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from .._bridge.arrays import Array, as_array, require_finite, shape_error
from .problems import DType, precisions, reserve, side_by_side


class Sparse(Protocol):
    """A sparse array or matrix of SciPy."""

    def tocoo(self) -> Any:  # noqa: ANN401
        """Return it as coordinates."""


FactorLike = ArrayLike | Sparse | None


class Diagonal(NamedTuple):
    """A matrix of `width` columns whose row i holds only ``entries[i]``, in column ``places[i]``.

    No two nonzero entries share a column.
    """

    entries: Array
    places: Array
    width: int

    def dense(self) -> Array:
        """Return it in full."""
        matrix = np.zeros((len(self.entries), self.width), self.entries.dtype)
        rows = np.flatnonzero(self.entries)
        matrix[rows, self.places[rows]] = self.entries[rows]
        return matrix

    def transposed_times(self, x: Array) -> Array:
        """Return the product of its transpose and `x`."""
        used = self.entries != 0
        product = np.zeros((self.width, x.shape[1]), x.dtype)
        product[self.places[used]] = self.entries[used, None] * x[used]
        return product


class Square(NamedTuple):
    """A sparse square matrix in SciPy's CSC format, which is too large to be made dense lightly."""

    matrix: Any


# A factor has a row for each row of the data, or for each column: that of columns is transposed.
Factor = Diagonal | Array
NoiseFactor = Factor | Square

# Up to this order, a sparse noise factor is made dense, which suits any rank and condition.
DENSE_ORDER = 1000


def row_factor(name: str, value: FactorLike, a: Array) -> NoiseFactor:
    """Return the factor that tells how noise reaches the rows of `a`. None is the identity."""
    rule = f"{name} must have as many rows as a"
    factor = _as_factor(name, value, len(a), rule, {"a": a}, transposed=False)
    if np.ndim(value) == 1 and isinstance(factor, Diagonal):  # type: ignore[arg-type]
        if np.iscomplexobj(factor.entries) or not (factor.entries >= 0).all():
            raise ValueError(
                f"{name} must not contain NaNs, negative or complex numbers; as a vector it holds "
                "standard deviations, with 0 for an exact row and inf for a row to ignore"
            )
    else:
        require_finite({name: entries_of(factor)})
    return factor


def column_factor(name: str, value: FactorLike, size: int, rule: str, **data: Array) -> Factor:
    """Return the transpose of a factor with `size` columns. None is the identity."""
    factor = _as_factor(name, value, size, rule, data, transposed=True)
    require_finite({name: entries_of(factor)})
    return densified(name, factor.matrix) if isinstance(factor, Square) else factor


def entries_of(factor: NoiseFactor) -> Array:
    """Return the numbers that `factor` stores."""
    if isinstance(factor, Square):
        return np.asarray(factor.matrix.data)
    return factor.entries if isinstance(factor, Diagonal) else factor


def width_of(factor: NoiseFactor) -> int:
    """Return the number of columns of `factor`."""
    if isinstance(factor, Square):
        return int(factor.matrix.shape[1])
    return factor.width if isinstance(factor, Diagonal) else factor.shape[1]


def column_matrix(factor: Factor, dtype: DType) -> Array:
    """Return in full the matrix that `column_factor` was given."""
    return side_by_side(
        {"c": (factor.dense() if isinstance(factor, Diagonal) else factor).T}, dtype
    )


def _at_most_double(entries: Array) -> Array:
    with np.errstate(over="ignore"):
        return entries.astype(precisions(entries)[0])


def _as_factor(
    name: str,
    value: Any,  # noqa: ANN401
    size: int,
    rule: str,
    data: dict[str, Array],
    *,
    transposed: bool,
) -> NoiseFactor:
    if value is None:
        return Diagonal(np.ones(size, "f"), np.arange(size), size)
    if hasattr(value, "tocoo") and value.ndim == 1:
        value = value.toarray()
    sparse = hasattr(value, "tocoo")
    given = value if sparse else as_array(name, value)
    if given.ndim not in (1, 2):
        raise ValueError(
            f"{name} must be a vector or a matrix, but has shape {given.shape}; "
            f"for one value throughout, pass np.full({size}, value)"
        )
    matrix: Any = given.T if transposed else given
    if matrix.shape[0] != size:
        raise shape_error(rule, **data, **{name: given})
    if matrix.ndim == 1:
        return Diagonal(_at_most_double(matrix), np.arange(size), size)

    if sparse:
        rows, columns = matrix.nonzero()
    else:
        reserve(matrix.size, np.dtype(bool), f"pass {name} as a vector if it is diagonal")
        nonzero = matrix != 0
        if np.count_nonzero(nonzero) > min(matrix.shape):
            return np.asarray(matrix)
        order: Any = "F" if nonzero.flags.f_contiguous else "C"
        rows, columns = np.unravel_index(np.flatnonzero(nonzero.ravel(order)), matrix.shape, order)
    if len(np.unique(rows)) == len(rows) == len(np.unique(columns)):
        entries, places = np.zeros(size, matrix.dtype), np.zeros(size, int)
        if len(rows):
            entries[rows] = np.ravel((matrix.tocsr() if sparse else matrix)[rows, columns])
            places[rows] = columns
        return Diagonal(_at_most_double(entries), places, matrix.shape[1])
    if not sparse:
        return np.asarray(matrix)
    large = matrix.shape[1] == size > DENSE_ORDER
    return Square(matrix.tocsc()) if large else densified(name, matrix)


def densified(name: str, matrix: Any) -> Array:  # noqa: ANN401
    """Return a sparse matrix in full, if there is room."""
    advice = f"use fewer rows and columns, since this sparse {name} has to be made dense"
    reserve(math.prod(matrix.shape), matrix.dtype, advice)
    return np.asarray(matrix.toarray())
