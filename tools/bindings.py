"""Write the source of the Fortran module, the C header and the list of exported symbols.

The argument lists come from the routines' own declarations, and all else from the
templates in ``fortran/bindings``. The module and the header are self-contained, with
the integer width of the build written into them.
"""

import argparse
import re
import textwrap
from itertools import groupby
from pathlib import Path

from declarations import FORTRAN, LETTERS, Argument, Role, Routine, info_codes, public_routines
from expand import specialize

KINDS = {"s": "real32", "d": "real64", "c": "real32", "z": "real64"}
C_REALS = {"s": "float", "d": "double", "c": "float", "z": "double"}


def template(name: str) -> str:
    """Return the text of a file in ``fortran/bindings``."""
    return (FORTRAN / "bindings" / name).read_text(encoding="utf-8")


def fold(line: str, indent: int, continuation: str = "") -> str:
    """Indent `line` and break it after commas."""
    words = re.sub(r"(?<!,) ", "\0", line)
    lines = textwrap.wrap(
        words,
        width=96,
        initial_indent=" " * indent,
        subsequent_indent=" " * (indent + 8),
        break_long_words=False,
    )
    return f"{continuation}\n".join(lines).replace("\0", " ") + "\n"


def plain_fortran(generic: str, letter: str) -> str:
    """Return `generic` in one precision, with nothing left for a preprocessor."""
    scalar = "real(wp)" if letter in "sd" else "complex(wp)"
    typed = specialize(generic, letter).replace("type(SCALAR)", scalar)
    return re.sub(r"(?<![a-z])wp\b", KINDS[letter], typed)


def fortran_attributes(argument: Argument) -> str:
    """Return what precedes ``::`` in the generic declaration of `argument`."""
    type_ = {
        "character": "character(len=1)",
        "integer": "integer(rsvd_int)",
        "real": "real(wp)",
        "scalar": "type(SCALAR)",
        "monitor": "type(c_funptr)",
        "context": "type(c_ptr)",
    }[argument.type]
    if argument.type in ("monitor", "context"):
        return f"{type_}, value"
    return f"{type_}{', target' if argument.target else ''}, intent({argument.intent})"


def fortran_entity(argument: Argument) -> str:
    """Return `argument` with its bounds.

    An expression among them may call what the module lacks, so the shape stands in for it.
    """
    bounds = [
        bound if re.fullmatch(r"\w+|\*", bound) else argument.shape[axis].written_in("fortran")
        for axis, bound in enumerate(argument.bounds)
    ]
    return f"{argument.name}({', '.join(bounds)})" if bounds else argument.name


def interface_body(routine: Routine) -> str:
    """Return the generic source of the interface to `routine`."""
    names = ", ".join(argument.name for argument in routine.arguments)
    text = fold(f"subroutine {routine.name('x')}({names})", 8, " &")
    pointers = "c_funptr, c_ptr, " if routine.having(Role.CONTEXT) else ""
    text += fold(f"import :: {pointers}rsvd_int, wp", 12) + fold("implicit none", 12)
    # Scalars go first, because the bounds of the arrays refer to them.
    ordered = sorted(routine.arguments, key=lambda a: (bool(a.bounds), a.intent))
    for attributes, group in groupby(ordered, fortran_attributes):
        entities = ", ".join(map(fortran_entity, group))
        text += fold(f"{attributes} :: {entities}", 12, " &")
    return text + fold(f"end subroutine {routine.name('x')}", 8)


def generic_interface(routine: Routine) -> str:
    """Return the public interface block of `routine` in all precisions."""
    stem, body = routine.name(""), interface_body(routine)
    specifics = ", ".join(map(routine.name, LETTERS))
    return (
        f"    public :: {stem}, {specifics}\n    interface {stem}\n"
        + "".join(plain_fortran(body, letter) for letter in LETTERS)
        + f"    end interface {stem}\n"
    )


