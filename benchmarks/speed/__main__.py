"""Time rsvdlapack beside its peers, and print ratios, digits and peak memory.

Run nothing else meanwhile. The full run takes about eight minutes.
"""

import argparse
import os
import platform
import re
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
import scipy
from matplotlib.figure import Figure
from threadpoolctl import threadpool_info, threadpool_limits

import rsvdlapack
from benchmarks.pages import table, update_page
from benchmarks.speed import contenders as problems
from benchmarks.speed.race import Result, race

DOCS = Path(__file__).resolve().parents[2] / "docs"
ORDERS = (10, 50, 200, 500, 1000, 2000)
KINDS = ("in units", "weighted", "graded", "clustered")
LARGEST_POINTWISE = 200
OURS = {"rsvd_schur": "explicit", "rsvd": "explicit", "rsvdvals": "explicit values"}


@cache
def triplets(kind: str, n: int, threads: int = 1) -> dict[str, Result]:
    """Race the solvers of one triplet."""
    names = ["explicit", "explicit values", *OURS]
    if kind == "Gaussian" and n <= LARGEST_POINTWISE and threads == 1:
        names.append("pointwise")
    return race(names, problems.triplet(kind, n), threads)


@cache
def pairs(n: int) -> dict[str, Result]:
    """Race the solvers of one Gaussian pair."""
    return race(["gsvd", "easygsvd"], problems.pair(n))


def ratio(results: dict[str, Result], name: str, peer: str) -> float:
    """Return the time of `name` over that of `peer`."""
    return results[name].seconds / results[peer].seconds


def triplet_table(orders: list[int]) -> str:
    """Return the times over the explicit product's, for each kind of input."""
    cases = [("Gaussian", n, 1) for n in orders]
    cases += [("Gaussian", n, 2) for n in orders if n >= 1000]
    cases += [("complex", 200, 1)]
    for kind in KINDS:
        cases += [(kind, 200, 1), (kind, orders[-1], 1), (kind, orders[-1], 2)]
    rows = []
    for kind, n, threads in cases:
        r = triplets(kind, n, threads)
        numbers = n * n * (16 if kind == "complex" else 8)
        rows.append(
            [
                *map(str, (kind, n, threads)),
                f"{r['explicit'].seconds:.2g}",
                *(f"{ratio(r, name, peer):.1f}" for name, peer in OURS.items()),
                f"{ratio(r, 'pointwise', 'explicit'):.0f}" if "pointwise" in r else "",
                f"{r['explicit'].digits:.0f} / {r['rsvd_schur'].digits:.0f}",
                f"{r['explicit'].memory / numbers:.0f} / {r['rsvd_schur'].memory / numbers:.0f}",
            ]
        )
    header = ["input", "n", "threads", "explicit, s", *(f"`{name}`" for name in OURS)]
    return table([*header, "pointwise", "digits", "memory"], rows)


def pair_table(orders: list[int]) -> str:
    """Return the time of gsvd over that of easygsvd."""
    rows = []
    for n in orders:
        r = pairs(n)
        rows.append(
            [
                str(n),
                f"{r['gsvd'].seconds:.2g}",
                f"{ratio(r, 'gsvd', 'easygsvd'):.2f}",
                " / ".join(f"{x.digits:.0f}" for x in r.values()),
                " / ".join(f"{x.memory / (8 * n * n):.0f}" for x in r.values()),
            ]
        )
    return table(["n", "`gsvd`, s", "over easygsvd", "digits", "memory"], rows)


def steps(function: Callable[..., object], problem: problems.Problem) -> problems.Array:
    """Return the seconds from each chance to interrupt a call to the next."""
    with threadpool_limits(1):
        times = [time.perf_counter()]
        function(*problem.matrices, progress=lambda _: times.append(time.perf_counter()))
    return np.diff(times)


