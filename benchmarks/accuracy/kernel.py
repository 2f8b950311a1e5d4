"""Section 9.1 of the paper: the 2 x 2 kernel against higher precision.

A stack of N matrices is an array of shape (2, 2, N).
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import repeat

import numpy as np

from benchmarks.accuracy.extended import Array, extended, rotation, triangular_svd

# The checks of the public wrapper would take most of the time of ten million calls.
from rsvdlapack._flapack import drsvd22

EXPONENT_RANGE = 333
CHUNK = 2000
ROUNDOFF = np.finfo(float).eps / 2
SWAP, NEVER_SWAP, ZHA = RULES = "τ = 1", "τ = ∞", "Zha's rule"
LIMITS = {
    (SWAP, "e_mag"): 1e-15,
    (SWAP, "e_rel"): 2e-15,
    (NEVER_SWAP, "e_mag"): 1e-15,
    (NEVER_SWAP, "e_rel"): 1e-12,
}
BIN_EDGES = 10.0 ** np.arange(-18, 20.1, 0.25)


@dataclass
class Distribution:
    """Histogram over BIN_EDGES, and maximum, of a stream of numbers."""

    counts: Array = field(default_factory=lambda: np.zeros(len(BIN_EDGES) - 1, int))
    largest: float = 0.0

    def add(self, values: Array) -> None:
        """Count the values. A NaN among them becomes the maximum."""
        self.counts += np.histogram(values, BIN_EDGES)[0]
        self.largest = float(np.max(values, initial=self.largest))


@dataclass
class KernelResults:
    """Distributions by (rule, measure), and rejected samples by reason."""

    accepted: int = 0
    rejected: Counter[str] = field(default_factory=Counter)
    measures: dict[tuple[str, str], Distribution] = field(default_factory=dict)

    def record(self, rule: str, **measures: Array) -> None:
        """Add samples to the distributions of a rule."""
        for name, values in measures.items():
            self.measures.setdefault((rule, name), Distribution()).add(values)

    def misses(self) -> list[str]:
        """Describe each limit that was exceeded."""
        return [
            f"{name} at {rule} is {self.measures[rule, name].largest:.2e} > {limit}"
            for (rule, name), limit in LIMITS.items()
            if not self.measures[rule, name].largest <= limit
        ]


def run(samples: int, seed: int) -> KernelResults:
    """Draw triplets until at least `samples` have passed the rejection rules."""
    rng = np.random.default_rng(seed)
    results = KernelResults()
    while results.accepted < samples:
        _run_chunk(draw(min(samples, CHUNK), rng), results)
    return results


def draw(count: int, rng: np.random.Generator) -> Array:
    """Return upper triangular stacks A, B, C with entries +-2^p, p uniform."""
    shape = (3, 2, 2, count)
    x = rng.choice([-1, 1], shape) * np.exp2(EXPONENT_RANGE * rng.uniform(-1, 1, shape))
    x[:, 1, 0] = 0
    return np.asarray(x)


def rounded_product(a: Array, b: Array, c: Array) -> Array:
    """Return C adj(A) B, evaluated in the order that the kernel must follow."""
    left, right = c[0, 0] * a[1, 1], a[0, 0] * b[1, 1]
    m12 = (left * b[0, 1] + c[0, 1] * right) - (c[0, 0] * a[0, 1]) * b[1, 1]
    return np.array([[left * b[0, 0], m12], [np.zeros_like(m12), c[1, 1] * right]])


def kernel_errors(abc: Array, outputs: Array, u: Array, v: Array) -> dict[str, Array]:
    """Return the errors of the library's `outputs`, given the exact U and V."""
    lower, (p, q), uv = outputs[:3], outputs[3:5], outputs[5:]
    computed = _transformed(_products(abc, *uv), p, q)
    magnitudes = np.abs(computed[:, 0, 1])
    computed[:3] = lower
    exact = _exact(abc, outputs[3:], u, v, *_branches(abc, *uv))
    return _measures(abc, magnitudes, computed, exact)


def zha_errors(abc: Array, uv: Array, u: Array, v: Array) -> dict[str, Array]:
    """Return the errors when Q always comes from V^T C, and P from B U."""
    products = _products(abc, *uv)
    p, q = _outer_rotations(extended(products), from_g=True, from_l=True).astype(float)
    computed = _transformed(products, p, q)
    exact = _exact(abc, np.array([p, q, *uv]), u, v, from_g=True, from_l=True)
    return _measures(abc, np.abs(computed[:, 0, 1]), computed, exact)


def call_kernel(abc: Array, tau: float) -> tuple[Array, Array]:
    """Return DRSVD22's A', B', C', P, Q, U, V as seven stacks, and eta_max."""
    a, b, c = np.ascontiguousarray(abc.transpose(0, 3, 2, 1)).swapaxes(2, 3)
    *matrices, eta_max, info = zip(*map(drsvd22, a, b, c, repeat(tau)), strict=True)
    if any(info):
        raise np.linalg.LinAlgError(f"DRSVD22 returned INFO in {set(info)}")
    stacks = np.array([np.concatenate(x).reshape(-1, 2, 2) for x in matrices])
    return stacks.transpose(0, 2, 3, 1).copy(), np.array(eta_max)