def fortran_module(routines: list[Routine], bits: int) -> str:
    """Return the source of the module for integers of `bits` bits."""
    interfaces = "\n".join(map(generic_interface, routines))
    short = "\n".join(
        re.split(r"\ncontains\n\n|\nend module", template(name))[1]
        for name in ("short_calls.F90", "short_arguments.F90", "short_symbols.F90")
    )
    calls = "\n".join(plain_fortran(short, letter) for letter in LETTERS)
    codes, messages = "", ""
    for code in info_codes():
        codes += f"    integer(rsvd_int), parameter, public :: rsvd_{code.name} = {code.value}\n"
        messages += f'        case (rsvd_{code.name})\n            message = "{code.message}"\n'
    return (
        template("module.f90")
        .replace("    ! @INFO_CODES@\n", codes)
        .replace("        ! @INFO_MESSAGES@\n", messages)
        .replace("int32", f"int{bits}")
        .replace("    ! @INTERFACES@\n", interfaces)
        .replace("    ! @SHORT_CALLS@\n", calls)
    )


def by_value(argument: Argument) -> bool:
    """Tell whether the C function takes `argument` by value."""
    return argument.intent == "in" and not argument.bounds


def c_parameter(argument: Argument, letter: str, *, pointer: bool) -> str:
    """Return the C declaration of `argument`."""
    if argument.type in ("monitor", "context"):
        return ("rsvd_monitor " if argument.type == "monitor" else "void *") + argument.name
    real = C_REALS[letter]
    type_ = {
        "character": "char",
        "integer": "rsvd_int",
        "real": real,
        "scalar": real if letter in "sd" else f"rsvd_complex_{real}",
    }[argument.type]
    if not pointer:
        return f"{type_} {argument.name}"
    return f"{'const ' if argument.intent == 'in' else ''}{type_} *{argument.name}"


def c_prototype(routine: Routine, letter: str) -> str:
    """Return the heading of the C function."""
    formal = (c_parameter(a, letter, pointer=not by_value(a)) for a in routine.arguments[:-1])
    return f"rsvd_int rsvd_{routine.name(letter)}({', '.join(formal)})"


def c_functions(routine: Routine, letter: str) -> str:
    """Return the prototype of the Fortran symbol, and the C function that calls it."""
    symbol = f"RSVD_SYMBOL({routine.name(letter)})"
    *given, info = routine.arguments
    lengths = [f"size_t {a.name}_length" for a in given if a.type == "character"]
    raw = [c_parameter(a, letter, pointer=True) for a in (*given, info)] + lengths
    actual = [
        f"&{a.name}" if by_value(a) and a.type not in ("monitor", "context") else a.name
        for a in given
    ]
    actual += ["&info"] + ["1"] * len(lengths)
    return (
        fold(f"void {symbol}({', '.join(raw)});", 0)
        + "\n"
        + fold(f"static inline {c_prototype(routine, letter)}", 0)
        + "{\n    rsvd_int info = 0;\n"
        + fold(f"{symbol}({', '.join(actual)});", 4)
        + "    return info;\n}\n"
    )


def c_header(routines: list[Routine], bits: int) -> str:
    """Return the header for integers of `bits` bits."""
    functions = (c_functions(r, letter) for r in routines for letter in LETTERS)
    codes = (f"    RSVD_{c.name.upper()} = {c.value}, /* {c.message} */\n" for c in info_codes())
    return (
        template("rsvdlapack.h.in")
        .replace("@INFO_CODES@\n", "".join(codes))
        .replace("@BITS@", str(bits))
        .replace("@FUNCTIONS@\n", "\n".join(functions))
    )


def export_map(routines: list[Routine]) -> str:
    """Return the linker's version script."""
    symbols = "".join(f"    [{LETTERS}]{routine.stem}_;\n" for routine in routines)
    return template("exports.map.in").replace("@ROUTINES@\n", symbols)


def main() -> None:
    """Write the three files."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ilp64", action="store_true", help="use 64-bit integers")
    parser.add_argument("module", type=Path)
    parser.add_argument("header", type=Path)
    parser.add_argument("exports", type=Path)
    args = parser.parse_args()

    routines, bits = public_routines(), 64 if args.ilp64 else 32
    args.module.write_text(fortran_module(routines, bits), encoding="utf-8")
    args.header.write_text(c_header(routines, bits), encoding="utf-8")
    args.exports.write_text(export_map(routines), encoding="utf-8")


if __name__ == "__main__":
    main()
