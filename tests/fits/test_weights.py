"""Vectors, diagonal and sparse matrices as noise factors and penalties, and DataFrames."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from samples import gaussian
from scipy import sparse

from rsvdlapack import cca, gauss_markov, lowrank, restricted_tls, tikhonov
from rsvdlapack._bridge import capacity
from rsvdlapack._fits import factors

A, RHS, MIX = gaussian(float, (9, 3), (9,), (9, 9))
DEVIATIONS = np.array([0, 1, 2, 3, 0.5, 1, 4, 0, 2])
both_regressions = pytest.mark.parametrize("solve", [gauss_markov, restricted_tls])


@both_regressions
@pytest.mark.parametrize("form", [np.asarray, list, np.diag, sparse.diags_array, sparse.diags])
def test_each_form_of_weights_equals_a_dense_factor(solve, form):
    rotation = np.linalg.qr(MIX).Q
    fit, dense = solve(A, RHS, form(DEVIATIONS)), solve(A, RHS, np.diag(DEVIATIONS) @ rotation)
    assert_allclose(fit.x, dense.x, rtol=1e-11)
    assert_allclose(fit[1], rotation @ dense[1], atol=1e-12)
    assert_allclose(fit.covariance, dense.covariance, atol=1e-11)


def test_permuted_diagonal_with_any_phases():
    b = (np.diag(DEVIATIONS) * np.exp(1j * np.arange(9)))[:, [3, 1, 8, 2, 6, 5, 4]]
    for factor in b, np.asfortranarray(b), sparse.csc_array(b):
        x, y, _ = gauss_markov(A, RHS, factor)
        assert_allclose(x, gauss_markov(A, RHS, DEVIATIONS).x)
        assert_allclose(A @ x + b @ y, RHS)


@both_regressions
def test_ignored_rows_may_hold_anything(solve):
    a, rhs, deviations = A.copy(), RHS.copy(), DEVIATIONS.copy()
    a[2], rhs[5], deviations[[2, 5]] = np.nan, np.inf, np.inf
    kept = np.isfinite(deviations)
    fit, without = solve(a, rhs, deviations), solve(A[kept], RHS[kept], DEVIATIONS[kept])
    assert_allclose(fit.x, without.x)
    assert_allclose(fit.stderr, without.stderr)
    assert not fit[1][~kept].any()


@both_regressions
@pytest.mark.parametrize("bad", [np.nan, -1, 1j])
def test_bad_deviation(solve, bad):
    with pytest.raises(ValueError, match="as a vector it holds standard deviations"):
        solve(A, RHS, [bad, *DEVIATIONS[1:]])


@both_regressions
@pytest.mark.parametrize(("bad", "message"), [(0.1, r"np.full\(9,"), ([1, 2], "as many rows")])
def test_wrong_number_of_deviations(solve, bad, message):
    with pytest.raises(ValueError, match=message):
        solve(A, RHS, bad)


def test_vector_and_sparse_penalties():
    c = np.array([0, 2, 3.0])
    expected = np.linalg.solve(A.T @ A + np.diag(c**2), A.T @ RHS)
    for form in c, np.diag(c), sparse.csr_array(np.diag(c)), sparse.csr_array(np.diag(c)[1:]):
        assert_allclose(tikhonov(A, RHS, form, weight=1).x, expected)
        x, _, z = gauss_markov(A, RHS, c=form)
        assert_allclose(x, expected)
        assert_allclose(z, (c * x)[-len(z) :])


def test_banded_sparse_factors():
    b = sparse.diags_array([1, 0.5], offsets=[0, -1], shape=(9, 9))
    c = sparse.diags_array([1.0, -1], offsets=[0, 1], shape=(2, 3))
    assert_allclose(gauss_markov(A, RHS, b, c).x, gauss_markov(A, RHS, b.toarray(), c.toarray()).x)


@pytest.mark.parametrize("below", [0.5, 0.5j])
def test_large_sparse_factor_stays_sparse(below):
    a, rhs = gaussian(float, (100_000, 2), (100_000,))
    b = sparse.diags_array([1.0, below], offsets=[0, -1], shape=(100_000, 100_000), format="csr")
    white = sparse.linalg.spsolve(b, np.c_[a, rhs])
    fit, expected = gauss_markov(a, rhs, b), gauss_markov(white[:, :2], white[:, 2])
    assert_allclose(fit.x, expected.x)
    assert_allclose(fit.stderr, expected.stderr)
    assert_allclose(a @ fit.x + b @ fit.y, rhs, atol=1e-13)


@pytest.mark.parametrize("last", [0, 1e-17])
def test_singular_sparse_factor_is_made_dense(last, monkeypatch):
    monkeypatch.setattr(factors, "DENSE_ORDER", 2)
    b = sparse.diags_array([[1.0] * 8 + [last], [0.5] * 8], offsets=[0, -1])
    assert_allclose(gauss_markov(A, RHS, b).x, gauss_markov(A, RHS, b.toarray()).x)
    assert_allclose(gauss_markov(MIX, RHS, c=b).x, gauss_markov(MIX, RHS, c=b.toarray()).x)


def test_wide_ridge_equals_its_dense_form():
    a, rhs, b, c = gaussian(complex, (4, 12), (4, 2), (4, 3), (12,))
    c[:2] = 0
    rotation = np.linalg.qr(gaussian(complex, (12, 12))[0]).Q
    fit, dense = gauss_markov(a, rhs, b, c), gauss_markov(a, rhs, b, rotation * c)
    assert (fit.rank, fit.dof) == (dense.rank, pytest.approx(dense.dof))
    assert_allclose(fit.x, dense.x, atol=1e-12)
    assert_allclose(rotation @ fit.z, dense.z, atol=1e-12)
    assert_allclose(fit.covariance, dense.covariance, atol=1e-12)


LONG = 40_000
SHAPED = {
    "weighted": ((LONG, 8), lambda a: gauss_markov(a, a[:, 0], np.geomspace(1, 1e9, LONG))),
    "sparse weights": ((LONG, 8), lambda a: gauss_markov(a, a[:, 0], sparse.eye_array(LONG))),
    "many sides": ((20, LONG), lambda a: gauss_markov(a[:, :3], a, np.r_[0, 1:20])),
    "wide": ((8, LONG), lambda a: gauss_markov(a, a[:, 0])),
    "wide ridge": ((8, LONG), lambda a: gauss_markov(a, a[:, 0], c=np.arange(LONG)).stderr),
    "tls": ((LONG, 8), lambda a: restricted_tls(a[:, 1:], a[:, 0], np.arange(LONG))),
    "tall tikhonov": ((LONG, 8), lambda a: tikhonov(a, a[:, 0], np.arange(8), weight=1)),
    "wide tikhonov": ((8, LONG), lambda a: tikhonov(a, a[:, 0], np.arange(LONG), weight=1)),
    "tall cca": ((LONG, 8), lambda a: cca(a[:, :4], a[:, 4:])),
    "wide cca": ((8, LONG), lambda a: cca(a[:, 2:], a[:, :2], ridge=1)),
    "lowrank": ((LONG, 8), lambda a: lowrank(a, 3, exact_rows=0, exact_columns=0)),
    "dense noise": ((400, 400), lambda a: gauss_markov(a[:, :5], a[:, 5], a[:, 3:])),
    "square ridge": ((300, 300), lambda a: gauss_markov(a, a[:, 0], c=a[1:])),
    "square tls": ((300, 200), lambda a: restricted_tls(a[:, 1:], a[:, 0])),
    "square tikhonov": ((200, 200), lambda a: tikhonov(a, a[:, 0], a[1:], weight=1)),
    "square lowrank": ((200, 200), lambda a: lowrank(a, 3)),
}


@pytest.mark.parametrize("name", SHAPED)
def test_memory_is_linear_in_the_data_and_checked_in_advance(name, monkeypatch):
    shape, solve = SHAPED[name]
    (a,) = gaussian(float, shape)
    tracemalloc.start()
    solve(a)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < (32 if name.startswith("square") else 12) * a.nbytes

    monkeypatch.setattr(capacity, "UNCHECKED_BYTES", 0)
    monkeypatch.setattr(capacity, "_room", lambda *_: [(0.9 * peak, "the test")])
    with pytest.raises(MemoryError, match="the test leaves"):
        solve(a)


FRAME = pd.DataFrame(A, columns=["age", "income", "height"], index=list("abcdefghi"))


@pytest.mark.parametrize("solve", [gauss_markov, restricted_tls, tikhonov])
def test_coefficients_by_label(solve):
    fit = solve(FRAME, FRAME["age"] + RHS / 4)
    assert type(fit.x) is np.ndarray
    assert fit.by_label() == dict(zip(FRAME, fit.x, strict=True))
    assert f"income {fit.x[1]:.6g}" in " ".join(repr(fit).split())
    assert list(solve(A, A[:, 0] + RHS / 4).by_label()) == [0, 1, 2]


def test_standard_errors_by_label():
    fit = gauss_markov(FRAME, RHS)
    assert fit.by_label("stderr")["height"] == fit.stderr[2]
    with pytest.raises(ValueError, match="name must be"):
        fit.by_label("age")
    with pytest.raises(ValueError, match="duplicate labels"):
        gauss_markov(FRAME.set_axis(list("aab"), axis=1), RHS).by_label()


def test_lowrank_by_label():
    expected = lowrank(A, 2, exact_rows=1, exact_columns=2)
    for rows, columns in ("b", "height"), (["b"], FRAME.columns[2:]), (1, [2]):
        result = lowrank(FRAME, 2, exact_rows=rows, exact_columns=columns)
        assert type(result) is np.ndarray
        assert_array_equal(result, expected)
    with pytest.raises(ValueError, match="labels that a DataFrame a has, got 'weight'"):
        lowrank(FRAME, 2, exact_columns="weight")


def test_cca_by_label():
    fit = cca(FRAME, pd.Series(RHS))
    assert_array_equal(fit.by_label("x_weights")["income"], fit.x_weights[1])
    assert_array_equal(fit.transform(FRAME), fit.transform(np.asarray(FRAME)))
    with pytest.raises(ValueError, match="another order"):
        fit.transform(FRAME[["height", "age", "income"]])
