"""The generalized SVD of a pair."""

import itertools

import numpy as np
import pytest
import scipy.linalg
from checks import DTYPES, THRESHOLD, gsvd_ratio, ulp
from numpy.testing import assert_allclose, assert_array_equal
from oracle import chordal, exact_ranks, exact_values
from samples import METHODS, PAIR_SHAPES, conditioned_pairs, gaussian, structured

from rsvdlapack import gsvd, gsvdvals

pytestmark = pytest.mark.parametrize("dtype", DTYPES)


def valid_gsvd(a, b, **options):
    result = gsvd(a, b, **options)
    u, v, x, c, s = result
    assert [z.dtype for z in result] == [a.dtype] * 3 + [a.real.dtype] * 2
    assert gsvd_ratio(a, b, result) < THRESHOLD
    assert x.shape == (a.shape[1], result.k + result.l)
    assert_array_equal(c, np.eye(u.shape[1], x.shape[1]) * abs(result.alpha))
    assert_array_equal(s, np.eye(v.shape[1], x.shape[1], result.k) * abs(result.beta))
    assert (result.sigma[:-1] >= result.sigma[1:]).all()
    with np.errstate(divide="ignore"):
        assert_allclose(result.sigma, result.alpha / result.beta, rtol=THRESHOLD * ulp(a))
    return result


@pytest.mark.parametrize("preprocess", ["qr", "svd"])
@pytest.mark.parametrize("shape", PAIR_SHAPES)
def test_the_pairs_of_lapacks_tests(dtype, shape, preprocess):
    for seed, method in enumerate(METHODS):
        for a, b in conditioned_pairs(shape, dtype, seed):
            valid_gsvd(a, b, method=method, preprocess=preprocess)


@pytest.mark.parametrize("full_matrices", [True, False])
def test_rank_deficient_pairs_against_the_oracle(dtype, full_matrices):
    for t in structured(dtype, 15, largest=2):
        a, b, eye = t.a, t.c, np.eye(len(t.a))
        rank_a, _, rank_b, _, rank, _ = t.ranks
        exact = np.r_[exact_values(a, eye, b)[:rank_a], np.zeros(rank - rank_a)]
        result = valid_gsvd(a, b, full_matrices=full_matrices)
        assert (result.k, result.l) == (rank - rank_b, rank_b)
        assert not rank or np.linalg.cond(result.x) < 1e3
        for sigma in result.sigma, gsvdvals(a, b):
            assert_allclose(sigma, exact, rtol=2**6 * THRESHOLD * ulp(a))


def test_every_small_shape_from_empty(dtype):
    for m, p, n in itertools.product([0, 1, 2, 5], repeat=3):
        a, b = gaussian(dtype, (m, n), (p, n))
        assert valid_gsvd(a, b).x.shape == (n, min(m + p, n))
        economy = valid_gsvd(a, b, full_matrices=False)
        assert (economy.u.shape, economy.v.shape) == ((m, min(m, n)), (p, min(p, n)))


@pytest.mark.parametrize("zero", [(0,), (1,), (0, 1)])
def test_zero_matrices(dtype, zero):
    a, b = (x * (i not in zero) for i, x in enumerate(gaussian(dtype, (3, 4), (2, 4))))
    result = valid_gsvd(a, b)
    rank_a, _, rank_b, *_ = exact_ranks(a, np.eye(3), b)
    assert_array_equal(result.sigma, [np.inf] * rank_a + [0] * rank_b)


@pytest.mark.parametrize("method", METHODS)
def test_a_large_pair_against_the_cs_decomposition(dtype, method):
    a, b = gaussian(dtype, (130, 100), (110, 100))
    basis = np.linalg.qr(np.vstack([a, b]).astype(complex))[0]
    expected = scipy.linalg.svdvals(basis[:130]) / scipy.linalg.svdvals(basis[130:])[::-1]
    error = chordal(valid_gsvd(a, b, method=method).sigma, expected)
    assert error.max() < 100 * THRESHOLD * ulp(a)


@pytest.mark.parametrize(
    ("power_a", "power_b"), [(0.8, 0.8), (-0.8, -0.8), (0.4, -0.4), (-0.4, 0.4)]
)
def test_each_matrix_is_rebuilt_at_its_own_scale(dtype, power_a, power_b):
    a, b = gaussian(dtype, (5, 6), (4, 6))
    scale_a, scale_b = (2.0 ** int(x * np.finfo(dtype).maxexp) for x in (power_a, power_b))
    sigma = valid_gsvd(scale_a * a, scale_b * b).sigma
    assert_allclose(sigma, gsvdvals(a, b) * (scale_a / scale_b), rtol=THRESHOLD * ulp(a))


@pytest.mark.parametrize("preprocess", ["qr", "svd"])
def test_rtol_decides_the_number_of_values(dtype, preprocess):
    a, b = np.diag([8, 0, 1e-3]).astype(dtype), np.diag([2e9, 1e9, 1e6]).astype(dtype)
    assert_allclose(gsvdvals(a, b, preprocess=preprocess), [4e-9, 1e-9, 0], rtol=1e-6)
    assert_allclose(gsvdvals(a, b, rtol=1e-2, preprocess=preprocess), [4e-9, 0], rtol=1e-6)
