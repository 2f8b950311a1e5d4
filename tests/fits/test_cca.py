"""cca, against QR and SVD in high precision, on the kinds of data that people have."""

import numpy as np
import pytest
from checks import DTYPES, adjoint, double, ulp
from numpy.testing import assert_allclose, assert_array_equal
from samples import gaussian
from scipy.linalg import LinAlgWarning

from benchmarks.fits.references import exact_correlations, powers
from rsvdlapack import cca, rsvdvals

M = 60
X, NOISE = gaussian(float, (M, 4), (M, 3))
Y = X[:, :3] + NOISE


def one_hot(seed, levels):
    return np.eye(levels)[np.random.default_rng(seed).permutation(M) % levels]


def assert_canonical(fit, x, y, tol, dof=None):
    """Check that scores have variance 1, and correlate only in pairs."""
    scores, identity = np.hstack(fit.transform(x, y)), np.eye(len(fit.correlations))
    cross = identity * fit.correlations
    covariance = adjoint(scores) @ scores / (dof or len(x) - 1)
    assert_allclose(covariance, np.block([[identity, cross], [cross, identity]]), atol=tol)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("center", [True, False])
def test_the_restricted_values(dtype, center):
    x, y = (w + 1 for w in gaussian(dtype, (M, 5), (M, 3)))
    fit = cca(x, y, center=center)
    assert fit.x_weights.dtype == fit.transform(y=y).dtype == dtype
    assert_canonical(fit, x, y, 20 * ulp(x), M - center)
    x, y = (double(w) - center * double(w).mean(axis=0) for w in (x, y))
    assert_allclose(
        fit.correlations, rsvdvals(adjoint(x) @ y, adjoint(x), y)[:3], rtol=99 * ulp(fit[0])
    )


T = np.linspace(0, 1, M)[:, None]
# The data, and independent columns of the same span.
KINDS = {
    "mixed units": (X * powers(4, bits=300)[0], X),
    "degree 12": (T ** np.arange(13), T ** np.arange(1, 13)),
    "constant": (np.c_[np.full(M, 0.1), X, np.zeros(M)], X),
    "constant but for rounding": (np.c_[X, (0.1 * X[:, 0] + 7) - 0.1 * X[:, 0]], X),
    "collinear": (np.c_[X, X @ [0.1, 0.2, 0.3, 0], X[:, 0]], X),
    "collinear with an offset": (np.c_[X, 1.8 * X[:, 0] + 1e6], X),
    "large offset": (X + 1e9, X + 1e9),
    "one-hot": (one_hot(0, 5), one_hot(0, 5)[:, 1:]),
    "wide": (X @ gaussian(float, (4, 200))[0], X),
    "float32 collinear": (np.c_[X, X.sum(axis=1) + 30].astype("f"), X),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_data(kind):
    x, independent = KINDS[kind]
    tol = 1e-6 if kind in ("degree 12", "float32 collinear") else 1e-10
    fit = cca(x, Y)
    assert (fit.x_rank, fit.y_rank) == (independent.shape[1], 3)
    assert_allclose(fit.correlations, exact_correlations(independent, Y), atol=tol)
    assert_canonical(fit, x, Y, 1e-5 if tol > 1e-10 or "offset" in kind else tol)


def test_two_one_hot_variables():
    for seed in range(40):
        x, y = one_hot(seed, 4), one_hot(seed + 100, 3)
        counts = x.T @ y
        expected = np.linalg.svdvals(counts / np.sqrt(np.outer(x.sum(axis=0), y.sum(axis=0))))
        for center in True, False:
            given = [w - (not center) * w.mean(axis=0) for w in (x, y)]
            assert_allclose(cca(*given, center=center).correlations, expected[1:], atol=1e-14)


def test_constant_and_repeated_columns_share_the_weights():
    fit, plain = cca(np.c_[X, 1000 * X[:, 3], np.full(M, 0.3)], Y), cca(X, Y)
    expected = plain.x_weights[[0, 1, 2, 3, 3, 3]] * np.c_[[1, 1, 1, 0.5, 0.0005, 0]]
    assert_allclose(abs(fit.x_weights), abs(expected))


def test_a_correlation_never_exceeds_1():
    correlations = cca(X, X @ gaussian(float, (4, 4))[0]).correlations
    assert (correlations <= 1).all()
    assert_allclose(correlations, 1)


@pytest.mark.parametrize(("columns", "forced"), [(8, 2), (9, 3), (50, 3)])
def test_correlations_that_the_shape_forces(columns, forced):
    x, y = gaussian(float, (10, columns), (10, 3))
    with pytest.warns(LinAlgWarning, match=f"first {forced} of the correlations") as caught:
        fit = cca(x, y)
    assert caught[0].filename == __file__
    assert_array_equal(fit.correlations == 1, np.arange(3) < forced)
    assert_canonical(fit, x, y, 1e-12)


@pytest.mark.parametrize("columns", [4, 30])
@pytest.mark.parametrize("ridge", [0.5, (2, 0)])
def test_ridge(columns, ridge):
    x, y = gaussian(complex, (12, columns), (12, 3))
    joint = np.cov(np.c_[x, y].conj().T)
    joint += np.diag(np.repeat(np.broadcast_to(ridge, 2), [columns, 3]))
    cxx, cxy, cyy = joint[:columns, :columns], joint[:columns, columns:], joint[columns:, columns:]
    fit = cca(x, y, ridge=ridge)
    product = np.linalg.solve(cxx, cxy) @ np.linalg.solve(cyy, adjoint(cxy))
    assert len(fit.correlations) == 3
    assert_allclose(product @ fit.x_weights, fit.x_weights * fit.correlations**2, atol=1e-13)
    assert_allclose(np.hstack(fit.transform(x, y)).std(axis=0, ddof=1), 1)


def test_two_vectors_give_pearsons_correlation():
    fit = cca(X[:, 0], -Y[:, 0])
    assert_allclose(fit.correlations, [np.corrcoef(X[:, 0], Y[:, 0])[0, 1]])
    assert fit.transform(X[:, 0]).shape == (M, 1)
    assert f"{fit.correlations[0]:.6g}" in repr(fit)


@pytest.mark.parametrize("x", [np.ones((5, 2)), np.ones((5, 0)), np.ones((1, 2)), np.ones((0, 2))])
@pytest.mark.parametrize("ridge", [0, 1])
def test_nothing_varies(x, ridge):
    correlations, x_weights, y_weights = cca(x, Y[: len(x)], ridge=ridge)
    assert (correlations.shape, x_weights.shape, y_weights.shape) == ((0,), (x.shape[1], 0), (3, 0))


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"y": Y[1:]}, r"a row for each observation, but x has shape \(60, 4\)"),
        ({"y": Y * np.nan}, "y must not contain"),
        ({"ridge": -1}, "ridge must be"),
        ({"ridge": (1, 2, 3)}, "ridge must be"),
        ({"center": "no"}, "center must be"),
    ],
)
def test_bad_input(changed, message):
    with pytest.raises(ValueError, match=message):
        cca(**{"x": X, "y": Y} | changed)


def test_transform_of_the_wrong_columns():
    with pytest.raises(ValueError, match="x must have the 4 fitted columns"):
        cca(X, Y).transform(Y)


def test_one_hot_columns_of_many_rows():
    """Sums of equal terms gather rounding errors in proportion to their length."""
    x = np.eye(3)[np.arange(300_000) // 100_000]
    assert cca(x, gaussian(float, (300_000,))[0]).x_rank == 2
