"""The Schur form: its pattern, its ranks, its factors and its diagonal core."""

import itertools

import numpy as np
import pytest
from checks import (
    DTYPES,
    THRESHOLD,
    core_ratio,
    has_schur_pattern,
    schur_ranks,
    schur_ratio,
    ulp,
)
from numpy.testing import assert_allclose, assert_array_equal
from oracle import chordal, exact_values
from samples import METHODS, gaussian, structured

from rsvdlapack import rsvd_schur, rsvdvals
from rsvdlapack.gallery import graded_triplet, structured_triplet

pytestmark = pytest.mark.parametrize("dtype", DTYPES)


def valid_schur_form(a, b, c, **options):
    result = rsvd_schur(a, b, c, **options)
    assert {x.dtype for x in result} == {a.dtype}
    assert has_schur_pattern(result)
    assert schur_ratio(a, b, c, result) < THRESHOLD
    assert core_ratio(result) < THRESHOLD
    assert result.sigma.shape == (min(a.shape),)
    assert (result.sigma[:-1] >= result.sigma[1:]).all()
    return result


def check_known(t, **options):
    result = valid_schur_form(t.a, t.b, t.c, **options)
    assert schur_ranks(result) == (t.ranks[0], t.ranks[3], t.ranks[4])
    # The generator's X and Y have condition 3, and its finite values span 2**9.
    assert_allclose(chordal(result.sigma, t.sigma), 0, atol=2**9 * THRESHOLD * ulp(t.a))
    assert not result.sigma[t.ranks[0] :].any()
    return result


@pytest.mark.parametrize("preprocess", ["qr", "svd"])
@pytest.mark.parametrize("method", METHODS)
def test_random_block_sizes(dtype, method, preprocess):
    for t in structured(dtype, 40):
        check_known(t, method=method, preprocess=preprocess)


@pytest.mark.parametrize("method", METHODS)
def test_a_core_of_several_tiles_among_other_blocks(dtype, method):
    blocks = {"a_and_b": 5, "a_and_c": 2, "a_only": 3, "b_only": 4, "c_only": 7, "null_b": 2}
    check_known(structured_triplet(101, **blocks, dtype=dtype, seed=1), method=method)


@pytest.mark.parametrize("mode", [1, 2, 3, 4, 5])
def test_ill_conditioned_triplets_on_the_fast_path(dtype, mode):
    kappa_sigma = np.finfo(dtype).eps ** -0.9
    t = graded_triplet(150, 5, kappa_sigma, mode=mode, dtype=dtype, seed=mode)
    result = valid_schur_form(t.a, t.b, t.c)
    assert schur_ranks(result) == (150, 150, 150)


@pytest.mark.parametrize("seed", range(3))
def test_windows_finish_values_that_are_far_apart(dtype, seed):
    t = graded_triplet(300, 10, 1 / np.finfo(dtype).eps, mode=3, dtype=dtype, seed=seed)
    result = valid_schur_form(t.a, t.b, t.c)
    assert result.cycles == 0
    assert_allclose(result.sigma, t.sigma, rtol=np.linalg.cond(t.a) * ulp(t.a))


@pytest.mark.parametrize("singular", range(3))
def test_one_singular_matrix_ends_the_early_start(dtype, singular):
    matrices = [np.linalg.qr(x)[0] for x in gaussian(dtype, *[(60, 60)] * 3)]
    x = matrices[singular]
    matrices[singular] = x[:, 2:] @ x[:, 2:].conj().T
    sigma = valid_schur_form(*matrices).sigma
    expected = [1] * 58 + [0, 0] if singular == 0 else [np.inf] * 2 + [1] * 58
    for values in sigma, rsvdvals(*matrices):
        assert_allclose(values, expected, rtol=THRESHOLD * 60 * ulp(x))


@pytest.mark.parametrize("which", range(3))
def test_a_tolerance_amid_the_values_gives_one_rank_with_and_without_factors(dtype, which):
    matrices = [np.linalg.qr(x)[0] for x in gaussian(dtype, *[(60, 60)] * 3)]
    matrices[which] = 1 + gaussian(dtype, (60, 60))[0] / 100
    with_factors = rsvd_schur(*matrices, rtol=0.005).sigma
    assert 0 < np.count_nonzero(np.isfinite(with_factors) & (with_factors > 0)) < 60
    assert_allclose(rsvdvals(*matrices, rtol=0.005), with_factors, rtol=np.sqrt(ulp(with_factors)))


def test_the_default_starts_warm_on_a_large_triplet(dtype):
    triplet = gaussian(dtype, *[(150, 150)] * 3)
    cycles = {method: rsvd_schur(*triplet, method=method).cycles for method in ("auto", "tiled")}
    assert cycles["auto"] <= 2 < cycles["tiled"]


def test_every_small_shape_from_empty(dtype):
    for p, q, m, n in itertools.product([0, 1, 3], repeat=4):
        triplet = gaussian(dtype, (p, q), (p, m), (n, q))
        result = valid_schur_form(*triplet)
        assert schur_ranks(result) == (min(p, q), min(p, q + m), min(p + n, q))
        error = chordal(result.sigma, exact_values(*triplet))
        assert_allclose(error, 0, atol=10 * THRESHOLD * ulp(result.aa))


def test_economy_size(dtype):
    wide = structured_triplet(3, b_only=1, c_only=2, null_b=30, null_c=40, dtype=dtype, seed=0)
    for t in [wide, *structured(dtype, 40)]:
        result = check_known(t, full_matrices=False)
        assert result.u.shape == (t.b.shape[1], min(t.b.shape))
        assert result.v.shape == (len(t.c), min(t.c.shape))


@pytest.mark.parametrize("method", ["warm", "pointwise"])
def test_leaving_factors_out_changes_nothing_else(dtype, method):
    t = structured_triplet(5, a_only=1, b_only=1, c_only=2, null_b=9, null_c=9, dtype=dtype, seed=2)
    full = rsvd_schur(t.a, t.b, t.c, method=method)
    for wanted in itertools.product([True, False], repeat=4):
        options = {f"compute_{name}": keep for name, keep in zip("pquv", wanted, strict=True)}
        result = rsvd_schur(t.a, t.b, t.c, method=method, **options)
        assert result.blocks == full.blocks
        for x, expected, keep in zip(result, full, (True, True, True, *wanted), strict=True):
            assert_array_equal(x, expected if keep else None)


@pytest.mark.parametrize("preprocess", ["qr", "svd"])
def test_rtol_is_relative_to_the_norm_of_each_matrix(dtype, preprocess):
    a = np.diag([1e6, 1e3, 0]).astype(dtype)
    b = np.diag([1e-8, 0, 1e-11]).astype(dtype)
    c = np.diag([0, 1e-3, 1]).astype(dtype)
    assert schur_ranks(rsvd_schur(a, b, c, rtol=1e-4, preprocess=preprocess)) == (2, 3, 3)
    coarse = rsvd_schur(a, b, c, rtol=1e-2, preprocess=preprocess)
    assert schur_ranks(coarse) == (1, 1, 2)
    assert has_schur_pattern(coarse)


@pytest.mark.parametrize("tau_eta", [4, 1e3])
def test_a_finite_swap_tolerance(dtype, tau_eta):
    t = structured_triplet(12, dtype=dtype, seed=3)
    assert check_known(t, method="pointwise", tau_eta=tau_eta).eta_max >= 1
