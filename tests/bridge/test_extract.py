"""xEXTRSVD, from diagonal entries to values and triplets, over the whole range."""

import itertools

import numpy as np
import pytest
from checks import DTYPES, THRESHOLD
from numpy.testing import assert_array_equal
from samples import gaussian
from scaling import needs_long_double, scaled, wide

from rsvdlapack.lapack import get_rsvd_funcs

pytestmark = [needs_long_double, pytest.mark.parametrize("dtype", DTYPES)]


def extract(abc, scaling):
    *outputs, info = get_rsvd_funcs("extrsvd", [abc])(*abc, scaling)
    assert info == 0
    return outputs


def whole_range(dtype):
    """Return a, b and c with every combination of some exponents, the outermost among them."""
    limits = np.finfo(dtype)
    exponents = np.linspace(limits.minexp - limits.nmant, limits.maxexp - 1, 17).astype(int)
    grid = np.transpose(list(itertools.product([*exponents, -1, 0, 1], repeat=3)))
    (z,) = gaussian(dtype, grid.shape)
    moduli = np.random.default_rng(0).uniform(1, 1.99, grid.shape)
    return scaled((moduli * z / abs(z)).astype(dtype), grid)


def is_rounded(computed, exact):
    """Tell where `computed` is within a few ulps of `exact`, or has rightly overflowed."""
    limits = np.finfo(computed.dtype)
    bound = THRESHOLD * limits.eps * (exact + limits.smallest_normal)
    return np.where(np.isinf(computed), exact + bound > limits.max, abs(computed - exact) <= bound)


def test_paper_scaling(dtype):
    abc = whole_range(dtype)
    sigma, alpha, beta, gamma = extract(abc, "P")
    a, b, c = abs(wide(abc))
    length = np.hypot(a, b * c)
    assert is_rounded(sigma, a / (b * c)).all()
    assert is_rounded(alpha, a / length).all()

    # Beta and gamma share the scale evenly, unless that takes one near an end of the range.
    limits = np.finfo(dtype)
    split = np.array([b, c]) / np.sqrt(length)
    normal = (abs(np.log2(split)) < limits.maxexp - 10).all(axis=0)
    assert is_rounded(np.array([beta, gamma]), split)[:, normal].all()
    assert np.isfinite([beta, gamma]).all()
    assert abs(np.hypot(alpha, wide(beta) * gamma) - 1).max() <= THRESHOLD * limits.eps


def test_classical_scaling(dtype):
    abc = whole_range(dtype)
    sigma, *triplet = extract(abc, "C")
    limits = np.finfo(dtype)
    alpha, beta, gamma = triplet = wide(np.array(triplet))
    a, b, c = abs(wide(abc))
    assert is_rounded(sigma, a / (b * c)).all()
    assert abs(alpha**2 + beta**2 + gamma**2 - 1).max() <= THRESHOLD * limits.eps

    representable = (limits.smallest_normal < sigma) & (sigma < limits.max)
    error = abs(alpha - a / (b * c) * beta * gamma)
    assert (error <= THRESHOLD * limits.eps * (alpha + limits.smallest_normal))[representable].all()


@pytest.mark.parametrize("pattern", [(1, 1, 0), (1, 0, 1), (1, 0, 0)])
def test_infinite_values_at_any_scale(dtype, pattern):
    abc = whole_range(dtype) * np.array(pattern, bool)[:, None]
    sigma, *triplet = extract(abc, "P")
    assert np.isposinf(sigma).all()
    assert (np.transpose(triplet) == pattern).all()


def test_zero_values_at_any_scale(dtype):
    abc = whole_range(dtype)
    abc[0] = 0
    sigma, alpha, beta, gamma = extract(abc, "P")
    assert_array_equal([sigma, alpha], 0)
    assert is_rounded(beta * gamma, 1).all()
