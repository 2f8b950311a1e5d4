"""The restricted singular values, of single triplets and of stacks."""

import numpy as np
import pytest
from checks import DTYPES, THRESHOLD, ulp
from numpy.testing import assert_allclose, assert_array_equal
from oracle import chordal, exact_values
from samples import FAMILIES, METHODS, gaussian, graded, structured

from rsvdlapack import lapack, rsvd, rsvd_schur, rsvdvals


def as_published(a, b, c):
    """Return the values by the cold pointwise iteration, with the paper's stopping rule."""
    a, b, c, *_ = lapack.dpreprsvd(a, b, c)
    a, b, c, *_ = lapack.dkogrsvd(a, b, c, method="P", rule="P")
    return np.sort(abs(a.diagonal() / b.diagonal() / c.diagonal()))[::-1]


def mean_log_error(solver, family):
    errors = [chordal(solver(a, b, c), exact).max() for a, b, c, exact, _ in graded(family)]
    return np.log10(np.maximum(errors, 2.0**-53)).mean()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("family", FAMILIES)
def test_graded_triplets_keep_the_accuracy_of_the_published_iteration(family, method):
    error = mean_log_error(lambda *t: rsvdvals(*t, method=method), family)
    assert error < mean_log_error(as_published, family) + 0.5
    # Rounding A moves a value by up to eps cond(S) cond(T), whatever the spread of the values.
    assert error < np.log10(THRESHOLD * 2.0**-52 * family[0] ** 2)


@pytest.mark.parametrize("preprocess", ["qr", "svd", "ldu"])
@pytest.mark.parametrize("dtype", [float, complex])
def test_rank_deficient_triplets_against_the_oracle(dtype, preprocess):
    for t in structured(dtype, 12, largest=2):
        sigma = rsvdvals(t.a, t.b, t.c, preprocess=preprocess)
        assert_allclose(chordal(sigma, exact_values(t.a, t.b, t.c)), 0, atol=1e-12)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("function", [rsvd_schur, rsvd])
def test_triplets_in_both_scalings(dtype, function):
    for t in structured(dtype, 20):
        result, tolerance = function(t.a, t.b, t.c), THRESHOLD * ulp(t.a)
        alpha, beta, gamma = result.triplets()
        assert_allclose(alpha**2 + (beta * gamma) ** 2, 1, rtol=tolerance)
        classical = np.array(result.triplets("classical"))
        assert_allclose((classical**2).sum(axis=0), 1, rtol=tolerance)
        for alpha, beta, gamma in (result.triplets(), classical):
            assert alpha.dtype == result.sigma.dtype == t.a.real.dtype
            assert (np.array([alpha, beta, gamma]) >= 0).all()
            with np.errstate(divide="ignore", over="ignore"):
                assert_allclose(alpha / beta / gamma, result.sigma, rtol=tolerance)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize(
    "stacks",
    [
        [(5,), (5,), (5,)],
        [(2, 3), (2, 3), (2, 3)],
        [(4,), (), ()],
        [(), (2, 1), (3,)],
        [(2, 1, 2), (3, 1), (1,)],
        [(0,), (), (1,)],
        [(2, 0), (), ()],
    ],
)
def test_a_stack_gives_the_values_of_its_members(dtype, stacks):
    shapes = [(4, 3), (4, 2), (5, 3)]
    triplet = gaussian(dtype, *map(tuple.__add__, stacks, shapes))
    stack = np.broadcast_shapes(*stacks)
    sigma = rsvdvals(*triplet)
    assert (sigma.shape, sigma.dtype) == ((*stack, 3), triplet[0].real.dtype)
    for index in np.ndindex(stack):
        members = (np.broadcast_to(x, stack + x.shape[-2:])[index] for x in triplet)
        assert_allclose(sigma[index], rsvdvals(*members), rtol=100 * ulp(sigma))


def test_the_members_of_a_stack_have_their_own_ranks_and_scales():
    a = np.array([np.diag(d) for d in ([1, 2], [0, 3e-200], [0, 0], [4e200, 8e200])])
    expected = [[2, 1], [3e-200, 0], [0, 0], [8e200, 4e200]]
    assert_allclose(rsvdvals(a, np.eye(2), np.eye(2)), expected, rtol=1e-15)


def test_a_stack_of_empty_matrices():
    assert rsvdvals(np.ones((3, 0, 2)), np.ones((0, 4)), np.ones((1, 2))).shape == (3, 0)
    assert_array_equal(rsvdvals(np.ones((3, 1, 1)), np.ones((1, 0)), [[1]]), [[np.inf]] * 3)
