"""Write the f2py signatures of the public routines, and of their workspace queries.

f2py's own parser would need the sources in each precision, and its directives cannot say that
an extent depends on a letter. So the signatures come from ``declarations.py``.
"""

import argparse
from pathlib import Path

from declarations import LETTERS, Argument, Role, Routine, public_routines

REALS = {"s": "real*4", "d": "real*8", "c": "real*4", "z": "real*8"}
SCALARS = REALS | {"c": "complex*8", "z": "complex*16"}
ARRAYS = (Role.INPUT, Role.FACTOR, Role.OUTPUT)


def extent(routine: Routine, array: Argument, axis: int) -> str:
    """Return one extent of `array`. An expression goes into a macro, which f2py does not parse."""
    size = array.shape[axis]
    return size.text if size.is_plain else f"{routine.stem}_{array.name}_extent{axis}"


def macros(routine: Routine) -> str:
    """Return the definitions of the macros that `extent` names."""
    return "".join(
        f"#define {extent(routine, array, axis)} {size.written_in('c')}\n"
        for array in routine.having(*ARRAYS)
        for axis, size in enumerate(array.shape)
        if not size.is_plain
    )


def dimension(routine: Routine, array: Argument) -> str:
    """Return the attributes that give `array` its shape."""
    names = ", ".join(dict.fromkeys(name for size in array.shape for name in size.names))
    if array.role is Role.INPUT and names:
        # f2py mishandles a prescribed extent of zero, so _bridge checks the shapes first.
        return f"dimension({', '.join('*' * len(array.shape))})"
    extents = ", ".join(extent(routine, array, axis) for axis in range(len(array.shape)))
    return f"depend({names}), dimension({extents})"


def declaration(routine: Routine, argument: Argument) -> str:
    """Return what follows the type in the declaration of `argument`."""
    name, arrays = argument.name, [a for a in routine.having(*ARRAYS) if a.shape]
    match argument.role:
        case Role.INPUT | Role.FACTOR:
            intent = "in, out, copy" if argument.is_returned else "in, copy"
            intent = "in" if argument.intent == "in" else intent
            optional = "optional, " if argument.role is Role.FACTOR else ""
            return f"{optional}intent({intent}), {dimension(routine, argument)} :: {name}"
        case Role.OUTPUT if argument.shape:
            return f"intent(out), {dimension(routine, argument)} :: {name}"
        case Role.OUTPUT:
            return f"intent(out) :: {name}"
        case Role.SIZE:
            source, axis = next(
                (array.name, axis)
                for array in routine.having(Role.INPUT)
                for axis, size in enumerate(array.shape)
                if size.text == name
            )
            return f"intent(hide), depend({source}) :: {name} = shape({source}, {axis})"
        case Role.LEADING:
            array = next(array for array in arrays if array.bounds[0] == name)
            names, rows = ", ".join(array.shape[0].names), extent(routine, array, 0)
            return f"intent(hide), depend({names}) :: {name} = lead({rows})"
        case Role.FIXED:
            return f"intent(hide), depend() :: {name} = {argument.default}"
        case Role.WORK:
            return "intent(hide, cache), depend(lwork), dimension(lead(lwork)) :: work"
    if argument.default is None:
        return f"intent(in) :: {name}"
    # Without the empty depend(), f2py takes the default 'U' for a use of the array u.
    return f"optional, depend() :: {name} = {argument.default.replace('None', '0')}"


def query_declaration(routine: Routine, argument: Argument) -> str:
    """Return `declaration` as the query has it: sizes and letters in, WORK(1) and INFO out."""
    name = argument.name
    if argument in routine.query_arguments():
        return declaration(routine, argument) if argument.default else f"intent(in) :: {name}"
    if name in ("work", "info"):
        return f"intent(out) :: {name}"
    if argument.role in (Role.LEADING, Role.FIXED):
        return declaration(routine, argument)
    if argument.default not in (None, "None"):
        return f"intent(hide) :: {name} = {argument.default}"
    # A query touches no array but WORK, so a scalar can stand in for each.
    return f"intent(hide) :: {name}"


def monitored_call(routine: Routine, *, query: bool) -> list[str]:
    """Return the statements that call a routine with a monitor, which f2py cannot do itself."""

    def actual(argument: Argument) -> str:
        if argument.type == "monitor":
            return "NULL" if query else "monitor_for(monitor_capi)"
        if argument.type == "context":
            return "NULL" if query else "&watch"
        is_pointer = argument.type == "character" or (argument.bounds and not query)
        return argument.name if is_pointer else "&" + argument.name

    letters = sum(argument.type == "character" for argument in routine.arguments)
    types = ["monitor_t" if a.type == "monitor" else "void*" for a in routine.arguments]
    call = f"(*f2py_func)({', '.join([*map(actual, routine.arguments), *'1' * letters])});"
    if not query:
        # f2py itself would leak the results of a call that raises.
        results = [a.name for a in routine.arguments if a.is_returned and a.bounds]
        release = " ".join(f"Py_CLEAR(capi_{name}_as_array);" for name in results)
        call = (
            "watch_t watch = {monitor_capi, NULL, NULL, NULL, 0}; "
            f"Py_BEGIN_ALLOW_THREADS {call} Py_END_ALLOW_THREADS "
            f"if (raise_again(&watch)) {{{release}}}"
        )
    prototype = ",".join(types + ["size_t"] * letters)
    return [f"callstatement {{{call}}}", f"callprotoargument {prototype}"]


def signature(routine: Routine, letter: str, bits: int, *, query: bool) -> str:
    """Return the signature of `routine`, or of its query, in the precision `letter`."""
    types = {
        "character": "character*1",  # f2py passes the hidden length only for a string
        "integer": f"integer*{bits // 8}",
        "real": REALS[letter],
        "scalar": SCALARS[letter],
        "monitor": "logical",  # the one type for which f2py accepts any object
    }
    name = letter + routine.stem
    arguments = [a for a in routine.arguments if a.role is not Role.CONTEXT]
    lines = [f"fortranname {name}"]
    if routine.having(Role.CONTEXT):
        lines += monitored_call(routine, query=query)
    elif not query:
        lines.append("threadsafe")
    declare = query_declaration if query else declaration
    lines += [f"{types[a.type]}, {declare(routine, a)}" for a in arguments]
    heading = f"subroutine {name}{'_lwork' * query}({', '.join(a.name for a in arguments)})"
    return "\n    ".join([heading, *lines]) + "\nend subroutine\n"


def main() -> None:
    """Write the signature file."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ilp64", action="store_true", help="use 64-bit integers")
    parser.add_argument("template", type=Path)
    parser.add_argument("target", type=Path)
    args = parser.parse_args()

    routines = public_routines()
    signatures = [
        signature(routine, letter, 64 if args.ilp64 else 32, query=query)
        for routine in routines
        for query in ((False, True) if routine.having(Role.WORK) else (False,))
        for letter in LETTERS
    ]
    text = args.template.read_text(encoding="utf-8")
    text = text.replace("@EXTENTS@\n", "".join(map(macros, routines)))
    args.target.write_text(text.replace("@SIGNATURES@\n", "\n".join(signatures)), encoding="utf-8")


if __name__ == "__main__":
    main()
