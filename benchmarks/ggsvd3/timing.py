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

ROUNDS, LONG_RUN = 5, 1.0
#: Small pairs are timed in a stack with about this many entries, since their cycles vary.
ENTRIES = 10_000


def race(libraries: Sequence[Path], m: int, p: int, n: int, jobs: str) -> list[float]:
    """Return each library's best time for a pair, in seconds. A long run is not repeated."""
    count = max(1, ENTRIES // ((m + p) * n))
    rng = np.random.default_rng(0)
    stacks = rng.standard_normal((count, n, m)), rng.standard_normal((count, n, p))
    best = [np.inf] * len(libraries)
    # Taking turns spreads the machine's slow spells over all.
    for turn in range(ROUNDS):
        for i, library in enumerate(libraries):
            if turn > 0 and best[i] > LONG_RUN:
                continue
            a, b = (stack.copy() for stack in stacks)
            call = Call(a[0].T, b[0].T, jobs)
            call.query(library)
            call.a, call.b = a[0].T, b[0].T
            for factor in call.u, call.v, call.q:
                factor.fill(0)  # maps its pages
            best[i] = min(best[i], _seconds(library, call, count) / count)
    return best


def octave_seconds(n: int, preload: Path | None) -> float:
    """Return the best time of Octave's gsvd with all factors, for a Gaussian pair of order n."""
    script = f"""
        randn("seed", 0); a = randn({n}); b = randn({n}); best = Inf;
        for turn = 1:{ROUNDS}
            tic; [u, v, x, c, s] = gsvd(a, b); best = min(best, toc);
            if best > {LONG_RUN}, break; end
        end
        disp(best)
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
