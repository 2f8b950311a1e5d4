"""Shrink a wide problem whose penalty is diagonal, at a cost that is linear in its width."""

import numpy as np

from .._bridge.arrays import Array
from .factors import Diagonal, Factor
from .graded import GradedQR


class Narrowing:
    """An equivalent problem with no more penalized unknowns than `a` has rows.

    With z the penalized unknowns times their weights, the best z lies in the row space of
    their columns over those weights. Its coordinates in an orthonormal basis of that space are
    the new unknowns, after the free ones. Each has the weight 1.
    """

    def __init__(self, a: Array, penalty: Diagonal) -> None:
        self._penalized = penalty.entries != 0
        self._weights = penalty.entries[self._penalized, None]
        self._basis = GradedQR((a[:, self._penalized].T / self._weights).conj())
        self._free = len(penalty.entries) - len(self._weights)
        self.a = np.hstack([a[:, ~self._penalized], self._basis.rows().conj().T])
        self.penalty = np.eye(self.a.shape[1], dtype=a.dtype)[self._free :]

    def widen(self, narrow: Array) -> Array:
        """Return the unknowns of the wide problem, a column for each column of `narrow`."""
        x = np.empty((len(self._penalized), narrow.shape[1]), narrow.dtype)
        x[~self._penalized] = narrow[: self._free]
        x[self._penalized] = self._basis.rotate_back(narrow[self._free :]) / self._weights
        return x


def is_wide(rows: int, penalty: Factor) -> bool:
    """Tell whether narrowing at least halves the penalized unknowns."""
    return isinstance(penalty, Diagonal) and int(np.count_nonzero(penalty.entries)) > 2 * rows
