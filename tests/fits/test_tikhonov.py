"""tikhonov, against stacked least squares and the definitions of its rules."""

import pickle
import warnings

import numpy as np
import pytest
from checks import DTYPES, double, ulp
from numpy.linalg import norm
from numpy.testing import assert_allclose, assert_array_equal
from samples import gaussian
from scipy.linalg import LinAlgWarning

from benchmarks.fits.ill_posed import PROBLEMS, gravity
from rsvdlapack import tikhonov


def by_stacking(a, rhs, penalty, weight):
    zeros = np.zeros((len(penalty), *rhs.shape[1:]))
    return np.linalg.lstsq(np.vstack([double(a), weight * penalty]), np.concatenate([rhs, zeros]))[
        0
    ]


def differences(n, order):
    return np.diff(np.eye(n), order, axis=0)


def noisy(problem, n=48, rows=slice(None), level=1e-2):
    a, x = problem(n)
    error = gaussian(float, (n,))[0][rows] * level * norm(a @ x) / n**0.5
    return a[rows], a[rows] @ x + error, x, norm(error)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("shape", [(12, 7), (7, 7), (3, 9)])
@pytest.mark.parametrize("kind", ["none", "differences", "tall", "common null space"])
def test_every_shape_of_pair(dtype, shape, kind):
    n = shape[1]
    a, rhs, tall = gaussian(dtype, shape, (shape[0], 2), (n + 3, n))
    penalty = {"none": np.eye(n), "tall": tall}.get(kind, differences(n, 2)).astype(dtype)
    if kind == "common null space":
        a[:, 1], penalty[:, 1] = 2 * a[:, 0], 2 * penalty[:, 0]
    weights = [0.1, 1, 30]
    x, found = tikhonov(a, rhs, None if kind == "none" else penalty, weight=weights)
    assert (x.shape, x.dtype) == ((3, n, 2), dtype)
    assert_array_equal(found, weights)
    for solution, weight in zip(x, weights, strict=True):
        expected = by_stacking(a, rhs, penalty.astype(np.result_type(dtype, float)), weight)
        assert norm(solution - expected) <= 2000 * ulp(x) * norm(expected)


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("order", [0, 1])
def test_classical_problems(name, order):
    a, rhs, truth, noise = noisy(PROBLEMS[name])
    penalty = differences(48, order)
    fit = tikhonov(a, rhs, penalty, weight="discrepancy", noise=noise)
    assert norm(a @ fit.x - rhs) == pytest.approx(noise, rel=1e-9)
    best = norm(fit.solve(fit.curves.weights) - truth, axis=1).min()
    assert norm(fit.x - truth) < 5 * best
    with warnings.catch_warnings(action="ignore", category=LinAlgWarning):
        for x, weight in fit, tikhonov(a, rhs, penalty), tikhonov(a, rhs, penalty, weight="lcurve"):
            assert norm(x - by_stacking(a, rhs, penalty, weight)) <= 1e-7 * norm(x)


@pytest.mark.parametrize("rows", [slice(None), slice(12, None)])
def test_curves_and_rules_meet_their_definitions(rows):
    a, rhs, _, _ = noisy(gravity, rows=rows)
    penalty = differences(48, 1)

    def gcv(weight):
        left = np.eye(len(a)) - a @ by_stacking(a, np.eye(len(a)), penalty, weight)
        return (norm(left @ rhs) / left.trace()) ** 2

    def point(weight):
        x = by_stacking(a, rhs, penalty, weight)
        return np.log([norm(a @ x - rhs), norm(penalty @ x)])

    def curvature(weight):
        before, here, after = map(point, weight * np.exp([-1e-3, 0, 1e-3]))
        slope, bend = (after - before) / 2, after - 2 * here + before
        return (slope[0] * bend[1] - slope[1] * bend[0]) / norm(slope) ** 3

    fit = tikhonov(a, rhs, penalty)
    corner = tikhonov(a, rhs, penalty, weight="lcurve").weight
    for factor in 0.97, 1.03:
        assert gcv(fit.weight) < gcv(factor * fit.weight)
        assert curvature(corner) > curvature(factor * corner)
    curves = fit.curves
    i = curves.weights.searchsorted(corner)
    weight = curves.weights[i]
    assert curves.gcv[i] == pytest.approx(gcv(weight), rel=1e-8)
    assert curves.curvature[i] == pytest.approx(curvature(weight), rel=1e-3)
    assert_allclose(np.log([curves.residual_norm[i], curves.penalty_norm[i]]), point(weight))


