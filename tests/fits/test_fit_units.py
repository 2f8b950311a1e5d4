"""No fit depends on the units of the data, or loses digits to weights and penalties."""

import numpy as np
import pytest
from checks import DTYPES, ulp
from numpy.linalg import norm
from numpy.testing import assert_allclose
from samples import gaussian

from benchmarks.fits.references import (
    error,
    exact_least_squares,
    filip,
    powers,
    qr_least_squares,
    stacked,
)
from rsvdlapack import cca, gauss_markov, lowrank, reduce_rank, restricted_tls, tikhonov

# Below the order of the warm start, past it, and past that of the tiles.
every_order = pytest.mark.parametrize("n", [3, 7, 70])
every_precision = pytest.mark.parametrize("dtype", DTYPES)


def units(dtype, *sizes):
    real = np.finfo(dtype).dtype
    return [w.astype(real) for w in powers(*sizes, bits=20 if real == np.float32 else 60)]


def assert_same(found, expected):
    assert found.dtype == expected.dtype
    assert norm(found - expected) <= 200 * max(expected.shape) * ulp(expected) * norm(expected)


def noise_factor(kind, dtype, m):
    """Return a factor with two exact rows, or of two ranks less than full, or of full rank."""
    if kind == "vector":
        return np.r_[0, 0, np.linspace(1, 3, m - 2)].astype(np.finfo(dtype).dtype)
    (b,) = gaussian(dtype, (m, m - 2 * (kind == "singular")), seed=1)
    return b / m + np.eye(*b.shape, dtype=dtype)


every_noise = pytest.mark.parametrize("kind", ["vector", "singular", "regular"])


@every_order
@every_precision
@every_noise
@pytest.mark.parametrize("penalized", [False, True])
def test_gauss_markov(n, dtype, kind, penalized):
    m = 2 * n + 2
    a, rhs, c = gaussian(dtype, (m, n), (m,), (penalized * (n - 1), n))
    b, (rows, columns) = noise_factor(kind, dtype, m), units(dtype, m, n)
    plain = gauss_markov(a, rhs, b, c)
    fit = gauss_markov(rows[:, None] * a * columns, rows * rhs, (b.T * rows).T, c * columns)
    assert fit.rank == n
    assert_same(fit.x * columns, plain.x)
    assert_same(fit.stderr * columns, plain.stderr)
    assert_same(fit.y, plain.y)


@every_order
@every_precision
@every_noise
def test_restricted_tls(n, dtype, kind):
    m = 2 * n + 2
    a, x, noise, c = gaussian(dtype, (m, n), (n,), (m,), (n + 1, n + 1))
    c[:, 0] = 0
    rhs, d, (rows, columns) = (
        a @ x + noise / 8,
        noise_factor(kind, dtype, m),
        units(dtype, m, n + 1),
    )
    plain = restricted_tls(a, rhs, d, c)
    data = rows[:, None] * np.c_[a, rhs] * columns
    fit = restricted_tls(data[:, :n], data[:, n], (d.T * rows).T, c * columns)
    assert_same(fit.x * columns[:n] / columns[n], plain.x)
    assert_same(fit.stderr * columns[:n] / columns[n], plain.stderr)
    assert_same(fit.correction, plain.correction)


@every_order
@every_precision
@pytest.mark.parametrize("exact", [0, 1])
def test_reduce_rank(n, dtype, exact):
    a, b, c = gaussian(dtype, (n, n), (n, n + 2), (n + 2, n))
    b[:exact], c[:, :exact] = 0, 0
    rows, columns = units(dtype, (n, 1), n)
    for rank in 1, n - 1:
        d = reduce_rank(rows * a * columns, rows * b, c * columns, rank)
        assert_same(d, reduce_rank(a, b, c, rank))


