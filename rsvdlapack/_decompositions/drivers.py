"""The calls to the three expert drivers, and the warnings that their outputs give rise to."""

import math
import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import LinAlgWarning

from .._bridge.arrays import Array, as_matrix, as_triplet, shape_error
from .._bridge.call import ConvergenceError, call
from .._bridge.options import METHODS, balancing, factor_shape, iteration, letter, tolerance
from .._bridge.stacks import Stack, name_member
from .._bridge.watch import Progress
from .results import Number

# A warning is raised in a helper, which a function here calls for a public one, for its caller.
STACK_LEVEL = 4
# A warning names so many rows or columns, and counts the rest.
MOST_NAMED = 5


class Settings(NamedTuple):
    """The keywords that all decompositions share."""

    method: str
    tau_eta: float
    max_cycles: int | None
    workers: int
    progress: Progress
    check_finite: bool


class Ranking(NamedTuple):
    """The keywords that decide ranks, with `preprocess` as its letter."""

    prep: str
    balance: bool | None
    rtol: float | None

    def letters(self) -> str:
        """Return BALANC and PREP."""
        return balancing(self.balance, self.rtol, self.prep) + self.prep


class TripletOutputs(NamedTuple):
    """The outputs of xGGRSVDX."""

    a: Array
    b: Array
    c: Array
    blocks: Array
    ranks: Array
    sigma: Array
    alpha: Array
    beta: Array
    gamma: Array
    sigma_error: Array
    p: Array
    q: Array
    u: Array
    v: Array
    noise: Array
    cycles: Number
    eta_max: Number
    residual: Number
    unconverged: ConvergenceError | None


class PairOutputs(NamedTuple):
    """The outputs of xGGQSVDX, and the shape of the pair."""

    k: Number
    rank_b: Number
    sigma: Array
    alpha: Array
    beta: Array
    sigma_error: Array
    u: Array
    v: Array
    x: Array
    noise: Array
    cycles: Number
    eta_max: Number
    residual: Number
    rows: tuple[int, int]
    columns: int


class ProductOutputs(NamedTuple):
    """The outputs of xGGPSVDX."""

    s: Array
    sigma_error: Array
    u: Array
    v: Array
    cycles: Number
    eta_max: Number


def solve_triplet(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    jobs: str,
    ranking: Ranking,
    settings: Settings,
    overwrite: tuple[bool, bool, bool],
) -> TripletOutputs:
    """Call xGGRSVDX, with `jobs` for FORM to JOBV. Only a Schur form is returned unconverged."""
    a, b, c = as_triplet(a, b, c, stacked=True)
    (ma, na), nb, mc = a.shape[-2:], b.shape[-1], c.shape[-2]
    form, tol = jobs[0], tolerance(ranking.rtol)
    sense = "N" if form == "V" else "E"
    outputs, stack, unconverged = call(
        "ggrsvdx",
        {"a": a, "b": b, "c": c},
        overwrite,
        settings.check_finite,
        sizes=(ma, na, nb, mc),
        jobs=jobs + sense + ranking.letters() + letter("method", settings.method, METHODS),
        controls=(tol, tol, tol, *iteration(settings.tau_eta, settings.max_cycles)),
        results=list(map(factor_shape, jobs[1:], (ma, na, nb, mc), (ma, na, ma, na))),
        workers=settings.workers,
        progress=settings.progress,
    )
    if unconverged and form != "S":
        raise unconverged
    r = TripletOutputs._make((*outputs, unconverged))
    if np.count_nonzero(r.noise):
        sides = ("row", "a and b", ma), ("column", "a and c", na), ("column", "b", nb)
        _warn_of_noise(r.noise, stack, *sides, ("row", "c", mc))
    if form == "D":
        _warn_if_poor(r.residual, r.p, max(ma, na), ranking.rtol)
    return r


