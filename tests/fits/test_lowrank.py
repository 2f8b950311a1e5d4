"""reduce_rank and lowrank, against known values and the classical closed formulas."""

import tracemalloc

import numpy as np
import pytest
from checks import DTYPES, double, ulp
from numpy.linalg import norm, pinv, svdvals
from numpy.testing import assert_allclose, assert_array_equal
from samples import gaussian, structured
from scipy.linalg import LinAlgError

from rsvdlapack import lowrank, reduce_rank
from rsvdlapack.gallery import graded_triplet


def truncate(a, rank):
    u, s, vh = np.linalg.svd(double(a), full_matrices=False)
    return u[:, :rank] * s[:rank] @ vh[:rank]


@pytest.mark.parametrize("preprocess", ["qr", "svd"])
@pytest.mark.parametrize("dtype", DTYPES)
def test_each_rank_of_each_structure(dtype, preprocess):
    for t in structured(dtype, 40):
        lowest = np.isinf(t.sigma).sum()
        tol = 20 * max(*t.a.shape, 1) * ulp(t.a)
        for rank in range(lowest, len(t.sigma) + 2):
            d = reduce_rank(t.a, t.b, t.c, rank, preprocess=preprocess)
            assert (d.shape, d.dtype) == ((t.b.shape[1], len(t.c)), dtype)
            # No D that reaches the rank has a singular value below its counterpart here.
            expected = np.r_[t.sigma[rank:], np.zeros(min(d.shape))][: min(d.shape)]
            assert_allclose(svdvals(d), expected, atol=8 * tol)
            assert np.all(svdvals(t.a + double(t.b) @ d @ t.c)[rank:] <= tol * norm(t.a))
        if lowest:
            with pytest.raises(LinAlgError, match=f"can be reached is {lowest}$"):
                reduce_rank(t.a, t.b, t.c, lowest - 1, preprocess=preprocess)


@pytest.mark.parametrize("dtype", [float, complex])
def test_large_graded_triplet(dtype):
    t = graded_triplet(90, 10, 1e8, mode=3, dtype=dtype, seed=1)
    for rank in 1, 45, 89:
        d = reduce_rank(t.a, t.b, t.c, rank)
        assert norm(d, 2) == pytest.approx(t.sigma[rank], rel=1e-8)
        size = norm(t.a) + norm(t.b) * norm(d) * norm(t.c)
        assert svdvals(t.a + t.b @ d @ t.c)[rank] <= 90 * ulp(d) * size


@pytest.mark.parametrize("shape", [(9, 5), (5, 9), (6, 6), (1, 4), (0, 3), (3, 0)])
@pytest.mark.parametrize("dtype", DTYPES)
def test_without_restriction_it_is_the_truncated_svd(dtype, shape):
    (a,) = gaussian(dtype, shape)
    b, c = (np.eye(size, dtype=dtype) for size in shape)
    for rank in range(min(shape) + 2):
        for result in lowrank(a, rank), a + reduce_rank(a, b, c, rank):
            assert result.dtype == dtype
            assert_allclose(result, truncate(a, rank), atol=200 * ulp(a) * norm(a))


@pytest.mark.parametrize("independent", [1, 3])
@pytest.mark.parametrize("dtype", DTYPES)
def test_exact_columns_and_exact_rows(dtype, independent):
    """Golub, Hoffman and Stewart: truncate what the exact columns do not explain."""
    spanning, free = gaussian(dtype, (12, independent), (12, 5))
    exact = spanning[:, np.arange(3) % independent]
    a = np.hstack([exact, free])
    explained = spanning @ pinv(double(spanning)) @ free
    for rank in range(independent, 7):
        expected = np.hstack([exact, explained + truncate(free - explained, rank - independent)])
        by_columns = lowrank(a, rank, exact_columns=range(3))
        by_rows = lowrank(a.T, rank, exact_rows=range(3)).T
        for result in by_columns, by_rows:
            assert_array_equal(result[:, :3], exact)
            assert_allclose(result, expected, atol=200 * ulp(a) * norm(a))
    with pytest.raises(LinAlgError, match=f"can be reached is {independent}$"):
        lowrank(a, independent - 1, exact_columns=range(3))


