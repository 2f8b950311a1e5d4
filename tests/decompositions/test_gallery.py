"""The generators and the oracle, checked against each other."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from oracle import chordal, exact_ranks, exact_values

from rsvdlapack.gallery import graded_triplet, structured_triplet

EPS = np.finfo(float).eps
BLOCKS = ["finite", "a_and_b", "a_and_c", "a_only", "b_only", "c_only"]
BLOCKS += ["null_ab", "null_ac", "null_b", "null_c"]


@pytest.mark.parametrize("dtype", "fdFD")
@pytest.mark.parametrize("seed", range(6))
def test_structured_triplet_is_exact(dtype, seed):
    sizes = np.random.default_rng(seed).integers(0, 3, len(BLOCKS))
    t = structured_triplet(**dict(zip(BLOCKS, sizes, strict=True)), dtype=dtype, seed=seed)
    assert t.a.dtype == t.b.dtype == t.c.dtype == dtype
    assert exact_ranks(t.a, t.b, t.c) == t.ranks
    assert_array_equal(exact_values(t.a, t.b, t.c), t.sigma)


@pytest.mark.parametrize(
    ("block", "pqmn", "ranks"),
    [
        ("finite", (1, 1, 1, 1), (1, 1, 1, 1, 1, 2)),
        ("a_and_b", (1, 1, 1, 0), (1, 1, 0, 1, 1, 1)),
        ("a_and_c", (1, 1, 0, 1), (1, 0, 1, 1, 1, 1)),
        ("a_only", (1, 1, 0, 0), (1, 0, 0, 1, 1, 1)),
        ("b_only", (1, 0, 1, 0), (0, 1, 0, 1, 0, 1)),
        ("c_only", (0, 1, 0, 1), (0, 0, 1, 0, 1, 1)),
        ("null_ab", (1, 0, 0, 0), (0,) * 6),
        ("null_ac", (0, 1, 0, 0), (0,) * 6),
        ("null_b", (0, 0, 1, 0), (0,) * 6),
        ("null_c", (0, 0, 0, 1), (0,) * 6),
    ],
)
def test_meaning_of_each_block(block, pqmn, ranks):
    t = structured_triplet(**{block: 1}, seed=0)
    p, q, m, n = pqmn
    assert (t.a.shape, t.b.shape, t.c.shape) == ((p, q), (p, m), (n, q))
    assert t.ranks == exact_ranks(t.a, t.b, t.c) == ranks


@pytest.mark.parametrize(("single", "double"), ["fd", "FD"])
def test_large_structured_triplet_fits_single_precision(single, double):
    s, d = (structured_triplet(150, dtype=dtype, seed=1) for dtype in (single, double))
    assert_array_equal([s.a, s.b, s.c], [d.a, d.b, d.c])


@pytest.mark.parametrize("dtype", "fdFD")
@pytest.mark.parametrize("mode", [1, 2, 3, 4, 5])
def test_graded_triplet_has_its_values(dtype, mode):
    n = 4
    t = graded_triplet(n, 10, 1e2, mode=mode, shuffle=dtype in "dF", dtype=dtype, seed=mode)
    condition = sum(np.linalg.cond(m) for m in (t.a, t.b, t.c))
    assert t.a.dtype == t.b.dtype == t.c.dtype == dtype
    assert exact_ranks(t.a, t.b, t.c) == t.ranks
    rtol = n * np.finfo(dtype).eps * condition
    assert_allclose(exact_values(t.a, t.b, t.c), t.sigma, rtol=rtol)


def test_shuffle_changes_only_the_order_on_the_diagonals():
    falling, shuffled = (
        graded_triplet(6, 1, 1e4, mode=3, shuffle=x, seed=0) for x in (False, True)
    )
    assert_array_equal(shuffled.sigma, falling.sigma)
    assert not np.allclose(shuffled.a, falling.a)
    # With S = T = I, the diagonals hold the singular values of each matrix.
    before, after = (np.linalg.svdvals([t.a, t.b, t.c]) for t in (falling, shuffled))
    assert_allclose(after, before, rtol=0, atol=60 * EPS * before.max())


def test_released_seeds_keep_their_matrices():
    rng = np.random.default_rng(0)
    corners = [graded_triplet(3, 10, 1e4, seed=rng).a[0, 0] for _ in range(2)]
    assert_allclose(corners, [5.1525194755887584, -1.6890297123246927], rtol=1e-12)


@pytest.mark.parametrize(
    ("mode", "sigma"),
    [
        (1, [1e10, 1e-10, 1e-10]),
        (2, [1e10, 1e10, 1e-10]),
        (3, [1e10, 1, 1e-10]),
        (4, [1e10, 5e9, 1e-10]),
    ],
)
def test_modes(mode, sigma):
    assert_allclose(graded_triplet(3, 1, 1e20, mode=mode).sigma, sigma, rtol=4 * EPS)


@pytest.mark.parametrize("n", [0, 1, 5])
@pytest.mark.parametrize(
    "generate",
    [structured_triplet, lambda n, seed: graded_triplet(n, 10, 10, seed=seed)],
)
def test_seed_fixes_the_triplet(generate, n):
    first, again, other = (generate(n, seed=seed) for seed in (1, 1, 2))
    assert first.a.shape == (n, n)
    assert_array_equal([first.a, first.b, first.c], [again.a, again.b, again.c])
    assert n < 2 or not np.array_equal(first.a, other.a)


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("n", -1, ValueError),
        ("n", 2.0, TypeError),
        ("kappa_st", 0.5, ValueError),
        ("kappa_sigma", np.nan, ValueError),
        ("mode", 6, ValueError),
        ("dtype", int, ValueError),
    ],
)
def test_bad_argument_is_named(name, value, error):
    with pytest.raises(error, match=f"^{name} must"):
        graded_triplet(**{"n": 2, "kappa_st": 1, "kappa_sigma": 1, name: value})


@pytest.mark.parametrize("block", BLOCKS)
def test_negative_block_is_named(block):
    with pytest.raises(ValueError, match=f"^{block} must"):
        structured_triplet(**{block: -1})


def test_oracle_resolves_values_far_apart():
    sigma = [2.0**500, 1, 2.0**-500]
    reflector = np.eye(4)[:3] - 0.5
    assert_array_equal(exact_values(np.diag(sigma), reflector, reflector.T), sigma)


def test_chordal_metric():
    x, y = [0, 0, np.inf, np.inf, 1, 1e300], [1, np.inf, np.inf, 1, 1, 2e300]
    expected = [0.5**0.5, 1, 0, 0.5**0.5, 0, 5e-301]
    assert_allclose(chordal(x, y), expected, rtol=4 * EPS)
