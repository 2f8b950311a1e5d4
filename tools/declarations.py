"""Read the public routines and the values of INFO from the Fortran sources.

All bindings are written from what this module returns. "Adding a routine" in
docs/contributing.md describes the ``!py`` lines.
"""

import re
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path

from extents import Extent, read_shape, split

FORTRAN = Path(__file__).resolve().parents[1] / "fortran"
INFO_SOURCE = FORTRAN / "internal" / "linalg" / "info.F90"
LETTERS = "sdcz"

HEADING = re.compile(r"subroutine p?x(\w+) *\((.*)\)")
ENTITY = re.compile(r"(\w+) *(?:\((.*)\))?")
DIRECTIVE = re.compile(r"^ *!py +(.*)", re.MULTILINE)
INFO_CODE = re.compile(r"(?:!> (.*)\n *)?integer, parameter, public :: (\w+) = (\d+)")
TYPES = {
    "character": "character",
    "character(len=1)": "character",
    "integer": "integer",
    "real(wp)": "real",
    "type(SCALAR)": "scalar",
    "type(c_funptr)": "monitor",
    "type(c_ptr)": "context",
}
# The defaults in Python of the options that many routines share. That of JOBU is 'U', and so on.
USUAL_DEFAULTS = {
    **{"jobr": "'S'", "prep": "'Q'", "method": "'A'", "form": "'D'"},
    **{"tola": "-1", "tolb": "-1", "tolc": "-1", "tau": "0", "maxit": "0", "lwork": "-1"},
    "monitor": "None",
}


class Role(Enum):
    """What becomes of an argument in Python."""

    INPUT = auto()  # an array that the caller must pass
    FACTOR = auto()  # an array that is updated if its job says so, and may be left out
    OPTION = auto()  # a scalar that the caller passes, or leaves at its default
    OUTPUT = auto()
    SIZE = auto()  # read from the shape of an input
    LEADING = auto()  # a leading dimension
    FIXED = auto()  # always at its default
    WORK = auto()
    CONTEXT = auto()


@dataclass(frozen=True)
class Argument:
    """A dummy argument.

    `bounds` are those of its declaration, and `shape` is that of the array in Python.
    `default` is a Python literal. An input that is `destroyed` is not returned to Python.
    """

    name: str
    type: str
    intent: str
    bounds: tuple[str, ...]
    target: bool
    shape: tuple[Extent, ...] = ()
    default: str | None = None
    destroyed: bool = False
    role: Role | None = None

    @property
    def is_returned(self) -> bool:
        """Whether it is among the results in Python."""
        return self.intent != "in" and not self.destroyed and self.role is not Role.WORK


@dataclass(frozen=True)
class Routine:
    """A public routine, named without the letter of its precision and the `prefix` before that."""

    stem: str
    arguments: tuple[Argument, ...]
    prefix: str = ""

    def name(self, letter: str) -> str:
        """Return the name in one precision, or the generic one for ``x`` or no letter."""
        return self.prefix + letter + self.stem

    @property
    def title(self) -> str:
        """The name in the manual, as in ``xGGRSVD`` and ``PxGGRSVD``."""
        return f"{self.prefix.upper()}x{self.stem.upper()}"

    def having(self, *roles: Role) -> list[Argument]:
        """Return the arguments that have one of `roles`, in Fortran's order."""
        return [argument for argument in self.arguments if argument.role in roles]

    def query_arguments(self) -> list[Argument]:
        """Return what the workspace query takes in Python: the sizes, and then the letters."""
        given = self.having(Role.SIZE, Role.OPTION)
        sizes = [a for a in given if a.type == "integer" and a.default is None]
        return sizes + [a for a in given if a.type == "character"]


@dataclass(frozen=True)
class InfoCode:
    """A positive value of INFO."""

    name: str
    value: int
    message: str


def statements(source: str) -> list[str]:
    """Return the statements of free-form `source`, without comments, one a line."""
    code = re.sub(r"!.*", "", source)
    return [line.strip() for line in re.sub(r"&\s*&?", "", code).splitlines()]


def read_declarations(source: str) -> tuple[str, dict[str, Argument]]:
    """Return the stem and the arguments of the first subroutine in `source`."""
    lines = iter(statements(source))
    heading = next(filter(None, map(HEADING.fullmatch, lines)), None)
    if heading is None:
        raise ValueError("found no generic subroutine")
    names = split(heading[2])

    found: dict[str, Argument] = {}
    for line in lines:
        specification, _, entities = line.partition("::")
        intent = re.search(r"intent\((in|out|inout)\)|, *value\b", specification)
        if intent is None:
            continue
        type_, *attributes = split(specification)
        if type_ not in TYPES:
            raise ValueError(f"an argument cannot be of type {type_}")
        if ("value" in attributes) != (TYPES[type_] in ("monitor", "context")):
            raise ValueError("the monitor and its context go by value, and nothing else does")
        for name, bounds in (ENTITY.findall(entity)[0] for entity in split(entities)):
            found[name] = Argument(
                name, TYPES[type_], intent[1] or "in", tuple(split(bounds)), "target" in attributes
            )
        if found.keys() >= set(names):
            return heading[1], {name: found[name] for name in names}
    missing = ", ".join(name for name in names if name not in found)
    raise ValueError(f"found no declaration with an intent for {missing}")