@every_order
@every_precision
@pytest.mark.parametrize("corner", [0, 1])
def test_lowrank(n, dtype, corner):
    """Only exact rows and columns have units of their own: the others set the norm."""
    (a,) = gaussian(dtype, (n + 6, n + 3))
    a[:2, :2] *= corner
    rows, columns = units(dtype, (n + 6, 1), n + 3)
    rows[2:], columns[2:] = rows[2], columns[2]
    exact = {"exact_rows": [0, 1], "exact_columns": [0, 1]}
    assert_same(lowrank(rows * a * columns, 5, **exact) / rows / columns, lowrank(a, 5, **exact))


@every_order
@every_precision
@pytest.mark.parametrize("order", [0, 2])
def test_tikhonov(n, dtype, order):
    a, x, noise = gaussian(dtype, (2 * n, n), (n,), (2 * n,))
    penalty = np.diff(np.eye(n, dtype=dtype), order, axis=0)
    rhs, (columns, (level,)) = a @ x + noise / 4, units(dtype, n, 1)
    plain = tikhonov(a, rhs, penalty)
    fit = tikhonov(level * a * columns, level * rhs, penalty * columns)
    assert fit.weight / level == pytest.approx(plain.weight, rel=1e-3)
    assert_same(fit.solve(level * plain.weight) * columns, plain.x)


@every_order
@every_precision
def test_cca(n, dtype):
    x, y = gaussian(dtype, (4 * n, n), (4 * n, n + 1))
    x[:, 1], y[:, 2] = x[:, 0], 3
    left, right = units(dtype, (n, 1), (n + 1, 1))
    plain, fit = cca(x, y), cca(x * left.T, y * right.T)
    assert_same(fit.correlations, plain.correlations)
    assert_same(fit.x_weights * left, plain.x_weights)
    assert_same(fit.y_weights * right, plain.y_weights)


def test_ridge_on_a_huge_column():
    a = np.c_[np.ones(4), 1e16 * np.array([1, 2, 3, 5])]
    for x in (
        gauss_markov(a, [3, 4, 6, 9], np.eye(4), 1e-3 * np.eye(2)).x,
        tikhonov(a, [3, 4, 6, 9], weight=1e-3).x,
    ):
        assert_allclose(x, [1.2571415, 1.5428575e-16], rtol=1e-7)


@pytest.mark.parametrize("b", [np.diag([1, 1, 1e18, 1]), [1, 1, 1e18, 1], [1, 1, np.inf, 1]])
def test_row_with_huge_noise(b):
    a, rhs = np.c_[np.ones(4), range(4)], [1, 3, 50, 8]
    assert_allclose(gauss_markov(a, rhs, b).x, [6 / 7, 33 / 14], rtol=1e-14)
    assert_allclose(restricted_tls(a, rhs, b, [0, 0, 1]).x, [6 / 7, 33 / 14], rtol=1e-14)


def test_correlations_in_mixed_units():
    x = np.array([[1, 2], [3, -1], [-2, 1], [-2, -2]]) * [2.0**15, 2.0**-15]
    y = np.array([[2, 1], [1, -3], [-3, 1], [0, 1]]) * [2.0**15, 2.0**-15]
    assert_allclose(cca(x, y, center=False).correlations, [1, 0.26675], rtol=2e-5)


def test_filip_against_the_certified_values():
    fit = gauss_markov(*filip())
    assert_allclose(fit.x[[0, 10]], [-1467.48961422980, -0.402962525080404e-4], rtol=3e-7)
    assert_allclose(fit.stderr[[0, 10]], [298.084530995537, 0.896632837373868e-5], rtol=3e-7)


def assert_within_a_digit_of_qr(solutions, problems):
    """Compare geometric means, since either method is lucky now and then."""
    ratios = []
    for x, problem in zip(solutions, problems, strict=True):
        exact = exact_least_squares(*problem)
        ratios.append(error(x, exact) / error(qr_least_squares(*problem), exact))
    assert np.log10(ratios).mean() < 1


