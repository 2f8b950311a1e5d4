"""gauss_markov, against LAPACK's solvers and a solution by pseudoinverses."""

import ctypes

import mpmath
import numpy as np
import pytest
from checks import DTYPES, adjoint, double, ulp
from numpy.linalg import norm
from numpy.testing import assert_allclose
from samples import gaussian, structured
from scipy.linalg import LinAlgError, block_diag, cython_lapack, get_lapack_funcs, hilbert, pinv

from benchmarks.fits.references import powers
from rsvdlapack import gauss_markov

every_precision = pytest.mark.parametrize("dtype", DTYPES)


def ggglm(a, rhs, b):
    """Call the xGGGLM of SciPy's LAPACK, which SciPy exports to Cython only."""
    a, b, rhs = (np.array(double(w), order="F") for w in (a, b, rhs))
    capsule = cython_lapack.__pyx_capi__["zggglm" if np.iscomplexobj(a) else "dggglm"]
    api, pointer, anything = ctypes.pythonapi, ctypes.c_void_p, ctypes.py_object
    name = ctypes.PYFUNCTYPE(pointer, anything)(("PyCapsule_GetName", api))(capsule)
    locate = ctypes.PYFUNCTYPE(pointer, anything, pointer)(("PyCapsule_GetPointer", api))
    routine = ctypes.CFUNCTYPE(None, *[pointer] * 13)(locate(capsule, name))

    sizes = (*a.shape, b.shape[1], 1000)
    n, m, p, lwork, info = (np.array(size, np.intc) for size in (*sizes, -1))
    x, y, work = (np.zeros(size, a.dtype) for size in sizes[1:])
    routine(*(w.ctypes.data for w in (n, m, p, a, n, b, n, rhs, x, y, work, lwork, info)))
    assert info == 0
    return x, y


def by_pseudoinverses(a, rhs, b, c):
    """Eliminate x from the stacked constraints, and take the shortest [y; z] and x."""
    model, noise = double(np.vstack([a, c])), block_diag(b, -np.eye(len(c)))
    f = np.vstack([rhs, np.zeros((len(c), rhs.shape[1]))])
    inverse = pinv(model, atol=1e-9)
    outside = np.eye(len(model)) - model @ inverse
    yz = pinv(outside @ noise, atol=1e-9) @ outside @ f
    return inverse @ (f - noise @ yz), yz[: b.shape[1]], yz[b.shape[1] :]


def assert_all_close(found, expected):
    size = sum(map(norm, expected))
    for w, reference in zip(found, expected, strict=True):
        assert w.shape == reference.shape
        assert norm(w - reference) <= 1000 * ulp(w) * size


@every_precision
@pytest.mark.parametrize("m", [8, 9, 12, 20])
def test_lapack_ggglm(dtype, m):
    a, rhs, b = gaussian(dtype, (12, 4), (12,), (12, m))
    x, y, z = gauss_markov(a, rhs, b)
    assert (x.dtype, y.dtype, z.shape) == (dtype, dtype, (0,))
    assert_all_close((x, y), ggglm(a, rhs, b))


@every_precision
@pytest.mark.parametrize("columns", [[0, 1, 2], [0, 1, 2, 1, 0]])
@pytest.mark.parametrize("p", [2, 10])
def test_least_squares_of_least_norm(dtype, p, columns):
    a, rhs = gaussian(dtype, (p, 3), (p, 2))
    a = a[:, columns] * 4 ** np.arange(len(columns), dtype="f")
    result = gauss_markov(a, rhs, np.eye(p, dtype=dtype))
    x, _, rank, _ = np.linalg.lstsq(double(a), rhs)
    assert result.rank == rank
    assert_all_close(result[:2], (x, rhs - a @ x))


@every_precision
def test_equality_constrained_least_squares(dtype):
    a, rhs = gaussian(dtype, (12, 5), (12,))
    *_, x, info = get_lapack_funcs("gglse", [double(a)])(a[2:], a[:2], rhs[2:], rhs[:2])
    assert info == 0
    b = np.diag(np.arange(12) >= 2).astype(dtype)
    assert_all_close(gauss_markov(a, rhs, b)[:2], (x, rhs - a @ x))


