"""Write measured results into the pages of the manual."""

import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path


def update_page(page: Path, sections: dict[str, str]) -> None:
    """Replace what stands between `<!-- begin name -->` and `<!-- end name -->`."""
    text = page.read_text(encoding="utf-8")
    for name, body in sections.items():
        match = re.search(f"<!-- begin {name} -->(.*)<!-- end {name} -->", text, re.DOTALL)
        if match is None:
            raise ValueError(f"{page} has no markers for the section {name!r}")
        text = f"{text[: match.start(1)]}\n\n{body}\n\n{text[match.end(1) :]}"
    page.write_text(text, encoding="utf-8")


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a Markdown table. Short rows are padded."""
    padded = ([*row, *[""] * (len(header) - len(row))] for row in rows)
    lines = (header, ["---"] * len(header), *padded)
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def processor() -> str:
    """Return the processor's name, or else its architecture."""
    cpuinfo = Path("/proc/cpuinfo")
    model = cpuinfo.exists() and re.search(r"model name\s*: (.*)", cpuinfo.read_text())
    return model[1] if model else platform.machine()
