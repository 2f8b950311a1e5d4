"""Turn one generic source into the source of one or several precisions.

A lower-case name of five or more characters that starts with ``x`` or ``px`` is generic:
``xggrsvd`` becomes ``dggrsvd`` and ``pxrsvd_view`` becomes ``pdrsvd_view``.
LAPACK's complex names stand for their real twins too, so that ``xunm2r`` becomes
``dorm2r`` and ``xherk`` becomes ``dsyrk``. Types come from ``precision.h``.
"""

import argparse
import re
from pathlib import Path

GENERIC_NAME = re.compile(r"\b(p?)x([a-z]{3}[a-z0-9_]+)\b")
REAL_TWINS = {"un": "or", "he": "sy"}


def specialize(text: str, letter: str) -> str:
    """Return `text` with each generic name replaced by that of precision `letter`."""

    def rename(match: re.Match[str]) -> str:
        stem = match[2]
        if letter in "sd":
            stem = REAL_TWINS.get(stem[:2], stem[:2]) + stem[2:]
        return match[1] + letter + stem

    return GENERIC_NAME.sub(rename, text)


def parse_arguments(description: str | None) -> argparse.Namespace:
    """Read the precision and the two files from the command line."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("letter", choices=list("sdcz"))
    parser.add_argument("source", type=Path)
    parser.add_argument("target", type=Path)
    return parser.parse_args()


def write_source(generic: str, args: argparse.Namespace, definitions: str = "") -> None:
    """Write `generic` in the precision and to the file that `args` name."""
    # The line marker makes the compiler report errors against the generic source.
    head = (
        f"{definitions}#define PRECISION_{args.letter.upper()}\n"
        '#include "precision.h"\n'
        f'#line 1 "{args.source.as_posix()}"\n'
    )
    args.target.write_text(head + specialize(generic, args.letter), encoding="utf-8")


def main() -> None:
    """Write the Fortran source of one precision."""
    args = parse_arguments(__doc__)
    write_source(args.source.read_text(encoding="utf-8"), args)


if __name__ == "__main__":
    main()
