"""No value or rank depends on the units of the data, and scaled lines cost no digits."""

import functools

import numpy as np
import pytest
from checks import (
    DTYPES,
    THRESHOLD,
    full_residual,
    gsvd_ratio,
    has_diagonal_layout,
    has_schur_pattern,
    psvd_ratio,
    schur_ratio,
    ulp,
    unitary_ratio,
)
from numpy.testing import assert_allclose, assert_array_equal
from oracle import chordal, exact_values
from samples import gaussian, structured
from scaling import KINDS, in_units, relative_errors
from scipy.linalg import LinAlgWarning, orth, svdvals

from rsvdlapack import gsvd, gsvdvals, lapack, psvd, psvdvals, rsvd, rsvd_schur, rsvdvals
from rsvdlapack.gallery import graded_triplet

X = np.array([[1.0, 2], [3, -1], [-2, 1], [-2, -2]])
Y = np.array([[2.0, 1], [1, -3], [-3, 1], [0, 1]])
# Cold cycles, the warm start, and tiles.
ORDERS = [3, 7, 100]
# The matrices of `well_conditioned` have conditions of at most 2 each.
CONDITION = 2**3


def tolerance(order, dtype):
    return THRESHOLD * CONDITION * order * float(np.finfo(dtype).eps)


def well_conditioned(dtype, order, extra=0):
    """Return a dense triplet with a square A, and with `extra` columns in B and rows in C."""
    shapes = (order, order), (order + extra, order), (order + extra, order)
    spread = np.linspace(1, 2, order)
    a, b, c = (
        (np.linalg.qr(x)[0] * spread @ np.linalg.qr(x[:order].T)[0]).astype(dtype)
        for x in gaussian(np.result_type(dtype, float), *shapes, seed=order)
    )
    return a, b.T, c


@functools.cache
def scaled_case(kind, order, is_complex):
    """Return a triplet that single precision holds exactly, and its exact values."""
    clean = well_conditioned(np.complex64 if is_complex else np.float32, order, extra=1)
    abc = in_units(*clean, KINDS[kind], bits=20, seed=order)
    return abc, exact_values(*abc)


def cast_case(kind, order, dtype):
    abc, exact = scaled_case(kind, order, np.dtype(dtype).kind == "c")
    return [x.astype(dtype) for x in abc], exact


def assert_estimated(values, errors, exact, bound):
    """Check the relative errors, and that their estimates lie above them but are of use."""
    assert (relative_errors(values, exact) <= errors).all()
    assert relative_errors(values, exact).max() < bound
    assert errors.max() < 64 * bound


def correlations(x, y):
    return svdvals(orth(x, rcond=1e-10).T @ orth(y, rcond=1e-10))


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("order", [3, 7])
@pytest.mark.parametrize("kind", KINDS)
def test_every_scaling_of_a_triplet(kind, order, dtype):
    abc, exact = cast_case(kind, order, dtype)
    bound = tolerance(order, dtype)
    assert relative_errors(rsvdvals(*abc, balance=True), exact).max() < bound
    assert relative_errors(rsvdvals(*abc, balance=True, method="pointwise"), exact).max() < bound
    schur = rsvd_schur(*abc, balance=True)
    assert_estimated(schur.sigma, schur.sigma_error, exact, bound)
    assert has_schur_pattern(schur)
    assert schur_ratio(*abc, schur) < THRESHOLD
    for preprocess in "qr", "svd", "ldu":
        full = rsvd(*abc, balance=True, preprocess=preprocess)
        assert_estimated(full.sigma, full.sigma_error, exact, bound)
        assert has_diagonal_layout(full)
        assert full_residual(*abc, full) < THRESHOLD * order * ulp(full.x)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("order", [3, 6])
