"""The QR factorization that keeps the digits of small rows and columns, and its rank."""

from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import get_lapack_funcs, solve_triangular

from .._bridge.arrays import Array
from .problems import in_range
from .scaling import norms, power_of_two

# LAPACK's block size for reflectors is at most this, and so is the order of its scratch block.
BLOCK = 65


class GradedQR:
    """The factorization ``(a * units)[:, pivots] = Q R``, with the rows sorted by size.

    Sorting and pivoting make the backward error of each row small against that row, whatever
    the weights (Cox and Higham, 1998). The `units` are powers of two that steer both; all
    methods take and return quantities in the units of `a`.
    """

    def __init__(self, a: Array, units: Array | None = None) -> None:
        self.shape = m, n = a.shape
        self.units = np.ones(n) if units is None else units
        self.pivots: Array = np.arange(n)
        self.r: Array = np.zeros((0, n), a.dtype)
        if a.size:
            sizes = in_range(norms((a * self.units).T))
            exponents = np.where(sizes > 0, np.frexp(sizes)[1], -(2**14)).astype(np.int16)
            self._order = np.argsort(-exponents, kind="stable")
            work = _take_rows(a, self._order)
            work *= self.units
            lwork = (min(m, BLOCK // 2) + 3) * (n + 1)
            work, pivots, self._tau, *_ = lapack("geqp3", work)(work, lwork, overwrite_a=True)
            self.r, self.pivots = np.triu(work[:n]), pivots - 1
            self._reflectors = work[:, :m].copy(order="F") if m < n else work
        self.diagonal: Array = in_range(np.abs(self.r.diagonal()))

    def rows(self, rank: int | None = None) -> Array:
        """Return the leading rows of ``Q^H a``."""
        return np.asarray(self.r[:rank, np.argsort(self.pivots)] / self.units)

    def rotate(self, f: Array) -> Array:
        """Return ``Q^H f``, for the square Q."""
        if not self.r.size or not f.size:
            return f.copy()
        return self._reflect("C" if np.iscomplexobj(self.r) else "T", _take_rows(f, self._order))

    def rotate_back(self, h: Array) -> Array:
        """Return ``Q h``, where rows that `h` lacks count as zeros."""
        work = np.zeros((self.shape[0], h.shape[1]), self.r.dtype, order="F")
        work[: len(h)] = h
        if self.r.size and h.size:
            work[self._order] = self._reflect("N", work.copy(order="F"))
        return work

    def _reflect(self, trans: str, work: Array) -> Array:
        multiply = lapack("ormqr", self.r)
        lwork = BLOCK * (work.shape[1] + BLOCK)
        return np.asarray(
            multiply("L", trans, self._reflectors, self._tau, work, lwork, overwrite_c=True)[0]
        )

    def solve(self, h: Array) -> Array:
        """Return the x with ``rows(len(h)) @ x = h`` that uses only the leading pivots."""
        basic = self.pivots[: len(h)]
        x = np.zeros((self.shape[1], h.shape[1]), self.r.dtype)
        x[basic] = self.units[basic, None] * triangular_solve(self.r[: len(h), : len(h)], h)
        return x

    def dependence(self, rank: int, noise: float = 0) -> Array:
        """Return T with ``a[:, pivots[rank:]] = a[:, pivots[:rank]] @ T``.

        Entries up to `noise`, in the scaled units, become zero.
        """
        t = triangular_solve(self.r[:rank, :rank], self.r[:rank, rank:])
        t[np.abs(t) <= noise] = 0
        units = self.units[self.pivots]
        return np.asarray(t * units[:rank, None] / units[rank:])


def lapack(name: str, a: Array) -> Any:  # noqa: ANN401
    """Return SciPy's wrapper of a routine, in the precision of `a`."""
    return get_lapack_funcs(name, [a])


def _take_rows(a: Array, order: Array) -> Array:
    """Return ``a[order]`` in Fortran order."""
    return np.take(a.T, order, axis=1).T if a.flags.f_contiguous else np.asfortranarray(a[order])


def triangular_solve(r: Array, f: Array, *, adjoint: bool = False) -> Array:
    """Solve with an upper triangular `r`. SciPy 1.13 refuses an empty one."""
    if not f.size:
        return f.copy()
    return solve_triangular(r, f, trans="C" if adjoint else "N", check_finite=False)


def triangular_factor(a: Array) -> Array:
    """Return the R of a tall `a`, which is destroyed, or else `a` itself.

    On few columns xGEQRT is several times as fast as xGEQRF, which does not block them.
    """
    m, n = a.shape
    if m <= n or not n:
        return a[:n]
    factored: Array = lapack("geqrt", a)(min(n, BLOCK // 2), a, overwrite_a=True)[0]
    return np.triu(factored[:n])


def equilibrated_qr(a: Array) -> GradedQR:
    """Factor `a` in the units that give its columns equal norms."""
    return GradedQR(a, power_of_two(norms(a)))


class RankRule(NamedTuple):
    """How ranks are decided: a relative tolerance, and whether by the SVD."""

    rtol: float
    by_svd: bool = False

    def sizes(self, factors: GradedQR) -> Array:
        """Return the singular values, or the diagonal that stands in for them."""
        return np.linalg.svdvals(factors.r) if self.by_svd and factors.r.size else factors.diagonal

    def rank(self, factors: GradedQR, scale: float = 0) -> int:
        """Return the rank, where errors are relative to the matrix or else to a larger `scale`."""
        sizes = self.sizes(factors)
        return int(np.count_nonzero(sizes > self.rtol * sizes.max(initial=scale)))


def shortest(x: Array, factors: GradedQR, rank: int, noise: float) -> Array:
    """Return the shortest vectors that the matrix of `factors`, cut to `rank`, maps as `x`.

    The columns of `x` must use only the leading pivots. An unknown that no dependence involves
    stays as it is: were its units small, rounding errors would offer a false way to shorten it.
    """
    if rank == factors.shape[1]:
        return x
    t = factors.dependence(rank, noise)
    involved = t.any(axis=1)
    basic = factors.pivots[:rank][involved]
    transposed = np.vstack([np.eye(len(basic)), t[involved].conj().T])
    equations = GradedQR(transposed, 1 / factors.units[basic])
    sides = (x[basic] * equations.units[:, None])[equations.pivots]
    w = triangular_solve(equations.r, sides, adjoint=True)
    x = x.copy()
    x[np.r_[basic, factors.pivots[rank:]]] = equations.rotate_back(w)
    return x