@pytest.mark.parametrize("preprocess", ["qr", "svd"])
@every_precision
def test_each_structure(dtype, preprocess):
    for t in structured(dtype, 60):
        (p, q), m = t.a.shape, t.b.shape[1]
        x, y, anything = gaussian(dtype, (q, 2), (m, 2), (p,))
        rhs = t.a @ x + t.b @ y
        result = gauss_markov(t.a, rhs, t.b, t.c, preprocess=preprocess)
        assert result.rank == t.ranks[4]
        assert_all_close(result, by_pseudoinverses(t.a, rhs, t.b, t.c))
        if t.ranks[3] < p:
            with pytest.raises(LinAlgError, match=r"rhs is outside the range of \[a, b\]"):
                gauss_markov(t.a, np.c_[rhs, anything], t.b, t.c, preprocess=preprocess)


@pytest.mark.parametrize("weight", [1e-4, 1, 1e6, 1e12])
@pytest.mark.parametrize("order", [0, 1])
def test_penalty_on_an_ill_conditioned_model(weight, order):
    a, c = hilbert(10), weight * np.diff(np.eye(10), order, axis=0)
    rhs = a.sum(axis=1) + 1e-4 * gaussian(float, (10,))[0]
    with mpmath.workdps(80):
        stacked = mpmath.matrix(np.vstack([a, c]).tolist())
        x = mpmath.lu_solve(stacked, mpmath.matrix([*rhs, *np.zeros(len(c))]))
    x = np.array(x.tolist(), float)[:, 0]
    assert norm(gauss_markov(a, rhs, np.eye(10), c).x - x) <= 1e-10 * norm(x)


@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_units_of_exact_rows_and_free_columns_do_not_matter(unit):
    a, rhs = gaussian(complex, (9, 4), (9,))
    b, c = np.eye(9)[:, 1:], np.eye(4)[2:]
    rows, columns = np.array([unit] + [1] * 8), np.array([unit, 1 / unit, 1, 1])
    x, y, z = gauss_markov(rows[:, None] * a * columns, rows * rhs, b, c)
    assert_all_close((x * columns, y, z), gauss_markov(a, rhs, b, c))


def test_residual_is_orthogonal_to_the_model_in_the_noise_metric():
    a, rhs, b, c = gaussian(complex, (80, 60), (80,), (80, 80), (50, 60))
    x, y, z = gauss_markov(a, rhs, b, c)
    assert_allclose(a @ x + b @ y, rhs, atol=1e-12)
    assert_allclose(adjoint(a) @ np.linalg.solve(adjoint(b), y), adjoint(c) @ z, atol=1e-11)


def test_rtol_admits_a_slight_contradiction():
    arguments = [[1], [1]], [1, 1 + 1e-9], np.empty((2, 0))
    with pytest.raises(LinAlgError, match=r"by a relative 5\.0e-10"):
        gauss_markov(*arguments)
    assert_allclose(gauss_markov(*arguments, rtol=1e-8).x, [1])


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"rhs": np.ones(2)}, r"rhs must .* a has shape \(3, 2\) and rhs has shape \(2,\)"),
        ({"b": np.eye(2)}, "b must have as many rows as a"),
        ({"c": np.eye(3)}, "c must have as many columns as a"),
    ],
)
def test_mismatched_shapes(changed, message):
    with pytest.raises(ValueError, match=message):
        gauss_markov(**{"a": np.eye(3, 2), "rhs": np.ones(3), "b": np.eye(3)} | changed)


def test_shortest_solution_in_mixed_units_still_fits():
    for seed in range(20):
        left, right, rhs = gaussian(float, (8, 4), (4, 7), (8,), seed=seed)
        a = left @ right * powers(7, bits=30, seed=seed)[0]
        fit = gauss_markov(a, rhs)
        assert fit.rank == 4
        assert_allclose(a @ fit.x, left @ np.linalg.lstsq(left, rhs)[0], atol=1e-11)