@pytest.mark.parametrize("lines", ["columns", "a_rows", "a_columns", "c_rows", "c_columns"])
def test_every_scaling_of_a_pair(lines, order, dtype):
    a, _, b = well_conditioned(dtype, order, extra=2)
    a, _, b = in_units(b, np.zeros((order + 2, 0)), a, [lines], bits=20)
    exact, bound = exact_values(a, np.eye(len(a)), b), tolerance(order, dtype)
    assert relative_errors(gsvdvals(a, b, balance=True), exact).max() < bound
    result = gsvd(a, b, balance=True)
    assert_estimated(result.sigma, result.sigma_error, exact, bound)
    assert gsvd_ratio(a, b, result) < THRESHOLD


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("kind", ["outer", "b-rows-c-columns"])
def test_every_scaling_of_a_product(kind, transposed, dtype):
    a, b, c = well_conditioned(dtype, 4, extra=2)
    if transposed:  # the inner dimension is then the longest
        a, b, c = np.eye(6, dtype=dtype), b.T, (c + b.T.conj()).T
    _, b, c = in_units(a, b, c, KINDS[kind], bits=12)
    exact = 1 / exact_values(np.eye(len(b)), b, c)[::-1][:4]
    bound = tolerance(6, dtype)
    assert relative_errors(psvdvals(c, b)[:4], exact).max() < bound
    result = psvd(c, b)
    assert_estimated(result.s[:4], result.sigma_error[:4], exact, bound)
    assert psvd_ratio(c, b, result) < THRESHOLD


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("order", ORDERS)
def test_a_change_of_units_changes_no_answer(order, dtype):
    a, b, c = clean = well_conditioned(dtype, order)
    bits = 7 if np.finfo(dtype).bits == 32 else 20  # no line is then below the tolerance
    abc = in_units(*clean, KINDS["shared"], bits)
    pair = in_units(*clean, ["columns"], bits)[::2]
    units = 2.0 ** np.random.default_rng(0).integers(-30, 31, order).astype(a.real.dtype)
    product = c * units, b / units[:, None]

    expected = svdvals(np.linalg.solve(b, a) @ np.linalg.inv(c))
    for values in rsvdvals(*abc), rsvd_schur(*abc).sigma, rsvd(*abc).sigma:
        assert_allclose(values, expected, tolerance(order, dtype))
    for values in gsvdvals(*pair), gsvd(*pair).sigma:
        assert_allclose(values, svdvals(a @ np.linalg.inv(c)), tolerance(order, dtype))
    for values in psvdvals(*product), psvd(*product).s:
        assert_allclose(values, svdvals(c @ b), tolerance(order, dtype))


@pytest.mark.parametrize("dtype", DTYPES)
def test_ranks_of_structured_triplets_in_any_units(dtype):
    for seed, t in enumerate(structured(dtype, 40)):
        abc = in_units(t.a, t.b, t.c, KINDS["shared"], bits=20, seed=seed)
        full, schur = rsvd(*abc, balance=True), rsvd_schur(*abc, balance=True)
        assert full.ranks == t.ranks
        for values in full.sigma, schur.sigma, rsvdvals(*abc, balance=True):
            assert relative_errors(values, t.sigma).max(initial=0) < 2**9 * THRESHOLD * ulp(t.a)


def test_zeros_in_the_largest_column_do_not_hide_a_rank():
    a = np.array([[0.0, 1, 2, 1], [1, 2, 0, 1], [2, 1, 1, 0], [1, 1, 3, 2]])
    a *= np.outer([2.0**-20, 1, 2.0**-40, 2.0**-60], [1, 2.0**-70, 2.0**-75, 2.0**-80])
    assert rsvd(a, np.zeros((4, 0)), np.zeros((0, 4)), balance=True).ranks.a == 4


def test_a_singular_matrix_with_weighted_rows():
    a = np.array([[3.0, 1, 2], [9, 3, 6], [1, -1, 2]]) * [[1], [1], [2.0**-70]]
    _, b, c = well_conditioned(float, 3)
    for values in rsvdvals(a, b, c), rsvd(a, b, c).sigma:
        assert relative_errors(values, exact_values(a, b, c)).max() < tolerance(3, float)


def test_a_schur_form_is_the_same_without_its_factors():
    t = next(structured(float, 4, largest=2))
    tall = np.vstack([t.a] * 9), np.vstack([t.b] * 9), t.c
    for abc in (in_units(*x, KINDS["shared"], 20) for x in ((t.a, t.b, t.c), tall)):
        whole = rsvd_schur(*abc)
        bare = rsvd_schur(*abc, compute_p=False, compute_q=False)
        assert schur_ratio(*abc, whole) < THRESHOLD
        for x, y in zip(bare[:3], whole[:3], strict=True):
            assert_allclose(x, y, atol=THRESHOLD * len(x) * ulp(x) * abs(y).max(initial=0))


def test_correlations_of_columns_in_mixed_units():
    x, y = X * [2**15, 2**-15], Y * [2**15, 2**-15]
    assert_allclose(rsvdvals(x.T @ y, x.T, y), correlations(X, Y), tolerance(2, float))