def _run_chunk(abc: Array, results: KernelResults) -> None:
    m = rounded_product(*abc)
    v, ratio, u = triangular_svd(*extended(m[[0, 0, 1], [0, 1, 1]]))
    outputs, eta_max = call_kernel(abc, np.inf)
    keep = np.ones(len(ratio), bool)
    for reason, rejected in _rejections(m, *outputs[5:], ratio).items():
        results.rejected[reason] += int(np.sum(keep & rejected))
        keep &= ~rejected
    results.accepted += int(keep.sum())
    abc, outputs, eta_max, u, v = (x.compress(keep, axis=-1) for x in (abc, outputs, eta_max, u, v))

    results.record(ZHA, **zha_errors(abc, outputs[5:], u, v))
    results.record(NEVER_SWAP, eta_max=eta_max, **kernel_errors(abc, outputs, u, v))
    outputs, eta_max = call_kernel(abc, 1.0)
    results.record(SWAP, eta_max=eta_max, **kernel_errors(abc, outputs, u, v))


def _rejections(m: Array, u: Array, v: Array, ratio: Array) -> dict[str, Array]:
    """Apply the paper's three rules to the computed SVD of M."""
    sigma = np.abs(_times(_transpose(v), _times(m, u)))
    bound = 281 * ROUNDOFF * np.abs(m).sum(axis=(0, 1))
    return {
        "a rotation underflows": (m[0, 1] != 0) & ~(u[0].all(0) & v[0].all(0)),
        "M is not diagonalized": sigma[0, 1] + sigma[1, 0] >= bound,
        "values too close": 1 - ratio < 1e-14,
    }


def _times(x: Array, y: Array) -> Array:
    return np.asarray(x[:, :1] * y[0] + x[:, 1:] * y[1])


def _transpose(x: Array) -> Array:
    return x.swapaxes(0, 1)


def _products(abc: Array, u: Array, v: Array, sign: int = -1) -> Array:
    """Return A, G = V^T C, H = adj(A) L, K = G adj(A) and L = B U."""
    a, b, c = abc
    adjugate = np.array([[a[1, 1], sign * a[0, 1]], [a[1, 0], a[0, 0]]])
    g, bu = _times(_transpose(v), c), _times(b, u)
    return np.array([a, g, _times(adjugate, bu), _times(g, adjugate), bu])


def _branches(abc: Array, u: Array, v: Array) -> tuple[Array, Array]:
    """Tell where Algorithm 2 takes Q from G and not H, and P from L and not K."""

    def sizes(products: Array) -> Array:
        _, g, h, k, bu = np.abs(products)
        return np.array([g[0], h[:, 1], k[0], bu[:, 1]]).sum(axis=1)

    bounds = _products(np.abs(abc), np.abs(u), np.abs(v), sign=1)
    with np.errstate(invalid="ignore"):
        g, h, k, bu = np.nan_to_num(sizes(_products(abc, u, v)) / sizes(bounds))
    return g >= h, bu >= k  # These are the reciprocals of the paper's etas.


def _outer_rotations(products: Array, from_g: Array | bool, from_l: Array | bool) -> Array:
    """Return P and Q."""
    _, g, h, k, bu = products
    p = rotation(*np.where(from_l, [bu[1, 1], -bu[0, 1]], k[0]))
    q = rotation(*np.where(from_g, g[0], [h[1, 1], -h[0, 1]]))
    return np.array([p, q])


def _transformed(products: Array, p: Array, q: Array) -> Array:
    """Return A', B', C', H' and K', with whatever is left in their (1, 2) entries."""
    a, g, h, k, bu = products
    pt, qt = _transpose(p), _transpose(q)
    pairs = (pt, _times(a, q)), (pt, bu), (g, q), (qt, h), (k, p)
    return np.array([_times(x, y) for x, y in pairs])


def _aligned(exact: Array, computed: Array) -> Array:
    """Give each column of `exact` the sign that it has in `computed`."""
    return np.asarray(exact * np.copysign(1, (exact.astype(float) * computed).sum(0)))


def _exact(
    abc: Array, pquv: Array, u: Array, v: Array, from_g: Array | bool, from_l: Array | bool
) -> Array:
    """Redo the kernel in higher precision, with the choices that gave `pquv`."""
    swapped = np.abs((u[:, 0].astype(float) * pquv[2, :, 0]).sum(0)) < np.sqrt(0.5)
    u, v = (np.where(swapped, x[:, ::-1], x) for x in (u, v))
    products = _products(extended(abc), _aligned(u, pquv[2]), _aligned(v, pquv[3]))
    p, q = _outer_rotations(products, from_g, from_l)
    return _transformed(products, _aligned(p, pquv[0]), _aligned(q, pquv[1]))


def _measures(abc: Array, magnitudes: Array, computed: Array, exact: Array) -> dict[str, Array]:
    a, b, c = np.linalg.norm(abc, axis=(1, 2))
    norms = np.array([a, b, c, a * b, a * c])
    errors = (computed - exact).astype(float) / norms[:, None, None]
    errors[:, 0, 1] = 0
    return {
        "e_mag": (magnitudes / norms).max(axis=0),
        "e_rel": np.linalg.norm(errors, axis=(1, 2)).max(axis=0),
    }
