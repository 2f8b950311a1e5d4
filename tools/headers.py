"""Read the ``!>`` header of a public routine, for the manual and the docstrings.

A header is Markdown: a summary, details, and a table of the arguments. A row whose first cell
is empty continues the row above, on a new line if a sentence has ended. Two forms of line borrow
from another routine, so that each page is whole: ``As in xGGRSVD.`` and, for INFO,
``2 to 4: as in xGGRSVD.``
"""

import re
from dataclasses import dataclass
from functools import cache
from itertools import groupby

from declarations import FORTRAN, read_declarations
from extents import split

HEADER = re.compile(r"((?:^!>.*\n)+)subroutine p?x", re.MULTILINE)
TABLE = "| argument | meaning |\n| --- | --- |\n"
SAME_ARGUMENT = re.compile(r"As in (P?x[A-Z0-9]+)\.")
SAME_CODES = re.compile(r"(\d+)(?: to (\d+))?: as in (P?x[A-Z0-9]+)\.")


@dataclass(frozen=True)
class Row:
    """What some arguments mean. `labels` has each one as it is shown, as in ``A(LDA,NA)``."""

    labels: dict[str, str]
    lines: tuple[str, ...]


@dataclass(frozen=True)
class Header:
    """The description of a routine."""

    summary: str
    details: str
    rows: tuple[Row, ...]

    def row_of(self, name: str) -> Row:
        """Return the row that describes the argument `name`."""
        for row in self.rows:
            if name in row.labels:
                return row
        raise ValueError(f"a header refers to a routine that has no argument {name.upper()}")


def read_table(table: str) -> list[Row]:
    """Return the rows of `table` as they are written."""
    rows: list[Row] = []
    for line in table.splitlines():
        first, meaning = (cell.strip() for cell in line.strip()[1:-1].split("|", 1))
        if first:
            labels = {label.partition("(")[0].lower(): label for label in split(first)}
            rows.append(Row(labels, (meaning,)))
        else:
            *earlier, last = rows[-1].lines
            lines = (last, meaning) if last.endswith(".") else (f"{last} {meaning}",)
            rows[-1] = Row(rows[-1].labels, (*earlier, *lines))
    return rows


def borrowed_lines(line: str, name: str) -> list[str]:
    """Return the lines that `line` stands for in the row of the argument `name`."""
    if same := SAME_ARGUMENT.fullmatch(line):
        return list(read_header(same[1]).row_of(name).lines)
    if same := SAME_CODES.fullmatch(line):
        codes = range(int(same[1]), int(same[2] or same[1]) + 1)
        lines = read_header(same[3]).row_of(name).lines
        return [other for other in lines if other.startswith(tuple(f"{i}: " for i in codes))]
    return [line]


def resolved(row: Row) -> list[Row]:
    """Return `row` with what it borrows, split if its arguments then differ in meaning."""

    def meaning(name: str) -> tuple[str, ...]:
        return tuple(text for line in row.lines for text in borrowed_lines(line, name))

    return [
        Row({name: row.labels[name] for name in names}, lines)
        for lines, names in groupby(row.labels, meaning)
    ]


@cache
def read_header(title: str) -> Header:
    """Return the header of a routine such as ``xGGRSVD``. It must describe each argument once."""
    prefix, _, stem = title.partition("x")
    path = (FORTRAN / "scalapack" if prefix else FORTRAN) / f"{stem.lower()}.F90"
    source = path.read_text(encoding="utf-8")
    match = HEADER.search(source)
    text = re.sub(r"^!> ?", "", match[1], flags=re.MULTILINE) if match else ""
    prose, found, table = text.partition(TABLE)
    if not found:
        raise ValueError(f"{path}: the subroutine needs a `!>` header with the table\n{TABLE}")
    rows = read_table(table)
    described = [name for row in rows for name in row.labels]
    declared = list(read_declarations(source)[1])
    wrong = [
        n for n in {*declared, *described} if (declared.count(n), described.count(n)) != (1, 1)
    ]
    if wrong:
        raise ValueError(f"{path}: the table and the arguments differ in {', '.join(wrong)}")
    summary, _, details = prose.strip().partition("\n\n")
    return Header(summary, details, tuple(part for row in rows for part in resolved(row)))