@pytest.mark.parametrize("dtype", [float, complex])
def test_exact_rows_and_columns_together(dtype):
    """With a nonsingular exact corner, the answer truncates its Schur complement."""
    (a,) = gaussian(dtype, (9, 7))
    rows, columns = [1, 6], [0, 4]
    explained = a[:, columns] @ np.linalg.solve(a[np.ix_(rows, columns)], a[rows])
    for rank in range(2, 8):
        result = lowrank(a, rank, exact_rows=rows, exact_columns=columns)
        assert_allclose(result, explained + truncate(a - explained, rank - 2), atol=1e-12)
        assert_array_equal(result[rows], a[rows])
        assert_array_equal(result[:, columns], a[:, columns])


def test_zero_corner_forces_the_ranks_of_both_borders():
    (a,) = gaussian(float, (6, 6))
    a[:2, :2] = 0
    with pytest.raises(LinAlgError, match=r"can be reached is 4$"):
        lowrank(a, 3, exact_rows=[0, 1], exact_columns=[0, 1])
    assert svdvals(lowrank(a, 4, exact_rows=[0, 1], exact_columns=[0, 1]))[4] < 1e-13


@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_units_of_exact_rows_and_columns_do_not_matter(unit):
    (a,) = gaussian(float, (8, 6))
    units = np.outer([unit] + [1] * 7, [1 / unit, unit] + [1] * 4)
    exact = {"exact_rows": 0, "exact_columns": [0, 1]}
    assert_allclose(lowrank(a * units, 3, **exact) / units, lowrank(a, 3, **exact), atol=1e-12)


@pytest.mark.parametrize("chosen", [[1, -1], slice(1, None, 2), [False, True] * 2, (3, 1, 1)])
def test_ways_to_choose_rows(chosen):
    (a,) = gaussian(float, (4, 5))
    assert_array_equal((lowrank(a, 2, exact_rows=chosen) == a).all(axis=1), [False, True] * 2)


@pytest.mark.parametrize("chosen", [4, [0.5], [True], "first", None, [[0], [1, 2]], slice(0.5)])
def test_bad_choice_of_rows(chosen):
    with pytest.raises(ValueError, match="exact_rows must be integer indices"):
        lowrank(np.eye(4), 2, exact_rows=chosen)


@pytest.mark.parametrize("rank", [-1, 1.5, None, "1"])
def test_bad_rank(rank):
    a = np.eye(2)
    with pytest.raises(ValueError, match="rank must be a nonnegative integer"):
        lowrank(a, rank)
    with pytest.raises(ValueError, match="rank must be a nonnegative integer"):
        reduce_rank(a, a, a, rank)


def test_rtol_decides_the_lowest_rank():
    a = np.array([[1, 1, 5], [1, 1 + 1e-9, 3], [1, 1, 1]])
    with pytest.raises(LinAlgError, match=r"can be reached is 2$"):
        lowrank(a, 1, exact_columns=[0, 1])
    assert_allclose(lowrank(a, 1, exact_columns=[0, 1], rtol=1e-6)[:, 2], 3)


def test_overwriting_happens_only_on_success():
    a = np.asfortranarray(gaussian(float, (5, 3))[0])
    original = a.copy()
    with pytest.raises(LinAlgError):
        lowrank(a, 0, exact_rows=0, overwrite_a=True)
    assert_array_equal(a, original)
    assert lowrank(a, 1, overwrite_a=True) is a
    assert_allclose(a, truncate(original, 1))


@pytest.mark.parametrize("shape", [(30_000, 6), (6, 30_000)])
def test_long_matrix_needs_no_square_one(shape):
    (a,) = gaussian(float, shape)
    tracemalloc.start()
    result = lowrank(a, 3, exact_rows=0, exact_columns=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 * a.nbytes
    explained = np.outer(a[:, 0], a[0]) / a[0, 0]
    assert_allclose(result, explained + truncate(a - explained, 2), atol=1e-8)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_small_columns_are_approximated_too(dtype):
    (a,) = gaussian(dtype, (30, 5))
    a *= np.array([1, 1, 1, ulp(a), ulp(a) ** 2], dtype)
    leading = np.linalg.svd(double(a[:, :3]), full_matrices=False).U[:, :2]
    errors = norm(lowrank(a, 2) - leading @ leading.T @ a, axis=0)
    assert (errors < 100 * ulp(a) * norm(double(a), axis=0)).all()
