"""Sphinx extension that writes the values of INFO and the routines into the Fortran reference."""

import inspect
import re
import textwrap

from bindings import c_prototype
from declarations import FORTRAN, INFO_SOURCE, Routine, info_codes, public_routines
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


def linked(text: str, stems: list[str]) -> str:
    """Return `text` with a link at each mention of one of the routines `stems`."""
    names = "|".join(stem.upper() for stem in stems)
    return re.sub(rf"\bx({names})\b", lambda name: f"[{name[0]}](#{name[0].lower()})", text)


def table_row(routine: Routine, row: Row) -> str:
    """Return `row` in Markdown, with the type and the intent of its arguments."""
    arguments = [argument for argument in routine.arguments if argument.name in row.labels]
    kinds = dict.fromkeys(f"{TYPES[a.type]}, {a.intent}" for a in arguments)
    labels = ", ".join(row.labels.values()).replace("*", r"\*")  # or two would make italics
    return f"| {labels} | {'; '.join(kinds)} | {'<br>'.join(row.lines)} |\n"


def section(routine: Routine, stems: list[str]) -> str:
    """Return the Markdown that describes `routine`."""
    header, name = read_header(routine.stem), "x" + routine.stem.upper()
    others = [stem for stem in stems if stem != routine.stem]
    fortran = f"CALL {name}({', '.join(a.name.upper() for a in routine.arguments)})"
    results = ", ".join(a.name for a in routine.arguments if a.is_returned)
    python = f"{results} = d{routine.stem}{inspect.signature(getattr(lapack, 'd' + routine.stem))}"
    table = "".join(table_row(routine, row) for row in header.rows)
    return (
        f"\n## {name}\n\n{linked(header.summary, others)}\n\n```fortran\n{fold(fortran)}\n```\n\n"
        f"{linked(header.details, others)}\n\n"
        f"| argument | type | meaning |\n| --- | --- | --- |\n{linked(table, others)}\n"
        f"From C and from Python:\n\n```c\n{fold(c_prototype(routine, 'd'))};\n```\n\n"
        f"```text\n{fold(python)}\n```\n"
    )


def write_reference(app: Sphinx, page: str, source: list[str]) -> None:
    """Complete the page ``fortran``, and have it rebuilt when a routine changes."""
    if page != "fortran":
        return
    for path in (INFO_SOURCE, *FORTRAN.glob("*.F90")):
        app.env.note_dependency(str(path))
    # The triplet's drivers, then the other drivers, then the steps.
    routines = sorted(public_routines(), key=lambda r: (r.stem[:2] != "gg", r.stem[2] != "r"))
    stems = [routine.stem for routine in routines]
    index = "".join(f"| x{stem.upper()} | {read_header(stem).summary} |\n" for stem in stems)
    codes = "".join(f"| {c.value} | `rsvd_{c.name}` | {c.message} |\n" for c in info_codes())
    text = source[0].replace("<!-- routines -->\n", linked(index, stems))
    text = text.replace("<!-- values of INFO -->\n", codes)
    source[0] = text + "".join(section(routine, stems) for routine in routines)


def setup(app: Sphinx) -> None:
    """Register the extension."""
    app.connect("source-read", write_reference)
