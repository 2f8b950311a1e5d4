"""The replacement for xGGSVD3 beside the system's. contract.F90 tests the calling convention."""

import sys

import mpmath
import numpy as np
import pytest
from commands import ROOT, run
from numpy.testing import assert_allclose

from benchmarks.ggsvd3.caller import CONFIG, SYSTEM, Call, replacement

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="loads ELF libraries by name")
each_precision = pytest.mark.parametrize("dtype", "fdFD")
#: The bound of LAPACK's tests on a residual, over the size and the epsilon.
THRESHOLD = 20


def draw(rng, shape, dtype, integers=False):
    x, y = rng.integers(-9, 10, (2, *shape)) if integers else rng.standard_normal((2, *shape))
    return (x + 1j * y if np.dtype(dtype).kind == "c" else x).astype(dtype)


def ours(a, b):
    """Return a call of the replacement, after checking that it has decomposed the pair."""
    call = Call(a, b).run(replacement())
    assert call.info == 0
    assert call.error() < THRESHOLD
    return call


def test_only_lapacks_names_are_exported():
    table = run("nm", "--dynamic", "--defined-only", replacement())
    symbols = {line.split()[-1] for line in table.splitlines()}
    assert symbols == {f"{x}{name}_" for x in "sdcz" for name in ("ggsvd", "ggsvd3")}


@each_precision
def test_random_shapes_and_ranks(dtype):
    rng = np.random.default_rng(0)
    for _ in range(60):
        m, p, n = rng.integers(1, 45, 3)
        # Products of small integers have their ranks exactly, and share a null space.
        shared = draw(rng, (rng.integers(n // 2, 2 * n), n), dtype, integers=True)
        a, b = (
            draw(rng, (rows, rank), dtype, integers=True) @ rng.permutation(shared)[:rank]
            for rows in (m, p)
            for rank in [min(len(shared), rng.integers(0, 2 * rows))]
        )
        call, theirs = ours(a, b), Call(a, b).run(SYSTEM)
        rank_b, rank = (np.linalg.matrix_rank(x.astype(complex)) for x in (b, np.vstack([a, b])))
        # If LAPACK finds the true ranks, then the gap is clear.
        if theirs.ranks == (rank - rank_b, rank_b):
            assert call.ranks == theirs.ranks
            atol = max(m, n, p) * np.finfo(dtype).eps * condition(np.vstack([a, b]), rank)
            assert_allclose(np.arctan(call.sigma), np.arctan(theirs.sigma), rtol=0, atol=atol)


def condition(x, rank):
    values = np.linalg.svdvals(x)
    return values[0] / values[rank - 1] if rank else 1


def reference_values(a, b):
    """The exact oracle would take seconds at the orders that reach xGGQSVD."""
    with mpmath.workdps(80):
        a, b = (mpmath.matrix(x.tolist()) for x in (a, b))
        values = mpmath.svd_r(a * mpmath.cholesky(b.T * b).T ** -1, compute_uv=False)
        return np.sort([float(s) for s in values])[::-1]


@pytest.mark.parametrize("rows", [14, 40])
@pytest.mark.parametrize("scalings", ["a1,b1", "a1", "b1", "a1 b1", "a0", "b0"])
def test_scaled_pairs_keep_lapacks_digits(scalings, rows):
    """A 0 scales the rows and a 1 the columns. A comma joins sides that get the same scales."""
    rng, n = np.random.default_rng(1), 11
    pair = {name: draw(rng, (rows, n), float, integers=True) for name in "ab"}
    for sides in scalings.split():
        powers = 2.0 ** rng.integers(-18, 19, (rows, 1) if "0" in sides else n)
        for name, _ in sides.split(","):
            pair[name] *= powers
    a, b = pair.values()
    sigma = reference_values(a, b)
    call, theirs = ours(a, b), Call(a, b).run(SYSTEM)
    assert call.ranks == theirs.ranks == (0, n)
    error, their_error = (np.abs(x.sigma / sigma - 1).max() for x in (call, theirs))
    assert error < 10 * max(their_error, n * np.finfo(float).eps)


@each_precision
@pytest.mark.parametrize("shape", [(4, 3, 3), (15, 14, 14), (12, 13, 20)])
@pytest.mark.parametrize("powers", [(1, 1), (-1, -1), (1, 0), (0, -1)])
def test_extreme_scales(dtype, shape, powers):
    """By 2^±532, which is 1e±160, or by 2^±70 in single precision."""
    (m, p, n), rng = shape, np.random.default_rng(2)
    a, b = draw(rng, (m, n), dtype), draw(rng, (p, n), dtype)
    scale_a, scale_b = (2.0 ** (x * (532 if dtype in "dD" else 70)) for x in powers)
    call, plain = ours(a * scale_a, b * scale_b), ours(a, b)
    assert call.ranks == plain.ranks
    rtol = THRESHOLD * n * np.finfo(dtype).eps
    assert_allclose(call.sigma, plain.sigma * (scale_a / scale_b), rtol=rtol)


@each_precision
@pytest.mark.parametrize("n", [3, 14])
def test_results_out_of_range_are_reported(dtype, n):
    rng, limits = np.random.default_rng(3), np.finfo(dtype)
    a, b = draw(rng, (n, n), dtype), draw(rng, (n, n), dtype)
    root = limits.max**0.75
    assert Call(a * root, b / root).run(replacement()).info == 5, "the sines underflow"
    full = np.full((n, n), limits.max, dtype)
    assert Call(full, full).run(replacement()).info == 5, "R overflows"


@each_precision
@pytest.mark.parametrize("n", [8, 30, 70])
def test_special_matrices(dtype, n):
    ones, eye = np.ones((n, n), dtype), np.eye(n, dtype=dtype)
    matrices = 0 * eye, ones, eye, np.triu(ones), np.diff(eye, axis=0)
    for a in matrices:
        for b in matrices:
            assert ours(a, b).ranks[1] == np.linalg.matrix_rank(b)


SHORT_OF_MEMORY = """
import ctypes, itertools, sys
import numpy as np
from benchmarks.ggsvd3.caller import Call

library, shim = sys.argv[1], ctypes.CDLL(None)
granted, refused = (ctypes.c_int.in_dll(shim, name) for name in ("granted", "refused"))
rng = np.random.default_rng(0)
for m, p, n in (40, 40, 40), (90, 35, 45):
    a, b = rng.standard_normal((m, n)), rng.standard_normal((p, n))
    for count in itertools.count():
        granted.value, refused.value = count, 0
        call = Call(a, b).run(library)
        print(call.info, call.error(), refused.value)
        if refused.value == 0:
            break
"""


@pytest.mark.skipif(
    not CONFIG["compiler"].startswith("gcc"),
    reason="the shim would also refuse the temporaries that flang takes from the heap",
)
def test_lapack_takes_over_when_any_allocation_fails(tmp_path):
    shim = tmp_path / "scarce_memory.so"
    run("cc", "-shared", "-fPIC", ROOT / "tests/ggsvd3/scarce_memory.c", "-o", shim, "-ldl")
    output = run(sys.executable, "-c", SHORT_OF_MEMORY, replacement(), cwd=ROOT, LD_PRELOAD=shim)
    info, error, refused = np.loadtxt(output.splitlines(), unpack=True)
    assert not info.any()
    assert (error < THRESHOLD).all()
    assert np.count_nonzero(refused) >= 6