def test_each_column_gets_its_own_weight_in_any_units():
    a, rhs, _, noise = noisy(gravity)
    other = noisy(gravity, level=1e-4)[1]
    both = np.c_[1e200 * rhs, 1e-200j * other]
    fit = tikhonov(a, both)
    assert fit.curves.residual_norm.shape == (len(fit.curves.weights), 2)
    assert_allclose(fit.weight, [tikhonov(a, rhs).weight, tikhonov(a, other).weight], rtol=1e-4)
    x = pickle.loads(pickle.dumps(fit)).solve("discrepancy", noise=[1e200 * noise, 1e-202 * noise])
    assert_allclose(norm((a @ x - both) * [1e-200, 1e202], axis=0), noise)


def test_weight_zero_is_least_squares():
    a, rhs = gaussian(float, (4, 9), (4,))
    assert_allclose(tikhonov(a, rhs, weight=0).x, np.linalg.lstsq(a, rhs)[0])


ONES = np.ones((4, 1))


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((ONES, [1, 1, 1, 1]), {}, "down to the smallest weight"),
        ((ONES, [1, -1, 1, -0.9]), {}, "up to the largest weight"),
        ((ONES, [0, 0, 0, 0]), {}, "the same for every weight"),
        ((ONES, [1, 2, 3, 4], [0]), {}, "the same for every weight"),
        ((ONES, np.c_[[1, 2, 3, 4], ONES]), {}, "1 of 2 columns, first for column 1"),
        ((np.eye(4), [1, 2, 3, 4]), {"weight": "lcurve"}, "no corner"),
        ((ONES, [1, 2, 3, 4]), {"weight": "discrepancy", "noise": 1}, "below 2.24"),
        ((ONES, [1, 2, 3, 4]), {"weight": "discrepancy", "noise": 9}, "above 5.48"),
    ],
)
def test_no_proper_optimum_warns(arguments, options, message):
    with pytest.warns(LinAlgWarning, match=message) as caught:
        assert np.isfinite(tikhonov(*arguments, **options).x).all()
    assert caught[0].filename == __file__


@pytest.mark.parametrize("shape", [(0, 3), (3, 0), (0, 0)])
@pytest.mark.parametrize("rows", [None, 0, 2])
def test_empty_problems(shape, rows):
    penalty = None if rows is None else np.ones((rows, shape[1]))
    x = tikhonov(np.ones(shape), np.ones(shape[0]), penalty, weight=1).x
    assert_array_equal(x, np.zeros(shape[1]))


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"weight": "GCV"}, "weight must be a number, an array or one of"),
        ({"weight": -1}, "weight must be real, finite and not negative"),
        ({"weight": [1, np.nan]}, "weight must be real"),
        ({"weight": None}, "weight must be real"),
        ({"weight": "discrepancy"}, "pass both or neither"),
        ({"noise": 1}, "pass both or neither"),
        ({"weight": "discrepancy", "noise": [1, 1, 1]}, "one number for each column"),
        ({"penalty": np.eye(3)}, "penalty must have as many columns as a"),
        ({"penalty": 0.1}, "penalty must be a vector or a matrix"),
        ({"penalty": [1, np.inf]}, "penalty must not contain"),
        ({"rhs": [1, np.nan, 1]}, "rhs must not contain"),
    ],
)
def test_bad_input(changed, message):
    with pytest.raises(ValueError, match=message):
        tikhonov(**{"a": np.eye(3, 2), "rhs": np.ones(3)} | changed)


def test_cross_validation_passes_over_minima_that_fit_the_noise():
    a, truth = PROBLEMS["shaw"](48)
    rhs = (a @ truth)[:, None] + 0.02 * gaussian(float, (48, 60))[0]
    with pytest.warns(LinAlgWarning, match="of 60 columns"):
        fit = tikhonov(a, rhs)
    lowest = fit.curves.weights[fit.curves.gcv.argmin(axis=0)]
    assert lowest.min() < 1e-8
    assert fit.weight.min() > 1e-6
