"""Solutions in high precision and by the usual NumPy routes, by which the fits are judged."""

from pathlib import Path

import mpmath
import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular

Array = NDArray[np.float64]

MANUAL_DATA = Path(__file__).resolve().parents[2] / "docs/data"
to_mpmath = np.frompyfunc(mpmath.mpf, 1, 1)


def filip() -> tuple[Array, Array]:
    """Return the design matrix and the observations of NIST's hardest linear regression."""
    y, x = np.loadtxt(MANUAL_DATA / "filip.csv", delimiter=",").T
    return np.vander(x, 11, increasing=True), y


def longley() -> tuple[Array, Array, Array]:
    """Return the design matrix, the observations, and the certified estimates and deviations."""
    data = np.loadtxt(MANUAL_DATA / "longley.csv", delimiter=",")
    certified = np.loadtxt(MANUAL_DATA / "longley_certified.csv", delimiter=",")
    return np.c_[np.ones(16), data[:, 1:]], data[:, 0], certified.T


def powers(*sizes: int | tuple[int, ...], bits: int = 40, seed: int = 0) -> list[Array]:
    """Return an array of random powers of two for each of `sizes`."""
    rng = np.random.default_rng(seed)
    return [2.0 ** rng.integers(-bits, bits + 1, size) for size in sizes]


def stacked(
    a: Array, rhs: Array, deviations: Array | float = 1.0, penalty: Array | None = None
) -> tuple[Array, Array]:
    """Return the whitened rows with the penalty below them, and their right-hand side."""
    penalty = np.empty((0, a.shape[1])) if penalty is None else penalty
    return np.vstack([(a.T / deviations).T, penalty]), np.r_[rhs / deviations, [0] * len(penalty)]


def exact_least_squares(a: Array, rhs: Array) -> Array:
    """Solve a real problem of full column rank by normal equations of 150 digits."""
    with mpmath.workdps(150):
        a, rhs = to_mpmath(a), to_mpmath(rhs)
        x = mpmath.lu_solve((a.T @ a).tolist(), (a.T @ rhs).tolist())
    return np.array(x.tolist(), float)[:, 0]


def qr_least_squares(a: Array, rhs: Array) -> Array:
    """Solve by Householder QR, with the heavy rows first. Units of columns do not affect it."""
    order = np.argsort(-np.abs(a).max(axis=1))
    q, r = np.linalg.qr(a[order])
    return solve_triangular(r, q.T @ rhs[order])


def error(x: Array, expected: Array) -> float:
    """Return the largest relative error of an entry, or the rounding level if that is larger."""
    return max(float(np.abs(x / expected - 1).max()), 1e-15)


def exact_correlations(x: Array, y: Array) -> Array:
    """Return the correlations of real, independent columns, by QR and SVD with 60 digits."""

    def basis(data: Array) -> Array:
        found: list[Array] = []
        for column in to_mpmath(data.astype(float)).T:
            column = column - column.sum() / len(column)
            for q in found:
                column = column - q * (q @ column)
            found.append(column / mpmath.sqrt(column @ column))
        return np.array(found)

    with mpmath.workdps(60):
        cosines = mpmath.matrix((basis(x) @ basis(y).T).tolist())
        return np.sort(np.array(list(mpmath.svd_r(cosines, compute_uv=False)), float))[::-1]


def qr_correlations(x: Array, y: Array) -> Array:
    """Return the correlations by NumPy's QR and SVD."""
    left, right = (np.linalg.qr(w - w.mean(axis=0)).Q for w in (x, y))
    return np.linalg.svdvals(left.T @ right)
