"""Move between NumPy's stacks and Fortran's batches, which index their members last."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .arrays import Array, shape_error
from .layout import fortran_copy

Stack = tuple[int, ...]


def stack_shape(arrays: Mapping[str, Array]) -> Stack:
    """Return the shape to which the leading dimensions of `arrays` broadcast."""
    shapes = {x.shape[:-2] for x in arrays.values()}
    if len(shapes) == 1:
        return shapes.pop()
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        raise shape_error("the leading dimensions must broadcast", **arrays) from None


def members_last(x: Array, stack: Stack) -> Array:
    """Return a view in which the dimensions of the stack follow those of the matrix, reversed."""
    if not stack:
        return x[:, :, None]
    if x.shape[:-2] != stack:
        x = np.broadcast_to(x, stack + x.shape[-2:])
    return x.swapaxes(-1, -2).T


def as_batch(x: Array, dtype: np.dtype[Any], reuse: bool) -> Array:
    """Return what `members_last` gave in Fortran order, with one dimension for all members."""
    packed = x if reuse else fortran_copy(x, dtype)
    if packed.ndim == 3:
        return packed
    return packed.reshape((*x.shape[:2], math.prod(x.shape[2:])), order="F")


def from_batches(outputs: Sequence[Array], stack: Stack) -> list[Any]:
    """Return Fortran's outputs with the dimensions of the stack in front, or of the one member."""
    if stack:
        return [np.moveaxis(x, -1, 0).reshape(stack + x.shape[:-1]) for x in outputs]
    return [x.squeeze(-1) if x.ndim > 1 else x.item() for x in outputs]


def name_member(flat_index: int, stack: Stack) -> str:
    """Return the words that tell which member of a stack is meant, if there is a stack."""
    return f" at index {tuple(map(int, np.unravel_index(flat_index, stack)))}" if stack else ""