def test_a_column_below_the_tolerance_is_named():
    x, y = X * [2**30, 2**-30], Y * [2**30, 2**-30]
    with pytest.warns(LinAlgWarning, match="column 1 of a and b.*balance=True.*balance=False") as w:
        assert len(gsvdvals(x, y)) == 1
    assert w[0].filename == __file__
    assert_allclose(gsvdvals(x, y, balance=True), [1.3051405, 0.8314717], atol=5e-8)
    assert len(gsvdvals(x, y, balance=False)) == len(gsvdvals(x, y, rtol=1e-10)) == 1
    assert len(gsvdvals(x, y, balance=True, rtol=1e-10)) == 2
    with pytest.warns(LinAlgWarning, match="row 1 of a and b, and column 1 of a and c"):
        rsvd(x.T @ y, x.T, y)


def test_what_centring_leaves_of_a_constant_adds_no_value():
    a, b = gaussian(float, (49, 4), (30, 4))
    a[:, 2] = b[:, 2] = 0.1
    a, b = a - a.mean(axis=0), b - b.mean(axis=0)
    assert a[:, 2].any()
    with pytest.warns(LinAlgWarning, match="column 2"):
        result = gsvd(a, b)
    assert_allclose(result.sigma, gsvdvals(np.delete(a, 2, 1), np.delete(b, 2, 1)), 1e-13)
    assert gsvd_ratio(a, b, result) < THRESHOLD


