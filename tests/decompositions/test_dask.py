"""The manual's Dask example: worker processes and threads give the serial results."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("distributed")

EXAMPLE = Path(__file__).parents[2] / "examples" / "dask_stack.py"


def test_cluster_gives_the_serial_values(tmp_path):
    # Dask gives its workers one BLAS thread, and a BLAS with more rounds differently.
    env = os.environ | {f"{name}_NUM_THREADS": "1" for name in ("OPENBLAS", "MKL", "OMP")}
    done = subprocess.run(
        [sys.executable, EXAMPLE], cwd=tmp_path, env=env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("2000 triplets")
    assert float(done.stdout.split()[-1]) == 0
