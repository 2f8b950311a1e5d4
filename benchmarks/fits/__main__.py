"""Measure the speed and the accuracy of the fits. Run nothing else meanwhile."""

import argparse
import os
import platform
from pathlib import Path

import numpy as np
import scipy
from threadpoolctl import threadpool_limits

from benchmarks.fits.accuracy import digits_table, rules_table
from benchmarks.fits.speed import speed_table
from benchmarks.pages import update_page

PAGE = Path(__file__).resolve().parents[2] / "docs/fits.md"


def machine() -> str:
    """Describe where the figures were measured."""
    return (
        f"Measured on one of {os.cpu_count()} {platform.machine()} cores, the machine of "
        f"[Speed](speed.md), with NumPy {np.__version__} and SciPy {scipy.__version__}."
    )


def main() -> None:
    """Print the tables that the command line asks for."""
    tables = {
        "machine": machine,
        "speed": speed_table,
        "digits": digits_table,
        "rules": rules_table,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=tables, nargs="+", default=tables)
    parser.add_argument("--write", action="store_true", help="update docs/fits.md")
    args = parser.parse_args()
    for name in args.only:
        with threadpool_limits(1):
            text = tables[name]()
        print(text, end="\n\n", flush=True)
        if args.write:
            update_page(PAGE, {name: text})


if __name__ == "__main__":
    main()
