"""Time the DGGSVD3 of several libraries on the same Gaussian pairs."""

import ctypes
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.ggsvd3.caller import Call, routine

#: The best of this many runs counts, or of as many as start within this many seconds.
ROUNDS, BUDGET = 20, 2.0
#: Small pairs are timed in a stack with about this many entries, since their cycles vary.
ENTRIES = 10_000


def race(libraries: Sequence[Path], m: int, p: int, n: int, jobs: str) -> list[float]:
    """Return each library's best time for a pair, in seconds."""
    count = max(1, ENTRIES // ((m + p) * n))
    rng = np.random.default_rng(0)
    stacks = rng.standard_normal((count, n, m)), rng.standard_normal((count, n, p))
    times: list[list[float]] = [[] for _ in libraries]
    # Taking turns spreads the machine's slow spells over all.
    for _ in range(ROUNDS):
        for library, runs in zip(libraries, times, strict=True):
            if sum(runs) > BUDGET:
                continue
            a, b = (stack.copy() for stack in stacks)
            call = Call(a[0].T, b[0].T, jobs)
            call.query(library)
            call.a, call.b = a[0].T, b[0].T
            for factor in call.u, call.v, call.q:
                factor.fill(0)  # maps its pages
            runs.append(_seconds(library, call, count))
    return [min(runs) / count for runs in times]


def octave_seconds(n: int, preload: Path | None) -> float:
    """Return the best time of Octave's gsvd with all factors, for a Gaussian pair of order n."""
    script = f"""
        randn("seed", 0); a = randn({n}); b = randn({n}); runs = [];
        while numel(runs) < {ROUNDS} && sum(runs) <= {BUDGET}
            tic; [u, v, x, c, s] = gsvd(a, b); runs(end + 1) = toc;
        end
        disp(min(runs))
    """
    variables = {"OPENBLAS_NUM_THREADS": "1", "LD_PRELOAD": str(preload or "")}
    command = ["octave-cli", "--norc", "--no-history", "--eval", script]
    return float(subprocess.check_output(command, env=os.environ | variables))


def _seconds(library: Path, call: Call, count: int) -> float:
    arrays = call.arguments(len(call.work))
    pointers = (ctypes.c_void_p * len(arrays))(*(x.ctypes.data for x in arrays))
    sizes = [ctypes.c_size_t(size) for size in (count, call.a.size, call.b.size)]
    repeat, dggsvd3 = _load_repeat(), routine(library, call.a.dtype)
    start = time.perf_counter()
    repeat(dggsvd3, pointers, *sizes)
    seconds = time.perf_counter() - start
    if call.info != 0:
        raise ArithmeticError(f"{library} returned INFO = {call.info}")
    return seconds


@cache
def _load_repeat() -> Callable[..., None]:
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(__file__).with_name("repeat.c"), Path(folder, "repeat.so")
        compiler = os.environ.get("CC", "cc")
        subprocess.run([compiler, "-O2", "-shared", "-fPIC", source, "-o", target], check=True)
        return ctypes.CDLL(str(target)).repeat
