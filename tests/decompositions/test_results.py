"""The results act as tuples, print briefly and pickle."""

import dataclasses
import pickle

import pytest
from numpy.testing import assert_equal
from samples import gaussian

from rsvdlapack import gsvd, psvd, rsvd, rsvd_schur

A, B, C = gaussian(float, *[(30, 30)] * 3)
CALLS = {
    "aa bb cc p q u v": lambda: rsvd_schur(A, B, C, compute_u=False),
    "x y u v sa sb sc": lambda: rsvd(A, B, C),
    "u v x c s": lambda: gsvd(A, B),
    "u s vh": lambda: psvd(C, B),
}


@pytest.mark.parametrize("names", CALLS)
def test_results(names):
    result = CALLS[names]()
    factors = [getattr(result, name) for name in names.split()]
    assert len(result) == len(factors)
    assert all(x is y for x, y in zip(result, factors, strict=True))
    assert result[-1] is factors[-1]

    summary = repr(result)
    assert len(summary) < 500
    assert all(f"{name}: " in summary for name in names.split())
    assert f"cycles = {result.cycles}" in summary

    copy = pickle.loads(pickle.dumps(result))
    assert type(copy) is type(result)
    assert_equal(dataclasses.asdict(copy), dataclasses.asdict(result))


def test_an_unknown_scaling():
    with pytest.raises(ValueError, match="scaling must be one of 'product', 'classical'"):
        rsvd(A, B, C).triplets("paper")
