"""Run a driver such that it can be watched and interrupted, on one thread or several."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import pairwise
from numbers import Integral
from typing import Any

import numpy as np

from .arrays import Array

Monitor = Callable[[float], object]
Progress = bool | Monitor | None
# A driver as a function of its batches and its monitor. Its outputs end with IFAIL and INFO.
Driver = Callable[[Sequence[Array], Progress], tuple[Any, ...]]

# Seconds between two looks at the workers: too few for a person to notice, or to cost time.
POLL_INTERVAL = 0.05


def thread_count(workers: int) -> int:
    """Return the number of threads that `workers` stands for."""
    if workers == 1 and type(workers) is int:
        return 1
    is_integer = isinstance(workers, Integral) and not isinstance(workers, bool)
    if not (is_integer and (workers > 0 or workers == -1)):
        raise ValueError(f"workers must be a positive integer, or -1 for all CPUs, got {workers!r}")
    if workers > 0:
        return int(workers)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_progress(progress: Progress) -> None:
    """Raise an error unless `progress` can be served."""
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise ValueError(f"progress must be None, True or a function, got {progress!r}")


def run(
    driver: Driver, batches: Sequence[Array], threads: int, progress: Progress
) -> tuple[Any, ...]:
    """Return the outputs of `driver`. An exception in `progress` or a signal handler ends it."""
    if progress is True:
        with _bar() as show:
            return run(driver, batches, threads, show)
    if threads > 1:
        return _run_on_threads(driver, batches, threads, progress or None)
    # Only the main thread handles signals, so no other need stop to look for them.
    return driver(batches, progress or threading.current_thread() is threading.main_thread())


@contextmanager
def _bar() -> Iterator[Monitor]:
    try:
        from tqdm.auto import tqdm  # type: ignore[import-untyped, import-not-found, unused-ignore]
    except ImportError as error:
        raise ImportError(
            "progress=True needs tqdm; run `pip install tqdm`, or pass a function as progress"
        ) from error
    with tqdm(total=1.0, bar_format="{percentage:3.0f}%|{bar}| {elapsed}<{remaining}") as bar:
        yield lambda fraction: bar.update(fraction - bar.n)


def _run_on_threads(
    driver: Driver, batches: Sequence[Array], threads: int, progress: Monitor | None
) -> tuple[Any, ...]:
    """Give each thread a run of members. The calling thread watches, and stops them all."""
    count = batches[0].shape[-1]
    starts = [count * i // threads for i in range(threads + 1)]
    fractions = [0.0] * threads
    stopped = threading.Event()

    def work(index: int, first: int, last: int) -> tuple[Any, ...]:
        def monitor(fraction: float) -> None:
            fractions[index] = fraction
            if stopped.is_set():
                raise CancelledError

        return driver([x[..., first:last] for x in batches], monitor)

    with ThreadPoolExecutor(threads) as pool:
        try:
            futures = [pool.submit(work, i, *ends) for i, ends in enumerate(pairwise(starts))]
            while True:
                done, pending = wait(futures, POLL_INTERVAL, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                if progress:
                    progress(sum(fractions) / threads)
                if not pending:
                    break
        finally:
            stopped.set()

    parts = [future.result() for future in futures]
    failures = [
        (start + part[-2], part[-1]) for start, part in zip(starts, parts, strict=False) if part[-1]
    ]
    arrays = zip(*(part[:-2] for part in parts), strict=True)
    return (*(np.concatenate(pieces, axis=-1) for pieces in arrays), *(failures or [(0, 0)])[0])
