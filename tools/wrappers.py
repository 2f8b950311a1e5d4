"""Write the two Python modules that name the routines.

``_routines.py`` has what the checks in ``_bridge/raw.py`` must know of each routine, and the
values of INFO. ``_wrappers.py`` gives each wrapper a name and a type of result.
"""

import argparse
import re
import textwrap
from pathlib import Path

from declarations import LETTERS, Argument, Role, Routine, info_codes, public_routines
from headers import Row, read_header

NOTICE = '"""Written by tools/wrappers.py from the Fortran sources."""\n\n'
TYPES = {"character": "str", "integer": "int", "real": "float", "scalar": "complex"}
# These two differ from Fortran's.
PYTHON_MEANINGS = {
    "lwork": "The size of the workspace. By default the wrapper asks for it.",
    "monitor": "True lets Ctrl-C interrupt the call. A function does so too, and is called with "
    "the fraction done. An exception cancels the call, and reaches the caller.",
}


def parameters(routine: Routine) -> dict[str, str | None]:
    """Return the parameters in f2py's order, each with its default or with None."""
    passed = routine.having(Role.INPUT, Role.FACTOR, Role.OPTION)
    defaults = {a.name: "None" if a.role is Role.FACTOR else a.default for a in passed}
    flags = {f"overwrite_{a.name}": "0" for a in passed if a.intent == "inout"}
    return dict(sorted(defaults.items(), key=lambda item: item[1] is not None)) | flags


def results(routine: Routine) -> list[Argument]:
    """Return the arguments that Python gets back."""
    return [argument for argument in routine.arguments if argument.is_returned]


def fill(text: str, indent: int = 0, hang: int = 0) -> str:
    """Return `text` folded for a terminal."""
    first, later = " " * indent, " " * (indent + hang)
    return textwrap.fill(text, 88, initial_indent=first, subsequent_indent=later)


def python_type(argument: Argument) -> str:
    """Return the type of `argument` as a docstring gives it."""
    if not argument.shape:
        return TYPES.get(argument.type, "bool or callable")
    extents = [extent.text for extent in argument.shape]
    if any("merge" in text for text in extents):
        return "ndarray"
    return f"({', '.join(extents).upper()}{',' * (len(extents) == 1)}) ndarray"


def entries(rows: tuple[Row, ...], arguments: list[Argument]) -> str:
    """Return a section of a docstring, with those of `rows` that describe `arguments`."""
    lines = []
    for row in rows:
        described = [argument for argument in arguments if argument.name in row.labels]
        for kind in dict.fromkeys(map(python_type, described)):
            names = [argument.name for argument in described if python_type(argument) == kind]
            lines.append(f"{', '.join(names)} : {kind}")
        if described:
            own = PYTHON_MEANINGS.get(described[0].name)
            lines += [fill(line, 4) for line in ([own] if own else row.lines)]
    return "\n".join(lines)


def docstring(routine: Routine) -> str:
    """Return the text of the Fortran page, for the arguments that Python sees."""
    header = read_header(routine.title)
    passed = routine.having(Role.INPUT, Role.FACTOR, Role.OPTION)
    returned = ", ".join(argument.name for argument in results(routine))
    inputs = ", ".join(name for name, default in parameters(routine).items() if default is None)
    details = [
        paragraph if re.match(r"    |[-*|] ", paragraph) else fill(paragraph)
        for paragraph in header.details.split("\n\n")
    ]
    flags = ", ".join(name for name in parameters(routine) if name.startswith("overwrite_"))
    overwriting = f"\n{fill(flags + ' : bool')}\n    Let the routine work in that array itself."
    return "\n\n".join(
        [
            fill(header.summary),
            fill(f"{returned}\0=\0x{routine.stem}({inputs},\0...)", 4, 4).replace("\0", " "),
            *filter(None, details),
            f"Parameters\n----------\n{entries(header.rows, passed)}{overwriting * bool(flags)}",
            f"Returns\n-------\n{entries(header.rows, results(routine))}\n",
        ]
    )


def shapes(arrays: list[Argument], *, symbolic: bool) -> str:
    """Return the source of a dictionary with the shapes of `arrays`."""
    items = []
    for array in arrays:
        extents = [
            repr(extent.text) if symbolic and extent.names else extent.written_in("python")
            for extent in array.shape
        ]
        items.append(f"{array.name!r}: ({', '.join(extents)},)")
    return f"{{{', '.join(items)}}}"


def description(routine: Routine) -> str:
    """Return the source of the entry of `routine` in ROUTINES."""
    given = parameters(routine)
    defaults = ", ".join(f"{name!r}: {value}" for name, value in given.items() if value)
    allocated = [a for a in routine.having(Role.FACTOR, Role.OUTPUT) if a.shape]
    used = sorted({name for a in allocated for extent in a.shape for name in extent.names})
    queried = routine.query_arguments()
    fields = {
        "required": tuple(name for name, default in given.items() if default is None),
        "defaults": f"{{{defaults}}}",
        "sizes": tuple(a.name for a in queried if a.type == "integer"),
        "letters": tuple(a.name for a in queried if a.type == "character"),
        "inputs": shapes(routine.having(Role.INPUT), symbolic=True),
        "factors": tuple(a.name for a in routine.having(Role.FACTOR)),
        "outputs": f"lambda {', '.join([*used, '**_'])}: {shapes(allocated, symbolic=False)}",
        "doc": repr(docstring(routine)),
    }
    body = "".join(f"        {key}={value},\n" for key, value in fields.items())
    return f"    {routine.stem!r}: Routine(\n{body}    ),\n"


def routines_module(routines: list[Routine]) -> str:
    """Return the source of ``_routines.py``."""
    codes = "".join(f"    {c.name.upper()!r}: ({c.value}, {c.message!r}),\n" for c in info_codes())
    return (
        f"{NOTICE}from ._bridge.routine import Routine\n\nINFO_CODES = {{\n{codes}}}\n\n"
        f"ROUTINES = {{\n{''.join(map(description, routines))}}}\n"
    )


def wrappers_module(routines: list[Routine]) -> str:
    """Return the source of ``_wrappers.py``."""
    classes, wrappers = [], {}
    for routine in routines:
        stem, result = routine.stem, routine.stem.capitalize() + "Result"
        fields = (
            f"    {a.name}: {'Array' if a.shape else TYPES[a.type]}\n" for a in results(routine)
        )
        classes.append(f"class {result}(NamedTuple):\n{''.join(fields)}\n\n")
        for letter in LETTERS:
            wrappers[letter + stem] = f"guarded({letter!r}, {stem!r}, {result})"
            if routine.having(Role.WORK):
                wrappers[f"{letter}{stem}_lwork"] = f"guarded_query({letter!r}, {stem!r})"
    return (
        f"{NOTICE}from typing import NamedTuple\n\nfrom ._bridge.arrays import Array\n"
        "from ._bridge.raw import guarded, guarded_query\n\n"
        f"{fill(f'__all__ = {list(wrappers)}', 0, 4)}\n\n\n{''.join(classes)}"
        + "".join(f"{name} = {value}\n" for name, value in wrappers.items())
    )


def main() -> None:
    """Write both modules."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("routines", type=Path)
    parser.add_argument("wrappers", type=Path)
    args = parser.parse_args()

    routines = public_routines()
    args.routines.write_text(routines_module(routines), encoding="utf-8")
    args.wrappers.write_text(wrappers_module(routines), encoding="utf-8")


if __name__ == "__main__":
    main()
