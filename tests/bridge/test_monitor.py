"""The monitor of a raw wrapper: a function is told the progress, and an exception cancels."""

import signal
import sys
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from samples import gaussian

from rsvdlapack.lapack import dggpsvdx

STACKS = gaussian(float, (12, 12, 3000), (12, 12, 3000))


def cancel(fraction):
    raise KeyError(fraction)


def test_a_monitor_changes_no_result():
    fractions = []
    plain = dggpsvdx(*STACKS)
    for monitor in True, fractions.append:
        result = dggpsvdx(*STACKS, monitor=monitor)
        assert result.info == 0
        assert_array_equal(result.s, plain.s)
    assert len(fractions) > 1
    assert fractions == sorted(np.clip(fractions, 0, 1))


def test_an_exception_reaches_the_caller_and_no_array_is_kept():
    tracemalloc.start()
    try:
        with pytest.raises(KeyError):
            dggpsvdx(*STACKS, monitor=cancel)
        kept, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert kept < STACKS[0].nbytes / 20 < peak


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGALRM")
def test_a_signal_ends_the_call_before_its_last_member():
    a, b = (np.asfortranarray(np.tile(x[:4, :4], 100)) for x in STACKS)
    last = a[..., -1].copy()

    def interrupt_once_begun(*_, first=a[..., 0].copy()):  # noqa: B008
        if (a[..., 0] != first).any():
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise TimeoutError

    previous = signal.signal(signal.SIGALRM, interrupt_once_begun)
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    try:
        with pytest.raises(TimeoutError):
            dggpsvdx(a, b, monitor=True, overwrite_a=True, overwrite_b=True)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert_array_equal(a[..., -1], last)


def test_a_monitor_of_another_type_is_refused():
    with pytest.raises(TypeError, match="monitor must be None, True or a function, got 'yes'"):
        dggpsvdx(np.eye(2), np.eye(2), monitor="yes")
