"""xRSVD22, the restricted SVD of a triplet of 2 x 2 upper triangular matrices."""

import itertools

import numpy as np
import pytest
from checks import DTYPES, THRESHOLD, adjoint, norm, ulp, unitary_ratio
from numpy.testing import assert_allclose, assert_array_equal
from oracle import exact_values
from samples import gaussian
from scaling import needs_long_double, reach, rebuild_ratio, scaled, wide

from rsvdlapack.lapack import get_rsvd_funcs

pytestmark = [needs_long_double, pytest.mark.parametrize("dtype", DTYPES)]
both_taus = pytest.mark.parametrize("tau", [1, np.inf])

# The 13 cases of Zwaan (2020), section 4.2, as the patterns of C and B on entry and on
# exit. Each lists the diagonal entries with the corner between them: nonzero (x), zero (.)
# or either (?). The last case has a second outcome, which has a test of its own.
PATTERNS = [
    ("x?x", "x?x", "x?x", "x?x"),
    (".??", "??.", "?..", "..?"),
    ("x?.", "...", "x..", "..."),
    ("x?x", "...", "x?x", "..."),
    ("x?.", "??.", "x..", "x?."),
    ("x?x", "??.", "x?x", "x?."),
    ("x?.", "x?x", "x..", "x?x"),
    ("...", ".?x", "...", "..x"),
    ("...", "x?x", "...", "x?x"),
    (".??", ".?x", "x..", "x?."),
    (".??", "x?x", "x..", "x?x"),
    ("x?x", ".?x", "x?x", "x?."),
    ("xx.", ".?x", "x..", "x?."),
]


def triangles(dtype, seed):
    return [np.triu(x) for x in gaussian(dtype, *[(2, 2)] * 3, seed=seed)]


def masks(pattern):
    """Yield the upper triangular matrices of zeros and ones that fit `pattern`."""
    choices = [{"x": [1], ".": [0], "?": [0, 1]}[symbol] for symbol in pattern]
    for first, corner, last in itertools.product(*choices):
        yield np.array([[first, corner], [0, last]], bool)


def fits(lower, pattern):
    return any(np.array_equal(lower.T != 0, mask) for mask in masks(pattern))


def adjugate(a):
    return np.array([[a[1, 1], -a[0, 1]], [-a[1, 0], a[0, 0]]])


def decompose(a, b, c, tau):
    """Call the kernel, check all that holds for any input, and return its outputs."""
    *outputs, eta_max, info = get_rsvd_funcs("rsvd22", [a])(a, b, c, tau)
    aa, bb, cc, p, q, u, v = outputs
    assert info == 0
    assert eta_max >= 1
    assert aa[0, 1] == bb[0, 1] == cc[0, 1] == 0
    assert all(unitary_ratio(x) < THRESHOLD for x in (p, q, u, v))
    for product in (a, p, aa, q), (b, p, bb, u), (c, v, cc, q):
        assert rebuild_ratio(*product) < THRESHOLD

    # U and V diagonalize C adj(A) B as far as underflow, and rounding each entry, allow.
    c, adj, b = wide(c), adjugate(wide(a)), wide(b)
    product = adjoint(v) @ c @ adj @ b @ u
    underflow = np.finfo(u.dtype).smallest_normal * norm(c) * norm(adj) * norm(b)
    rounding = ulp(u) * norm(abs(c) @ abs(adj) @ abs(b))
    assert abs(product[0, 1]) + abs(product[1, 0]) <= THRESHOLD * (rounding + underflow)
    return *outputs, eta_max


@both_taus
def test_values_agree_with_the_oracle(dtype, tau):
    for seed in range(10):
        abc = triangles(dtype, seed)
        alpha, beta, gamma = (abs(x.diagonal()) for x in decompose(*abc, tau)[:3])
        rtol = THRESHOLD * ulp(alpha) * sum(map(np.linalg.cond, abc))
        assert_allclose(np.sort(alpha / (beta * gamma))[::-1], exact_values(*abc), rtol=rtol)


