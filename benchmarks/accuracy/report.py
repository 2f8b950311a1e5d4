"""Markdown tables and plots of the accuracy experiments."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.accuracy import iteration, kernel, methods, quoted
from benchmarks.accuracy.extended import Array
from benchmarks.accuracy.iteration import Family
from benchmarks.pages import table

FAMILY_HEADER = ["n", "κ_ST", "κ_σ"]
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
    """Return the measures over the swap tolerance, with the paper's last column."""
    header = ["n, κ_ST", "measure", *(f"τ = {_number(tau)}" for tau in iteration.TAUS)]
    rows = [
        [
            f"{family.n}, {_number(family.kappa_st)}" if i == 0 else "",
            measure,
            *_summaries(sample[:, i]),
            _summary(*quoted.CONVERGENCE[family][i]),
        ]
        for family, sample in results.items()
        for i, measure in enumerate(iteration.MEASURES)
    ]
    return table([*header, "quoted, τ = ∞"], rows)


def methods_table(results: dict[Family, methods.Sample]) -> str:
    """Return our errors, with the paper's beside them."""
    header = [*methods.METHODS, *(f"quoted: {name}" for name in quoted.METHODS)]
    return _beside(header, {f: s.errors for f, s in results.items()}, quoted.ERRORS)


def conditions_table(results: dict[Family, methods.Sample]) -> str:
    """Return the condition numbers of our sample, and those that the paper gives."""
    header = [f"{source}κ({name})" for source in ("", "quoted: ") for name in "ABC"]
    return _beside(header, {f: s.conditions for f, s in results.items()}, quoted.CONDITIONS)


def residuals_table(results: dict[Family, methods.Sample]) -> str:
    """Return the residuals of the full form, with the clustered triplets apart."""
    rows = []
    for family, sample in results.items():
        parts = sample.residuals[~sample.clustered], sample.residuals[sample.clustered]
        cells = (_summary(x.mean(), x.max()) if x.size else "" for x in parts)
        rows.append([*map(_number, family), *cells])
    return table([*FAMILY_HEADER, "distinct values", "n − 1 equal values"], rows)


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


def _beside(header: list[str], ours: dict[Family, Array], theirs: quoted.Figures) -> str:
    rows = [
        [
            *map(_number, family),
            *_summaries(sample),
            *(_summary(*pair) for pair in theirs.get(family, ())),
        ]
        for family, sample in ours.items()
    ]
    return table(FAMILY_HEADER + header, rows)


def _summaries(sample: Array) -> list[str]:
    return [_summary(column.mean(), column.max()) for column in sample.T]


def _summary(mean: float, largest: float) -> str:
    # A true minus sign, at which a narrow column does not break.
    return f"{mean:.1f} ({largest:.1f})".replace("-", "−")


def _number(x: float) -> str:
    if x == np.inf:
        return "∞"
    return f"{x:g}" if x <= 100 else f"1e{np.log10(x):.0f}"