def test_a_singular_b_gives_an_infinite_value():
    a, b = [[4, 2, 1], [1, 5, 3], [0, 1, 6]], [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
    c = [[2, 0, 1], [1, 3, 0], [0, 1, 2]]
    assert rsvdvals(a, b, c)[0] == rsvd_schur(a, b, c).sigma[0] == np.inf


@pytest.mark.parametrize("samples", [30, 200, 2000])
def test_correlations_of_one_hot_variables(samples):
    rng = np.random.default_rng(samples)
    for _ in range(100):
        x, y = (np.eye(k)[rng.integers(0, k, samples)] for k in rng.integers(3, 6, 2))
        x, y = x - x.mean(axis=0), y - y.mean(axis=0)
        expected = correlations(x, y)
        values = rsvdvals(x.T @ y, x.T, y)
        assert_allclose(values[: len(expected)], expected, atol=samples * THRESHOLD * ulp(x))
        assert not values[len(expected) :].any()


def test_elimination_keeps_up_with_the_default():
    a, b = gaussian(float, (2, 2), (2, 2))
    c = np.diag([1e5, 1e-5])
    result = rsvd(a, b, c, preprocess="ldu")
    assert relative_errors(result.sigma, exact_values(a, b, c)).max() < tolerance(2, float)
    assert full_residual(a, b, c, result) < THRESHOLD * 2 * ulp(a)


@pytest.mark.parametrize("kind", ["shared", "a-columns"])
def test_the_simple_drivers_keep_the_digits(kind):
    abc, exact = cast_case(kind, 7, float)
    for prep in "B", "L", "Q":
        if (kind, prep) != ("shared", "Q"):  # judged as given, that A is singular
            for result in lapack.dggrsvd(*abc, prep=prep), lapack.dggrsvdf(*abc, prep=prep):
                assert relative_errors(result.sigma, exact).max() < tolerance(7, float)


def test_the_null_space_of_a_balanced_pair_is_orthonormal():
    a, _, b = in_units(*gaussian(float, (2, 7), (2, 0), (3, 7)), ["columns"], bits=10)
    result = lapack.dggqsvd(a, b, prep="B")
    null = result.x[:, 5:]
    assert unitary_ratio(null) < THRESHOLD
    for x in a, b:
        assert_allclose(x @ null, 0, atol=THRESHOLD * 7 * ulp(x) * abs(x).max())


def test_balancing_leaves_even_input_as_it_is():
    abc = well_conditioned(float, 12)
    for x, y in zip(rsvd_schur(*abc), rsvd_schur(*abc, balance=False), strict=True):
        assert_array_equal(x, y)


@pytest.mark.parametrize("dtype", DTYPES)
def test_a_small_value_beside_a_cluster_of_large_ones(dtype):
    order, small = 9, float(np.finfo(dtype).eps) ** 1.5
    for seed in range(10):
        rotation = np.linalg.qr(gaussian(dtype, (order, order), seed=seed)[0])[0]
        a = rotation * np.r_[np.ones(order - 1), small].astype(rotation.real.dtype)
        expected = np.r_[np.ones(order - 1), small]
        identity = np.eye(order, dtype=dtype)
        for values in rsvdvals(a, identity, identity), 1 / gsvdvals(identity, a)[::-1]:
            assert_allclose(values, expected, tolerance(order, dtype))


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize(("clusters", "gap"), [(2, 1.5), (4, 0.5), (4, 0.2), (12, 0.1)])
def test_clusters_of_weights_with_gaps_of_a_power_of_eps(dtype, clusters, gap):
    order = 36
    expected = (float(np.finfo(dtype).eps) ** gap) ** (np.arange(order) * clusters // order)
    for seed in range(3):
        b, c = (np.linalg.qr(x)[0] for x in gaussian(dtype, *2 * [(order, order)], seed=seed))
        a = np.random.default_rng(seed).permutation(expected)[:, None] * c
        values = rsvdvals(a.astype(dtype), b, c, balance=True)
        assert_allclose(values, expected, tolerance(order, dtype))


def test_equal_values_in_a_triplet_whose_lines_differ_by_chance():
    rng = np.random.default_rng([0, 10, 10, 10**20])
    for _ in range(600):
        t = graded_triplet(10, 10, 1e20, shuffle=True, seed=rng)
        if len(set(t.sigma)) == 2:
            full = rsvd(t.a, t.b, t.c)
            assert full.residual < THRESHOLD * 10 * ulp(t.a)
            assert chordal(rsvdvals(t.a, t.b, t.c), t.sigma).max() < 1e-10


def test_the_last_row_of_a_singular_r_factor_is_named():
    a, b = gaussian(float, (30, 5), (20, 5))
    b[:, 4] = b[:, 2] / 3
    factors = np.linalg.qr(a, "r"), np.linalg.qr(b, "r")
    with pytest.warns(LinAlgWarning, match="row 4 of b for"):
        assert_allclose(gsvdvals(*factors), gsvdvals(a, b), 1e-13)
    with pytest.warns(LinAlgWarning, match="column 4 of b for"):
        assert rsvdvals(factors[0].T, factors[1].T, np.eye(5))[0] == np.inf
    assert np.isfinite(gsvdvals(*factors, balance=True)).all()


def test_tiny_weights_that_decide_no_rank_or_stand_alone_are_data():
    a, b = gaussian(float, (6, 3), (3, 3))
    a[4:] *= 1e-30
    for pair in (a, b), (b, np.diag([1, 1e-20, 1e-40])):
        exact = exact_values(pair[0], np.eye(len(pair[0])), pair[1])
        assert relative_errors(gsvdvals(*pair), exact).max() < tolerance(6, float)


@pytest.mark.parametrize("rows", [9, 300])
def test_a_tall_matrix_in_other_units_than_its_penalty(rows):
    a = np.linalg.qr(gaussian(float, (rows, 4))[0])[0] * [1e9, 1e3, 1, 1e-6]
    result = gsvd(a, np.eye(4), full_matrices=False)
    for values in result.sigma, gsvdvals(a, np.eye(4)):
        assert_allclose(values, [1e9, 1e3, 1, 1e-6], tolerance(4, float))
    assert gsvd_ratio(a, np.eye(4), result) < THRESHOLD


@pytest.mark.parametrize("seed", range(6))
def test_factors_cost_no_digits_if_a_is_graded_beyond_the_precision(seed):
    order = 20
    g, b, c = (np.linalg.qr(x)[0] for x in gaussian(float, *[(order, order)] * 3, seed=seed))
    scales = 2.0 ** -(17 * np.arange(1, order + 1) % 61)
    a = scales[:, None] * g * scales
    # B and C are orthogonal, so the largest values are those of A.
    largest = svdvals(a)[:2]
    for result in rsvd_schur(a, b, c, balance=True), gsvd(a, c, balance=True):
        assert_allclose(result.sigma[:2], largest, rtol=THRESHOLD * order * ulp(a))
        values = rsvdvals(a, b, c, balance=True)
        assert_allclose(result.sigma, values, rtol=tolerance(order, float))


@pytest.mark.parametrize("dtype", [np.float32, np.complex64])
@pytest.mark.parametrize("order", [9, 20])
@pytest.mark.parametrize("seed", range(8))
def test_a_may_span_half_the_range(dtype, order, seed):
    a, c = gaussian(dtype, (order, order), (order, order), seed=seed)
    rows, columns = 2 ** np.random.default_rng(seed).integers(57, size=(2, order)) / 2.0**28
    a = (rows[:, None] * a * columns).astype(dtype)
    result = gsvd(a, c, balance=True)
    assert gsvd_ratio(a, c, result) < THRESHOLD
    exact = gsvdvals(a.astype(complex), c, balance=True)
    # How well the entries determine the values depends on the minors of A, which the estimate sees.
    assert np.all(abs(result.sigma / exact - 1) <= result.sigma_error)
    assert result.sigma_error.max() < 1
