"""Sphinx extension that opens the Python reference with a table of all that the page describes."""

import re

from sphinx.application import Sphinx

DIRECTIVE = re.compile(r"^\.\. auto(?:function|class|exception|module):: ([\w.]+)", re.MULTILINE)


def write_summary(app: Sphinx, page: str, source: list[str]) -> None:
    """Complete the page ``python``."""
    if page != "python":
        return
    names = [name.removeprefix("rsvdlapack.") for name in DIRECTIVE.findall(source[0])]
    table = "".join(f"   {name}\n" for name in names)
    source[0] = source[0].replace(
        "<!-- summary -->",
        "```{eval-rst}\n.. currentmodule:: rsvdlapack\n\n"
        f".. autosummary::\n   :nosignatures:\n\n{table}```",
    )


def setup(app: Sphinx) -> None:
    """Register the extension."""
    app.setup_extension("sphinx.ext.autosummary")
    app.connect("source-read", write_summary)
