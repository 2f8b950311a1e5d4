"""A few values far from all others, which the warm start treats apart at larger orders."""

import numpy as np
import pytest
from checks import DTYPES, THRESHOLD, full_residual, gsvd_ratio, psvd_ratio, schur_ratio, ulp
from numpy.testing import assert_allclose
from samples import gaussian
from scipy.linalg import block_diag

from rsvdlapack import gsvd, gsvdvals, psvd, psvdvals, rsvd, rsvd_schur, rsvdvals

ORDER = 130
GAP = 2**9
BULKS = {"distinct": np.linspace(2, 1, ORDER), "equal": np.ones(ORDER)}
# Eight are one more than are split off.
COUNTS = [1, 3, 8]

pytestmark = [
    pytest.mark.parametrize("dtype", DTYPES),
    pytest.mark.parametrize("bulk", BULKS),
    pytest.mark.parametrize("count", COUNTS),
]


def with_small_values(dtype, bulk, count, power=1):
    """Return a matrix, two unitary ones, and `sigma`, whose `power` are the first one's values."""
    sigma = BULKS[bulk].copy()
    sigma[-count:] /= GAP
    random = gaussian(np.result_type(dtype, float), *4 * [(ORDER, ORDER)], seed=count)
    left, right, b, c = (np.linalg.qr(x)[0] for x in random)
    return (left * sigma**power @ right).astype(dtype), b.astype(dtype), c.astype(dtype), sigma


def assert_values(values, exact):
    """Rounding the input moves each by eps times the largest."""
    assert_allclose(values, exact, rtol=0, atol=THRESHOLD * ORDER**0.5 * ulp(values) * exact[0])


def test_triplet(dtype, bulk, count):
    *abc, sigma = with_small_values(dtype, bulk, count)
    schur, full = rsvd_schur(*abc), rsvd(*abc)
    for values in schur.sigma, full.sigma, rsvdvals(*abc):
        assert_values(values, sigma)
    assert schur_ratio(*abc, schur) < THRESHOLD
    assert full_residual(*abc, full) < THRESHOLD * ORDER * ulp(full.x)


def test_core_among_other_blocks(dtype, bulk, count):
    a, b, c, sigma = with_small_values(dtype, bulk, count)
    # A line each for B alone and C alone, and one of A that neither reaches.
    a = block_diag(a, np.diag([0, 1]).astype(dtype))
    b = block_diag(b, np.array([[1], [0]], dtype))
    c = block_diag(c, np.array([[1, 0]], dtype))
    schur = rsvd_schur(a, b, c)
    assert (schur.sigma[0], schur.sigma[-1]) == (np.inf, 0)
    assert_values(schur.sigma[1:-1], sigma)
    assert schur_ratio(a, b, c, schur) < THRESHOLD


def test_pair(dtype, bulk, count):
    a, b, _, sigma = with_small_values(dtype, bulk, count)
    result = gsvd(a, b)
    assert_values(result.sigma, sigma)
    assert_values(gsvdvals(a, b), sigma)
    assert gsvd_ratio(a, b, result) < THRESHOLD


def test_product(dtype, bulk, count):
    c, b, _, sigma = with_small_values(dtype, bulk, count, power=-1)
    result = psvd(c, b)
    assert_values(result.s, 1 / sigma[::-1])
    assert_values(psvdvals(c, b), 1 / sigma[::-1])
    assert psvd_ratio(c, b, result) < THRESHOLD