@pytest.mark.parametrize("order", [0, 1])
def test_filip_with_a_penalty(order):
    (a, rhs), weights = filip(), [1e-8, 1e-5, 1e-2, 10, 1e4]
    penalty = np.diff(np.eye(11), order, axis=0)
    problems = [stacked(a, rhs, penalty=w * penalty) for w in weights]
    assert_within_a_digit_of_qr([gauss_markov(a, rhs, c=w * penalty).x for w in weights], problems)
    assert_within_a_digit_of_qr(tikhonov(a, rhs, penalty, weight=weights).x, problems)


@pytest.mark.parametrize("bits", [10, 30, 100])
def test_weights_of_any_size(bits):
    a, rhs = gaussian(float, (20, 5), (20,))
    a *= powers(5)[0]
    draws = [powers(20, bits=bits, seed=seed)[0] for seed in range(4)]
    problems = [stacked(a, rhs, s) for s in draws]
    assert_within_a_digit_of_qr([gauss_markov(a, rhs, s).x for s in draws], problems)
    as_tls = [restricted_tls(a, rhs, s, np.eye(6)[5]).x for s in draws]
    assert_within_a_digit_of_qr(as_tls, problems)


@pytest.mark.parametrize("heavy", [[1, 0, 1], [1e-18, 1, 1], [0, 0, 1]])
@pytest.mark.parametrize("correlated", [False, True])
def test_a_heavy_row_acts_as_a_constraint(heavy, correlated):
    a, rhs, b = gaussian(float, (9, 3), (9,), (9, 9))
    a[4], b = heavy, b if correlated else np.eye(9)
    nearly, exactly = (np.where(np.arange(9)[:, None] == 4, s * b, b) for s in (1e-18, 0))
    assert_allclose(gauss_markov(a, rhs, nearly).x, gauss_markov(a, rhs, exactly).x, rtol=1e-12)
    assert_allclose(restricted_tls(a, rhs, nearly).x, restricted_tls(a, rhs, exactly).x, rtol=1e-11)


def test_weak_ridge_on_collinear_columns_gives_the_shortest_solution():
    a, rhs = gaussian(float, (30, 3), (30,))
    a = a[:, [0, 1, 2, 0]]
    for x in gauss_markov(a, rhs, c=np.full(4, 1e-9)).x, tikhonov(a, rhs, weight=1e-9).x:
        assert_allclose(x, np.linalg.lstsq(a, rhs)[0], rtol=1e-12)


def test_redundant_dummies_beside_columns_in_other_units():
    others, rhs = gaussian(float, (3000, 2), (3000,))
    a, columns = np.c_[np.ones(3000), np.eye(3)[np.arange(3000) % 3], others], np.ones(6)
    columns[4:] = 1e-12, 1e12
    fit = gauss_markov(a * columns, rhs)
    assert fit.rank == 5
    assert_allclose(fit.x * columns, np.linalg.lstsq(a, rhs)[0], rtol=1e-10)


def test_wide_ridge_in_mixed_units():
    a, rhs = gaussian(float, (4, 12), (4,))
    a, c = a * powers(12, bits=20)[0], np.r_[0, np.linspace(1, 2, 11)]
    exact = exact_least_squares(*stacked(a, rhs, penalty=np.diag(c)))
    assert error(gauss_markov(a, rhs, c=c).x, exact) < 1e-11
    assert error(tikhonov(a, rhs, c, weight=1).x, exact) < 1e-11


@pytest.mark.parametrize("order", [0, 1, 2])
def test_tikhonov_with_units_in_a_alone(order):
    a, rhs = gaussian(float, (20, 14), (20,))
    a, penalty = a * powers(14, bits=20)[0], np.diff(np.eye(14), order, axis=0)
    problems = [stacked(a, rhs, penalty=weight * penalty) for weight in (1e-2, 1e2)]
    assert_within_a_digit_of_qr(tikhonov(a, rhs, penalty, weight=[1e-2, 1e2]).x, problems)
