"""Time each fit beside the route that a user would take without it."""

import time
import tracemalloc
from collections.abc import Callable, Iterator

import numpy as np
from numpy.linalg import lstsq, solve, svd

from benchmarks.fits.ill_posed import gravity
from benchmarks.fits.references import Array, qr_correlations
from benchmarks.pages import table
from rsvdlapack import cca, gauss_markov, gsvd, lowrank, restricted_tls, tikhonov

ROUNDS, SECONDS_A_TURN = 3, 0.1
Solver = Callable[..., object]


def whitened(a: Array, rhs: Array, deviations: Array) -> object:
    """Solve a weighted fit by lstsq."""
    return lstsq(a / deviations[:, None], rhs / deviations)


def decorrelated(a: Array, rhs: Array, b: Array) -> object:
    """Solve a fit with correlated noise by lstsq."""
    white = solve(b, np.c_[a, rhs])
    return lstsq(white[:, :-1], white[:, -1])


def truncated(a: Array) -> object:
    """Return the nearest matrix of rank 3."""
    u, s, vh = svd(a, full_matrices=False)
    return u[:, :3] * s[:3] @ vh[:3]


def cases() -> Iterator[tuple[str, str, Solver, Solver, tuple[Array, ...]]]:
    """Yield the names of a fit and of its peer, the two, and their arguments."""
    rng = np.random.default_rng(0)
    normal = rng.standard_normal
    for m, n in (200_000, 8), (3000, 10), (2000, 500):
        data = normal((m, n)), normal(m), 10 ** rng.uniform(-1, 1, m)
        yield f"weighted, {m:,} × {n}", "whitened `lstsq`", gauss_markov, whitened, data
    yield (
        "least norm, 20 × 50,000",
        "`lstsq`",
        gauss_markov,
        lstsq,
        (normal((20, 50_000)), normal(20)),
    )
    factor = np.linalg.cholesky(0.8 ** np.abs(np.subtract.outer(range(1000), range(1000))))
    data = normal((1000, 10)), normal(1000), factor
    yield "correlated noise, 1,000 × 10", "`solve`, `lstsq`", gauss_markov, decorrelated, data
    a = normal((200_000, 8))
    yield (
        "`restricted_tls`, 200,000 × 8",
        "thin SVD",
        restricted_tls,
        lambda a, rhs: svd(np.c_[a, rhs], full_matrices=False),
        (a, a.sum(axis=1) + normal(len(a))),
    )
    yield "`lowrank`, 8 × 200,000", "thin SVD", lambda a: lowrank(a, 3), truncated, (a.T,)
    data = normal((100_000, 100)), normal((100_000, 100))
    yield "`cca`, twice 100,000 × 100", "QR, QR, SVD", cca, qr_correlations, data
    for n in 200, 600:
        a, x = gravity(n)
        yield (
            f"`tikhonov` with its search, order {n}",
            "`gsvd`",
            tikhonov,
            lambda a, _, penalty: gsvd(a, penalty),
            (a, a @ x + 0.01 * normal(n), np.diff(np.eye(n), axis=0)),
        )
    a = normal((20, 50_000))
    yield (
        "ridge by `tikhonov`, 20 × 50,000",
        "thin SVD",
        lambda a: tikhonov(a, a[:, 0], weight=1),
        lambda a: svd(a, full_matrices=False),
        (a,),
    )


def best_time(solver: Solver, arguments: tuple[Array, ...]) -> float:
    """Return the shortest time of the calls that fit into a turn."""
    times: list[float] = []
    while sum(times) < SECONDS_A_TURN:
        start = time.perf_counter()
        solver(*arguments)
        times.append(time.perf_counter() - start)
    return min(times)


def speed_table() -> str:
    """Return the time of each fit over its peer's, and its memory over its input's."""
    rows = []
    for name, other, fit, peer, arguments in cases():
        fit(*arguments)  # the first call may import modules
        tracemalloc.start()
        fit(*arguments)
        memory = tracemalloc.get_traced_memory()[1] / sum(x.nbytes for x in arguments)
        tracemalloc.stop()
        turns = [[best_time(f, arguments) for f in (fit, peer)] for _ in range(ROUNDS)]
        ours, theirs = np.min(turns, axis=0)
        rows.append([name, other, f"{ours:.2g}", f"{ours / theirs:.2f}", f"{memory:.1f}"])
    return table(["fit", "peer", "seconds", "over the peer", "memory"], rows)
