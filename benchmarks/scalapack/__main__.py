"""Time PDGGRSVD on two processes beside ScaLAPACK's explicit product and the serial driver.

Run nothing else meanwhile. `make bench-scalapack` builds the program that this one runs.
"""

import argparse
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.pages import processor, table, update_page

ROOT = Path(__file__).resolve().parents[2]
BLOCK, GRID = 64, (1, 2)
NAMES = {
    "ours": "PDGGRSVD",
    "serial": "DGGRSVD, on one process",
    "explicit": "PDGESV, PDGEMM, PDGESVD",
}
ROUNDS, LONG_RUN = 3, 30.0
LEAST_DIGITS = 10

#: The orders and the numbers of processes of the estimate.
CLUSTERS = (10_000, 16), (30_000, 256), (100_000, 1024), (100_000, 4096)
#: The share of the measured speed of a process that the estimate grants it on a cluster.
EFFICIENCY = 0.5


@dataclass
class Result:
    """The best time, the largest peak memory of a process in bytes, and the values."""

    seconds: float
    memory: float
    sigma: NDArray[np.float64]


def run(program: Path, solver: str, order: int) -> Result:
    """Solve the triplet once, with one thread on each process."""
    launcher = [] if solver == "serial" else ["mpirun", "-np", str(GRID[0] * GRID[1])]
    settings = {
        "OMPI_MCA_mca_base_param_files": str(ROOT / "tools" / "openmpi.conf"),
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "MKL_NUM_THREADS": "1",
    }
    command = [*launcher, *map(str, (program, solver, order, BLOCK, *GRID))]
    output = subprocess.check_output(command, env=os.environ | settings, text=True)
    seconds, memory, *sigma = map(float, output.split())
    return Result(seconds, memory, np.array(sigma))


def race(program: Path, order: int) -> dict[str, Result]:
    """Let the solvers take turns."""
    results = {solver: run(program, solver, order) for solver in NAMES}
    for _ in range(ROUNDS - 1):
        for solver, result in results.items():
            if result.seconds < LONG_RUN:
                result.seconds = min(result.seconds, run(program, solver, order).seconds)
    return results


def measured(results: dict[str, Result]) -> str:
    """Return the table of the race. Wrong values from PDGGRSVD are an error."""
    ours, serial = results["ours"], results["serial"]
    errors = {name: np.abs(x.sigma / serial.sigma - 1).max() for name, x in results.items()}
    if not errors["ours"] < 10.0**-LEAST_DIGITS:
        raise ArithmeticError(f"PDGGRSVD differs from DGGRSVD by {errors['ours']:.1e}")
    rows = [
        [
            NAMES[name],
            f"{x.seconds:.1f}",
            "" if x is ours else f"{ours.seconds / x.seconds:.2f}",
            f"{x.memory / 2**20:.0f}",
            f"{x.memory / serial.memory:.0%}",
            "" if x is serial else f"{errors[name]:.0e}",
        ]
        for name, x in results.items()
    ]
    header = [
        "solver",
        "seconds",
        "PDGGRSVD over it",
        "MiB a process",
        "of DGGRSVD's",
        "difference",
    ]
    setting = (
        f"Order {len(ours.sigma)}, on a {GRID[0]}×{GRID[1]} grid with blocks of {BLOCK}. "
        f"Measured on {os.cpu_count()} cores of an {processor()}."
    )
    return f"{table(header, rows)}\n\n{setting}"


def estimated(ours: Result) -> str:
    """Return the table of the model: time goes with n³ / P, and memory with n² / P."""
    rows = []
    for order, processes in CLUSTERS:
        growth, share = order / len(ours.sigma), GRID[0] * GRID[1] / processes
        minutes = ours.seconds * growth**3 * share / EFFICIENCY / 60
        gibibytes = ours.memory * growth**2 * share / 2**30
        rows.append([f"{order:,}", f"{processes:,}", f"{minutes:.0f}", f"{gibibytes:.1f}"])
    return table(["order", "processes", "minutes, estimated", "GiB a process, estimated"], rows)


def main() -> None:
    """Print the tables, and write them into the manual on request."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a build folder with -Dscalapack")
    parser.add_argument("--order", type=int, default=2000)
    parser.add_argument("--write", action="store_true", help="update docs/scalapack.md")
    args = parser.parse_args()

    results = race(args.build.resolve() / "benchmarks" / "scalapack" / "contender", args.order)
    sections = {"speed": measured(results), "estimate": estimated(results["ours"])}
    print(*sections.values(), sep="\n\n")
    if args.write:
        update_page(ROOT / "docs" / "scalapack.md", sections)


if __name__ == "__main__":
    main()
