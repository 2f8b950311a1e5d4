"""restricted_tls, against independent solvers of its special cases."""

import numpy as np
import pytest
from checks import DTYPES, double, ulp
from numpy.linalg import norm
from numpy.testing import assert_allclose, assert_array_equal
from samples import gaussian, structured
from scipy.linalg import LinAlgError, get_lapack_funcs

from rsvdlapack import restricted_tls

M, N = 14, 4
every_precision = pytest.mark.parametrize("dtype", DTYPES)
one_and_several = pytest.mark.parametrize("k", [1, 3])


def problem(dtype, k):
    a, x, noise = gaussian(dtype, (M, N), (N, k), (M, k))
    return a, a @ x + noise / 4


def classical_tls(a, rhs):
    n = a.shape[1]
    v = np.linalg.svd(double(np.hstack([a, rhs])))[2].conj().T
    return -v[:n, n:] @ np.linalg.inv(v[n:, n:])


def assert_close(x, expected):
    assert x.shape == expected.shape
    assert norm(x - expected) <= 1000 * ulp(x) * norm(expected)


@every_precision
@one_and_several
def test_least_squares(dtype, k):
    a, rhs = problem(dtype, k)
    x, correction = restricted_tls(a, rhs, c=np.eye(N + k, dtype=dtype)[N:])
    expected = np.linalg.lstsq(double(a), rhs)[0]
    assert_close(x, expected)
    assert_close(correction, a @ expected - rhs)


@every_precision
@one_and_several
def test_classical_total_least_squares(dtype, k):
    a, rhs = problem(dtype, k)
    for weights in (), (np.eye(M, dtype=dtype), np.eye(N + k, dtype=dtype)):
        x, e = restricted_tls(a, rhs, *weights)
        assert x.dtype == e.dtype == dtype
        assert_close(x, classical_tls(a, rhs))
        assert_close((a + e[:, :N]) @ x, rhs + e[:, N:])
        smallest = np.linalg.svdvals(np.hstack([a, rhs]))[N:]
        assert norm(e) == pytest.approx(norm(smallest), rel=1000 * ulp(x))


@every_precision
@one_and_several
def test_mixed_total_least_squares(dtype, k):
    a, rhs = problem(dtype, k)
    r = np.linalg.qr(double(np.hstack([a, rhs]))).R
    noisy = classical_tls(r[2:, 2:N], r[2:, N:])
    exact = np.linalg.solve(r[:2, :2], r[:2, N:] - r[:2, 2:N] @ noisy)
    x = restricted_tls(a, rhs, c=np.eye(N + k, dtype=dtype)[2:]).x
    assert_close(x, np.vstack([exact, noisy]))


@every_precision
def test_equality_constrained_least_squares(dtype):
    a, rhs = problem(dtype, 1)
    rhs = rhs[:, 0]
    *_, expected, info = get_lapack_funcs("gglse", [double(a)])(a[2:], a[:2], rhs[2:], rhs[:2])
    assert info == 0
    d, c = np.eye(M, dtype=dtype)[:, 2:], np.eye(N + 1, dtype=dtype)[N:]
    assert_close(restricted_tls(a, rhs, d, c).x, expected)
    # A repeated constraint is beyond xGGLSE, and changes nothing.
    twice = np.r_[0, :M]
    assert_close(restricted_tls(a[twice], rhs[twice], d[twice], c).x, expected)


@pytest.mark.parametrize("dtype", [float, complex])
@one_and_several
def test_correlated_errors(dtype, k):
    a, rhs = problem(dtype, k)
    d, c = gaussian(dtype, (M, M), (N + k, N + k), seed=1)
    white = np.linalg.solve(d, np.hstack([a, rhs])) @ np.linalg.inv(c)
    z = np.linalg.solve(c, np.linalg.svd(white)[2][N:].conj().T)
    assert_allclose(restricted_tls(a, rhs, d, c).x, -z[:N] @ np.linalg.inv(z[N:]), rtol=1e-9)


