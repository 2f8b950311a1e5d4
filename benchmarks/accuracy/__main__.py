"""Rerun the experiments of section 9 of the paper on this library.

Prints the tables of docs/accuracy.md and saves its plot. The exit status is 1
if the 2 x 2 kernel exceeds one of its limits.
"""

import argparse
import platform
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.accuracy import extended, iteration, kernel, methods, report
from benchmarks.pages import update_page

ROOT = Path(__file__).resolve().parents[2]
PLOT = "accuracy_kernel.png"


class Sizes(NamedTuple):
    """Samples for the kernel, and triplets in each family by order."""

    kernel: int
    iteration: dict[int, int]
    methods: dict[int, int]


FULL = Sizes(10_000_000, {10: 500, 50: 50}, {10: 1000, 50: 100})
QUICK = Sizes(20_000, {10: 10, 50: 1}, {10: 20, 50: 2})


def main(argv: Sequence[str] | None = None) -> int:
    """Run the three experiments and return the exit status."""
    options = _parse(argv)
    sizes = QUICK if options.quick else FULL
    options.output.mkdir(parents=True, exist_ok=True)
    start = time.process_time()
    sections = {}

    def show(name: str, text: str) -> None:
        sections[name] = text
        print(f"## {name}\n\n{text}\n", flush=True)

    print(f"Running {sizes.kernel:,} kernel samples first.\n", file=sys.stderr)
    with threadpool_limits(1):
        samples = kernel.run(sizes.kernel, options.seed)
        show("kernel", report.kernel_table(samples))
        convergence = iteration.run(sizes.iteration, options.seed)
        show("convergence", report.convergence_table(convergence))
        compared = methods.run(sizes.methods, options.seed)
        show("methods", report.methods_table(compared))
        show("conditions", report.conditions_table(compared))
        show("residuals", report.residuals_table(compared))
    show("run", _describe(sizes, options.seed, time.process_time() - start))

    folder = ROOT / "docs" / "figures" if options.update_docs else options.output
    report.plot_kernel(samples, folder / PLOT)
    print(f"The plot is in {folder / PLOT}.")
    if options.update_docs:
        update_page(ROOT / "docs" / "accuracy.md", sections)
    for miss in samples.misses():
        print(f"Missed: {miss}", file=sys.stderr)
    return 1 if samples.misses() else 0


def _parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    extent = parser.add_mutually_exclusive_group()
    extent.add_argument("--quick", action="store_true", help="small samples; takes seconds")
    extent.add_argument(
        "--update-docs", action="store_true", help="rewrite the manual's tables and plot"
    )
    parser.add_argument("--seed", type=int, default=0, help="default: %(default)s")
    parser.add_argument(
        "--output", type=Path, default=ROOT / "build", help="folder for the plot; default: build"
    )
    options = parser.parse_args(argv)
    if options.seed < 0:
        parser.error("the seed must be nonnegative")
    if not extended.AVAILABLE:
        parser.error("NumPy's long double must be wider than double, as it is on x86-64 Linux")
    return options


def _describe(sizes: Sizes, seed: int, seconds: float) -> str:
    iteration, methods = (
        " and ".join(f"{count} of order {n}" for n, count in counts.items())
        for counts in (sizes.iteration, sizes.methods)
    )
    return (
        f"Seed {seed}, {seconds:.0f} s on one {platform.machine()} core, NumPy {np.__version__}.\n"
        f"Triplets in each family: {iteration} for convergence;\n"
        f"{methods} for the other tables."
    )


if __name__ == "__main__":
    sys.exit(main())
