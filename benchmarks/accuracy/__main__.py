"""Rerun the experiments of section 9 of the paper on this library.

Prints the tables of docs/accuracy.md and saves its plot. The exit status is 1
if the 2 x 2 kernel exceeds one of its limits.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.accuracy import extended, iteration, kernel, methods, order, report, scaled
from benchmarks.pages import processor, update_page

ROOT = Path(__file__).resolve().parents[2]
PLOT = "accuracy_kernel.png"


class Sizes(NamedTuple):
    """Samples for the kernel, and triplets in each family by order or in each class of scaling."""

    kernel: int
    iteration: dict[int, int]
    methods: dict[int, int]
    scaled: int


FULL = Sizes(10_000_000, {10: 500, 50: 50}, {10: 1000, 50: 100}, 50)
QUICK = Sizes(20_000, {10: 10, 50: 1}, {10: 20, 50: 2}, 1)
EXPERIMENTS = ("kernel", "convergence", "methods", "order", "scaled")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the experiments and return the exit status."""
    options = _parse(argv)
    sizes, seed = QUICK if options.quick else FULL, options.seed
    sections, misses = {}, []

    def show(name: str, text: str) -> None:
        sections[name] = text
        print(f"## {name}\n\n{text}\n", flush=True)

    show("run", _describe(sizes, seed))
    with threadpool_limits(1):
        if "kernel" in options.only:
            samples = kernel.run(sizes.kernel, seed)
            show("kernel", report.kernel_table(samples))
            misses = samples.misses()
            folder = ROOT / "docs" / "figures" if options.write else options.output
            folder.mkdir(parents=True, exist_ok=True)
            report.plot_kernel(samples, folder / PLOT)
            print(f"The plot is in {folder / PLOT}.", file=sys.stderr)
        if "convergence" in options.only:
            show("convergence", report.convergence_table(iteration.run(sizes.iteration, seed)))
        if "methods" in options.only:
            compared = methods.run(sizes.methods, seed)
            show("variants", report.methods_table(compared, methods.VARIANTS))
            show("rivals", report.methods_table(compared, methods.RIVALS))
            show("conditions", report.conditions_table(compared))
            show("residuals", report.residuals_table(compared))
        if "order" in options.only:
            show("order", report.order_table(order.run(sizes.iteration, seed)))
        if "scaled" in options.only:
            show("scaled", report.scaled_table(scaled.run(sizes.scaled, seed)))

    if options.write:
        update_page(ROOT / "docs" / "accuracy.md", sections)
    for miss in misses:
        print(f"Missed: {miss}", file=sys.stderr)
    return 1 if misses else 0


def _parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    extent = parser.add_mutually_exclusive_group()
    extent.add_argument("--quick", action="store_true", help="small samples; takes seconds")
    extent.add_argument("--write", action="store_true", help="update docs/accuracy.md and its plot")
    extent.add_argument("--update-docs", action="store_true", dest="write", help=argparse.SUPPRESS)
    parser.add_argument(
        "--only", nargs="+", choices=EXPERIMENTS, default=EXPERIMENTS, help="run only these"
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


def _describe(sizes: Sizes, seed: int) -> str:
    iteration, methods = (
        " and ".join(f"{count} of order {n}" for n, count in counts.items())
        for counts in (sizes.iteration, sizes.methods)
    )
    return (
        f"Seed {seed}, on an {processor()}, with NumPy {np.__version__}.\n"
        f"Triplets in each family: {iteration} for convergence and the order;\n"
        f"{sizes.scaled} in each class of scaling; {methods} for the other tables."
    )


if __name__ == "__main__":
    sys.exit(main())
