"""Time the replacement for DGGSVD3 beside LAPACK's, on one thread.

Run nothing else meanwhile. LAPACK needs minutes at order 1000.
"""

import argparse
import shutil

from threadpoolctl import threadpool_limits

from benchmarks.ggsvd3.caller import CONFIG, ROOT, SYSTEM, replacement
from benchmarks.ggsvd3.timing import octave_seconds, race
from benchmarks.pages import processor, table, update_page

ORDERS = (2, 5, 9, 10, 12, 20, 50, 200, 1000)
#: M, P and N of tall, wide and lopsided pairs.
SHAPES = (1000, 1000, 10), (2000, 50, 50), (10, 10, 1000), (100, 100, 150), (10, 200, 200)
#: The least speed-up at these orders. Otherwise it is 1 from order 10 on, and 1 / 1.5 below.
TARGETS = {50: 3, 200: 12, 1000: 80}
OCTAVE_ORDER, OCTAVE_TARGET = 400, 15
HEADER = ["M, P, N", "LAPACK, s", "ours, s", "speed-up", "target", "speed-up with no U, V, Q"]


def row(m: int, p: int, n: int) -> list[str]:
    """Race the two libraries on pairs of one shape."""
    target = TARGETS.get(n, 1) if m == p == n else 1
    libraries = SYSTEM, replacement()
    cells = _cells(*race(libraries, m, p, n, "UVQ"), target if n >= 10 else 1 / 1.5)
    if min(m, p, n) < ORDERS[-1]:
        theirs, ours = race(libraries, m, p, n, "NNN")
        cells.append(f"{theirs / ours:.1f}")
    return [f"{m}, {p}, {n}", *cells]


def octave_row() -> list[str]:
    """Race Octave's gsvd with and without the replacement."""
    times = (octave_seconds(OCTAVE_ORDER, library) for library in (None, replacement()))
    return [f"Octave's `gsvd`, order {OCTAVE_ORDER}", *_cells(*times, OCTAVE_TARGET)]


def _cells(theirs: float, ours: float, target: float) -> list[str]:
    return [f"{theirs:.3g}", f"{ours:.3g}", f"{theirs / ours:.1f}", f"{target:.2g}"]


def machine() -> str:
    """Describe the processor and the LAPACK."""
    version = CONFIG["lapack_version"]
    return f"Measured on one core of an {processor()}, with LAPACK {version}."


def main() -> None:
    """Print the table, and write it into the manual on request."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest", type=int, default=ORDERS[-1], help="skip larger square pairs")
    parser.add_argument("--write", action="store_true", help="update docs/ggsvd3.md")
    options = parser.parse_args()

    shapes = [*((n, n, n) for n in ORDERS if n <= options.largest), *SHAPES]
    with threadpool_limits(1):
        rows = [row(*shape) for shape in shapes]
    if shutil.which("octave-cli"):
        rows.append(octave_row())
    else:
        print("Octave is left out, since octave-cli is not on the PATH.")
    text = f"{table(HEADER, rows)}\n\n{machine()}"
    print(text)
    if options.write:
        update_page(ROOT / "docs" / "ggsvd3.md", {"speed": text})


if __name__ == "__main__":
    main()
