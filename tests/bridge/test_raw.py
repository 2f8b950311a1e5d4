"""The raw wrappers follow scipy.linalg.lapack, and the phases compose into the drivers."""

import inspect
import pickle
import re

import numpy as np
import pytest
from checks import DTYPES, THRESHOLD, full_residual, residual_ratio, ulp
from numpy.testing import assert_allclose, assert_array_equal
from samples import gaussian, structured

import rsvdlapack
from rsvdlapack import dggrsvd, get_rsvd_funcs, lapack
from rsvdlapack.gallery import structured_triplet

A, B, C = gaussian(float, (4, 3), (4, 5), (2, 3))


def test_each_wrapper_is_exported_documented_and_pickled_under_its_name():
    for name in set(lapack.__all__) - {"get_rsvd_funcs"}:
        wrapper = getattr(rsvdlapack, name)
        assert get_rsvd_funcs(name[1:], dtype=wrapper.dtype) is wrapper
        assert pickle.loads(pickle.dumps(wrapper)) is wrapper
        assert f"info = {name}(" in wrapper.__doc__
        assert not {"lda", "work"} & inspect.signature(wrapper).parameters.keys()


def test_a_wrapper_has_the_text_of_the_fortran_page():
    text = lapack.zggrsvd.__doc__
    assert "jobu : str\n    'U': all of U. 'S': its last min(MA,NB) columns" in text
    assert "2: NaN or Inf in the input" in lapack.zggrsvdf.__doc__
    for name in lapack.__all__:
        assert not re.search(r"[Aa]s in x[A-Z]|_extent|lead\(", getattr(lapack, name).__doc__)


def test_results_have_names_and_still_unpack():
    result = dggrsvd(A, B, C)
    a, *_, sigma, _, _, _, _, _, _, v, _, _, info = result
    assert result.a is a
    assert result.sigma is sigma
    assert result.v is v
    assert result.info == info == 0
    assert_array_equal(pickle.loads(pickle.dumps(result)).blocks, result[3])


def test_get_rsvd_funcs():
    assert get_rsvd_funcs("ggrsvd") is dggrsvd
    found = get_rsvd_funcs(["ggqsvd", "ggqsvd_lwork"], [np.float32([1]), np.complex64([1])])
    assert found == [lapack.cggqsvd, lapack.cggqsvd_lwork]
    with pytest.raises(ValueError, match=r"no routine 'dggrsvd'; pass one of .*ggrsvd"):
        get_rsvd_funcs("dggrsvd")


@pytest.mark.parametrize("dtype", DTYPES)
def test_the_driver_and_then_the_postprocessing(dtype):
    ggrsvd, postrsvd = get_rsvd_funcs(["ggrsvd", "postrsvd"], dtype=dtype)
    for t in structured(dtype, 20):
        aa, bb, cc, blocks, *_, p, q, u, v, _, _, info = ggrsvd(t.a, t.b, t.c, jobr="F")
        assert info == 0
        outputs = postrsvd(blocks, aa, bb, cc, p, q, jobu="U", jobv="V", u=u, v=v)
        sa, sb, sc, ranks, sigma, *_, x, y, u, v, _, _, info = outputs
        assert (tuple(ranks), info) == (t.ranks, 0)
        assert_allclose(sigma, t.sigma, rtol=2**9 * THRESHOLD * ulp(t.a))
        assert full_residual(t.a, t.b, t.c, (x, y, u, v, sa, sb, sc)) < 450 * ulp(t.a)


@pytest.mark.parametrize("dtype", DTYPES)
def test_the_three_phases_one_by_one(dtype):
    t = structured_triplet(7, dtype=dtype, seed=0)
    prepare, iterate, extract = get_rsvd_funcs(["preprsvd", "kogrsvd", "extrsvd"], [t.a])
    a, b, c, _, p, q, u, v, prepared = prepare(t.a, t.b, t.c)
    a, b, c, p, q, u, v, *_, iterated = iterate(a, b, c, p=p, q=q, u=u, v=v)
    sigma, *_, extracted = extract(a.diagonal(), b.diagonal(), c.diagonal())
    assert prepared == iterated == extracted == 0
    assert_allclose(sigma, t.sigma, rtol=2**9 * THRESHOLD * ulp(t.a))
    for product in (t.a, p, a, q), (t.b, p, b, u), (t.c, v, c, q):
        assert residual_ratio(*product) < THRESHOLD


def test_the_workspace_query_gives_the_least_that_is_accepted():
    lwork, info = lapack.dggrsvd_lwork(4, 3, 5, 2)
    assert info == 0
    assert_array_equal(dggrsvd(A, B, C, lwork=lwork)[4], dggrsvd(A, B, C)[4])
    assert dggrsvd(A, B, C, lwork=lwork - 1)[-1] == -39


@pytest.mark.parametrize(
    ("options", "info"),
    [({"jobp": "X"}, -1), ({"jobv": "U"}, -4), ({"method": "?"}, -7), ({"tolb": 2}, -19)],
)
def test_a_bad_option_shows_in_info(options, info):
    assert dggrsvd(A, B, C, **options)[-1] == info


def test_jobs_decide_the_shapes_of_the_factors():
    *_, p, q, u, v, _, _, info = dggrsvd(A, B, C, jobp="n", jobu="s")
    assert ([x.shape for x in (p, q, u, v)], info) == ([(0, 0), (3, 3), (5, 4), (2, 2)], 0)


def test_only_a_writeable_unshared_array_is_overwritten():
    a, b, c = (np.asfortranarray(x) for x in gaussian(float, *[(3, 3)] * 3))
    flags = {"overwrite_a": True, "overwrite_b": True, "overwrite_c": True}
    saved = a.copy(), b.copy()
    b.flags.writeable = False
    dggrsvd(a, b, c)
    dggrsvd(a, b, a, **flags)
    assert_array_equal((a, b), saved)
    assert dggrsvd(a, b, c, **flags)[0] is a


def test_what_f2py_would_pass_on_is_refused():
    with pytest.raises(TypeError, match="b is complex, but dggrsvd is real; use cggrsvd or z"):
        dggrsvd(A, 1j * B, C)
    with pytest.raises(ValueError, match=r"c does not fit .* c has shape \(3, 2\)"):
        dggrsvd(A, B, C.T)
    with pytest.raises(ValueError, match=r"a does not fit .* a has shape \(4,\)"):
        lapack.drsvd22(np.ones(4), np.eye(2), np.eye(2))
    with pytest.raises(ValueError, match=r"jobp='P' needs p of shape \(2, 2\), but it is missing"):
        lapack.dkogrsvd(*[np.eye(2)] * 3, jobp="P")
