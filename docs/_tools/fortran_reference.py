"""Sphinx extension that writes the values of INFO and the routines into the Fortran reference."""

import inspect
import re
import textwrap

from bindings import c_prototype
from declarations import (
    FORTRAN,
    INFO_SOURCE,
    Routine,
    distributed_routines,
    info_codes,
    public_routines,
)
from headers import Row, read_header
from sphinx.application import Sphinx

from rsvdlapack import lapack

TYPES = {
    "character": "character",
    "integer": "integer",
    "real": "real",
    "scalar": "real or complex",
    "monitor": "`c_funptr`, by value",
    "context": "`c_ptr`, by value",
}


def fold(call: str) -> str:
    """Return `call`, broken after commas to the width of the page."""
    words = re.sub(r"(?<!,) ", "\0", call)
    lines = textwrap.fill(words, 80, subsequent_indent=" " * 4, break_long_words=False)
    return lines.replace("\0", " ")


def linked(text: str, titles: list[str]) -> str:
    """Return `text` with a link at each mention of one of the routines `titles`."""
    return re.sub(rf"\b({'|'.join(titles)})\b", lambda x: f"[{x[0]}](#{x[0].lower()})", text)


def table_row(routine: Routine, row: Row) -> str:
    """Return `row` in Markdown, with the type and the intent of its arguments."""
    arguments = [argument for argument in routine.arguments if argument.name in row.labels]
    kinds = dict.fromkeys(f"{TYPES[a.type]}, {a.intent}" for a in arguments)
    labels = ", ".join(row.labels.values()).replace("*", r"\*")  # or two would make italics
    return f"| {labels} | {'; '.join(kinds)} | {'<br>'.join(row.lines)} |\n"


def other_calls(routine: Routine) -> str:
    """Return the Markdown of the call in C and, unless the routine is distributed, in Python."""
    c = f"```c\n{fold(c_prototype(routine, 'd'))};\n```\n"
    if routine.prefix:
        return f"From C:\n\n{c}"
    name = routine.name("d")
    results = ", ".join(a.name for a in routine.arguments if a.is_returned)
    python = f"{results} = {name}{inspect.signature(getattr(lapack, name))}"
    return f"From C and from Python:\n\n{c}\n```text\n{fold(python)}\n```\n"


def section(routine: Routine, titles: list[str]) -> str:
    """Return the Markdown that describes `routine`."""
    name = routine.title
    header = read_header(name)
    others = [title for title in titles if title != name]
    fortran = f"CALL {name}({', '.join(a.name.upper() for a in routine.arguments)})"
    table = "".join(table_row(routine, row) for row in header.rows)
    return (
        f"\n## {name}\n\n{linked(header.summary, others)}\n\n```fortran\n{fold(fortran)}\n```\n\n"
        f"{linked(header.details, others)}\n\n"
        f"| argument | type | meaning |\n| --- | --- | --- |\n{linked(table, others)}\n"
        f"{other_calls(routine)}"
    )


def write_reference(app: Sphinx, page: str, source: list[str]) -> None:
    """Complete the page ``fortran``, and have it rebuilt when a routine changes."""
    if page != "fortran":
        return
    for path in (INFO_SOURCE, *FORTRAN.glob("*.F90"), *FORTRAN.glob("scalapack/*.F90")):
        app.env.note_dependency(str(path))
    # The triplet's drivers, then the other drivers, then the steps, then those for ScaLAPACK.
    routines = sorted(
        public_routines() + distributed_routines(),
        key=lambda r: (r.prefix, r.stem[:2] != "gg", r.stem[2] != "r"),
    )
    titles = [routine.title for routine in routines]
    index = "".join(f"| {title} | {read_header(title).summary} |\n" for title in titles)
    codes = "".join(f"| {c.value} | `rsvd_{c.name}` | {c.message} |\n" for c in info_codes())
    text = source[0].replace("<!-- routines -->\n", linked(index, titles))
    text = text.replace("<!-- values of INFO -->\n", codes)
    source[0] = text + "".join(section(routine, titles) for routine in routines)


def setup(app: Sphinx) -> None:
    """Register the extension."""
    app.connect("source-read", write_reference)
