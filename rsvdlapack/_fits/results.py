"""What the results of the fits have in common."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from .._bridge.arrays import Array
from .._decompositions.results import _Record, _Unpackable
from .problems import DType, Labels, reserve
from .scaling import norms

# A repr shows so many rows of a solution.
SHOWN_ROWS = 12

# A type checker counts the items only of what it takes for a tuple.
if TYPE_CHECKING:
    _TwoItems = tuple[Array, Any]
else:
    _TwoItems = _Unpackable


def labelled(labels: Labels, values: Array) -> dict[Hashable, Any]:
    """Return the rows of `values` by label, or by position if there are none."""
    keys = range(len(values)) if labels is None else labels
    if len(set(keys)) < len(keys):
        raise ValueError("the columns have duplicate labels; rename them, or index by position")
    return dict(zip(keys, values.tolist() if values.ndim == 1 else values, strict=True))


def short(values: Array | float) -> str:
    """Return the first and the last few of `values`, on one line if they form a vector."""
    style: Any = {"float_kind": "{:.6g}".format, "complex_kind": "{:.6g}".format}
    return np.array2string(np.asarray(values), 200, threshold=SHOWN_ROWS, formatter=style)


def table(labels: Labels, columns: dict[str, Array]) -> list[str]:
    """Return the lines of a table with a row for each unknown."""
    count = len(next(iter(columns.values())))
    rows = [["", *columns]]
    for i in range(min(count, SHOWN_ROWS)):
        rows.append([str(labels[i] if labels else i), *(short(x[i]) for x in columns.values())])
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
    return lines + [f"... and {count - SHOWN_ROWS} more"] * (count > SHOWN_ROWS)


@dataclass(frozen=True, eq=False, repr=False)
class _Regression(_Record):
    """A solution `x` with its standard errors.

    The fields here have defaults, which a result shows if it was pickled without them.
    """

    _facts: ClassVar[tuple[str, ...]] = ("dof",)

    x: Array
    dof: float = field(default=np.nan, kw_only=True)
    labels: Labels = field(default=None, kw_only=True)
    # The covariance of column j of x is ``_noise[j]**2 * _gain @ _gain^H``.
    _gain: Array | None = field(default=None, kw_only=True)
    _noise: Array | float = field(default=np.nan, kw_only=True)

    def _parts(self) -> tuple[Array, Array, DType]:
        gain = np.ones((len(self.x), 1)) if self._gain is None else self._gain
        return gain, np.broadcast_to(self._noise, self.x.shape[1:]), self.x.dtype

    @cached_property
    def stderr(self) -> Array:
        """The standard error of each entry of `x`."""
        gain, noise, dtype = self._parts()
        return np.multiply.outer(norms(gain.T), noise).astype(np.finfo(dtype).dtype)

    @cached_property
    def covariance(self) -> Array:
        """The covariance matrix of `x`, or a stack with one for each of its columns."""
        gain, noise, dtype = self._parts()
        reserve(2 * noise.size * len(gain) * max(gain.shape), gain.dtype, "read stderr instead")
        factors = np.multiply.outer(noise, gain)
        return np.asarray(factors @ factors.conj().swapaxes(-1, -2), dtype)

    def by_label(self, name: str = "x") -> dict[Hashable, Any]:
        """Return `x` or `stderr` as a dictionary, by the column labels of `a`.

        Parameters
        ----------
        name : {"x", "stderr"}, optional
            Which to return.

        Returns
        -------
        dict
            An entry for each column of `a`, by position if `a` was no DataFrame.
        """
        if name not in ("x", "stderr"):
            raise ValueError(f"name must be 'x' or 'stderr', got {name!r}")
        return labelled(self.labels, getattr(self, name))

    def __repr__(self) -> str:
        shapes = ", ".join(f"{name}: {getattr(self, name).shape}" for name in self._factors)
        facts = ", ".join(f"{name} = {getattr(self, name):.7g}" for name in self._facts)
        rows = table(self.labels, {"x": self.x, "stderr": self.stderr})
        return "\n  ".join([type(self).__name__, shapes, facts, *rows])


def noise_level(misfit: Array, dof: float) -> Array:
    """Return the factor by which the noise exceeds the stated one, if any residual can tell."""
    # A penalty leaves fractions of a degree of freedom, and rounding leaves far less.
    return misfit / np.sqrt(dof) if dof > np.finfo(float).eps else np.full_like(misfit, np.nan)
