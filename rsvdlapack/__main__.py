"""A demonstration: ``python -m rsvdlapack``."""

import timeit
from collections.abc import Callable

import numpy as np

from . import cca, rsvdvals, show_config
from ._bridge.arrays import Array
from .gallery import graded_triplet

# A. C. Linnerud's measurements of twenty men in a fitness club, as scikit-learn has them
# from M. Tenenhaus, La régression PLS: théorie et pratique, Technic, Paris, 1998.
EXERCISES = {
    "chins": "5 2 12 12 13 4 8 6 15 17 17 13 14 1 6 12 4 11 15 2",
    "sit-ups": "162 110 101 105 155 101 101 125 200 251 120 210 215 50 70 210 60 230 225 110",
    "jumps": "60 60 101 37 58 42 38 40 40 250 38 115 105 50 31 120 25 80 73 43",
}
PHYSIOLOGY = {
    "weight": "191 189 193 162 189 182 211 167 176 154 169 166 154 247 193 202 176 157 156 138",
    "waist": "36 37 38 35 35 36 38 34 31 33 34 33 34 46 36 37 37 32 33 33",
    "pulse": "50 52 58 62 46 56 56 60 74 56 50 52 64 50 46 62 54 52 54 68",
}
MIXED = (
    [[4, 2, 1], [1, 5, 3], [0, 1, 6]],
    [[1, 2, 3], [4, 5, 6], [7, 8, 10]],
    [[2, 0, 1], [1, 3, 0], [0, 1, 2]],
)
ORDER, KAPPA_ST, KAPPA_SIGMA = 300, 10, 1e20


def show_canonical_correlations() -> None:
    """Print the canonical correlations of the Linnerud data."""
    x, y = (np.loadtxt(columns.values()).T for columns in (EXERCISES, PHYSIOLOGY))
    print("Canonical correlations of the Linnerud data (Tenenhaus 1998, via scikit-learn)")
    print(f"  X: {', '.join(EXERCISES)}; Y: {', '.join(PHYSIOLOGY)}; {len(x)} men")
    print("  cca(X, Y).correlations =", ", ".join(f"{r:.4f}" for r in cca(x, y).correlations))


def explicit_product(a: Array, b: Array, c: Array) -> Array:
    """Return the values as the reciprocals of the singular values of C inv(A) B."""
    with np.errstate(divide="ignore"):
        return 1 / np.linalg.svdvals(c @ np.linalg.solve(a, b))[::-1]


def show_mixed_units() -> None:
    """Print the values of a small triplet in mixed units beside those of the explicit product."""
    a, b, c = np.array(MIXED, float)
    units = np.array([1e-6, 1, 1e6])
    # The largest value of a product is always accurate, and the determinant gives the third.
    product = units[:, None] * (c @ np.linalg.solve(a, b)) * units
    inverse = np.linalg.solve(b, a) @ np.linalg.inv(c) / units[:, None] / units
    first, last = np.linalg.norm(inverse, 2), 1 / np.linalg.norm(product, 2)
    middle = abs(np.linalg.det(a) / np.linalg.det(b @ c)) / (first * last)
    b, c = b * units, units[:, None] * c
    print("A triplet of order 3 whose columns of B and rows of C have the units 1e-6, 1 and 1e6")
    for name, sigma in (
        ("true values", (first, middle, last)),
        ("rsvdvals", rsvdvals(a, b, c)),
        ("explicit product", explicit_product(a, b, c)),
    ):
        print(f"  {name:<18}" + "".join(f"{value:>18.9e}" for value in sigma))


def digits(errors: Array) -> float:
    """Return the number of correct digits that the largest of `errors` leaves."""
    return abs(float(np.log10(np.clip(errors.max(), np.finfo(float).eps, 1))))


def show_ill_conditioned_triplet() -> None:
    """Print the accuracy and the time of `rsvdvals` beside those of the explicit product."""
    t = graded_triplet(ORDER, KAPPA_ST, KAPPA_SIGMA, mode=3, seed=0)
    print(
        f"A triplet of order {ORDER} with known values from {t.sigma[0]:.0e} to {t.sigma[-1]:.0e}"
    )
    print(f"  {'':<20}{'chordal digits':>16}{'relative digits':>17}{'seconds':>9}")

    def show(name: str, solver: Callable[[Array, Array, Array], Array]) -> None:
        sigma = solver(t.a, t.b, t.c)
        seconds = min(timeit.repeat(lambda: solver(t.a, t.b, t.c), number=1, repeat=3))
        chordal = digits(abs(np.sin(np.arctan(sigma) - np.arctan(t.sigma))))
        relative = digits(abs(sigma / t.sigma - 1))
        print(f"  {name:<20}{chordal:>16.1f}{relative:>17.1f}{seconds:>9.3f}")

    show("rsvdvals", rsvdvals)
    show("explicit product", explicit_product)
    print("  The explicit product is svd(C @ solve(A, B)). Digits are those of the worst value,")
    print("  against the values before A, B and C were rounded, which limits them.")


def main() -> None:
    """Show the LAPACK in use, a real data set, mixed units, and an ill-conditioned triplet."""
    show_config()
    print()
    show_canonical_correlations()
    print()
    show_mixed_units()
    print()
    show_ill_conditioned_triplet()


if __name__ == "__main__":
    main()