def other_table(orders: list[int]) -> str:
    """Return the figures for options, wide pairs, stacks and interrupts."""
    n, middle = orders[-1], min(600, orders[-1])
    ldu = race(["ldu", "rsvd"], problems.triplet("Gaussian", middle))
    rows = [
        (
            f'`rsvd` with `preprocess="ldu"` over the default, n = {middle}',
            ratio(ldu, "ldu", "rsvd"),
        ),
    ]
    for columns in 4000, 40_000:
        wide = race(["economy gsvd", "thin SVD"], problems.wide_pair(columns))
        name = f"economy `gsvd` of a 10 + 50 by {columns:,} pair"
        rows += [
            (f"{name}, over the thin SVD of the stack", ratio(wide, "economy gsvd", "thin SVD")),
            ("its memory over the input's", wide["economy gsvd"].memory / (8 * 60 * columns)),
        ]
    small = race(["NumPy", "rsvdvals", "two workers"], problems.stack(10_000, 4))
    quotients = race(["NumPy's quotient", "gsvd"], problems.complex_pairs(10_000, 4))
    rows += [
        (
            "`rsvdvals` of 10,000 triplets of order 4, over NumPy's batched product",
            ratio(small, "rsvdvals", "NumPy"),
        ),
        ("the same with `workers=2`", ratio(small, "two workers", "NumPy")),
        (
            "`gsvd` of 10,000 complex pairs of order 4, over NumPy's batched `svd(a @ inv(b))`",
            ratio(quotients, "gsvd", "NumPy's quotient"),
        ),
    ]
    for function in rsvdlapack.rsvd, rsvdlapack.rsvdvals:
        name = f"longest wait for Ctrl-C in `{function.__name__}` over its time, n = {n}"
        waits = steps(function, problems.triplet("Gaussian", n))
        rows.append((name, waits.max() / waits.sum()))
    waits = steps(rsvdlapack.rsvd, problems.stack(100_000, 4))
    rows.append(("the same in seconds, for `rsvd` of 100,000 triplets of order 4", waits.max()))
    return table(["measure", "value"], [[name, f"{value:.2f}"] for name, value in rows])


def machine() -> str:
    """Describe the processor, and the LAPACK that each contender uses."""
    cpuinfo = Path("/proc/cpuinfo")
    model = cpuinfo.exists() and re.search(r"model name\s*: (.*)", cpuinfo.read_text())
    config = rsvdlapack.show_config("dicts")
    others = {
        f"{lib['internal_api']} {lib['version']}"
        for lib in threadpool_info()
        if lib["user_api"] == "blas" and not Path(lib["filepath"]).samefile(config["blas_file"])
    }
    return (
        f"Measured on {os.cpu_count()} cores of an {model[1] if model else platform.machine()}. "
        f"rsvdlapack ({config['compiler']}) uses LAPACK {config['lapack_version']}. "
        f"The explicit product and easygsvd use NumPy {np.__version__} and "
        f"SciPy {scipy.__version__}, with {' and '.join(sorted(others)) or 'the same LAPACK'}."
    )


def plot(orders: list[int], path: Path) -> None:
    """Draw time over order, for Gaussian triplets and pairs on one thread."""
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    panels = {
        "triplets": {n: triplets("Gaussian", n) for n in orders},
        "pairs": {n: pairs(n) for n in orders},
    }
    for ax, (title, results) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        for name in results[orders[0]]:
            points = [(n, r[name].seconds) for n, r in results.items() if name in r]
            style = "--" if name in problems.PEERS else "-"
            ax.loglog(*zip(*points, strict=True), style, marker=".", label=name)
        ax.set(title=title, xlabel="n", ylabel="seconds")
        ax.grid(alpha=0.3)
        ax.legend(fontsize="small")
    figure.savefig(path, dpi=110)


def main() -> None:
    """Run the benchmarks that the command line asks for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest", type=int, choices=ORDERS[3:], default=1000)
    parser.add_argument("--write", action="store_true", help="update docs/speed.md and its plot")
    args = parser.parse_args()
    orders = [n for n in ORDERS if n <= args.largest]

    sections = {}
    for name, measure in {
        "machine": machine,
        "triplets": lambda: triplet_table(orders),
        "pairs": lambda: pair_table(orders),
        "other": lambda: other_table(orders),
    }.items():
        sections[name] = measure()
        print(sections[name], end="\n\n", flush=True)
    if args.write:
        update_page(DOCS / "speed.md", sections)
        plot(orders, DOCS / "figures" / "speed.png")


if __name__ == "__main__":
    main()
