"""Stacks give what a loop over their members gives, on any number of threads."""

import dataclasses

import numpy as np
import pytest
from checks import DTYPES, THRESHOLD, ulp
from numpy.testing import assert_allclose, assert_array_equal
from samples import gaussian
from scipy.linalg import LinAlgWarning

from rsvdlapack import ConvergenceError, gsvd, gsvdvals, psvd, psvdvals, rsvd, rsvd_schur, rsvdvals

TRIPLET = (2, 3, 4, 3), (3, 4, 6), (2, 1, 5, 3)
SHAPES = {
    **dict.fromkeys([rsvdvals, rsvd_schur, rsvd], TRIPLET),
    **dict.fromkeys([gsvdvals, gsvd], ((2, 3, 5, 4), (3, 2, 4))),
    **dict.fromkeys([psvdvals, psvd], ((2, 1, 5, 3), (3, 3, 4))),
}
FACTORING = [rsvd_schur, rsvd, gsvd, psvd]


def arrays_in(result):
    """Return every array and number of a result, those within its blocks and ranks too."""
    if dataclasses.is_dataclass(result):
        return arrays_in(tuple(getattr(result, f.name) for f in dataclasses.fields(result)))
    if isinstance(result, tuple):
        return [x for item in result for x in arrays_in(item)]
    return [np.asarray(result)]


def assert_like_a_loop(function, inputs, **options):
    stack = np.broadcast_shapes(*(x.shape[:-2] for x in inputs))
    whole = arrays_in(function(*inputs, **options))
    options.pop("workers", None)
    for index in np.ndindex(stack):
        member = [np.broadcast_to(x, stack + x.shape[-2:])[index] for x in inputs]
        for x, y in zip(whole, arrays_in(function(*member, **options)), strict=True):
            # A BLAS may round differently at another address.
            assert x[index].shape == y.shape
            scale = abs(y).max(initial=1, where=np.isfinite(y))
            assert_allclose(x[index], y, rtol=0, atol=ulp(inputs[0]) ** 0.5 * scale)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("function", SHAPES)
@pytest.mark.parametrize("workers", [1, 4, -1])
def test_a_stack_is_like_a_loop(function, dtype, workers):
    assert_like_a_loop(function, gaussian(dtype, *SHAPES[function]), workers=workers)


@pytest.mark.parametrize("function", FACTORING)
def test_a_stack_in_economy_size(function):
    assert_like_a_loop(function, gaussian(float, *SHAPES[function]), full_matrices=False)


@pytest.mark.parametrize("function", SHAPES)
def test_an_empty_stack(function):
    inputs = gaussian(float, *((0, *shape[-2:]) for shape in SHAPES[function]))
    assert all(len(x) == 0 for x in arrays_in(function(*inputs, workers=2)))


def test_the_methods_of_a_stacked_result():
    a, b, c = gaussian(complex, *TRIPLET)
    r = rsvd(a, b, c)
    left, right = r.inverse_factors()
    p, s, t, q = r.triangular()
    assert_allclose(left.conj().mT @ a @ right, r.sa, atol=1e-10)
    assert_allclose(p @ s @ r.sa @ t @ q.conj().mT, a, atol=1e-10)
    assert_allclose(sum(x**2 for x in r.triplets("classical")), np.ones((2, 3, 3)))
    with pytest.raises(ValueError, match="different blocks"):
        _ = rsvd_schur(a, b, c).blocks.rows


def test_a_pair_of_lower_rank_is_padded():
    a, b = gaussian(float, (3, 2, 6), (3, 3, 6))
    b[1, 2] = a[1, 0]
    b[2] = 0
    r = gsvd(a, b)
    assert_array_equal([r.k, r.l], [[2, 1, 2], [3, 3, 0]])
    absent = np.arange(5) >= (r.k + r.l)[:, None]
    for values in r.sigma, r.alpha, r.beta, r.sigma_error, gsvdvals(a, b):
        assert_array_equal(np.isnan(values), absent)
    w = r.inverse_factor()
    for x in r.x, r.c, r.s, w:
        assert not x.mT[absent].any()
    tolerance = THRESHOLD * 6 * ulp(a) * np.linalg.cond(np.vstack([a[0], b[0]]))
    for x, factor, middle in (a, r.u, r.c), (b, r.v, r.s):
        assert_allclose(factor @ middle @ r.x.mT, x, atol=tolerance)
        assert_allclose(x @ w, factor @ middle, atol=tolerance)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_failure_or_a_warning_names_its_member(workers):
    a, b = np.tile(np.eye(5), (2, 2, 2, 1, 1))
    a[1, 0] = gaussian(float, (5, 5))[0]
    with pytest.raises(ConvergenceError, match=r"index \(1, 0\)"):
        gsvd(a, b, method="pointwise", max_cycles=1, workers=workers)
    a[1, 1, 3, 3] = b[1, 1, 3, 3] = 1e-20
    with pytest.warns(LinAlgWarning, match=r"column 3 of a and b at index \(1, 1\)"):
        gsvdvals(a, b, workers=workers)
    a[1, 1, 0, 0] = np.nan
    with pytest.raises(ValueError, match="a must not contain"):
        gsvdvals(a, b, workers=workers)


@pytest.mark.parametrize("workers", [0, -2, 1.5, True, None, "2"])
def test_bad_workers(workers):
    with pytest.raises(ValueError, match="workers must be"):
        psvdvals(np.eye(2), np.eye(2), workers=workers)