def apply_directive(line: str, arguments: dict[str, Argument]) -> None:
    """Change `arguments` as one ``!py`` line says."""
    attribute, _, entities = (part.strip() for part in line.partition("::"))
    keyword, shared_shape = ENTITY.findall(attribute)[0]
    for entity in split(entities):
        name, own_shape = ENTITY.findall(entity)[0]
        value = entity.partition("=")[2].strip()
        if name not in arguments:
            raise ValueError(f"`!py {line}` names {name}, which is no argument")
        if keyword == "shape":
            changes = {"shape": read_shape(own_shape or shared_shape)}
        elif keyword == "destroyed":
            changes = {"destroyed": True}
        elif keyword in ("default", "fixed") and value:
            changes = {"default": value, "role": Role.FIXED if keyword == "fixed" else None}
        else:
            raise ValueError(f"cannot read `!py {line}`")
        arguments[name] = replace(arguments[name], **changes)


def complete_array(array: Argument, arguments: dict[str, Argument]) -> Argument:
    """Return `array` with its shape and its role."""
    if array.name == "work":
        return replace(array, role=Role.WORK)
    if not array.shape and ("*" in array.bounds or array.bounds[0].startswith("ld")):
        raise ValueError(f"{array.name} needs a line `!py shape :: {array.name}(...)`")
    shape = array.shape or read_shape(", ".join(array.bounds))
    for name in (name for extent in shape for name in extent.names):
        if name not in arguments or arguments[name].intent != "in":
            raise ValueError(f"the shape of {array.name} depends on {name}, which is no input")
    if array.intent == "out":
        role = Role.OUTPUT
    elif all(extent.is_plain for extent in shape):
        role = Role.INPUT
    elif array.intent == "inout" and "job" + array.name in shape[0].names:
        role = Role.FACTOR
    else:
        raise ValueError(f"each extent of the input {array.name} must be one size or number")
    return replace(array, shape=shape, role=role)


def complete_scalar(scalar: Argument, arrays: list[Argument]) -> Argument:
    """Return `scalar` with its role, and with its default if it has one."""
    name = scalar.name
    if scalar.role:
        return scalar
    if scalar.intent == "inout":
        raise ValueError(f"the scalar {name} must be either an input or an output")
    if scalar.intent == "out" or scalar.type == "context":
        return replace(scalar, role=Role.OUTPUT if scalar.intent == "out" else Role.CONTEXT)
    if any(Extent(name) in x.shape for x in arrays if x.role is Role.INPUT):
        return replace(scalar, role=Role.SIZE)
    if name.startswith("ld") and any(x.bounds[0] == name for x in arrays):
        return replace(scalar, role=Role.LEADING)
    usual = USUAL_DEFAULTS.get(name)
    if name in ("job" + x.name for x in arrays if len(x.name) == 1):
        usual = repr(name[-1].upper())
    if scalar.type == "character" and not (scalar.default or usual):
        raise ValueError(f"{name} needs a line `!py default :: {name} = '...'`")
    return replace(scalar, role=Role.OPTION, default=scalar.default or usual)


def read_routine(path: Path) -> Routine:
    """Return the first subroutine of the file `path`."""
    source = path.read_text(encoding="utf-8")
    try:
        stem, arguments = read_declarations(source)
        for line in DIRECTIVE.findall(source):
            apply_directive(line, arguments)
        arrays = [complete_array(a, arguments) for a in arguments.values() if a.bounds]
        scalars = [complete_scalar(a, arrays) for a in arguments.values() if not a.bounds]
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    arguments.update({argument.name: argument for argument in arrays + scalars})
    return Routine(stem, tuple(arguments.values()))


def public_routines() -> list[Routine]:
    """Return all public routines, in alphabetical order."""
    return [read_routine(path) for path in sorted(FORTRAN.glob("*.F90"))]


def distributed_routines() -> list[Routine]:
    """Return the drivers for ScaLAPACK. Only Python needs the roles, which they lack."""
    paths = sorted((FORTRAN / "scalapack").glob("*.F90"))
    found = (read_declarations(path.read_text(encoding="utf-8")) for path in paths)
    return [Routine(stem, tuple(arguments.values()), "p") for stem, arguments in found]


def info_codes() -> list[InfoCode]:
    """Return the positive values of INFO."""
    found = INFO_CODE.findall(INFO_SOURCE.read_text(encoding="utf-8"))
    for message, name, _ in found:
        if not 0 < len(message) <= 64:  # the length of rsvd_message
            raise ValueError(f"{INFO_SOURCE}: {name} needs a `!>` line of up to 64 characters")
    return [InfoCode(name, int(value), message) for message, name, value in found]
