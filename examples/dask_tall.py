"""Decompose more data than a local Dask cluster can hold (``pip install distributed``)."""

import dask.array as da
import numpy as np
from distributed import Client

import rsvdlapack
import rsvdlapack.dask

ROWS, COLUMNS, WORKERS, MEMORY_LIMIT = 2_800_000, 20, 2, 400e6


def main() -> None:
    """Compare two tables in mixed units, on the cluster and then in this process's memory."""
    rng, shape, chunks = da.random.default_rng(0), (ROWS, COLUMNS), (20_000, COLUMNS)
    signal, noise = (rng.standard_normal(shape, chunks=chunks) for _ in range(2))
    units = np.geomspace(1e-4, 1e4, COLUMNS)
    x, y = signal * units, (signal * np.linspace(0.2, 2, COLUMNS) + noise) * units
    with Client(
        n_workers=WORKERS,
        threads_per_worker=1,
        memory_limit=MEMORY_LIMIT,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    ):
        correlations = rsvdlapack.dask.cca(x, y).correlations
        pair = rsvdlapack.dask.gsvd(x, y)
        rebuilt = pair.u.map_blocks(np.matmul, pair.c @ pair.x.T)  # u is as lazy as x
        residual = (abs(rebuilt - x) / units).max().compute()

    size, room = (x.nbytes + y.nbytes) / 1e6, WORKERS * MEMORY_LIMIT / 1e6
    print(f"{size:.0f} MB on workers with {room:.0f} MB")
    x, y = da.compute(x, y)
    for name, found, expected in (
        ("correlations", correlations, rsvdlapack.cca(x, y).correlations),
        ("generalized singular values", pair.sigma, rsvdlapack.gsvdvals(x, y)),
    ):
        print(f"{name}, relative to those in memory: {np.abs(found / expected - 1).max():.1e}")
    print(f"residual of x, in each column's unit: {residual:.1e}")


if __name__ == "__main__":
    main()
