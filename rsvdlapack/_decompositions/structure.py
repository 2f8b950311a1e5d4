"""The ranks of a triplet, and the blocks of its Schur form."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from operator import itemgetter
from typing import Any, NamedTuple, Self

import numpy as np

from .._bridge.arrays import Array

EMPTY = slice(0, 0)
# Picks the sizes of p, q, m and n out of the argument BLOCKS.
SIDES = itemgetter(*(slice(*ends) for ends in pairwise(accumulate((5, 5, 4, 4), initial=0))))


class Spans(NamedTuple):
    """The blocks along one dimension of the Schur form, as slices. Those that it lacks are empty.

    Attributes
    ----------
    core : slice
        The block of the finite nonzero values.
    before, after : slice
        The blocks on either side of it, in which `aa` is nonsingular: infinite values.
    b_only, c_only : slice
        Where `bb` and `cc` reach beyond `aa`.
    null : slice
        Where the matrices that share the dimension are zero.
    """

    null: slice
    core: slice
    before: slice = EMPTY
    after: slice = EMPTY
    b_only: slice = EMPTY
    c_only: slice = EMPTY


class Blocks(NamedTuple):
    """The block sizes of the Schur form. For a stack, each size is an array.

    Attributes
    ----------
    p, q : tuple of int
        Five each: of the rows of `aa` and `bb`, and of the columns of `aa` and `cc`.
    m, n : tuple of int
        Four each: of the columns of `bb`, and of the rows of `cc`.
    """

    p: tuple[int, ...]
    q: tuple[int, ...]
    m: tuple[int, ...]
    n: tuple[int, ...]

    @classmethod
    def from_sizes(cls, sizes: Sequence[int]) -> Self:
        """Return the blocks for the 18 sizes that the Fortran routines call BLOCKS."""
        return cls._make(map(tuple, SIDES(sizes)))

    @property
    def rows(self) -> Spans:
        """The rows of `aa` and `bb`, and the columns of `p`."""
        return _spans(self.p, "before", "core", "after", "b_only", "null")

    @property
    def columns(self) -> Spans:
        """The columns of `aa`, `cc` and `q`."""
        return _spans(self.q, "null", "c_only", "before", "core", "after")

    @property
    def b_columns(self) -> Spans:
        """The columns of `bb` and `u`."""
        return _spans(self.m, "null", "before", "core", "b_only")

    @property
    def c_rows(self) -> Spans:
        """The rows of `cc`, and the columns of `v`."""
        return _spans(self.n, "c_only", "core", "after", "null")


class Ranks(NamedTuple):
    """The six ranks that fix the structure of a triplet. For a stack, each is an array.

    Attributes
    ----------
    a, b, c, ab, ac, abc : int
        The ranks of A, B, C, [A B], [A; C] and [A B; C 0].
    """

    a: int
    b: int
    c: int
    ab: int
    ac: int
    abc: int


def listed(numbers: Array) -> list[Any]:
    """Return the entries along the last dimension: integers, or arrays for a stack."""
    return list(numbers.tolist() if numbers.ndim == 1 else np.moveaxis(numbers, -1, 0))


def _spans(sizes: Sequence[int], *names: str) -> Spans:
    if np.ndim(sizes[0]):
        raise ValueError("the members of a stack have different blocks; use their sizes instead")
    ends = pairwise(accumulate(sizes, initial=0))
    return Spans(**{name: slice(*end) for name, end in zip(names, ends, strict=True)})
