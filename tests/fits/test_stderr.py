"""Standard errors, against certified values, other packages, linearity and simulation."""

import pickle

import numpy as np
import pytest
from checks import adjoint
from numpy.testing import assert_allclose
from samples import gaussian

from benchmarks.fits.references import MANUAL_DATA, longley
from rsvdlapack import GaussMarkovResult, TLSResult, gauss_markov, restricted_tls


def test_longley_against_the_certified_deviations():
    a, rhs, (_, certified) = longley()
    for fit in gauss_markov(a, rhs), restricted_tls(a, rhs, c=np.eye(8)[7]):
        assert fit.dof == 9
        assert_allclose(fit.stderr, certified, rtol=1e-10)


@pytest.mark.parametrize("columns", [[0, 1, 2], [0, 1, 2, 1]])
@pytest.mark.filterwarnings("ignore:::statsmodels", "ignore:The design matrix is rank-deficient")
def test_statsmodels(columns):
    models = pytest.importorskip("statsmodels.regression.linear_model")
    a, rhs = gaussian(float, (40, 3), (40,))
    a, deviations = a[:, columns], np.geomspace(0.1, 10, 40)
    covariance = 0.8 ** np.abs(np.subtract.outer(range(40), range(40)))
    for b, model in (
        (deviations, models.WLS(rhs, a, deviations**-2)),
        (np.linalg.cholesky(covariance), models.GLS(rhs, a, covariance)),
    ):
        fit, theirs = gauss_markov(a, rhs, b), model.fit()
        assert fit.dof == theirs.df_resid
        assert_allclose(fit.x, theirs.params, rtol=1e-11)
        assert_allclose(fit.stderr, theirs.bse, rtol=1e-11)
        assert_allclose(fit.covariance, theirs.cov_params(), rtol=1e-11)
        absolute = gauss_markov(a, rhs, b, absolute_sigma=True)
        assert_allclose(absolute.covariance, theirs.normalized_cov_params, rtol=1e-11)


@pytest.mark.parametrize("sources", [7, 9, 12])
@pytest.mark.parametrize("penalties", [0, 2, 6])
@pytest.mark.parametrize("columns", [[0, 1, 2, 3], [0, 1, 2, 2]])
def test_covariance_is_that_of_the_linear_map_from_the_noise(sources, penalties, columns):
    a, rhs, b, c = gaussian(complex, (9, 4), (9,), (9, sources), (penalties, 4))
    a = a[:, columns]
    response, fit = gauss_markov(a, b, b, c), gauss_markov(a, rhs, b, c, absolute_sigma=True)
    assert_allclose(fit.covariance, response.x @ adjoint(response.x), atol=1e-12)
    assert_allclose(fit.stderr**2, fit.covariance.diagonal())
    assert fit.dof == pytest.approx(np.linalg.norm(response.y) ** 2)
    scaled = gauss_markov(a, rhs, b, c).stderr
    assert_allclose(scaled, fit.stderr * np.linalg.norm(fit.y) / fit.dof**0.5)


def test_each_right_hand_side_has_its_own():
    a, rhs = gaussian(np.float32, (9, 3), (9, 2))
    fit = gauss_markov(a, rhs)
    assert fit.stderr.dtype == fit.covariance.dtype == np.float32
    for j in range(2):
        assert_allclose(fit.stderr[:, j], gauss_markov(a, rhs[:, j]).stderr, rtol=1e-6)
        assert_allclose(fit.covariance[j], gauss_markov(a, rhs[:, j]).covariance, rtol=1e-6)


@pytest.mark.parametrize("solve", [gauss_markov, restricted_tls])
def test_no_residual_tells_no_noise_level(solve):
    a, rhs = gaussian(float, (3, 3), (3,))
    assert np.isnan(solve(a, rhs).stderr).all()
    assert (solve(a, rhs, absolute_sigma=True).stderr > 0).all()


def test_odrpack_on_pearsons_line():
    odrpack = pytest.importorskip("odrpack")
    x, y = np.loadtxt(MANUAL_DATA / "pearson.csv", delimiter=",").T
    rows = np.linspace(1, 3, 10)
    theirs = odrpack.odr_fit(
        lambda x, beta: beta[0] + beta[1] * x,
        x,
        y,
        np.array([5.0, -1]),
        weight_x=(0.5 * rows) ** -2,
        weight_y=(2 * rows) ** -2,
        diff_scheme="central",
        sstol=1e-15,
        partol=1e-15,
    )
    arguments = np.c_[np.ones(10), x], y, rows, [0, 0.5, 2]
    assert_allclose(restricted_tls(*arguments).x, theirs.beta, rtol=1e-6)
    assert_allclose(restricted_tls(*arguments).stderr, theirs.sd_beta, rtol=1e-5)
    absolute = restricted_tls(*arguments, absolute_sigma=True)
    assert_allclose(absolute.covariance, theirs.cov_beta, rtol=1e-5)


def test_tls_intervals_cover_95_percent():
    """The model has weights, an exact row and an exact column. Three sigmas of 300 are 4%."""
    rng, k = np.random.default_rng(0), 2
    a, x = np.c_[np.ones(60), rng.normal(size=(60, 2))], rng.normal(size=(3, k))
    d, c = np.r_[0, np.linspace(1, 2, 59)], np.r_[0, 0.1, 0.05, [0.1] * k]
    covered = []
    for _ in range(300):
        data = np.c_[a, a @ x] + d[:, None] * rng.normal(size=(60, 3 + k)) * c
        fit = restricted_tls(data[:, :3], data[:, 3:], 7 * d, c)
        covered.append(np.abs(fit.x - x) < 2 * fit.stderr)
    assert_allclose(np.mean(covered, axis=0), 0.95, atol=0.04)


@pytest.mark.parametrize(
    ("kind", "state"),
    [
        (GaussMarkovResult, {"x": np.ones(2), "y": np.ones(3), "z": np.ones(0), "rank": 2}),
        (TLSResult, {"x": np.ones((2, 3)), "correction": np.ones((4, 5))}),
    ],
)
def test_result_that_was_stored_without_standard_errors(kind, state):
    bare = object.__new__(kind)
    vars(bare).update(state)
    for result in pickle.loads(pickle.dumps(bare)), kind(*state.values()):
        assert len(result) == len(state) - ("rank" in state)
        assert result.stderr.shape == result.x.shape
        assert np.isnan(result.stderr).all()
        assert np.isnan(result.covariance).all()
        assert kind.__name__ in repr(result)
