"""The error estimates lie above the errors, and not uselessly far."""

import numpy as np
import pytest
from checks import DTYPES, ulp
from numpy.testing import assert_array_equal
from oracle import exact_values
from samples import FAMILIES, gaussian, graded, structured
from scaling import relative_errors

from rsvdlapack import gsvd, lapack, psvd, rsvd, rsvd_schur


@pytest.mark.parametrize("function", [rsvd, rsvd_schur])
def test_estimates_on_graded_triplets(function):
    errors, estimates = [], []
    for a, b, c, exact, _ in (case for family in FAMILIES for case in graded(family)):
        result = function(a, b, c)
        errors.extend(np.maximum(relative_errors(result.sigma, exact), ulp(a) / 2))
        estimates.extend(result.sigma_error)
    assert np.mean(np.array(estimates) >= errors) >= 0.99
    assert np.median(np.array(estimates) / errors) <= 300


@pytest.mark.parametrize("dtype", DTYPES)
def test_estimates_with_blocks_around_the_core(dtype):
    for t in structured(dtype, 30):
        result = rsvd(t.a, t.b, t.c)
        decided = np.isinf(t.sigma) | (t.sigma == 0)
        assert (result.sigma_error.dtype, result.sigma_error.shape) == (
            t.a.real.dtype,
            t.sigma.shape,
        )
        assert_array_equal(result.sigma_error == 0, decided)
        assert (relative_errors(result.sigma, t.sigma) <= result.sigma_error).all()
        assert (result.sigma_error < ulp(t.a) ** 0.5 * 8).all()


def test_estimates_see_a_nearly_singular_block_outside_the_core():
    a, b, c = gaussian(float, (6, 4), (6, 4), (4, 4))
    b[:, 1:] = a @ b[:4, 1:] + 1e-9 * b[:, 1:]  # B barely reaches beyond the range of A
    result = rsvd_schur(a, b, c)
    errors = relative_errors(result.sigma, exact_values(a, b, c))
    assert errors.max() > 1e-10
    assert (errors <= result.sigma_error).all()


def test_estimates_of_a_pair_and_a_product_that_are_ill_conditioned():
    x, y = np.vander(np.linspace(1, 2, 9), 7), gaussian(float, (7, 7))[0]
    pair, product = gsvd(x, y), psvd(y, x.T)
    exact = exact_values(x, np.eye(9), y), 1 / exact_values(np.eye(7), x.T, y)[::-1]
    for values, estimates, wanted in zip(
        (pair.sigma, product.s), (pair.sigma_error, product.sigma_error), exact, strict=True
    ):
        assert (relative_errors(values, wanted) <= estimates).all()
        assert estimates[0] < 1e-12 < estimates[-1] < 1e-4


def test_a_value_without_a_digit_has_no_bound():
    c, b = gaussian(float, (4, 4), (4, 4))
    c[3] = c[0] + c[1]
    assert psvd(c, b).sigma_error[-1] == np.inf


@pytest.mark.parametrize("row_weight", [1, 1e-12])
def test_fortran_gives_estimates_with_the_values_alone(row_weight):
    a, b, c = gaussian(float, (5, 5), (5, 5), (5, 5))
    a[2] *= row_weight
    jobs = dict.fromkeys(["jobp", "jobq", "jobu", "jobv"], "N")
    result = lapack.dggrsvdx(a, b, c, form="V", **jobs)
    errors = relative_errors(result.sigma[:, 0], exact_values(a, b, c))
    assert (errors <= result.sigerr[:, 0]).all()
    assert result.sigerr.max() < 1e-10
