"""Run solvers side by side on one problem, and measure time, digits and memory."""

import math
import time
import tracemalloc
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgWarning
from threadpoolctl import threadpool_limits

from benchmarks.speed.contenders import PEERS, SOLVERS, Array, Problem

ROUNDS, SECONDS_A_TURN, LONG_RUN = 6, 0.1, 3.0
LEAST_DIGITS = 7


@dataclass
class Result:
    """The best time in seconds, the digits of the worst value, and the peak memory in bytes."""

    seconds: float
    digits: float
    memory: int


def race(names: Sequence[str], problem: Problem, threads: int = 1) -> dict[str, Result]:
    """Return the result of each solver. A wrong answer from rsvdlapack is an error."""
    with threadpool_limits(threads), warnings.catch_warnings():
        warnings.simplefilter("ignore", LinAlgWarning)
        results = {name: _first_run(name, problem, threads) for name in names}
        # Taking turns spreads the machine's slow spells over all solvers.
        for _ in range(ROUNDS):
            for name, result in results.items():
                if result.seconds < LONG_RUN:
                    _let_threads_rest(threads)
                    repeats = math.ceil(SECONDS_A_TURN / result.seconds)
                    best = min(_run(name, problem)[0] for _ in range(repeats))
                    result.seconds = min(result.seconds, best)
    return results


def _first_run(name: str, problem: Problem, threads: int) -> Result:
    _let_threads_rest(threads)
    tracemalloc.start()
    seconds, sigma = _run(name, problem)
    memory = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    digits = _digits(sigma, problem.sigma)
    if name not in PEERS and not digits >= LEAST_DIGITS:
        raise ArithmeticError(f"{name} got only {digits:.1f} digits")
    return Result(seconds, digits, memory)


def _run(name: str, problem: Problem) -> tuple[float, Array]:
    start = time.perf_counter()
    sigma = SOLVERS[name](*problem.matrices)
    return time.perf_counter() - start, sigma


def _let_threads_rest(threads: int) -> None:
    """Wait, because the idle threads of one BLAS spin for a while and would slow the next."""
    if threads > 1:
        time.sleep(0.3)


def _digits(sigma: Array, reference: Array) -> float:
    """Count digits in the chordal metric, which treats a value and its reciprocal alike."""
    angles = np.arctan(sigma) - np.arctan(reference)
    return float(-np.log10(max(np.abs(np.sin(angles)).max(), 1e-16)))
