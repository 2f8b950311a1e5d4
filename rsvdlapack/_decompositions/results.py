"""What the decompositions return."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeAlias

import numpy as np
import scipy.linalg

from .. import _flapack
from .._bridge.arrays import Array, precision_of
from .._bridge.options import letter

# Stored results name these two as members of this module.
from .structure import Blocks, Ranks

SCALINGS = {"product": "P", "classical": "C"}

# A factor, or None if the caller left it out. A union with None would make every caller check.
Factor: TypeAlias = Array | Any
# A number, or an array of them for a stack.
Number: TypeAlias = Any
# What a result that was stored without error estimates has in their place.
NO_ESTIMATE: Any = None


class _Unpackable:
    """Makes a record act as the tuple of the fields in `_factors`."""

    _factors: ClassVar[tuple[str, ...]]

    def __iter__(self) -> Iterator[Any]:
        return iter([getattr(self, name) for name in self._factors])

    def __len__(self) -> int:
        return len(self._factors)

    def __getitem__(self, index: int | slice) -> Any:  # noqa: ANN401
        return tuple(self)[index]


# A type checker counts the items only of what it takes for a tuple.
if TYPE_CHECKING:
    _ThreeItems = tuple[Array, Array, Array]
    _FiveItems = tuple[Array, Array, Array, Array, Array]
    _SevenItems = tuple[Array, Array, Array, Array, Array, Array, Array]
else:
    _ThreeItems = _FiveItems = _SevenItems = _Unpackable


@dataclass(frozen=True, eq=False, repr=False)
class _Record:
    """A record that shows its values and the shapes of the fields in `_factors`."""

    _factors: ClassVar[tuple[str, ...]]

    def __repr__(self) -> str:
        shapes = (
            f"{name}: {getattr(getattr(self, name), 'shape', None)}" for name in self._factors
        )
        lines = [type(self).__name__, ", ".join(shapes)]
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name in ("sigma", "s") and value.ndim == 1:
                lines.append(f"{field.name} = {np.array2string(value, precision=4, threshold=6)}")
            elif isinstance(value, float):
                lines.append(f"{field.name} = {value:.3g}")
            elif isinstance(value, int | tuple):
                lines.append(f"{field.name} = {value}")
        return "\n  ".join(lines)


@dataclass(frozen=True, eq=False, repr=False)
class _Result(_Record, _Unpackable):
    """A record that unpacks, into items that a type checker does not count."""


@dataclass(frozen=True, eq=False, repr=False)
class _RestrictedResult(_Record):
    sigma: Array
    alpha: Array
    beta: Array
    gamma: Array

    def triplets(
        self, scaling: Literal["product", "classical"] = "product"
    ) -> tuple[Array, Array, Array]:
        """Return the triplets, for which ``sigma = alpha / (beta * gamma)``.

        Parameters
        ----------
        scaling : {"product", "classical"}, optional
            Scale so that ``alpha**2 + (beta * gamma)**2 = 1``, as the attributes are,
            or so that ``alpha**2 + beta**2 + gamma**2 = 1``.

        Returns
        -------
        alpha, beta, gamma : (min(p, q),) ndarray
            In the order of `sigma`.
        """
        if letter("scaling", scaling, SCALINGS) == "P":
            return self.alpha, self.beta, self.gamma
        extract = getattr(_flapack, precision_of([self.alpha.dtype]) + "extrsvd")
        _, *scaled, _ = extract(self.alpha.ravel(), self.beta.ravel(), self.gamma.ravel(), "C")
        alpha, beta, gamma = (x.reshape(self.alpha.shape) for x in scaled)
        return alpha, beta, gamma


@dataclass(frozen=True, eq=False, repr=False)
class SchurResult(_RestrictedResult, _SevenItems):
    """The result of `rsvd_schur`, which unpacks as ``aa, bb, cc, p, q, u, v``.

    Attributes
    ----------
    aa, bb, cc : ndarray
        The Schur form: ``a = p @ aa @ q^H``, ``b = p @ bb @ u^H``, ``c = v @ cc @ q^H``.
    p, q, u, v : ndarray or None
        The factors, with orthonormal columns. None if left out.
    sigma : (min(p, q),) ndarray
        The restricted singular values, descending.
    alpha, beta, gamma : (min(p, q),) ndarray
        Their triplets; see `triplets`.
    blocks : Blocks
        The block sizes of `aa`, `bb` and `cc` as they are returned.
    cycles : int
        The cycles of the iteration. After a warm start there may be none.
    eta_max : float
        The largest factor by which a 2 x 2 step can have amplified rounding errors.
    sigma_error : ndarray
        For each value an estimate, meant to lie above, of its relative error. It is 0
        for an infinite or zero value, which is a rank decision.
    """

    _factors = ("aa", "bb", "cc", "p", "q", "u", "v")

    aa: Array
    bb: Array
    cc: Array
    p: Factor
    q: Factor
    u: Factor
    v: Factor
    blocks: Blocks
    cycles: Number
    eta_max: Number
    sigma_error: Array = NO_ESTIMATE


@dataclass(frozen=True, eq=False, repr=False)
class RSVDResult(_RestrictedResult, _SevenItems):
    """The result of `rsvd`, which unpacks as ``x, y, u, v, sa, sb, sc``.

    Attributes
    ----------
    x, y : ndarray
        The nonsingular factors, of orders p and q.
    u, v : ndarray
        The factors with orthonormal columns.
    sa, sb, sc : ndarray
        Real and nonnegative, with at most one nonzero in each row and column:
        ``a = x @ sa @ y^H``, ``b = x @ sb @ u^H``, ``c = v @ sc @ y^H``.
    sigma : (min(p, q),) ndarray
        The restricted singular values, descending.
    alpha, beta, gamma : (min(p, q),) ndarray
        Their triplets; see `triplets`.
    ranks : Ranks
        The six ranks, as decided.
    residual : float
        The largest of the three relative residuals in the Frobenius norm, with that
        of `a` relative to ``abs(x) @ sa @ abs(y).T``. Above order 32 it is estimated
        from 12 probe vectors.
    cycles : int
        The cycles of the iteration. After a warm start there may be none.
    eta_max : float
        The largest factor by which a 2 x 2 step can have amplified rounding errors.
    sigma_error : ndarray
        For each value an estimate, meant to lie above, of its relative error. It is 0
        for an infinite or zero value, which is a rank decision.
    """

    _factors = ("x", "y", "u", "v", "sa", "sb", "sc")

    x: Array
    y: Array
    u: Array
    v: Array
    sa: Array
    sb: Array
    sc: Array
    ranks: Ranks
    residual: Number
    cycles: Number
    eta_max: Number
    sigma_error: Array = NO_ESTIMATE

    def triangular(self) -> tuple[Array, Array, Array, Array]:
        """Return the triangular form, in which ``x = p @ s`` and ``y^H = t @ q^H``.

        Returns
        -------
        p, s, t, q : ndarray
            `p` and `q` are unitary; `s` and `t` are upper triangular and nonsingular.
        """
        p, s = np.linalg.qr(self.x)
        # Reversing the columns turns the QL factorization y = q @ t^H into a QR.
        q, reversed_t = np.linalg.qr(self.y[..., ::-1])
        return p, s, reversed_t[..., ::-1, ::-1].conj().mT.copy(), q[..., ::-1].copy()

    def inverse_factors(self) -> tuple[Array, Array]:
        """Return the X and Y that diagonalize the triplet, as Zwaan (2020) has them.

        Returns
        -------
        X, Y : ndarray
            The inverses of ``x^H`` and ``y^H``, so that ``X^H @ a @ Y = sa``,
            ``X^H @ b @ u = sb`` and ``v^H @ c @ Y = sc``.
        """
        return np.linalg.inv(self.x.conj().mT), np.linalg.inv(self.y.conj().mT)


@dataclass(frozen=True, eq=False, repr=False)
class GSVDResult(_Record, _FiveItems):
    """The result of `gsvd`, which unpacks as ``u, v, x, c, s``.

    Attributes
    ----------
    u, v : ndarray or None
        The factors with orthonormal columns. None if left out.
    x : (n, r) ndarray or None
        The shared factor, of full column rank ``r = k + l``. None if left out.
    c, s : ndarray
        Real, with r columns: ``a = u @ c @ x^H`` and ``b = v @ s @ x^H``.
        `c` has `alpha` on its diagonal, and `s` has ``beta[k:]`` on diagonal `k`.
    sigma : (r,) ndarray
        The generalized singular values ``alpha / beta``, descending.
    alpha, beta : (r,) ndarray
        The cosines and the sines.
    gamma : (r,) ndarray
        Ones, so that ``sigma = alpha / (beta * gamma)`` as in the restricted SVD.
    k, l : int
        The number of infinite values and the rank of `b`, as in LAPACK's xGGSVD3.
    residual : float
        The larger of the relative residuals of `a` and `b`, measured as in `RSVDResult`.
        A matrix counts only if both its factors were computed.
    cycles : int
        The cycles of the iteration. After a warm start there may be none.
    eta_max : float
        The largest factor by which a 2 x 2 step can have amplified rounding errors.
    sigma_error : ndarray
        For each value an estimate, meant to lie above, of its relative error. It is 0
        for an infinite or zero value, which is a rank decision.
    """

    _factors = ("u", "v", "x", "c", "s")

    u: Factor
    v: Factor
    x: Factor
    c: Array
    s: Array
    sigma: Array
    alpha: Array
    beta: Array
    gamma: Array
    k: Number
    l: Number  # noqa: E741
    residual: Number
    cycles: Number
    eta_max: Number
    sigma_error: Array = NO_ESTIMATE

    def inverse_factor(self) -> Array:
        """Return the W that diagonalizes the pair: its columns are the discriminant directions.

        Returns
        -------
        w : (n, r) ndarray
            The pseudoinverse of ``x^H``, so that ``a @ w = u @ c`` and ``b @ w = v @ s``.
        """
        if self.x is None:
            raise ValueError("the inverse factor needs x; call gsvd with compute_x=True")
        w = np.zeros_like(self.x)
        ranks = np.asarray(self.k + self.l)
        for member in np.ndindex(ranks.shape):
            if rank := ranks[member]:
                w[member][:, :rank] = _inverse_adjoint(self.x[member][:, :rank])
        return w


@dataclass(frozen=True, eq=False, repr=False)
class PSVDResult(_Record, _ThreeItems):
    """The result of `psvd`, which unpacks as ``u, s, vh``.

    Attributes
    ----------
    u : ndarray
        The left singular vectors, as columns.
    s : (min(m, n),) ndarray
        The singular values, descending.
    vh : ndarray
        The right singular vectors, conjugated, as rows.
    cycles : int
        The cycles of the iteration. After a warm start there may be none.
    eta_max : float
        The largest factor by which a 2 x 2 step can have amplified rounding errors.
    sigma_error : ndarray
        For each value an estimate, meant to lie above, of its relative error. It is 0
        for the zeros that a short inner dimension forces.
    """

    _factors = ("u", "s", "vh")

    u: Array
    s: Array
    vh: Array
    cycles: Number
    eta_max: Number
    sigma_error: Array = NO_ESTIMATE


def _inverse_adjoint(x: Array) -> Array:
    """Return the pseudoinverse of ``x^H``, for independent columns with rows in any units."""
    # Sorted rows and pivoted columns make the errors small in each row (Cox and Higham, 1998).
    rows = np.argsort(-np.abs(x).max(axis=1), kind="stable")
    q, r, columns = scipy.linalg.qr(x[rows], mode="economic", pivoting=True, overwrite_a=True)
    w = np.empty_like(x)
    w[np.ix_(rows, columns)] = scipy.linalg.solve_triangular(r, q.conj().T).conj().T
    return w
