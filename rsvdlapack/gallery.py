"""Random test triplets whose restricted singular values are known."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

__all__ = ["Triplet", "graded_triplet", "structured_triplet"]

_Seed = int | np.random.SeedSequence | np.random.Generator | None
_MODES = (1, 2, 3, 4, 5)


@dataclass(frozen=True, eq=False)
class Triplet:
    """Three matrices, and what their decomposition should find.

    Attributes
    ----------
    a, b, c : ndarray
        The matrices, of shapes (p, q), (p, m) and (n, q).
    sigma : (min(p, q),) ndarray
        The restricted singular values, descending, in double precision.
    ranks : tuple of int
        The ranks of A, B, C, [A B], [A; C] and [A B; C 0].
    """

    a: NDArray[Any]
    b: NDArray[Any]
    c: NDArray[Any]
    sigma: NDArray[np.float64]
    ranks: tuple[int, int, int, int, int, int]


def graded_triplet(
    n: int,
    kappa_st: float,
    kappa_sigma: float,
    *,
    mode: int | None = None,
    shuffle: bool = False,
    dtype: DTypeLike = float,
    seed: _Seed = None,
) -> Triplet:
    """Generate a nonsingular triplet with prescribed conditioning.

    This is the generator of Zwaan (2020), section 9.2:
    ``A = P S Da T Q^H``, ``B = P S Db U^H`` and ``C = V Dc T Q^H``, with
    Haar-distributed P, Q, U, V, upper triangular S and T with equal diagonals,
    and diagonal Da, Db, Dc.

    Parameters
    ----------
    n : int
        Order of the three matrices.
    kappa_st : float
        Condition number of S and of T before their diagonals are made equal.
        That of A can reach ``kappa_st**2 * sqrt(kappa_sigma)``.
    kappa_sigma : float
        The values lie between ``kappa_sigma**-0.5`` and ``kappa_sigma**0.5``.
    mode : {1, 2, 3, 4, 5}, optional
        Spread of the values, numbered as in LAPACK's xLATM1: 1, one large;
        2, one small; 3, geometric; 4, arithmetic; 5, random with uniform
        logarithms. By default it is drawn at random, as it always is for the
        singular values of S and of T.
    shuffle : bool, optional
        Put the values on the diagonals in a random order, which comes closer
        to the paper's sample. By default they fall, as the diagonals of S and
        T tend to, and A is worse conditioned. A seed gives the same `sigma`
        and the same factors either way.
    dtype : dtype, optional
        float32, float64 (default), complex64 or complex128.
    seed : int, SeedSequence or Generator, optional
        Passed to `numpy.random.default_rng`.

    Returns
    -------
    Triplet
        `sigma` and `ranks` hold before rounding. The values of the stored
        matrices differ by up to about ``eps * cond(a)``, relatively.

    Examples
    --------
    >>> from rsvdlapack.gallery import graded_triplet
    >>> t = graded_triplet(3, 10, 1e4, mode=3, seed=0)
    >>> t.a.shape, t.sigma.round(8).tolist()
    ((3, 3), [100.0, 1.0, 0.01])
    """
    _check_sizes(n=n)
    for name, kappa in (("kappa_st", kappa_st), ("kappa_sigma", kappa_sigma)):
        if not 1 <= kappa < np.inf:
            raise ValueError(f"{name} must be finite and at least 1, got {kappa!r}")
    if mode is not None and mode not in _MODES:
        raise ValueError(f"mode must be None or one of {_MODES}, got {mode!r}")
    is_complex = _is_complex(dtype)
    rng = np.random.default_rng(seed)

    sigma = _spread(n, float(kappa_sigma), mode, rng)
    beta_gamma = 1 / np.hypot(1, sigma)
    delta = float(kappa_sigma) ** rng.uniform(-1 / 8, 1 / 8, n)
    alpha = sigma * beta_gamma
    beta, gamma = np.sqrt(beta_gamma) / delta, np.sqrt(beta_gamma) * delta

    s, t = (_triangle(n, float(kappa_st), is_complex, rng) for _ in range(2))
    balance = np.sqrt(t.diagonal().real / s.diagonal().real)
    p, qh, uh, v = (_haar(n, is_complex, rng) for _ in range(4))
    x, yh = p @ (s * balance), (t / balance[:, None]) @ qh
    if shuffle:
        # Drawn last, so that it changes no other draw.
        alpha, beta, gamma = rng.permutation([alpha, beta, gamma], axis=1)

    a, b, c = (x * alpha) @ yh, (x * beta) @ uh, (v * gamma) @ yh
    ranks = (n, n, n, n, n, 2 * n)
    return Triplet(a.astype(dtype), b.astype(dtype), c.astype(dtype), sigma, ranks)


def structured_triplet(
    finite: int = 0,
    *,
    a_and_b: int = 0,
    a_and_c: int = 0,
    a_only: int = 0,
    b_only: int = 0,
    c_only: int = 0,
    null_ab: int = 0,
    null_ac: int = 0,
    null_b: int = 0,
    null_c: int = 0,
    dtype: DTypeLike = float,
    seed: _Seed = None,
) -> Triplet:
    """Generate a triplet with prescribed block sizes, free of rounding errors.

    The diagonal form is multiplied by unitary U and V, and by X and Y of
    condition at most 3. All their entries are short binary fractions, so the
    stored matrices have exactly the stated ranks and values in every precision.
    The symbols in brackets are those of Zwaan (2020), Theorem 2.1.

    Parameters
    ----------
    finite : int, optional
        Number of finite nonzero values (p1).
    a_and_b, a_and_c, a_only : int, optional
        Numbers of the infinite values (1, 1, 0), (1, 0, 1) and (1, 0, 0)
        (p2, p3, p4).
    b_only, c_only : int, optional
        ``rank [A B] - rank A`` (p5) and ``rank [A; C] - rank A`` (q2).
    null_ab, null_ac : int, optional
        Dimensions of the left null space of [A B] (p6) and of the null space
        of [A; C] (q1).
    null_b, null_c : int, optional
        Dimensions of the null space of B (m3) and of the left null space of
        C (n4).
    dtype : dtype, optional
        float32, float64 (default), complex64 or complex128.
    seed : int, SeedSequence or Generator, optional
        Passed to `numpy.random.default_rng`.

    Returns
    -------
    Triplet
        The finite values lie between 1/64 and 8, and may repeat.

    Examples
    --------
    >>> from rsvdlapack.gallery import structured_triplet
    >>> t = structured_triplet(2, a_only=1, b_only=1, null_ac=2, seed=0)
    >>> t.a.shape, t.b.shape, t.c.shape, t.ranks
    ((4, 5), (4, 3), (2, 5), (3, 3, 2, 4, 3, 6))
    """
    _check_sizes(finite=finite, a_and_b=a_and_b, a_and_c=a_and_c, a_only=a_only)
    _check_sizes(b_only=b_only, c_only=c_only)
    _check_sizes(null_ab=null_ab, null_ac=null_ac, null_b=null_b, null_c=null_c)
    is_complex = _is_complex(dtype)
    rng = np.random.default_rng(seed)

    ra = finite + a_and_b + a_and_c + a_only
    rb, rc = finite + a_and_b + b_only, finite + a_and_c + c_only
    p, q = ra + b_only + null_ab, ra + c_only + null_ac
    m, n = rb + null_b, rc + null_c
    alpha, beta, gamma = (rng.integers(1, 9, rank) for rank in (ra, rb, rc))

    # The columns of X that reach B, and the rows of Y^H that reach C.
    in_b = np.r_[: finite + a_and_b, ra : ra + b_only]
    in_c = np.r_[:finite, finite + a_and_b : ra - a_only, ra : ra + c_only]
    x, yh = (_dyadic_nonsingular(size, is_complex, rng) for size in (p, q))
    uh, v = (_dyadic_unitary(size, is_complex, rng) for size in (m, n))
    a = (x[:, :ra] * alpha) @ yh[:ra]
    b = (x[:, in_b] * beta) @ uh[:rb]
    c = (v[:, :rc] * gamma) @ yh[in_c]

    values = np.sort(alpha[:finite] / (beta[:finite] * gamma[:finite]))[::-1]
    sigma = np.r_[np.full(ra - finite, np.inf), values, np.zeros(min(p, q) - ra)]
    ranks = (ra, rb, rc, ra + b_only, ra + c_only, rb + rc + a_only)
    return Triplet(a.astype(dtype), b.astype(dtype), c.astype(dtype), sigma, ranks)


def _check_sizes(**sizes: int) -> None:
    for name, size in sizes.items():
        if not isinstance(size, int | np.integer):
            raise TypeError(f"{name} must be an integer, got {size!r}")
        if size < 0:
            raise ValueError(f"{name} must be nonnegative, got {size}")


def _is_complex(dtype: DTypeLike) -> bool:
    """Tell whether `dtype` is complex, and refuse those that LAPACK lacks."""
    resolved = np.dtype(dtype)
    if resolved.char not in "fdFD":
        raise ValueError(f"dtype must be float32, float64, complex64 or complex128, got {resolved}")
    return resolved.kind == "c"


def _spread(
    n: int, kappa: float, mode: int | None, rng: np.random.Generator
) -> NDArray[np.float64]:
    """Return n descending numbers between kappa**0.5 and kappa**-0.5."""
    ramp = np.linspace(0, 1, n)
    match rng.choice(_MODES) if mode is None else mode:
        case 1:
            fractions = kappa ** -np.ceil(ramp)
        case 2:
            fractions = kappa ** -np.floor(ramp)
        case 3:
            fractions = kappa**-ramp
        case 4:
            fractions = (1 - ramp) + ramp / kappa
        case _:
            fractions = kappa ** -np.sort(rng.random(n))
    return np.asarray(np.sqrt(kappa) * fractions, dtype=np.float64)


def _positive_qr(a: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the QR factorization in which R has a positive diagonal."""
    q, r = np.linalg.qr(a)
    signs = np.copysign(1, r.diagonal().real)
    return q * signs, r * signs[:, None]


