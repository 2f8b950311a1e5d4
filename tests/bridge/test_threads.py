"""Calls from several Python threads run side by side and give the serial results."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from rsvdlapack import _flapack, gsvd, psvd, rsvd, rsvd_schur, rsvdvals

DRIVERS = {
    "pointwise": partial(rsvd_schur, method="pointwise"),
    "tiled": partial(rsvd_schur, method="tiled", preprocess="svd"),
    "warm": partial(rsvd_schur, method="warm"),
    "rsvd": partial(rsvd, preprocess="ldu"),
    "stack": lambda a, b, c: [rsvdvals([a, 2 * a, a + 1], b, c)],
    "gsvd": lambda a, _, c: gsvd(a, c),
    "psvd": lambda a, _, c: psvd(c, a.T),
}


def triplet(order, dtype):
    """Return a Gaussian triplet in which each matrix is rectangular."""
    rng = np.random.default_rng(order)
    shapes = (order + 1, order), (order + 1, order + 3), (order + 2, order)
    unit = 1j if np.dtype(dtype).kind == "c" else 0
    return [(rng.normal(size=s) + unit * rng.normal(size=s)).astype(dtype) for s in shapes]


@pytest.mark.parametrize("driver", DRIVERS.values(), ids=DRIVERS)
def test_threads_give_the_serial_results(driver):
    team = 4
    # Threads share the triplets, and each goes through them from another start.
    triplets = [triplet(order, dtype) for dtype in "fdFD" for order in (3, 12, 45, 60)]
    start = threading.Barrier(team)

    def solve_all(first):
        start.wait()
        turn = np.roll(np.arange(len(triplets)), -first)
        return {index: driver(*triplets[index]) for index in turn}

    with ThreadPoolExecutor(team) as pool:
        by_thread = list(pool.map(solve_all, range(team)))
    for index, arguments in enumerate(triplets):
        serial = driver(*arguments)
        for results in by_thread:
            for actual, expected in zip(results[index], serial, strict=True):
                assert_array_equal(actual, expected, strict=True)


def test_another_thread_runs_during_a_call():
    # NumPy lets go of the GIL while it copies, so the call must take its arrays as they are.
    arrays = [np.asfortranarray(x) for x in triplet(40, "d")]
    lwork = int(_flapack.dggrsvd_lwork(41, 40, 43, 42)[0])
    call = partial(_flapack.dggrsvd, lwork=lwork, overwrite_a=1, overwrite_b=1, overwrite_c=1)
    limit, calls, noticed = 5000, [], threading.Event()

    def work():
        while len(calls) < limit and not noticed.is_set():
            calls.append(call(*arrays)[-1])

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # The interpreter itself now never takes the GIL from a thread.
    try:
        worker = threading.Thread(target=work)
        worker.start()
        noticed.set()
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert len(calls) < limit
    assert set(calls) == {0}
