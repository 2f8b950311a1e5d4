"""Input at the ends of the floating-point range, and on the edge of a rank decision."""

import itertools
import warnings

import numpy as np
import pytest
from checks import (
    DTYPES,
    THRESHOLD,
    core,
    core_ratio,
    full_residual,
    gsvd_ratio,
    has_diagonal_layout,
    has_schur_pattern,
    norm,
    schur_ranks,
    schur_ratio,
    ulp,
    unitary_ratio,
)
from numpy.testing import assert_allclose, assert_array_equal
from oracle import chordal, exact_values
from samples import METHODS, gaussian
from scaling import needs_long_double, reach, rebuild_ratio, scaled, wide
from scipy.linalg import LinAlgError, hilbert

from rsvdlapack import gsvd, gsvdvals, psvd, psvdvals, rsvd, rsvd_schur, rsvdvals
from rsvdlapack.gallery import graded_triplet, structured_triplet

pytestmark = [needs_long_double, pytest.mark.parametrize("dtype", DTYPES)]

# X and Y of a structured triplet have a condition of at most 3, and its diagonals one of 8.
CONDITION = 3 * 3 * 8


def exponents(dtype, count):
    """Scale in five steps: all pairs of them, and all triples of the lowest, zero and highest."""
    return [
        reach(dtype) * np.array(steps) // 2
        for steps in itertools.product(range(-2, 3), repeat=count)
        if count == 2 or sum(steps) % 5 == 0 or all(step % 2 == 0 for step in steps)
    ]


def representable(values, dtype):
    limits, finite = np.finfo(dtype), values[np.isfinite(values) & (values != 0)]
    return ((limits.smallest_normal < finite) & (finite < limits.max)).all()


def assert_rounds_to(computed, exact):
    """Compare relatively, with the overflow and the underflow that rounding `exact` has."""
    with np.errstate(over="ignore", under="ignore"):
        expected = exact.astype(computed.dtype)
    rtol = THRESHOLD * CONDITION * ulp(computed)
    assert_allclose(computed, expected, rtol, rtol * np.finfo(computed.dtype).smallest_normal)


def assert_valid_schur_form(a, b, c, result):
    aa, bb, cc, p, q, u, v = result
    assert all(unitary_ratio(x) < THRESHOLD for x in (p, q, u, v))
    for product in (a, p, aa, q), (b, p, bb, u), (c, v, cc, q):
        assert rebuild_ratio(*product) < THRESHOLD


def assert_valid_forms(abc, **options):
    """Check both forms of a triplet of moderate scale, and return the Schur form."""
    schur, full = rsvd_schur(*abc, **options), rsvd(*abc, **options)
    assert has_schur_pattern(schur)
    assert schur_ratio(*abc, schur) < THRESHOLD
    # A block of subnormal numbers has few digits, and its values overflow.
    subnormal = any(0 < norm(x) < np.finfo(abc[0].dtype).smallest_normal for x in core(schur))
    assert subnormal or core_ratio(schur) < THRESHOLD
    assert has_diagonal_layout(full)
    assert full_residual(*abc, full) < THRESHOLD * max(abc[0].shape) * ulp(abc[0])
    return schur


def mixed_blocks(dtype):
    return structured_triplet(4, b_only=1, c_only=1, null_ab=1, null_c=1, dtype=dtype, seed=0)


@pytest.mark.parametrize("preprocess", ["qr", "svd", "ldu"])
@pytest.mark.parametrize("method", ["warm", "pointwise"])
def test_values_with_each_matrix_scaled_on_its_own(dtype, preprocess, method):
    t = mixed_blocks(dtype)
    for ea, eb, ec in exponents(dtype, 3):
        abc = scaled(t.a, ea), scaled(t.b, eb), scaled(t.c, ec)
        computed = rsvdvals(*abc, preprocess=preprocess, method=method)
        assert_rounds_to(computed, scaled(wide(t.sigma), ea - eb - ec))


def test_schur_form_with_each_matrix_scaled_on_its_own(dtype):
    t = mixed_blocks(dtype)
    for ea, eb, ec in exponents(dtype, 3):
        abc = scaled(t.a, ea), scaled(t.b, eb), scaled(t.c, ec)
        result = rsvd_schur(*abc)
        assert has_schur_pattern(result)
        assert_valid_schur_form(*abc, result)
        assert_rounds_to(result.sigma, scaled(wide(t.sigma), ea - eb - ec))


