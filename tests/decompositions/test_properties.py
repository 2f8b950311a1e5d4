"""Properties of the decompositions, on shapes, ranks and options that Hypothesis draws."""

import numpy as np
from checks import (
    DTYPES,
    THRESHOLD,
    core_ratio,
    full_residual,
    gsvd_ratio,
    has_diagonal_layout,
    has_schur_pattern,
    psvd_ratio,
    schur_ranks,
    schur_ratio,
    ulp,
    unitary_ratio,
)
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from oracle import chordal, exact_ranks, exact_values
from samples import BLOCKS, METHODS, gaussian

from rsvdlapack import gsvd, gsvdvals, psvd, psvdvals, rsvd, rsvd_schur, rsvdvals
from rsvdlapack.gallery import structured_triplet

seeded = settings(
    max_examples=150,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
dtypes = st.sampled_from(DTYPES)
seeds = st.integers(0, 2**16)
sizes = st.integers(0, 5)
iteration = {"method": st.sampled_from(METHODS), "tau_eta": st.sampled_from([np.inf, 10])}
unitary_options = st.fixed_dictionaries({**iteration, "preprocess": st.sampled_from(["qr", "svd"])})
any_options = st.fixed_dictionaries(
    {**iteration, "preprocess": st.sampled_from(["qr", "svd", "ldu"])}
)


@st.composite
def integer_matrices(draw, rows, columns, dtype):
    """Draw small integers, either freely or as a product that limits the rank."""
    entries = st.sampled_from([0, 1, -1, 2, 1j, 1 - 1j][: 6 if np.dtype(dtype).kind == "c" else 4])

    def free(*shape):
        return draw(arrays(dtype, shape, elements=entries, fill=st.nothing()))

    if draw(st.booleans()):
        return free(rows, columns)
    rank = draw(st.integers(0, min(rows, columns)))
    return free(rows, rank) @ free(rank, columns)


@st.composite
def integer_triplets(draw):
    dtype = draw(dtypes)
    p, q, m, n = (draw(sizes) for _ in range(4))
    return tuple(draw(integer_matrices(*shape, dtype)) for shape in [(p, q), (p, m), (n, q)])


block_triplets = st.builds(
    structured_triplet,
    st.integers(0, 6),
    **dict.fromkeys(BLOCKS, st.integers(0, 2)),
    dtype=dtypes,
    seed=seeds,
)
triplets = integer_triplets() | block_triplets.map(lambda t: (t.a, t.b, t.c))


def rounding(*matrices):
    """Return the relative backward error that a decomposition of `matrices` may have."""
    return THRESHOLD * max(1, *(max(x.shape) for x in matrices)) * ulp(matrices[0])


def extremes(x):
    """Return the largest and the smallest nonzero singular value, or ones for a zero matrix."""
    values = np.linalg.svdvals(x.astype(complex))
    values = values[values > rounding(x) / THRESHOLD * values.max(initial=0)]
    return values[[0, -1]] if values.size else (1, 1)


def tolerance(a, b, c):
    """Estimate how far rounding errors in the triplet move its values, chordally."""
    (_, least), (of_b, _), (of_c, _) = map(extremes, (a, b, c))
    condition = max(np.divide(*extremes(x)) for x in (a, np.hstack([a, b]), np.vstack([a, c])))
    return rounding(a, b, c) * condition * max(1, of_b * of_c / least)


def assert_same_values(computed, expected, bound):
    assert computed.shape == expected.shape
    assert (computed[:-1] >= computed[1:]).all()
    assert chordal(computed, expected).max(initial=0) <= bound


@seeded
@given(triplets, unitary_options, st.booleans())
def test_schur_form_rebuilds_the_input(abc, options, full_matrices):
    result = rsvd_schur(*abc, full_matrices=full_matrices, **options)
    assert has_schur_pattern(result)
    assert schur_ratio(*abc, result) < THRESHOLD
    assert core_ratio(result) < THRESHOLD


@seeded
@given(triplets, any_options, st.booleans())
def test_full_form_rebuilds_the_input(abc, options, full_matrices):
    result = rsvd(*abc, full_matrices=full_matrices, **options)
    assert has_diagonal_layout(result)
    assert full_residual(*abc, result) <= rounding(*abc)
    assert all(unitary_ratio(q) < THRESHOLD for q in (result.u, result.v))
    assert all(np.linalg.slogdet(x).sign != 0 for x in (result.x, result.y))


@seeded
@given(integer_triplets(), any_options)
def test_values_and_ranks_agree_with_the_oracle(abc, options):
    sigma, ranks = exact_values(*abc), exact_ranks(*abc)
    full, schur = rsvd(*abc, **options), rsvd_schur(*abc, method=options["method"])
    assert full.ranks == ranks
    assert schur_ranks(schur) == (ranks[0], ranks[3], ranks[4])
    for computed in rsvdvals(*abc, **options), full.sigma, schur.sigma:
        assert_same_values(computed, sigma, tolerance(*abc))


@seeded
@given(block_triplets, any_options, st.sampled_from([1, 4]), seeds)
def test_values_survive_equivalence_transformations(t, options, condition, seed):
    shapes = [(k, k) for k in (*t.a.shape, t.b.shape[1], len(t.c))]
    x, y, u, v = (np.linalg.qr(z)[0] for z in gaussian(t.a.dtype, *shapes, seed=seed))
    x, y = (z * np.linspace(1, condition, len(z), dtype=z.dtype) for z in (x, y.T))
    abc = x @ t.a @ y.T, x @ t.b @ u, v @ t.c @ y.T
    # The products are rounded, and the rank decisions must look past that.
    computed = rsvdvals(*abc, rtol=rounding(*abc), **options)
    assert_same_values(computed, t.sigma, condition**2 * tolerance(t.a, t.b, t.c))


@seeded
@given(triplets, any_options)
def test_values_survive_transposition(abc, options):
    a, b, c = (x.conj().T for x in abc)
    assert_same_values(rsvdvals(a, c, b, **options), rsvdvals(*abc, **options), tolerance(*abc))


@seeded
@given(triplets, any_options)
def test_identities_give_the_svd(abc, options):
    a = abc[0]
    b, c = (np.eye(k, dtype=a.dtype) for k in a.shape)
    expected = np.linalg.svdvals(a.astype(complex))
    error = abs(rsvdvals(a, b, c, **options) - expected)
    assert error.max(initial=0) <= rounding(a) * expected.max(initial=0)


@seeded
@given(integer_triplets(), unitary_options, st.booleans())
def test_generalized_svd_is_the_case_of_an_identity_b(abc, options, full_matrices):
    a, _, c = abc
    identity = np.eye(len(a), dtype=a.dtype)
    _, _, rank_c, _, rank, _ = exact_ranks(a, identity, c)
    expected = np.r_[exact_values(a, identity, c), np.zeros(rank)][:rank]
    result = gsvd(a, c, full_matrices=full_matrices, **options)
    assert gsvd_ratio(a, c, result) < THRESHOLD
    assert (result.k, result.l) == (rank - rank_c, rank_c)
    for computed in result.sigma, gsvdvals(a, c, **options):
        assert_same_values(computed, expected, tolerance(a, identity, c))


@seeded
@given(integer_triplets(), st.fixed_dictionaries(iteration), st.booleans())
def test_product_svd_agrees_with_the_exact_product(abc, options, full_matrices):
    c, b = abc[1].T, abc[0]
    result = psvd(c, b, full_matrices=full_matrices, **options)
    assert psvd_ratio(c, b, result) < THRESHOLD
    expected = np.linalg.svdvals((c @ b).astype(complex))
    bound = rounding(c, b) * np.linalg.norm(c) * np.linalg.norm(b)
    for computed in result.s, psvdvals(c, b, **options):
        assert abs(computed - expected).max(initial=0) <= bound
