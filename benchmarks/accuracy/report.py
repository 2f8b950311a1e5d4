"""Markdown tables and plots of the accuracy experiments."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.accuracy import iteration, kernel, methods, order, quoted, scaled
from benchmarks.accuracy.extended import Array
from benchmarks.accuracy.iteration import Family
from benchmarks.pages import table

FAMILY_HEADER = "n, κ_ST, κ_σ"
KERNEL_MEASURES = {"e_mag": "e_mag", "e_rel": "e_rel", "eta_max": "η_max"}


def kernel_table(results: kernel.KernelResults) -> str:
    """Return the largest value of each measure, and the sample's size."""

    def cell(key: tuple[str, str]) -> str:
        if key not in results.measures:
            return ""
        limit = f" (limit {kernel.LIMITS[key]:g})" if key in kernel.LIMITS else ""
        return f"{results.measures[key].largest:.2g}{limit}"

    header = ["rule", *(f"largest {label}" for label in KERNEL_MEASURES.values())]
    rows = [[rule, *(cell((rule, name)) for name in KERNEL_MEASURES)] for rule in kernel.RULES]
    rejected = "; ".join(f"{why}, {count:,}" for why, count in results.rejected.items())
    return f"{table(header, rows)}\n\nAccepted: {results.accepted:,}. Rejected: {rejected}."


def convergence_table(results: dict[Family, Array]) -> str:
    """Return the measures over the swap tolerance, with the paper's for the last."""
    rows = []
    for family, sample in results.items():
        for i, tau in enumerate(iteration.TAUS):
            label = f"{family.n}, {_number(family.kappa_st)}" if i == 0 else ""
            rows.append([label, _number(tau), *_summaries(sample[:, :, i].T)])
        rows.append(["*quoted*", "∞", *_quotes(quoted.CONVERGENCE[family])])
    return table(["n, κ_ST", "τ", *iteration.MEASURES], rows)


def methods_table(results: dict[Family, methods.Sample], names: Iterable[str]) -> str:
    """Return the errors of some methods, each above the paper's figure if it has one."""
    rows = []
    for family, sample in results.items():
        theirs = dict(zip(quoted.METHODS, _quotes(quoted.ERRORS[family]), strict=True))
        rows.append([_label(family), *_summaries(sample.errors[name] for name in names)])
        rows.append(["*quoted*", *(theirs.get(name, "") for name in names)])
    return table([FAMILY_HEADER, *names], rows)


def conditions_table(results: dict[Family, methods.Sample]) -> str:
    """Return the condition numbers of our sample, and those that the paper gives."""
    rows = []
    for family, sample in results.items():
        rows.append([_label(family), *_summaries(sample.conditions.T)])
        if family in quoted.CONDITIONS:
            rows.append(["*quoted*", *_quotes(quoted.CONDITIONS[family])])
    return table([FAMILY_HEADER, *(f"log κ({name})" for name in "ABC")], rows)


def order_table(results: dict[Family, list[Array]]) -> str:
    """Return the measures for values in falling order."""
    rows = [[_label(family), *_summaries(samples)] for family, samples in results.items()]
    return table([FAMILY_HEADER, *order.MEASURES], rows)


def scaled_table(results: dict[str, Array]) -> str:
    """Return each method's relative errors on each class of scaling."""
    rows = [[name, *_summaries(errors.T)] for name, errors in results.items()]
    return table(["scaled", *scaled.COMPARED], rows)


def residuals_table(results: dict[Family, methods.Sample]) -> str:
    """Return the residuals of the full form, with the clustered triplets apart."""
    rows = []
    for family, sample in results.items():
        parts = sample.residuals[~sample.clustered], sample.residuals[sample.clustered]
        cells = (_summary(x.mean(), x.max()) if x.size else "" for x in parts)
        rows.append([_label(family), *cells])
    return table([FAMILY_HEADER, "distinct values", "n − 1 equal values"], rows)


def plot_kernel(results: kernel.KernelResults, path: Path) -> None:
    """Draw the histograms of e_mag, e_rel and eta_max."""
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    axes = figure.subplots(1, 3, sharey=True)
    centres = np.sqrt(kernel.BIN_EDGES[:-1] * kernel.BIN_EDGES[1:])
    for ax, (name, label) in zip(axes, KERNEL_MEASURES.items(), strict=True):
        for rule, style in zip(kernel.RULES, ("-", "--", ":"), strict=True):
            if (rule, name) in results.measures:
                counts = results.measures[rule, name].counts
                seen = counts > 0
                fractions = counts[seen] / results.accepted
                ax.loglog(centres[seen], fractions, style, marker=".", ms=3, label=rule)
        ax.set_xlabel(label)
        ax.grid(alpha=0.3)
    axes[0].set_ylabel("fraction of samples")
    axes[0].legend(loc="lower right")
    figure.savefig(path, dpi=110)


def _label(family: Family) -> str:
    return ", ".join(map(_number, family))


def _summaries(samples: Iterable[Array]) -> list[str]:
    return [_summary(sample.mean(), sample.max()) for sample in samples]


def _quotes(figures: Iterable[tuple[float, float]]) -> list[str]:
    return [f"*{_summary(*pair)}*" for pair in figures]


def _summary(mean: float, largest: float) -> str:
    # A true minus sign, at which a narrow column does not break.
    return f"{mean:z.1f} ({largest:z.1f})".replace("-", "−")


def _number(x: float) -> str:
    if x == np.inf:
        return "∞"
    return f"{x:g}" if x <= 100 else f"1e{np.log10(x):.0f}"
