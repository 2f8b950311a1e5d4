"""A limit on the cycles is kept and reported, and what comes back is still valid."""

import numpy as np
import pytest
from checks import DTYPES, THRESHOLD, core_ratio, has_schur_pattern, schur_ratio
from samples import METHODS, gaussian
from scipy.linalg import LinAlgError

from rsvdlapack import (
    ConvergenceError,
    _flapack,
    gsvd,
    gsvdvals,
    psvd,
    psvdvals,
    rsvd,
    rsvd_schur,
    rsvdvals,
)
from rsvdlapack._bridge.info import SVD_FAILED
from rsvdlapack.gallery import graded_triplet, structured_triplet
from rsvdlapack.lapack import get_rsvd_funcs

pytestmark = pytest.mark.parametrize("dtype", DTYPES)


@pytest.mark.parametrize("method", ["tiled", "pointwise"])
@pytest.mark.parametrize("limit", [1, 2, 3])
def test_partial_result_is_a_unitary_equivalence(dtype, method, limit):
    t = structured_triplet(70, a_only=2, b_only=1, c_only=2, null_ab=1, dtype=dtype, seed=0)
    with pytest.raises(ConvergenceError, match="max_cycles") as caught:
        rsvd_schur(t.a, t.b, t.c, method=method, max_cycles=limit)
    partial = caught.value.partial
    assert partial.cycles == limit
    assert has_schur_pattern(partial)
    assert schur_ratio(t.a, t.b, t.c, partial) < THRESHOLD
    assert core_ratio(rsvd_schur(*partial[:3])) < THRESHOLD


@pytest.mark.parametrize(
    ("function", "count"),
    [(rsvdvals, 3), (rsvd, 3), (gsvd, 2), (gsvdvals, 2), (psvd, 2), (psvdvals, 2)],
)
def test_every_function_reports_it(dtype, function, count):
    with pytest.raises(LinAlgError, match="did not converge"):
        function(*gaussian(dtype, *[(12, 12)] * count), method="pointwise", max_cycles=1)


def test_stack_names_the_triplet(dtype):
    stack = np.tile(np.eye(12, dtype=dtype), (3, 2, 2, 1, 1))
    stack[:, 1, 0] = gaussian(dtype, *[(12, 12)] * 3)
    with pytest.raises(ConvergenceError, match=r"index \(1, 0\)"):
        rsvdvals(*stack, method="pointwise", max_cycles=1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("mode", [1, 2, 3, 4, 5])
def test_success_at_the_lowest_limit_means_a_diagonal_core(dtype, method, mode):
    t = graded_triplet(20, 10, np.finfo(dtype).eps ** -0.5, mode=mode, dtype=dtype, seed=mode)
    for limit in range(1, 100):
        try:
            result = rsvd_schur(t.a, t.b, t.c, method=method, max_cycles=limit)
        except ConvergenceError:
            continue
        assert result.cycles <= limit
        assert core_ratio(result) < THRESHOLD
        return
    pytest.fail("no limit was enough")


@pytest.mark.parametrize("rule", "RP")
def test_iteration_sets_info(dtype, rule):
    abc = [np.triu(x) + 4 * np.eye(12, dtype=dtype) for x in gaussian(dtype, *[(12, 12)] * 3)]
    *outputs, cycles, _, rho, info = get_rsvd_funcs("kogrsvd", abc)(
        *abc, method="P", rule=rule, maxit=2
    )
    assert (cycles, info) == (2, 1)
    assert rho > np.finfo(dtype).eps
    assert not np.tril(outputs[:3], -1).any()
    assert schur_ratio(*abc, outputs) < THRESHOLD


def test_a_failed_svd_advises_the_other_preprocessing(dtype, monkeypatch):
    name = "sdcz"[DTYPES.index(dtype)] + "ggqsvdx"
    driver = getattr(_flapack, name)
    monkeypatch.setattr(_flapack, name, lambda *x: (*driver(*x)[:-1], SVD_FAILED))
    with pytest.raises(ConvergenceError, match=r"LAPACK's SVD.*preprocess='qr'"):
        gsvd(*gaussian(dtype, (2, 2), (2, 2)), preprocess="svd")