def solve_pair(
    a: ArrayLike,
    b: ArrayLike,
    jobs: str,
    sense: str,
    ranking: Ranking,
    settings: Settings,
    overwrite: tuple[bool, bool],
) -> PairOutputs:
    """Call xGGQSVDX, with `jobs` for JOBU, JOBV and JOBX."""
    a, b = as_matrix("a", a, stacked=True), as_matrix("b", b, stacked=True)
    if b.shape[-1] != a.shape[-1]:
        raise shape_error("b must have as many columns as a", a=a, b=b)
    (m, n), p = a.shape[-2:], b.shape[-2]
    tol = tolerance(ranking.rtol)
    results = list(map(factor_shape, jobs, (m, p, n), (n, n, m + p)))
    if sense == "E":  # the caller builds the matrices of cosines and sines
        results += [(columns, min(n, m + p)) for _, columns in results[:2]]
    outputs, stack, unconverged = call(
        "ggqsvdx",
        {"a": a, "b": b},
        overwrite,
        settings.check_finite,
        sizes=(m, n, p),
        jobs=jobs + sense + ranking.letters() + letter("method", settings.method, METHODS),
        controls=(tol, tol, *iteration(settings.tau_eta, settings.max_cycles)),
        results=results,
        workers=settings.workers,
        progress=settings.progress,
    )
    if unconverged:
        raise unconverged
    r = PairOutputs._make((*outputs, (m, p), n))
    if np.count_nonzero(r.noise):
        _warn_of_noise(r.noise, stack, ("row", "a", m), ("column", "a and b", n), ("row", "b", p))
    if sense == "E":
        _warn_if_poor(r.residual, r.x, min(n, m + p), ranking.rtol)
    return r


def solve_product(
    c: ArrayLike,
    b: ArrayLike,
    jobs: str,
    sense: str,
    settings: Settings,
    overwrite: tuple[bool, bool],
) -> ProductOutputs:
    """Call xGGPSVDX, with `jobs` for JOBU and JOBV."""
    c, b = as_matrix("c", c, stacked=True), as_matrix("b", b, stacked=True)
    if b.shape[-2] != c.shape[-1]:
        raise shape_error("b must have as many rows as c has columns", c=c, b=b)
    (m, k), n = c.shape[-2:], b.shape[-1]
    outputs, _, unconverged = call(
        "ggpsvdx",
        {"c": c, "b": b},
        overwrite,
        settings.check_finite,
        sizes=(m, n, k),
        jobs=jobs + sense + letter("method", settings.method, METHODS),
        controls=iteration(settings.tau_eta, settings.max_cycles),
        results=list(map(factor_shape, jobs, (m, n), (n, m))),
        workers=settings.workers,
        progress=settings.progress,
    )
    if unconverged:
        raise unconverged
    return ProductOutputs._make(outputs)


def _warn_of_noise(noise: Array, stack: Stack, *sides: tuple[str, str, int]) -> None:
    """Name what was taken for noise in the first member that has any.

    The flags are for `sides`, each with its kind of line, its matrices and its length.
    """
    members = noise.reshape(-1, noise.shape[-1])
    affected = np.flatnonzero(members.any(axis=1))
    parts = np.split(members[affected[0]], np.cumsum([length for *_, length in sides[:-1]]))
    found = [
        f"{_name_lines(kind, np.flatnonzero(part))} of {matrices}"
        for (kind, matrices, _), part in zip(sides, parts, strict=True)
        if part.any()
    ]
    others = f" (and lines of {len(affected) - 1} more members)" * (len(affected) > 1)
    warnings.warn(
        f"took {', and '.join(found)}{name_member(affected[0], stack)}{others} for rounding noise, "
        "being below the rank tolerance in every matrix that has it; pass balance=True if that is "
        "data in a small unit or of small weight, or balance=False if it is noise",
        LinAlgWarning,
        stacklevel=STACK_LEVEL,
    )


def _name_lines(kind: str, indices: Array) -> str:
    named = ", ".join(map(str, indices[:MOST_NAMED]))
    more = f" and {len(indices) - MOST_NAMED} more" * (len(indices) > MOST_NAMED)
    return f"{kind}{'s' * (len(indices) > 1)} {named}{more}"


def _warn_if_poor(residual: Number, factor: Array, order: int, rtol: float | None) -> None:
    """Warn if neither rounding nor `rtol` accounts for the largest residual."""
    worst = residual if isinstance(residual, float) else residual.max(initial=0)
    eps = float(np.finfo(factor.dtype).eps)
    # Dropping columns of relative norm rtol changes a matrix by up to sqrt(order) rtol.
    if not worst <= eps**0.6 + 20 * order * eps + 10 * math.sqrt(order) * (rtol or 0):
        warnings.warn(
            f"the factors rebuild the input only to a relative residual of {worst:.1e}; "
            "they are ill-conditioned, and rsvd_schur gives unitary ones",
            LinAlgWarning,
            stacklevel=STACK_LEVEL,
        )
