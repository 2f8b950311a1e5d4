"""The diagonal and triangular forms."""

import itertools

import numpy as np
import pytest
from checks import (
    DTYPES,
    THRESHOLD,
    adjoint,
    full_residual,
    has_diagonal_layout,
    norm,
    residual_ratio,
    ulp,
    unitary_ratio,
)
from numpy.testing import assert_allclose, assert_array_equal
from oracle import chordal, exact_ranks
from samples import FAMILIES, METHODS, badly_scaled, gaussian, graded, structured
from scipy.linalg import LinAlgWarning

from rsvdlapack import _flapack, get_rsvd_funcs, rsvd, rsvdvals
from rsvdlapack.gallery import graded_triplet, structured_triplet

PREPROCESSORS = ["qr", "svd", "ldu"]
# 1e-13 in double precision.
RESIDUAL_ULPS = 450


def valid_full_form(a, b, c, **options):
    result = rsvd(a, b, c, **options)
    assert [x.dtype for x in result] == [a.dtype] * 4 + [a.real.dtype] * 3
    assert has_diagonal_layout(result)
    assert full_residual(a, b, c, result) < RESIDUAL_ULPS * ulp(a)
    assert result.residual < RESIDUAL_ULPS * ulp(a)
    assert unitary_ratio(result.u) < THRESHOLD
    assert unitary_ratio(result.v) < THRESHOLD
    return result


def check_known(t, **options):
    result = valid_full_form(t.a, t.b, t.c, **options)
    assert result.ranks == t.ranks
    assert_allclose(result.sigma, t.sigma, rtol=2**9 * THRESHOLD * ulp(t.a))
    for factor in result.x, result.y:
        assert not factor.size or np.linalg.cond(factor) < 1e4
    return result


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("preprocess", PREPROCESSORS)
@pytest.mark.parametrize("full_matrices", [True, False])
def test_random_block_sizes(dtype, preprocess, full_matrices):
    for t in structured(dtype, 60):
        result = check_known(t, preprocess=preprocess, full_matrices=full_matrices)
        (p, m), (n, q) = t.b.shape, t.c.shape
        assert result.u.shape == (m, m if full_matrices else min(p, m))
        assert result.v.shape == (n, n if full_matrices else min(n, q))


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("method", METHODS)
def test_a_large_core_among_other_blocks(dtype, method):
    blocks = {"a_and_b": 3, "a_and_c": 6, "a_only": 2, "b_only": 5, "c_only": 1, "null_ac": 4}
    check_known(structured_triplet(110, **blocks, dtype=dtype, seed=4), method=method)


@pytest.mark.parametrize("preprocess", PREPROCESSORS)
def test_every_small_shape_from_empty(preprocess):
    for p, q, m, n in itertools.product([0, 1, 2, 4], repeat=4):
        triplet = gaussian(float, (p, q), (p, m), (n, q))
        assert valid_full_form(*triplet, preprocess=preprocess).ranks == exact_ranks(*triplet)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("family", FAMILIES)
def test_residuals_of_graded_triplets(family, method):
    for a, b, c, _, clustered in graded(family):
        result = rsvd(a, b, c, method=method)
        residual = full_residual(a, b, c, result)
        assert residual < (1e-9 if clustered else 1e-13)
        assert_allclose(np.log10([result.residual + 1e-15]), np.log10(residual + 1e-15), atol=1)


@pytest.mark.parametrize("dtype", DTYPES)
def test_the_triangular_form_and_the_inverse_factors(dtype):
    for t in structured(dtype, 20):
        result = rsvd(t.a, t.b, t.c)
        p, s, tt, q = result.triangular()
        assert_array_equal(s, np.triu(s))
        assert_array_equal(tt, np.triu(tt))
        assert max(unitary_ratio(p), unitary_ratio(q)) < THRESHOLD
        assert residual_ratio(result.x, p, s, np.eye(len(s))) < THRESHOLD
        assert residual_ratio(adjoint(result.y), np.eye(len(q), dtype=dtype), tt, q) < THRESHOLD
        check_diagonalized(t, *result.inverse_factors(), *result[2:])


def check_diagonalized(t, x, y, u, v, sa, sb, sc):
    for left, matrix, right, diagonal in (x, t.a, y, sa), (x, t.b, u, sb), (v, t.c, y, sc):
        error = norm(adjoint(left) @ matrix @ right - diagonal)
        assert error <= RESIDUAL_ULPS * ulp(t.a) * norm(left) * norm(matrix) * norm(right)


