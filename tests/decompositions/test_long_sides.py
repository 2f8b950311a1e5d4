"""Very tall and very wide input: right results, in memory that is linear in the long side."""

import tracemalloc

import numpy as np
import pytest
from checks import (
    DTYPES,
    THRESHOLD,
    full_residual,
    gsvd_ratio,
    has_diagonal_layout,
    has_schur_pattern,
    schur_ratio,
    ulp,
)
from numpy.testing import assert_allclose
from samples import gaussian, structured
from scaling import in_units, relative_errors

from rsvdlapack import gsvd, gsvdvals, psvd, psvdvals, rsvd, rsvd_schur, rsvdvals

LONG = 40_000
CALLS = {
    "wide pair": (gsvd, (10, LONG), (50, LONG)),
    "tall pair": (gsvd, (LONG, 8), (LONG, 8)),
    "values of a wide pair": (gsvdvals, (10, LONG), (50, LONG)),
    "long inner dimension": (psvd, (8, LONG), (LONG, 8)),
    "values of a long product": (psvdvals, (LONG, 8), (8, LONG)),
    "long outer sides": (rsvd, (8, 8), (8, LONG), (LONG, 8)),
    "long shared rows": (rsvdvals, (LONG, 8), (LONG, 8), (8, 8)),
    "long shared columns": (rsvdvals, (8, LONG), (8, 8), (8, LONG)),
}


@pytest.mark.parametrize("name", CALLS)
def test_memory_is_linear_in_the_long_side(name):
    function, *shapes = CALLS[name]
    inputs = gaussian(float, *shapes)
    options = {} if function.__name__.endswith("vals") else {"full_matrices": False}
    tracemalloc.start()
    result = function(*inputs, **options)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 6 * sum(x.nbytes for x in inputs)
    arrays = [result] if isinstance(result, np.ndarray) else list(result)
    assert kept < sum(x.nbytes for x in arrays) + 2**16


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("columns", [8, 12, 300])
@pytest.mark.parametrize("bits", [0, 6])
def test_a_wide_pair_with_finite_values(dtype, columns, bits):
    a, b, basis = gaussian(dtype, (3, 5), (4, 5), (columns, 5))
    basis = np.linalg.qr(basis)[0].conj().T
    wide_a, _, wide_b = in_units(a @ basis, a[:, :0], b @ basis, ["columns"], bits)
    result, narrow = gsvd(wide_a, wide_b), gsvd(a, b)
    assert result.x.shape == (columns, 5)
    assert gsvd_ratio(wide_a, wide_b, result) < THRESHOLD
    assert (relative_errors(result.sigma, narrow.sigma) <= THRESHOLD * narrow.sigma_error).all()

    w, scale = result.inverse_factor(), THRESHOLD * columns * ulp(a) * np.linalg.cond(result.x)
    assert_allclose(wide_a @ w, result.u @ result.c, atol=scale)
    assert_allclose(w, np.linalg.pinv(result.x.conj().T), atol=scale * abs(w).max())


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("adjoint", [False, True])
def test_a_triplet_with_a_long_shared_side(dtype, adjoint):
    for t in structured(dtype, 12, largest=2):
        basis = np.linalg.qr(gaussian(dtype, (70, len(t.a)))[0])[0]
        a, b, c = basis @ t.a, basis @ t.b, t.c
        abc = (a.conj().T, c.conj().T, b.conj().T) if adjoint else (a, b, c)
        schur, full = rsvd_schur(*abc), rsvd(*abc)
        assert has_schur_pattern(schur)
        assert schur_ratio(*abc, schur) < THRESHOLD
        assert has_diagonal_layout(full)
        assert full_residual(*abc, full) < THRESHOLD * 70 * ulp(a)
        errors = relative_errors(full.sigma[: len(t.sigma)], t.sigma)
        assert errors.max(initial=0) < 2**9 * THRESHOLD * ulp(a)


def test_factors_of_a_pair_can_be_left_out():
    a, b = gaussian(float, (7, 4), (3, 4))
    whole = gsvd(a, b)
    for left_out in "u", "v", "x", "uv", "uvx":
        result = gsvd(a, b, **{f"compute_{name}": False for name in left_out})
        for name, x, y in zip("uvxcs", result, whole, strict=True):
            if name in left_out:
                assert x is None
            else:
                assert_allclose(x, y, atol=THRESHOLD * 7 * ulp(a))
    with pytest.raises(ValueError, match="compute_x=True"):
        result.inverse_factor()


def test_the_inverse_factor_in_mixed_units():
    a, b = gaussian(float, (9, 4), (8, 4))
    units = 2.0 ** np.array([-40, 3, 40, 0])
    expected = gsvd(a, b).inverse_factor() / units[:, None]
    assert_allclose(abs(gsvd(a * units, b * units, balance=True).inverse_factor()), abs(expected))
