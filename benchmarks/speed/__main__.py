"""Time rsvdlapack beside its peers, and print ratios, digits and peak memory.

Run nothing else meanwhile. The full run takes about ten minutes.
"""

import argparse
import os
import platform
import re
from functools import cache
from pathlib import Path

import numpy as np
import scipy
from matplotlib.figure import Figure
from threadpoolctl import threadpool_info

import rsvdlapack
from benchmarks.pages import table, update_page
from benchmarks.speed import contenders as problems
from benchmarks.speed.race import Result, race
from rsvdlapack import lapack

DOCS = Path(__file__).resolve().parents[2] / "docs"
ORDERS = (10, 50, 200, 500, 1000, 2000)
KINDS = ("Gaussian", "complex", "graded", "clustered")
LARGEST_POINTWISE, LARGEST_PAIR = 500, 1000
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
    return race(["gsvd", "DGGSVD3", "easygsvd"], problems.pair(n))


def ratio(results: dict[str, Result], name: str, peer: str) -> float:
    """Return the time of `name` over that of `peer`."""
    return results[name].seconds / results[peer].seconds


def triplet_table(orders: list[int]) -> str:
    """Return the times over the explicit product's, for each kind of input."""
    cases = [("Gaussian", n, 1) for n in orders]
    cases += [("Gaussian", n, 2) for n in orders if n >= 500]
    cases += [(kind, n, 1) for kind in KINDS[1:] for n in orders if n in (10, 200, 1000)]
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
    """Return the times of the peers over that of gsvd."""
    rows = []
    for n in orders:
        r = pairs(n)
        rows.append(
            [
                str(n),
                f"{r['gsvd'].seconds:.2g}",
                *(f"{ratio(r, peer, 'gsvd'):.1f}" for peer in ("DGGSVD3", "easygsvd")),
                " / ".join(f"{x.digits:.0f}" for x in r.values()),
                " / ".join(f"{x.memory / (8 * n * n):.0f}" for x in r.values()),
            ]
        )
    return table(["n", "`gsvd`, s", "DGGSVD3", "easygsvd", "digits", "memory"], rows)


def other_table(orders: list[int]) -> str:
    """Return the figures that compare sizes, conditions and stacks."""
    n = min(600, orders[-1])
    hard, easy = (
        race(["rsvd_schur"], problems.triplet(kind, n))["rsvd_schur"]
        for kind in ("condition 1e8", "Gaussian")
    )
    small, large = (triplets("Gaussian", m)["rsvd_schur"] for m in (200, orders[-1]))
    growth = np.log([large.seconds / small.seconds, large.memory / small.memory])
    powers = growth / np.log(orders[-1] / 200)
    n_full = min(1000, orders[-1])
    work = lapack.dggrsvd_lwork(*[n_full] * 4)[0] / n_full**2
    full = ratio(triplets("Gaussian", n_full), "rsvd", "rsvd_schur")
    stack = ratio(race(["NumPy", "rsvdvals"], problems.stack(10_000, 4)), "rsvdvals", "NumPy")
    rows = [
        [f"`rsvd` over `rsvd_schur`, n = {n_full}", f"{full:.2f}"],
        [f"condition 1e8 over Gaussian, n = {n}", f"{hard.seconds / easy.seconds:.2f}"],
        [f"power of n in the time, from 200 to {orders[-1]}", f"{powers[0]:.2f}"],
        [f"power of n in the memory, from 200 to {orders[-1]}", f"{powers[1]:.2f}"],
        [f"workspace of DGGRSVD over n², n = {n_full}", f"{work:.2f}"],
        ["`rsvdvals` over NumPy's batched product, 10,000 triplets of order 4", f"{stack:.2f}"],
    ]
    return table(["measure", "value"], rows)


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
        f"rsvdlapack ({config['compiler']}) and DGGSVD3 use LAPACK {config['lapack_version']}. "
        f"The explicit product and easygsvd use NumPy {np.__version__} and "
        f"SciPy {scipy.__version__}, with {' and '.join(sorted(others)) or 'the same LAPACK'}."
    )


def plot(orders: list[int], path: Path) -> None:
    """Draw time over order, for Gaussian triplets and pairs on one thread."""
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    panels = {
        "triplets": {n: triplets("Gaussian", n) for n in orders},
        "pairs": {n: pairs(n) for n in orders if n <= LARGEST_PAIR},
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
    parser.add_argument("--largest", type=int, choices=ORDERS[3:], default=ORDERS[-1])
    parser.add_argument("--write", action="store_true", help="update docs/speed.md and its plot")
    args = parser.parse_args()
    orders = [n for n in ORDERS if n <= args.largest]

    sections = {}
    for name, measure in {
        "machine": machine,
        "triplets": lambda: triplet_table(orders),
        "pairs": lambda: pair_table([n for n in orders if n <= LARGEST_PAIR]),
        "other": lambda: other_table(orders),
    }.items():
        sections[name] = measure()
        print(sections[name], end="\n\n", flush=True)
    if args.write:
        update_page(DOCS / "speed.md", sections)
        plot(orders, DOCS / "figures" / "speed.png")


if __name__ == "__main__":
    main()