@pytest.mark.parametrize("dtype", DTYPES)
def test_the_other_forms_from_fortran(dtype):
    ggrsvdf = get_rsvd_funcs("ggrsvdf", dtype=dtype)
    for t in structured(dtype, 20):
        sa, sb, sc, *_, x, y, u, v, _, _, _, _, _, info = ggrsvdf(t.a, t.b, t.c, form="I")
        assert info == 0
        check_diagonalized(t, x, y, u, v, sa, sb, sc)

        sa, sb, sc, *_, p, q, u, v, s, tt, _, _, _, info = ggrsvdf(t.a, t.b, t.c, form="T")
        assert info == 0
        assert max(unitary_ratio(p), unitary_ratio(q)) < THRESHOLD
        assert not np.tril(s, -1).any()
        assert not np.tril(tt, -1).any()
        factors = p @ s, q @ adjoint(tt), u, v, sa, sb, sc
        assert full_residual(t.a, t.b, t.c, factors) < RESIDUAL_ULPS * ulp(t.a)


def test_the_residual_shows_what_rtol_has_dropped():
    a, eye = np.diag([1, 1e-6]), np.eye(2)
    result = rsvd(a, eye, eye, rtol=1e-4)
    assert result.ranks.a == 1
    assert_allclose(result.residual, 1e-6, rtol=0.5)


@pytest.mark.parametrize(("prefix", "residual"), [("d", 1e-8), ("s", 1e-3), ("d", np.nan)])
def test_a_poor_residual_is_warned_of(prefix, residual, monkeypatch):
    driver = getattr(_flapack, prefix + "ggrsvdx")
    ending = np.array([residual]), 0, 0
    monkeypatch.setattr(_flapack, prefix + "ggrsvdx", lambda *x: (*driver(*x)[:-3], *ending))
    with pytest.warns(LinAlgWarning, match=f"relative residual of {residual:.1e}") as caught:
        rsvd(*gaussian({"s": np.float32, "d": float}[prefix], *[(3, 3)] * 3))
    assert caught[0].filename == __file__


@pytest.mark.parametrize("mode", [1, 2, 3])
def test_the_sampled_residual_of_a_large_triplet(mode):
    t = graded_triplet(80, 1e3, 1e12, mode=mode, seed=0)
    result = rsvd(t.a, t.b, t.c)
    assert 0.1 < result.residual / full_residual(t.a, t.b, t.c, result) < 10


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("method", METHODS)
def test_ldu_ignores_the_scales_of_rows_and_columns(dtype, method):
    for seed in range(15):
        t = graded_triplet(10, 10, 1e4, mode=1 + seed % 5, dtype=dtype, seed=seed)
        scaled = badly_scaled(t.a, t.b, t.c, seed)
        assert_allclose(rsvdvals(*scaled, preprocess="ldu", method=method), t.sigma, rtol=1e-11)
        result = rsvd(*scaled, preprocess="ldu", method=method)
        assert_allclose(result.sigma, t.sigma, rtol=1e-11)
        # Even the smallest rows and columns are rebuilt, each at its own scale.
        inverse = (abs(y[:, :1] / x[:, :1]) for x, y in [(scaled[1], t.b), (scaled[2].T, t.c.T)])
        x, y = (d * factor for d, factor in zip(inverse, result[:2], strict=True))
        assert full_residual(t.a, t.b, t.c, (x, y, *result[2:])) < 1e-11


@pytest.mark.parametrize("dtype", [float, complex])
def test_ldu_on_scaled_triplets_of_any_shape_and_rank(dtype):
    for seed, t in enumerate(structured(dtype, 60)):
        result = rsvd(*badly_scaled(t.a, t.b, t.c, seed), preprocess="ldu")
        assert result.ranks == t.ranks
        assert_allclose(result.sigma, t.sigma, rtol=1e-11)


@pytest.mark.parametrize("seed", range(10))
def test_ldu_with_zero_rows_of_b_and_zero_columns_of_c(seed):
    a, b, c = gaussian(float, (6, 7), (6, 5), (8, 7), seed=seed)
    b[[1, 4]], c[:, 2] = 0, 0
    expected = valid_full_form(a, b, c)
    assert valid_full_form(a, b, c, preprocess="ldu").ranks == exact_ranks(a, b, c)
    sigma = rsvdvals(*badly_scaled(a, b, c, seed), preprocess="ldu")
    assert_allclose(chordal(sigma, expected.sigma), 0, atol=1e-11)
