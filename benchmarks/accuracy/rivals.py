"""Reconstructions of the two methods that the paper compares itself with.

They follow the paper's outline of each, and not their authors' code. Both need a
square nonsingular A, and B and C of full rank, and return descending values.
"""

import numpy as np
from scipy.linalg import lapack, norm, qr, solve_triangular

from benchmarks.accuracy.extended import Array


def drmac(a: Array, b: Array, c: Array) -> Array:
    """Drmač (2000): eliminate A, and take a Jacobi SVD of a product with graded rows."""
    rows, columns = norm(b, axis=1)[:, None], norm(c, axis=0)
    lower, pivots, upper, row_order, column_order = ldu(a / rows / columns)
    b = solve_triangular(lower, (b / rows)[row_order], lower=True)
    c = solve_triangular(upper, (c / columns)[:, column_order].T, trans="T").T / pivots

    # Now A = I. All the grading goes into C, whose pivoted QR moves it into the rows.
    rows = norm(b, axis=1)
    c = c * rows
    falling = np.argsort(-norm(c, axis=1))  # so that the QR keeps the digits of small rows
    _, r, order = qr(c[falling], mode="economic", pivoting=True)
    return 1 / jacobi_values((r @ (b / rows[:, None])[order]).T)[::-1]


def chu_de_lathauwer_de_moor(a: Array, b: Array, c: Array) -> Array:
    """Chu, De Lathauwer and De Moor (2000): a CS decomposition, here by Jacobi SVDs.

    If [Z1; Z2] spans the null space of [A B], then C inv(A) B = -C Z1 inv(Z2).
    """
    n = len(a)
    null_space = qr(np.hstack([a, b]).T)[0][:, n:]
    basis = qr(np.vstack([c @ null_space[:n], null_space[n:]]), mode="economic")[0]
    cosines, sines = jacobi_values(basis[: len(c)])[:n], jacobi_values(basis[len(c) :])[-n:]
    with np.errstate(divide="ignore"):
        return sines / cosines[::-1]


def ldu(a: Array) -> tuple[Array, Array, Array, Array, Array]:
    """Return L, d, U, i and j with a[i][:, j] = L diag(d) U, by complete pivoting.

    LAPACK's xGETC2 will not do, because it raises every pivot to eps times the first.
    """
    a, n = a.copy(), len(a)
    rows, columns = np.arange(n), np.arange(n)
    for k in range(n - 1):
        i, j = np.add(k, divmod(np.abs(a[k:, k:]).argmax(), n - k))
        a[[k, i]], rows[[k, i]] = a[[i, k]], rows[[i, k]]
        a[:, [k, j]], columns[[k, j]] = a[:, [j, k]], columns[[j, k]]
        a[k + 1 :, k] /= a[k, k]
        a[k + 1 :, k + 1 :] -= np.outer(a[k + 1 :, k], a[k, k + 1 :])
    pivots = a.diagonal()
    return np.tril(a, -1) + np.eye(n), pivots, np.triu(a) / pivots[:, None], rows, columns


def jacobi_values(m: Array) -> Array:
    """Return the descending singular values from DGEJSV, which sets none to zero."""
    tall = m if len(m) >= m.shape[1] else m.T
    # The options are JOBA = 'F', for scaled rows and columns, and 'N' for all others.
    values, _, _, work, _, info = lapack.dgejsv(tall, joba=2, jobu=3, jobv=3, jobr=0, jobp=0)
    if info != 0:
        raise np.linalg.LinAlgError(f"DGEJSV returned INFO = {info}")
    return np.sort(values * (work[0] / work[1]))[::-1]
