"""Win back the digits that a generalized SVD loses when only one matrix has uneven columns."""

from typing import NamedTuple

import numpy as np

from .._bridge.arrays import Array
from .factors import Diagonal, Factor, column_matrix
from .scaling import norms, spread

# Columns whose sizes in a, over those in the penalty, spread by less lose too little to matter.
EVEN_COLUMNS = 64
# Each step gains as many digits as the decomposition has.
STEPS = 2
# A step that is relatively larger shows a decomposition too poor for the iteration to converge.
LARGEST_STEP = 1e-2


class Refinement(NamedTuple):
    """The normal equations, multiplied by ``w^H``, so that the filter factors nearly solve them.

    Attributes
    ----------
    w : ndarray
        The vectors that diagonalize the problem.
    fits, sides : ndarray
        The products of ``(a @ w)^H`` with `a` and with the right-hand sides.
    pulls : ndarray
        The product of ``(penalty @ w)^H`` with the penalty.
    """

    w: Array
    fits: Array
    sides: Array
    pulls: Array

    def improve(self, x: Array, fitted: Array, weights: Array) -> Array:
        """Return a better `x`, whose last two dimensions are the unknowns and the sides."""
        with np.errstate(all="ignore"):
            for _ in range(STEPS):
                image = self.fits @ x
                step = fitted * (self.sides - image - weights * (self.pulls @ (weights * x)))
                size, change = (np.abs(v).max(-2, keepdims=True, initial=0) for v in (image, step))
                x = np.where(change < LARGEST_STEP * size, x + self.w @ step, x)
        return x


def refinement(a: Array, rhs: Array, penalty: Factor, w: Array) -> Refinement | None:
    """Return what refines the solutions in the span of `w`, unless they need nothing."""
    sizes = np.abs(penalty.entries) if isinstance(penalty, Diagonal) else norms(penalty.T)
    if spread(norms(a)[sizes > 0] / sizes[sizes > 0]) <= EVEN_COLUMNS:
        return None
    with np.errstate(all="ignore"):  # a step that overflows is not taken
        left = (a @ w).conj().T
        if isinstance(penalty, Diagonal):
            pulls = w.conj().T * sizes * sizes
        else:
            matrix = column_matrix(penalty, a.dtype)
            pulls = (matrix @ w).conj().T @ matrix
        return Refinement(w, left @ a, left @ rhs, pulls)
