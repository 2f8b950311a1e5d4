"""What Python knows of a Fortran routine. The build writes one for each to ``_routines.py``."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

Shape = tuple[str | int, ...]


class Routine(NamedTuple):
    """The parameters of a routine's f2py wrapper, in their order, and the shapes of its arrays."""

    required: tuple[str, ...]
    defaults: Mapping[str, object]
    # What the workspace query takes.
    sizes: tuple[str, ...]
    letters: tuple[str, ...]
    # The shape of each input, in numbers and the names of sizes.
    inputs: Mapping[str, Shape]
    # The arrays that are updated if they are given.
    factors: tuple[str, ...]
    # The shapes of those and of the outputs, given sizes and upper-case letters by keyword.
    outputs: Callable[..., dict[str, tuple[int, ...]]]
    doc: str
