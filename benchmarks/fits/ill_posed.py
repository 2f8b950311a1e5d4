"""Classical integral equations of the first kind, discretized by the midpoint rule.

The kernels and solutions are those that Hansen's Regularization Tools collects under these names.
"""

from collections.abc import Callable

import numpy as np
from numpy import cos, exp, pi, sin
from numpy.typing import NDArray

Array = NDArray[np.float64]
Problem = tuple[Array, Array]


def _grid(n: int, start: float, stop: float) -> Array:
    return start + (np.arange(n) + 0.5) * (stop - start) / n


def shaw(n: int) -> Problem:
    """Restore the light that passes a slit (Shaw, 1972)."""
    t = _grid(n, -pi / 2, pi / 2)
    s = t[:, None]
    kernel = ((cos(s) + cos(t)) * np.sinc(sin(s) + sin(t))) ** 2
    return kernel * pi / n, 2 * exp(-6 * (t - 0.8) ** 2) + exp(-2 * (t + 0.5) ** 2)


def phillips(n: int) -> Problem:
    """Undo the convolution of a raised cosine with itself (Phillips, 1962)."""
    t = _grid(n, -6, 6)

    def bump(x: Array) -> Array:
        return (1 + cos(pi * x / 3)) * (np.abs(x) < 3)

    return bump(t[:, None] - t) * 12 / n, bump(t)


def baart(n: int) -> Problem:
    """Invert the kernel exp(s cos t) (Baart, 1982)."""
    s, t = _grid(n, 0, pi / 2)[:, None], _grid(n, 0, pi)
    return exp(s * cos(t)) * pi / n, sin(t)


def deriv2(n: int) -> Problem:
    """Differentiate twice, by inverting Green's function."""
    t = _grid(n, 0, 1)
    return np.minimum.outer(t, t) * (np.maximum.outer(t, t) - 1) / n, t


def gravity(n: int) -> Problem:
    """Find a mass at the depth 1/4 from its field at the surface."""
    t, depth = _grid(n, 0, 1), 0.25
    return depth * (depth**2 + (t[:, None] - t) ** 2) ** -1.5 / n, sin(pi * t) + sin(2 * pi * t) / 2


def heat(n: int) -> Problem:
    """Find the temperature of a surface from that inside. The solution is one smooth pulse."""
    t = _grid(n, 0, 1)
    lag = np.abs(t[:, None] - t) + 0.5 / n
    kernel = np.tril(lag**-1.5 * exp(-1 / (4 * lag)) / (2 * np.sqrt(pi)))
    return kernel / n, exp(-(((t - 0.2) / 0.07) ** 2))


PROBLEMS: dict[str, Callable[[int], Problem]] = {
    problem.__name__: problem for problem in (shaw, phillips, baart, deriv2, gravity, heat)
}