@pytest.mark.parametrize(("c_in", "b_in", "c_out", "b_out"), PATTERNS)
def test_zero_patterns(dtype, c_in, b_in, c_out, b_out):
    for seed, of_a, of_b, of_c in itertools.product(
        range(5), masks("x?x"), masks(b_in), masks(c_in)
    ):
        if (c_out[0] == "x" and not of_c.any()) or (b_out[0] == "x" and not of_b.any()):
            continue  # A zero matrix belongs to another case.
        a, b, c = triangles(dtype, seed)
        abc = a * of_a, b * of_b, c * of_c
        aa, bb, cc, *_ = decompose(*abc, np.inf)
        assert fits(aa, "x?x")
        assert fits(bb, b_out)
        assert fits(cc, c_out)
        decompose(*abc, 1)


def test_rank_one_factors_whose_product_cancels(dtype):
    a, b, c = np.array([[[2, 3], [0, 1]], [[0, 1], [0, 1]], [[1, 1], [0, 0]]], dtype)
    assert not (c @ adjugate(a) @ b).any()
    _, bb, cc, _, _, u, v, _ = decompose(a, b, c, np.inf)
    assert fits(bb, "..x")
    assert fits(cc, "x..")
    assert_array_equal(np.abs([u, v]), [np.eye(2)] * 2)


@pytest.mark.parametrize("first", [0.25, 1, 4])
def test_diagonal_triplet_is_not_reordered(dtype, first):
    abc = np.array([np.diag([first, -1]), np.diag([3, 3]), np.diag([-5, 5])], dtype)
    assert_array_equal(np.abs(decompose(*abc, np.inf)[:3]), np.abs(abc))


@both_taus
def test_each_matrix_at_its_own_extreme_scale(dtype, tau):
    abc = triangles(dtype, 0)
    expected = np.abs(decompose(*abc, tau)[:3])
    for exponents in itertools.product(reach(dtype) * np.arange(-2, 3) // 2, repeat=3):
        outputs = decompose(*map(scaled, abc, exponents), tau)
        for x, exponent, y in zip(outputs[:3], exponents, expected, strict=True):
            assert norm(abs(scaled(x, -exponent)) - y) <= THRESHOLD * ulp(y) * norm(y)


@both_taus
@pytest.mark.parametrize("fraction", [0.03, 0.3, 1])
def test_each_entry_at_its_own_scale(dtype, tau, fraction):
    rng = np.random.default_rng(0)
    bits = int(fraction * reach(dtype))
    for _ in range(200):
        abc = scaled(np.array(triangles(dtype, rng)), rng.integers(-bits, bits + 1, (3, 2, 2)))
        decompose(*abc, tau)


@both_taus
def test_singular_a(dtype, tau):
    for abc in np.triu(np.random.default_rng(0).integers(-1, 3, (300, 3, 2, 2))).astype(dtype):
        decompose(*abc, tau)


@both_taus
def test_product_that_underflows(dtype, tau):
    small = float(np.finfo(dtype).smallest_normal) ** 0.65
    for abc in (
        [[[2, small], [0, 1]], [[2, small], [0, small]], [[small, small], [0, 2]]],
        [[[2, 2], [0, 1]], [[small, 1], [0, 2]], [[small, small], [0, 1 / small]]],
    ):
        decompose(*np.array(abc, dtype), tau)


@both_taus
def test_ends_of_the_range(dtype, tau):
    limits = np.finfo(dtype)
    ends = limits.minexp - limits.nmant // 2, 0, limits.maxexp - 4
    for seed, exponents in enumerate(itertools.product(ends, repeat=3)):
        decompose(*map(scaled, triangles(dtype, seed), exponents), tau)


def test_swap_happens_only_above_tau_and_only_to_lower_eta(dtype):
    swaps = 0
    for seed in range(100):
        abc = triangles(dtype, seed)
        *plain, eta = decompose(*abc, np.inf)
        assert_array_equal(decompose(*abc, 1.01 * eta)[:7], plain)
        *best, lowered = decompose(*abc, 1)
        assert lowered <= eta
        if lowered < eta:
            swaps += 1
            for factor, unswapped in zip(best[5:], plain[5:], strict=True):
                assert_allclose(abs(factor), abs(unswapped[:, ::-1]), rtol=4 * ulp(factor))
    assert swaps > 0
