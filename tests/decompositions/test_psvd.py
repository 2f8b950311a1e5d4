"""The SVD of a product."""

import itertools

import numpy as np
import pytest
from checks import DTYPES, THRESHOLD, double, norm, psvd_ratio, ulp
from numpy.testing import assert_allclose
from oracle import exact_values
from samples import METHODS, gaussian, structured

from rsvdlapack import psvd, psvdvals

pytestmark = pytest.mark.parametrize("dtype", DTYPES)


def check_against_the_product(c, b, **options):
    expected = np.linalg.svd(double(c) @ b, full_matrices=options.get("full_matrices", True))
    result = psvd(c, b, **options)
    assert [x.shape for x in result] == [x.shape for x in expected]
    assert [x.dtype for x in result] == [c.dtype, c.real.dtype, c.dtype]
    assert psvd_ratio(c, b, result) < THRESHOLD
    for s in result.s, psvdvals(c, b):
        assert_allclose(s, expected.S, rtol=0, atol=THRESHOLD * ulp(c) * norm(c) * norm(b))


@pytest.mark.parametrize("full_matrices", [True, False])
def test_every_small_shape_from_empty(dtype, full_matrices):
    for m, k, n in itertools.product([0, 1, 3, 6], repeat=3):
        check_against_the_product(*gaussian(dtype, (m, k), (k, n)), full_matrices=full_matrices)


def test_rank_deficient_factors(dtype):
    for t in structured(dtype, 30):
        check_against_the_product(t.b.T, t.a)


@pytest.mark.parametrize("method", METHODS)
def test_large_factors(dtype, method):
    check_against_the_product(*gaussian(dtype, (90, 120), (120, 100)), method=method)


@pytest.mark.parametrize("method", METHODS)
def test_values_that_the_rounded_product_loses(dtype, method):
    u, w, v = (np.linalg.qr(z)[0] for z in gaussian(dtype, *[(6, 6)] * 3))
    kappa = ulp(u) ** -0.6
    d = np.geomspace(1, 1 / kappa, 6)
    c, b = ((u * d) @ w.conj().T).astype(dtype), ((w * d) @ v).astype(dtype)
    exact = 1 / exact_values(np.eye(6), b, c)[::-1]
    assert exact[-1] < ulp(c) / 10
    assert_allclose(psvdvals(c, b, method=method), exact, rtol=THRESHOLD * ulp(c) * kappa)


@pytest.mark.parametrize("method", METHODS)
def test_factor_whose_rounding_errors_decay_to_underflow(dtype, method):
    """Triangularizing a matrix of ones leaves entries near eps, eps², eps³ and so on."""
    (noise,) = gaussian(dtype, (60, 70))
    c = np.eye(60, 70, dtype=dtype) + noise / 1024
    b = np.ones((70, 70), dtype)
    assert psvd_ratio(c, b, psvd(c, b, method=method)) < THRESHOLD
