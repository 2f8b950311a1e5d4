"""Count the digits of the fits, and judge the rules that choose a Tikhonov weight."""

import warnings
from collections.abc import Iterator

import numpy as np
from numpy.linalg import norm

from benchmarks.fits import references
from benchmarks.fits.ill_posed import PROBLEMS
from benchmarks.fits.references import Array
from benchmarks.pages import table
from rsvdlapack import cca, gauss_markov, tikhonov

ORDER, DRAWS, NOISE = 100, 50, 0.01
RULES = ("gcv", "lcurve", "discrepancy")


def regressions() -> Iterator[tuple[str, Array, tuple[Array, Array]]]:
    """Yield a name, the fit's solution, and the same problem as plain least squares."""
    a, rhs = references.filip()
    yield "Filip", gauss_markov(a, rhs).x, (a, rhs)
    for name, penalty in ("ridge", np.eye(11)), ("differences", np.diff(np.eye(11), axis=0)):
        problem = references.stacked(a, rhs, penalty=1e-3 * penalty)
        yield f"Filip, {name} of 0.001", gauss_markov(a, rhs, c=1e-3 * penalty).x, problem
        yield "the same by `tikhonov`", tikhonov(a, rhs, penalty, weight=1e-3).x, problem
    rng = np.random.default_rng(0)
    columns, deviations = references.powers(6, 40)
    a, rhs = rng.standard_normal((40, 6)) * columns, rng.standard_normal(40)
    problem = references.stacked(a, rhs, deviations)
    yield "units and weights of 2^±40", gauss_markov(a, rhs, deviations).x, problem


def plain_correlations(x: Array, y: Array) -> Array:
    """Return the correlations from the covariances, or NaN if those have no Cholesky factor."""
    x, y = x - x.mean(axis=0), y - y.mean(axis=0)
    try:
        left, right = (np.linalg.cholesky(w.T @ w) for w in (x, y))
    except np.linalg.LinAlgError:
        return np.array(np.nan)
    return np.linalg.svdvals(np.linalg.solve(left, np.linalg.solve(right, y.T @ x).T))


def digits_table() -> str:
    """Return the digits of the fits beside those of the usual routes."""

    def row(name: str, exact: Array, *solutions: Array) -> list[str]:
        errors = (references.error(x, exact) for x in solutions)
        return [name, *(f"{abs(np.log10(e)):.1f}" if e < 1 else "none" for e in errors)]

    def peers(a: Array, rhs: Array) -> tuple[Array, Array]:
        return references.qr_least_squares(a, rhs), np.linalg.lstsq(a, rhs)[0]

    a, rhs, certified = references.longley()
    fit = gauss_markov(a, rhs)
    rows = [row("Longley", certified[0], fit.x, *peers(a, rhs))]
    rows.append(row("Longley's standard errors", certified[1], fit.stderr))
    for name, x, problem in regressions():
        rows.append(row(name, references.exact_least_squares(*problem), x, *peers(*problem)))

    rng = np.random.default_rng(0)
    t = rng.random((200, 1))
    x, y = t ** np.arange(1, 13), np.sin(t * [5, 20, 40]) + rng.standard_normal((200, 3))
    routes = cca(x, y).correlations, references.qr_correlations(x, y), plain_correlations(x, y)
    rows.append(row("`cca` of powers up to 12", references.exact_correlations(x, y), *routes))
    return table(["problem", "rsvdlapack", "QR", "plain"], rows)


def rules_table() -> str:
    """Return the error at each rule's weight over that at the best weight."""
    rows = []
    for name, problem in PROBLEMS.items():
        (a, truth), rng = problem(ORDER), np.random.default_rng(0)
        ratios, warned = np.zeros((DRAWS, len(RULES))), np.zeros(len(RULES), int)
        for draw in range(DRAWS):
            noise = NOISE * norm(a @ truth) / ORDER**0.5 * rng.standard_normal(ORDER)
            fit = tikhonov(a, a @ truth + noise, weight=1)
            best = norm(fit.solve(fit.curves.weights) - truth, axis=1).min()
            for i, rule in enumerate(RULES):
                with warnings.catch_warnings(record=True, action="always") as caught:
                    x = fit.solve(rule, noise=norm(noise) if rule == "discrepancy" else None)
                ratios[draw, i] = norm(x - truth) / best
                warned[i] += bool(caught)
        figures = zip(np.median(ratios, axis=0), ratios.max(axis=0), warned, strict=True)
        rows.append([name, *(f"{usual:.2f} / {worst:.2g} ({n})" for usual, worst, n in figures)])
    return table(["problem", *(f'`"{rule}"`' for rule in RULES)], rows)