def _haar(n: int, is_complex: bool, rng: np.random.Generator) -> NDArray[Any]:
    """Return a uniformly distributed unitary matrix (Mezzadri, 2007)."""
    z = rng.standard_normal((n, n))
    return _positive_qr(z + 1j * rng.standard_normal((n, n)) if is_complex else z)[0]


def _triangle(n: int, kappa: float, is_complex: bool, rng: np.random.Generator) -> NDArray[Any]:
    """Return an upper triangular matrix of condition at most kappa."""
    # R does not depend on a unitary factor on the left, so none is drawn.
    values = _spread(n, kappa, None, rng)
    return _positive_qr(values[:, None] * _haar(n, is_complex, rng))[1]


def _dyadic_unitary(n: int, is_complex: bool, rng: np.random.Generator) -> NDArray[Any]:
    """Return a unitary matrix whose entries are multiples of 1/8."""
    units = np.array([1, -1, 1j, -1j] if is_complex else [1, -1])
    block = np.eye(2) - (1 + 1j) / 2 if is_complex else np.eye(4) - 1 / 2
    groups, k = n // len(block), len(block)
    q = np.eye(n, dtype=block.dtype)
    for _ in range(3):
        q = rng.choice(units, (n, 1)) * rng.permutation(q)
        mixed = block @ q[: groups * k].reshape(groups, k, n)
        q[: groups * k] = mixed.reshape(groups * k, n)
    return q


def _dyadic_nonsingular(n: int, is_complex: bool, rng: np.random.Generator) -> NDArray[Any]:
    """Return a matrix of multiples of 1/64 with singular values in [1, 3]."""
    bidiagonal = 2 * np.eye(n) + np.eye(n, k=1) * rng.choice([-1, 1], n)
    left, right = (_dyadic_unitary(n, is_complex, rng) for _ in range(2))
    return np.asarray(left @ bidiagonal @ right)
