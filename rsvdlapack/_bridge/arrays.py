"""Turn the caller's array-likes into arrays, and choose their precision.

Nothing here copies an array, so that a problem that is too large can still be refused.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]

DTYPES: dict[str, np.dtype[Any]] = {
    "s": np.dtype(np.float32),
    "d": np.dtype(np.float64),
    "c": np.dtype(np.complex64),
    "z": np.dtype(np.complex128),
}
NUMERIC_KINDS = "biufc"


def as_array(name: str, value: ArrayLike) -> Array:
    """Return `value` as a plain numeric array, or raise an error that says what to pass."""
    array = value if type(value) is np.ndarray else _convert(name, value)
    if array.dtype.kind not in NUMERIC_KINDS:
        is_one_object = array.ndim == 0 and not isinstance(value, np.ndarray)
        found = f"has dtype {array.dtype}"
        if is_one_object:
            found = "is None" if value is None else f"is of type {type(value).__name__}"
        raise ValueError(
            f"{name} {found}; pass an array of real or complex numbers{_remedy(name, value)}"
        )
    return array


def _remedy(name: str, value: Any) -> str:  # noqa: ANN401
    """Return the end of the advice: an expression that makes numbers of `value`, if one does."""
    try:
        numbers = np.asarray(value, dtype=complex)
    except (TypeError, ValueError, OverflowError):
        return f", such as {name}.select_dtypes('number')" * hasattr(value, "select_dtypes")
    if np.isnan(numbers).any():  # as None has become
        return ""
    return f", such as np.asarray({name}, dtype={'complex' if numbers.imag.any() else 'float'})"


def _convert(name: str, value: Any) -> Array:  # noqa: ANN401
    if hasattr(value, "toarray"):
        raise ValueError(f"{name} is sparse; pass a dense array, such as {name}.toarray()")
    if isinstance(value, np.ma.MaskedArray):
        raise ValueError(f"{name} is a masked array; pass a plain one, such as {name}.filled(0)")
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} is no rectangular array; pass rows of equal length") from error
    if array.dtype == object and array.ndim == 2 and hasattr(value, "dtypes"):
        # A DataFrame gives objects if its columns are nullable, or mix booleans and numbers.
        kinds = {column.kind for column in value.dtypes}
        if kinds.issubset(NUMERIC_KINDS):
            dtype = complex if "c" in kinds else float
            return np.asarray(value.to_numpy(dtype, na_value=np.nan))
    return array


def as_matrix(name: str, value: ArrayLike, *, stacked: bool = False) -> Array:
    """Return `value` as a matrix or, if `stacked`, as a matrix or a stack of them."""
    array = as_array(name, value)
    if array.ndim == 2 or (stacked and array.ndim > 2):
        return array
    if array.ndim == 0:
        advice = f"[[{name}]] for a scalar"
    elif array.ndim == 1:
        advice = (
            f"np.reshape({name}, (-1, 1)) for a column or np.reshape({name}, (1, -1)) for a row"
        )
    else:
        advice = "one matrix at a time, since only the decompositions take stacks"
    raise ValueError(f"{name} must be a 2-D array, but has shape {array.shape}; pass {advice}")


def as_triplet(
    a: ArrayLike, b: ArrayLike, c: ArrayLike, *, stacked: bool = False
) -> tuple[Array, Array, Array]:
    """Return matrices of shapes (p, q), (p, m) and (n, q)."""
    a = as_matrix("a", a, stacked=stacked)
    b = as_matrix("b", b, stacked=stacked)
    c = as_matrix("c", c, stacked=stacked)
    if b.shape[-2] != a.shape[-2]:
        raise shape_error("b must have as many rows as a", a=a, b=b)
    if c.shape[-1] != a.shape[-1]:
        raise shape_error("c must have as many columns as a", a=a, c=c)
    return a, b, c


def shape_error(rule: str, **arrays: Array) -> ValueError:
    """Return the error for `arrays` whose shapes break `rule`."""
    shapes = " and ".join(f"{name} has shape {x.shape}" for name, x in arrays.items())
    return ValueError(f"{rule}, but {shapes}")


def precision_of(dtypes: Sequence[np.dtype[Any]]) -> str:
    """Return LAPACK's letter for the precision in which to compute with `dtypes`."""
    is_single, is_complex = True, False
    for dtype in dtypes:
        is_single &= dtype.char in "efF"
        is_complex |= dtype.kind == "c"
    if is_complex:
        return "c" if is_single else "z"
    return "s" if is_single else "d"


def in_place(arrays: Sequence[Array], allowed: Sequence[bool], dtype: np.dtype[Any]) -> list[bool]:
    """Tell for each of `arrays` whether Fortran may work in it, rather than in a copy."""
    if not any(allowed):
        return [False] * len(arrays)
    return [
        bool(allowed[i])
        and x.dtype == dtype
        and x.flags.f_contiguous
        and x.flags.behaved  # aligned and writeable
        and not any(np.may_share_memory(x, y) for j, y in enumerate(arrays) if j != i)
        for i, x in enumerate(arrays)
    ]


def require_finite(arrays: Mapping[str, Array]) -> None:
    """Raise an error that names the first of `arrays` to hold a NaN or an infinity."""
    for name, x in arrays.items():
        if not np.isfinite(x).all():
            raise ValueError(f"{name} must not contain infs or NaNs; pass finite numbers only")
