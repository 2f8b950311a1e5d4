"""What the decompositions return."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from .. import _flapack
from .._bridge.arrays import Array, precision_of
from .._bridge.options import letter

SCALINGS = {"product": "P", "classical": "C"}


class Blocks(NamedTuple):
    """The block sizes of the Schur form.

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


class Ranks(NamedTuple):
    """The six ranks that fix the structure of a triplet.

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


@dataclass(frozen=True, eq=False, repr=False)
class _Result:
    """A record that acts as the tuple of the fields in `_factors`."""

    _factors: ClassVar[tuple[str, ...]]

    def __iter__(self) -> Iterator[Any]:
        return iter([getattr(self, name) for name in self._factors])

    def __len__(self) -> int:
        return len(self._factors)

    def __getitem__(self, index: int | slice) -> Any:  # noqa: ANN401
        return tuple(self)[index]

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
class _RestrictedResult(_Result):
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
        _, alpha, beta, gamma, _ = extract(self.alpha, self.beta, self.gamma, "C")
        return alpha, beta, gamma


@dataclass(frozen=True, eq=False, repr=False)
class SchurResult(_RestrictedResult):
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
    """

    _factors = ("aa", "bb", "cc", "p", "q", "u", "v")

    aa: Array
    bb: Array
    cc: Array
    p: Array | None
    q: Array | None
    u: Array | None
    v: Array | None
    blocks: Blocks
    cycles: int
    eta_max: float


@dataclass(frozen=True, eq=False, repr=False)
class RSVDResult(_RestrictedResult):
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
        from 32 probe vectors.
    cycles : int
        The cycles of the iteration. After a warm start there may be none.
    eta_max : float
        The largest factor by which a 2 x 2 step can have amplified rounding errors.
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
    residual: float
    cycles: int
    eta_max: float

    def triangular(self) -> tuple[Array, Array, Array, Array]:
        """Return the triangular form, in which ``x = p @ s`` and ``y^H = t @ q^H``.

        Returns
        -------
        p, s, t, q : ndarray
            `p` and `q` are unitary; `s` and `t` are upper triangular and nonsingular.
        """
        p, s = np.linalg.qr(self.x)
        # Reversing the columns turns the QL factorization y = q @ t^H into a QR.
        q, reversed_t = np.linalg.qr(self.y[:, ::-1])
        return p, s, reversed_t[::-1, ::-1].conj().T.copy(), q[:, ::-1].copy()

    def inverse_factors(self) -> tuple[Array, Array]:
        """Return the X and Y that diagonalize the triplet, as Zwaan (2020) has them.

        Returns
        -------
        X, Y : ndarray
            The inverses of ``x^H`` and ``y^H``, so that ``X^H @ a @ Y = sa``,
            ``X^H @ b @ u = sb`` and ``v^H @ c @ Y = sc``.
        """
        return np.linalg.inv(self.x.conj().T), np.linalg.inv(self.y.conj().T)


@dataclass(frozen=True, eq=False, repr=False)
class GSVDResult(_Result):
    """The result of `gsvd`, which unpacks as ``u, v, x, c, s``.

    Attributes
    ----------
    u, v : ndarray
        The factors with orthonormal columns.
    x : (n, r) ndarray
        The shared factor, of full column rank ``r = k + l``.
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
    cycles : int
        The cycles of the iteration. After a warm start there may be none.
    eta_max : float
        The largest factor by which a 2 x 2 step can have amplified rounding errors.
    """

    _factors = ("u", "v", "x", "c", "s")

    u: Array
    v: Array
    x: Array
    c: Array
    s: Array
    sigma: Array
    alpha: Array
    beta: Array
    gamma: Array
    k: int
    l: int  # noqa: E741
    residual: float
    cycles: int
    eta_max: float


@dataclass(frozen=True, eq=False, repr=False)
class PSVDResult(_Result):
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
    """

    _factors = ("u", "s", "vh")

    u: Array
    s: Array
    vh: Array
    cycles: int
    eta_max: float
