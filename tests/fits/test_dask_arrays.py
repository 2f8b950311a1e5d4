"""rsvdlapack.dask gives the in-memory results, in any chunks and on a small cluster."""

import sys
from pathlib import Path

import numpy as np
import pytest
from checks import DTYPES, adjoint, ulp
from commands import run
from numpy.testing import assert_allclose
from samples import gaussian

import rsvdlapack
from benchmarks.fits.references import powers

da = pytest.importorskip("dask.array")
lazy = pytest.importorskip("rsvdlapack.dask")

EXAMPLE = Path(__file__).parents[2] / "examples" / "dask_tall.py"
UNITS = powers(5, bits=15)[0]


def assert_same_pair(a, b, lazy_a, lazy_b, **options):
    pair, expected = lazy.gsvd(lazy_a, lazy_b, **options), rsvdlapack.gsvd(a, b, **options)
    tol = 300 * ulp(expected.x)
    assert isinstance(pair.u, da.Array)
    assert pair.x.dtype == pair.u.dtype == pair.v.dtype == expected.x.dtype
    assert_allclose(pair.sigma, expected.sigma, rtol=tol)
    for data, long, diagonal in (a, pair.u, pair.c), (b, pair.v, pair.s):
        u, size = long.compute(), np.abs(np.vstack([a, b])).max(axis=0, initial=0)
        assert u.shape == long.shape == (len(data), min(data.shape))
        assert_allclose(adjoint(u) @ u, np.eye(u.shape[1]), atol=tol)
        assert_allclose(u @ diagonal @ adjoint(pair.x) / size, data / size, atol=tol)


@pytest.mark.parametrize("chunks", [-1, (11, 5), (3, 2), (200, 1), ((0, 190, 9, 1, 0), (4, 1))])
def test_any_chunks(chunks):
    a, b = (w * UNITS for w in gaussian(float, (200, 5), (200, 5)))
    x, y = da.from_array(a, chunks), da.from_array(b, (64, 3))
    assert_same_pair(a, b, x, y)
    assert_allclose(lazy.gsvdvals(x, y), rsvdlapack.gsvdvals(a, b), rtol=1e-12)
    for found, expected in zip(lazy.cca(x, y), rsvdlapack.cca(a, b), strict=True):
        assert_allclose(found, expected, rtol=1e-9)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("rows", [0, 3, 40])
def test_each_precision_with_a_plain_second_matrix(dtype, rows):
    a, b = gaussian(dtype, (43, 5), (rows, 5))
    assert_same_pair(a, b, da.from_array(a, 20), b)


def test_ranks_of_collinear_columns():
    a, b = gaussian(float, (300, 5), (200, 5))
    a[:, 1], b[:, 4], b[:, 3] = a[:, 0] / 3, b[:, 2] / 3, b[:, 0] + b[:, 1]
    a, b = a * UNITS, b * UNITS
    assert_same_pair(a, b, da.from_array(a, 70), da.from_array(b, 70), balance=True)


@pytest.mark.parametrize("options", [{}, {"center": False}, {"ridge": 0.1}])
def test_cca_of_offset_constant_and_one_hot_columns(options):
    x, y = gaussian(float, (300, 3), (300,))
    x = np.c_[x + np.array([0, 1e4, 0]), np.full(300, 0.1), np.eye(3)[np.arange(300) // 100]]
    rows = da.from_array(x, 70)
    unknown = rows[rows[:, 0] < 99]
    fit, expected = (
        lazy.cca(unknown, da.from_array(y, 90), **options),
        rsvdlapack.cca(x, y, **options),
    )
    assert np.isnan(unknown.shape[0])
    assert fit.x_rank == expected.x_rank
    assert_allclose(fit.correlations, expected.correlations, rtol=1e-10)
    assert isinstance(fit.transform(rows), da.Array)
    assert_allclose(fit.transform(rows).compute(), expected.transform(x), atol=1e-9)


@pytest.mark.parametrize("solve", [lazy.gsvd, lazy.gsvdvals, lazy.cca])
@pytest.mark.parametrize(
    ("second", "message"),
    [
        (np.full((9, 2), np.nan), "[by] must not contain"),
        (np.ones((8, 3)), r"has shape \(8, 3\)"),
        (np.ones((9, 2, 2)), "must be a 2-D array"),
        (np.full((9, 2), "1"), "has dtype"),
    ],
)
def test_bad_input(solve, second, message):
    with pytest.raises(ValueError, match=message):
        solve(da.ones((9, 2), chunks=4), da.from_array(second, 4))


@pytest.mark.install
def test_data_larger_than_the_cluster():
    pytest.importorskip("distributed")
    sizes, *errors = run(sys.executable, EXAMPLE).splitlines()[-4:]
    assert float(sizes.split()[0]) > float(sizes.split()[-2])
    assert max(float(line.split()[-1]) for line in errors) < 1e-10
