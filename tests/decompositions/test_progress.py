"""A long call tells how far it has come, and ends when it is told to."""

import signal
import sys
import threading

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from samples import gaussian

from rsvdlapack import gsvd, gsvdvals, psvd, psvdvals, rsvd, rsvd_schur, rsvdvals

COUNTS = {rsvdvals: 3, rsvd_schur: 3, rsvd: 3, gsvdvals: 2, gsvd: 2, psvdvals: 2, psvd: 2}


class StopError(Exception):
    pass


def stop_at(report):
    """Return a progress function that raises at that report, and the list of what it heard."""
    heard = []

    def progress(fraction):
        heard.append(fraction)
        if len(heard) == report:
            raise StopError

    return progress, heard


@pytest.mark.parametrize("function", COUNTS)
@pytest.mark.parametrize("shape", [(320, 320), (3000, 3, 3)])
def test_the_fraction_rises_to_one_in_small_steps(function, shape):
    heard = []
    function(*gaussian(float, *[shape] * COUNTS[function]), progress=heard.append)
    steps = np.diff([0, *heard])
    assert heard[-1] == 1
    assert 0 <= steps.min() <= steps.max() < 0.5


def test_watching_changes_no_result():
    abc = gaussian(float, *[(150, 150)] * 3)
    assert_array_equal(rsvd(*abc, progress=lambda _: "ignored").x, rsvd(*abc).x)


@pytest.mark.parametrize("options", [{}, {"preprocess": "ldu"}, {"method": "tiled"}])
def test_an_exception_ends_the_call_at_any_report(options):
    abc = gaussian(float, (150, 140), (150, 160), (170, 140))
    abc[0][:, ::2] *= 1e-9
    originals = [x.copy() for x in abc]
    for report in range(1, 8):
        progress, heard = stop_at(report)
        with pytest.raises(StopError):
            rsvd(*abc, progress=progress, **options)
        assert len(heard) == report
    for x, original in zip(abc, originals, strict=True):
        assert_array_equal(x, original)


def test_an_exception_stops_all_workers():
    before = threading.active_count()
    progress, heard = stop_at(1)
    with pytest.raises(StopError):
        rsvd(*gaussian(float, (200_000, 4, 4), (4, 4), (4, 4)), workers=2, progress=progress)
    assert heard[0] < 1
    assert threading.active_count() == before


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
def test_a_signal_ends_the_call():
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("only the main thread handles signals")
    abc = [np.asfortranarray(x) for x in gaussian(float, *[(500, 500)] * 3)]
    overwriting = dict.fromkeys(["overwrite_a", "overwrite_b", "overwrite_c"], True)
    handler = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.2)
    try:
        with pytest.raises(KeyboardInterrupt):
            rsvd(*abc, method="pointwise", **overwriting)
    finally:
        signal.signal(signal.SIGVTALRM, handler)
    assert np.triu(abc[0], 1).any()  # a finished call leaves it diagonal


def test_the_bar(capsys, monkeypatch):
    psvd(np.eye(2), np.eye(2), progress=True)
    assert "100%" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    with pytest.raises(ImportError, match="pip install tqdm"):
        psvd(np.eye(2), np.eye(2), progress=True)
    with pytest.raises(ValueError, match="progress must be"):
        psvd(np.eye(2), np.eye(2), progress="yes")
