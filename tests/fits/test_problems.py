"""What the four problem solvers have in common, and their answers on published data."""

import pickle
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from samples import gaussian
from scipy.linalg import LinAlgError

from benchmarks.fits.references import MANUAL_DATA, longley
from rsvdlapack import gauss_markov, lowrank, reduce_rank, restricted_tls

SHAPES = {"a": (6, 3), "rhs": (6,), "b": (6, 5), "d": (6, 5)}
SOLVERS = {
    "reduce_rank": (partial(reduce_rank, rank=2), ["a", "b", "c"], (3, 3)),
    "lowrank": (partial(lowrank, rank=2, exact_rows=0), ["a"], None),
    "restricted_tls": (restricted_tls, ["a", "rhs", "d", "c"], (4, 4)),
    "gauss_markov": (gauss_markov, ["a", "rhs", "b", "c"], (2, 3)),
}


@pytest.fixture(params=SOLVERS)
def case(request):
    """Return a solver, and arguments in the order in which it could overwrite them."""
    solve, names, shape_of_c = SOLVERS[request.param]
    arrays = gaussian(float, *(SHAPES.get(name, shape_of_c) for name in names))
    return solve, dict(zip(names, map(np.asfortranarray, arrays), strict=True))


def flat(result):
    """Return the solution, or the entries of a matrix."""
    return getattr(result, "x", result).ravel()


def permissions(arguments):
    return {f"overwrite_{name}": True for name in arguments if name != "rhs"}


def test_input_stays_whole_unless_it_may_be_overwritten(case):
    solve, arguments = case
    copies = {name: x.copy(order="F") for name, x in arguments.items()}
    expected = flat(solve(**arguments))
    for x in arguments.values():
        x.flags.writeable = False
    assert_array_equal(flat(solve(**arguments, **permissions(arguments))), expected)
    for name, x in arguments.items():
        assert_array_equal(x, copies[name])
    assert_allclose(flat(solve(**copies, **permissions(copies))), expected, rtol=1e-12)


@pytest.mark.parametrize("check_finite", [True, False])
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_non_finite_input_is_named(case, bad, check_finite):
    solve, arguments = case
    for name, x in arguments.items():
        spoiled = x.copy()
        spoiled.flat[1] = bad
        with pytest.raises(ValueError, match=f"^{name} must not contain"):
            solve(**arguments | {name: spoiled}, check_finite=check_finite)


@pytest.mark.parametrize("option", [{"rtol": -1}, {"rtol": "small"}, {"preprocess": "ldu"}])
def test_bad_option_leaves_the_input_whole(case, option):
    solve, arguments = case
    before = arguments["a"].copy()
    with pytest.raises(ValueError, match=f"^{next(iter(option))} must be"):
        solve(**arguments, **permissions(arguments), **option)
    assert_array_equal(arguments["a"], before)


def test_lists_and_mixed_precisions(case):
    solve, arguments = case
    expected = flat(solve(**arguments))
    assert_array_equal(flat(solve(**{k: x.tolist() for k, x in arguments.items()})), expected)
    for name, x in arguments.items():
        found = flat(solve(**arguments | {name: x.astype(complex)}))
        assert found.dtype == complex
        assert_allclose(found, expected, atol=1e-12)


@pytest.mark.parametrize("scale", [2.0**-900, 2.0**900])
def test_scale_of_the_equations_does_not_matter(case, scale):
    solve, arguments = case
    found = flat(solve(**{k: x if k == "c" else scale * x for k, x in arguments.items()}))
    assert_allclose(found / (scale if len(arguments) == 1 else 1), flat(solve(**arguments)))


@pytest.mark.parametrize(
    ("solve", "arguments"),
    [
        (gauss_markov, ([[1e-300]], [1e300], [[1]])),
        (restricted_tls, ([[1e-300], [0]], [1e300, 0], None, [[0, 1]])),
        (lowrank, (np.full((3, 3), 1.5e308), 1)),
    ],
)
def test_overflow_is_an_error(solve, arguments):
    with pytest.raises(LinAlgError, match="outside the floating-point range"):
        solve(*arguments)


def test_results_pickle(case):
    solve, arguments = case
    result = solve(**arguments)
    assert_array_equal(flat(pickle.loads(pickle.dumps(result))), flat(result))


def test_longley_against_the_certified_coefficients():
    a, rhs, (certified, _) = longley()
    assert_allclose(gauss_markov(a, rhs, np.eye(16)).x, certified, rtol=1e-9)
    assert_allclose(restricted_tls(a, rhs, c=np.eye(8)[7:]).x, certified, rtol=1e-9)


def test_pearsons_line():
    """Pearson's line has the slope -0.54556, and passes through (3.82, 3.70)."""
    x, y = np.loadtxt(MANUAL_DATA / "pearson.csv", delimiter=",").T
    intercept, slope = restricted_tls(np.c_[np.ones(10), x], y, c=np.eye(3)[1:]).x
    assert slope == pytest.approx(-0.54556, abs=5e-6)
    assert intercept + 3.82 * slope == pytest.approx(3.70, abs=1e-13)