@pytest.mark.parametrize("preprocess", ["qr", "ldu"])
def test_full_form_with_each_matrix_scaled_on_its_own(dtype, preprocess):
    t = structured_triplet(
        3, a_and_b=1, a_and_c=1, a_only=1, b_only=1, c_only=1, dtype=dtype, seed=0
    )
    for ea, eb, ec in exponents(dtype, 3):
        abc = scaled(t.a, ea), scaled(t.b, eb), scaled(t.c, ec)
        sigma = scaled(wide(t.sigma), ea - eb - ec)
        try:
            result = rsvd(*abc, preprocess=preprocess)
        except LinAlgError:
            # The layout fixes Y's scale beside a column of X that B fixes, and vice versa.
            needed = scaled(wide(np.ones(1)), [ea - eb, ea - ec])
            assert not representable(np.r_[sigma, needed], dtype)
        else:
            assert result.ranks == t.ranks
            assert_rounds_to(result.sigma, sigma)
            residual = full_residual(*map(wide, abc), map(wide, result))
            assert residual < THRESHOLD * len(t.a) * ulp(t.a)


def test_generalized_svd_with_each_matrix_scaled_on_its_own(dtype):
    t = structured_triplet(4, c_only=1, null_ac=1, dtype=dtype, seed=0)
    values = np.r_[exact_values(t.a, np.eye(4), t.c), 0]
    for ea, eb in exponents(dtype, 2):
        a, b, sigma = scaled(t.a, ea), scaled(t.c, eb), scaled(wide(values), ea - eb)
        assert_rounds_to(gsvdvals(a, b), sigma)
        try:
            u, v, x, c, s = gsvd(a, b)
        except LinAlgError:
            assert not representable(sigma, dtype)
        else:
            assert rebuild_ratio(a, u, wide(c) @ x.conj().T, np.eye(len(x))) < THRESHOLD
            assert rebuild_ratio(b, v, wide(s) @ x.conj().T, np.eye(len(x))) < THRESHOLD


def test_product_svd_with_each_matrix_scaled_on_its_own(dtype):
    t = structured_triplet(4, null_b=2, null_c=1, dtype=dtype, seed=0)
    values = np.r_[1 / exact_values(np.eye(4), t.b, t.c)[::-1], 0]
    for ec, eb in exponents(dtype, 2):
        c, b, s = scaled(t.c, ec), scaled(t.b, eb), scaled(wide(values), ec + eb)
        for function in psvdvals, lambda c, b: psvd(c, b).s:
            try:
                assert_rounds_to(function(c, b), s)
            except LinAlgError:
                assert not representable(s, dtype)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("bits", [2, 12])
def test_subnormal_matrices(dtype, method, bits):
    limits = np.finfo(dtype)
    clean = gaussian(dtype, (5, 4), (5, 6), (3, 4))
    for powers in itertools.product([0, limits.minexp - limits.nmant + bits], repeat=3):
        abc = list(map(scaled, clean, powers))
        result = rsvd_schur(*abc, method=method)
        assert_valid_schur_form(*abc, result)
        normal = rsvdvals(*(scaled(x, -e) for x, e in zip(abc, powers, strict=True)))
        assert_rounds_to(result.sigma, scaled(wide(normal), powers[0] - powers[1] - powers[2]))


@pytest.mark.parametrize("method", METHODS)
def test_subnormal_entries_among_normal_ones(dtype, method):
    rng = np.random.default_rng(0)
    for _ in range(30):
        clean = gaussian(dtype, (5, 5), (5, 4), (6, 5), seed=rng)
        exponent = np.finfo(dtype).minexp - 8
        abc = [scaled(x, exponent * (rng.random(x.shape) < 0.6)) for x in clean]
        assert_valid_forms(abc, method=method, balance=False)
        assert_valid_schur_form(*abc, rsvd_schur(*abc, method=method, balance=True))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*rounding noise")
            assert_valid_forms(abc, method=method)


@pytest.mark.parametrize("order", [2, 3])
def test_entries_whose_products_underflow(dtype, order):
    small = float(np.finfo(dtype).smallest_normal) ** 0.65
    for entries in np.random.default_rng(0).choice([1, 2, small], (300, 3, order, order)):
        abc = np.triu(entries).astype(dtype)
        for balance in False, True:
            assert schur_ratio(*abc, rsvd_schur(*abc, balance=balance)) < THRESHOLD


