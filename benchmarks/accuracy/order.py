"""The sample with its values in falling order, where the other experiments shuffle them."""

import numpy as np

from benchmarks.accuracy.extended import Array
from benchmarks.accuracy.iteration import FAMILIES, Family, pairs_of_cycles
from benchmarks.accuracy.methods import log_errors

MEASURES = ("log κ(A)", "log e_χ of QR", "pairs of cycles")


def run(counts: dict[int, int], seed: int) -> dict[Family, list[Array]]:
    """Return, for counts[n] triplets a family, a sample of each of MEASURES."""
    results = {}
    for family in FAMILIES:
        triplets = family.sample(counts[family.n], seed, shuffle=False)
        results[family] = [
            np.log10(np.linalg.cond([t.a for t in triplets])),
            log_errors("QR", triplets),
            np.array([pairs_of_cycles(t) for t in triplets]),
        ]
    return results