@pytest.mark.parametrize("dtype", [float, complex])
def test_each_split_of_each_structure(dtype):
    """The exact values tell whether there is a unique solution, and what it costs."""
    solved = 0
    for t in structured(dtype, 60):
        width = t.a.shape[1]
        # A generic mixture of the columns leaves the values alone, and x finite.
        mix = np.linalg.qr(gaussian(dtype, (width, width))[0]).Q
        data, c = t.a @ mix, t.c @ mix
        sigma = np.r_[t.sigma, np.zeros(width)]
        for n in range(1, width):
            arguments = data[:, :n], data[:, n:], t.b, c
            if np.isinf(sigma[n]) or sigma[n - 1] == sigma[n]:
                reason = "no solution" if np.isinf(sigma[n]) else "no unique solution"
                with pytest.raises(LinAlgError, match=reason):
                    restricted_tls(*arguments, rtol=1e-12)
                continue
            x, e = restricted_tls(*arguments, rtol=1e-12)
            z = np.vstack([x, -np.eye(width - n)])
            assert norm((data + t.b @ e @ c) @ z) <= 1e-12 * norm(data) * norm(z)
            assert norm(e) == pytest.approx(norm(sigma[n:]), abs=1e-12)
            solved += 1
    assert solved > 100


@every_precision
def test_consistent_equations_need_no_correction(dtype):
    a, x = (np.round(4 * w) for w in gaussian(dtype, (M, N), (N,)))
    result = restricted_tls(a, a @ x)
    assert_close(result.x, x)
    assert_array_equal(result.correction, np.zeros((M, N + 1)))


@every_precision
@pytest.mark.parametrize("largest", [3, 1000])
@pytest.mark.parametrize("flaw", ["tie", "nongeneric", "rank-deficient"])
def test_no_unique_solution(dtype, largest, flaw):
    for seed in range(10):
        u, v, w = (np.linalg.qr(z).Q for z in gaussian(dtype, (M, 3), (3, 3), (2, 2), seed=seed))
        if flaw == "tie":
            data = u * np.array([largest, 1, 1], dtype) @ v
        else:
            data = u * np.array([largest, flaw == "nongeneric", 2], dtype)
            data[:, :2] = data[:, :2] @ w
        with pytest.raises(LinAlgError, match="no unique solution"):
            restricted_tls(data[:, :2], data[:, 2])


def test_too_few_equations():
    with pytest.raises(LinAlgError, match="no unique solution"):
        restricted_tls([[1, 2, 3]], [1])


def test_contradictory_exact_equations():
    with pytest.raises(LinAlgError, match=r"must have rank 1, .* can be reached is 2$"):
        restricted_tls([[1], [1], [1]], [1, 2, 3], d=[[0], [0], [1]])


def test_nearly_nongeneric_problem_is_solved():
    a, rhs = np.array([[1.0], [0]]), np.array([[1e-7], [2]])
    assert_allclose(restricted_tls(a, rhs).x, classical_tls(a, rhs), rtol=1e-6)


@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_units_of_exact_rows_and_columns_do_not_matter(unit):
    a, rhs = problem(float, 1)
    d, c = np.eye(M)[:, 1:], np.eye(N + 1)[2:]
    rows, columns = np.c_[[unit] + [1] * (M - 1)], np.array([unit, 1 / unit, 1, 1])
    x = restricted_tls(rows * a * columns, rows * rhs, d, c).x
    assert_close(x * columns[:, None], restricted_tls(a, rhs, d, c).x)


def test_many_equations():
    a, noise = gaussian(float, (100_000, 3), (100_000, 1))
    rhs = a @ [[1], [2], [3]] + noise
    r = np.linalg.qr(np.hstack([a, rhs])).R
    assert_close(restricted_tls(a, rhs).x, classical_tls(r[:, :3], r[:, 3:]))


def test_empty_problems():
    x, correction = restricted_tls(np.empty((2, 0)), [3, 4])
    assert x.shape == (0,)
    assert_allclose(correction, [[-3], [-4]])
    assert restricted_tls(np.eye(3, 2), np.empty((3, 0))).x.shape == (2, 0)


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"rhs": np.ones(2)}, r"rhs must .* a has shape \(3, 2\) and rhs has shape \(2,\)"),
        ({"rhs": np.ones((3, 1, 1))}, "rhs must be a vector or a matrix"),
        ({"d": np.eye(2)}, r"d must have as many rows as a, .* d has shape \(2, 2\)"),
        ({"c": np.eye(2)}, r"c must have the 3 columns .* c has shape \(2, 2\)"),
    ],
)
def test_wrong_shapes(changed, message):
    with pytest.raises(ValueError, match=message):
        restricted_tls(**{"a": np.eye(3, 2), "rhs": np.ones(3)} | changed)