def test_norm_that_overflows_is_no_silent_infinity(dtype):
    a = np.finfo(dtype).max * np.array([[1, 1], [1, -1]], dtype)
    b = c = 2 * np.eye(2, dtype=dtype)
    assert_rounds_to(rsvdvals(a, b, c), np.full(2, wide(a.real)[0, 0] / np.sqrt(8)))
    with pytest.raises(LinAlgError, match="range"):
        rsvd_schur(a, b, c)


@pytest.mark.parametrize("preprocess", ["qr", "svd"])
@pytest.mark.parametrize("kept", list(itertools.product([False, True], repeat=3))[:-1])
def test_zero_matrices(dtype, preprocess, kept):
    clean = gaussian(dtype, (4, 3), (4, 5), (2, 3))
    abc = [x * keep for x, keep in zip(clean, kept, strict=True)]
    result = assert_valid_forms(abc, preprocess=preprocess)
    assert_array_equal(result.sigma, exact_values(*abc))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("order", [3, 40, 100])
def test_all_values_equal(dtype, method, order):
    t = graded_triplet(order, 3, 1, dtype=dtype, seed=order)
    result = assert_valid_forms((t.a, t.b, t.c), method=method)
    assert_rounds_to(result.sigma, t.sigma)


@pytest.mark.parametrize("preprocess", ["qr", "svd"])
@pytest.mark.parametrize("rtol", [None, 1e-3])
def test_singular_values_that_cross_the_tolerance(dtype, preprocess, rtol):
    """Whichever way each rank is decided, the form is valid for a nearby triplet."""
    t = structured_triplet(
        2, a_only=1, b_only=1, c_only=1, null_ab=2, null_ac=2, dtype=dtype, seed=0
    )
    rng = np.random.default_rng(0)
    level = rtol or len(t.a) * ulp(t.a)
    options = {"rtol": rtol, "preprocess": preprocess}
    decisions = set()
    for size in level * np.geomspace(0.01, 30, 60):
        noise = gaussian(dtype, t.a.shape, t.b.shape, t.c.shape, seed=rng)
        abc = [
            (x + size * norm(x) / norm(e) * e).astype(dtype)
            for x, e in zip((t.a, t.b, t.c), noise, strict=True)
        ]
        schur, full = rsvd_schur(*abc, **options), rsvd(*abc, **options)
        assert has_schur_pattern(schur)
        assert has_diagonal_layout(full)
        assert schur_ratio(*abc, schur) * len(t.a) * ulp(t.a) < THRESHOLD * level
        assert full_residual(*abc, full) < THRESHOLD * level
        pair = abc[0], abc[2]
        assert gsvd_ratio(*pair, gsvd(*pair, **options)) * len(t.a) * ulp(t.a) < THRESHOLD * level
        decisions.add(schur_ranks(schur))
    assert len(decisions) > 2
    assert min(decisions) == (t.ranks[0], t.ranks[3], t.ranks[4])


@pytest.mark.parametrize("preprocess", ["qr", "svd"])
def test_b_and_c_without_a_gap_in_their_singular_values(dtype, preprocess):
    for order in range(8, 32, 2):
        (a,) = gaussian(dtype, (order, order), seed=order)
        b, c = hilbert(order), np.vander(np.linspace(0, 1, order))
        assert_valid_forms((a, b.astype(dtype), c.astype(dtype)), preprocess=preprocess)


@pytest.mark.parametrize("transpose", [False, True])
def test_scaling_by_a_graded_b_or_c_does_not_make_a_singular(dtype, transpose):
    a, identity = np.array([[1, 1], [1, -1]], dtype), np.eye(2, dtype=dtype)
    graded = np.diag([1, ulp(a) ** 2]).astype(dtype)
    abc = (a, graded, identity) if transpose else (a, identity, graded)
    # The larger value is within rounding of infinity, so only the chordal metric applies.
    errors = chordal(rsvdvals(*abc, preprocess="ldu"), exact_values(*abc))
    assert errors.max() < THRESHOLD * ulp(a)


@pytest.mark.parametrize("preprocess", ["qr", "ldu"])
def test_graded_rows_of_b_beside_a_well_conditioned_a(dtype, preprocess):
    for seed, width in itertools.product(range(10), (2, 4, 6)):
        a, b, c = gaussian(dtype, (4, 4), (4, width), (4, 4), seed=seed)
        a = np.linalg.qr(a)[0]
        b = scaled(b, np.random.default_rng(seed).integers(-3 * np.finfo(dtype).nmant, 1, (4, 1)))
        smallest = rsvdvals(a, b, c, preprocess=preprocess)[-1:]
        assert_rounds_to(smallest, 1 / np.linalg.svdvals(c @ a.conj().T @ b)[:1])
