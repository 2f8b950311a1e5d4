"""Turn a shared step of ``fortran/internal`` into its twin for ScaLAPACK, in one precision.

The step declares its large arrays as ``type(MATRIX)``. Here they become views of block-cyclic
matrices, and each module that works on them gives way to its twin, named with a ``p`` in front.

    type(MATRIX), intent(out) :: x(:, :)    type(view_t), intent(in) :: x
    x(i:j, k:)                              view_of(x, top=i, bottom=j, left=k)
    x(i, j)                                 entry_of(x, i, j)
    x(i, j) = s                             call set_entry(x, i, j, AS_SCALAR(s))
    x => y                                  x = y

Anything else that is done to such an array stops this script or the compiler.
"""

import re
from collections import ChainMap
from collections.abc import Iterator
from pathlib import Path

from expand import parse_arguments, write_source
from extents import split

#: The modules that never see a distributed matrix.
SERIAL = {"band", "base", "info", "lapack", "options", "pointwise", "small", "step"}
#: The components that are matrices. No other component of these names may be subscripted.
COMPONENTS = {"a", "b", "c", "p", "q", "u", "v", "probes", "image"}
VIEW = "use pxrsvd_view, only: associated, entry_of, set_entry, shape, size, view_of, view_t"
BOUNDS = ("top", "bottom"), ("left", "right")

OPENS_SCOPE = re.compile(r"(?!end\b)((?:[\w() ]+ )?(?:function|subroutine) \w+ *\(|type\b(?!\())")
CLOSES_SCOPE = re.compile(r"end (function|subroutine|type|associate)\b")
DESIGNATOR = re.compile(r"(?<![\w%])[a-z]\w*(?:%\w+)*")

#: Tells of each name that is in scope whether it is a matrix.
Scope = ChainMap[str, bool]


def closing(text: str, start: int) -> int:
    """Return the place of the parenthesis that closes the one at `start`."""
    depth = 0
    for place in range(start, len(text)):
        depth += {"(": 1, ")": -1}.get(text[place], 0)
        if depth == 0:
            return place
    raise ValueError("a parenthesis is not closed")


def is_matrix(designator: str, scope: Scope) -> bool:
    """Tell whether a name, or a chain of components, stands for a matrix."""
    *parents, name = designator.split("%")
    return name in COMPONENTS if parents else scope.get(name, False)


def bounds_of(subscript: str) -> list[str]:
    """Return the one, two or three parts of a subscript."""
    parts, depth = [""], 0
    for character in subscript:
        depth += (character in "([") - (character in ")]")
        if character == ":" and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts]


def reference(matrix: str, subscripts: list[str]) -> str:
    """Return the call that stands for a section or an entry of `matrix`."""
    parts = [bounds_of(subscript) for subscript in subscripts]
    if list(map(len, parts)) == [1, 1]:
        return f"entry_of({matrix}, {', '.join(subscripts)})"
    if list(map(len, parts)) != [2, 2]:
        raise ValueError(f"{matrix} needs two indices or two plain ranges, as in {matrix}(:, j:j)")
    given = [
        f"{name}={bound}"
        for names, bounds in zip(BOUNDS, parts, strict=True)
        for name, bound in zip(names, bounds, strict=True)
        if bound
    ]
    return f"view_of({', '.join([matrix, *given])})"


def expression(text: str, scope: Scope) -> str:
    """Return `text` with a call for each section and entry of a matrix."""
    for match in DESIGNATOR.finditer(text):
        if text.startswith("(", match.end()) and is_matrix(match[0], scope):
            end = closing(text, match.end())
            subscripts = split(expression(text[match.end() + 1 : end], scope))
            rest = expression(text[end + 1 :], scope)
            return text[: match.start()] + reference(match[0], subscripts) + rest
    return text


def action(text: str, scope: Scope) -> str:
    """Translate an executable statement."""
    if text.startswith("if ("):
        end = closing(text, len("if ")) + 1
        return f"{expression(text[:end], scope)} {action(text[end:].strip(), scope)}"
    target = DESIGNATOR.match(text)
    if not (target and is_matrix(target[0], scope)):
        return expression(text, scope)
    rest = text[target.end() :]
    if rest.startswith(" => "):
        return f"{target[0]} = {expression(rest.removeprefix(' => '), scope)}"
    if "%" in target[0] and not rest.startswith("("):
        return expression(text, scope)  # A number of the same name, or else the compiler objects.
    left, _, right = expression(text, scope).partition(" = ")
    if not left.startswith("entry_of("):
        raise ValueError(f"only one entry of {target[0]} can be assigned: use copy or clear")
    return f"call set_entry({left.removeprefix('entry_of(')[:-1]}, AS_SCALAR({right}))"


def declaration(text: str, scope: Scope) -> str:
    """Translate a declaration, and enter its names into `scope`."""
    specification, entities = (split(part) for part in text.split("::"))
    names = [re.split(r"\W", entity)[0] for entity in entities]
    scope.update(dict.fromkeys(names, specification[0] == "type(MATRIX)"))
    if specification[0] != "type(MATRIX)":
        return text
    if "=> null()" in text:
        if not COMPONENTS.issuperset(names):
            raise ValueError("a component that is a matrix must be listed in COMPONENTS")
        names = [f"{name} = view_t()" for name in names]
    # A view is like a pointer: writing through it does not change it.
    attributes = [
        "intent(in)" if word.startswith("intent") and "pointer" not in specification else word
        for word in specification[1:]
        if word not in ("pointer", "contiguous", "target")
    ]
    return f"{', '.join(['type(view_t)', *attributes])} :: {', '.join(names)}"


def statements(source: str) -> Iterator[tuple[int, str]]:
    """Yield each statement or directive on one line, with the number of its first line."""
    text, first = "", 1
    for number, line in enumerate(source.splitlines(), 1):
        first = first if text else number
        text += line.partition("!")[0].strip() if line[:1] != "#" else line
        if text.endswith("&"):
            text = text.removesuffix("&")
        elif text:
            yield first, text
            text = ""


def twin_name(match: re.Match[str]) -> str:
    """Return the name of the module that takes the place of the matched one."""
    return match[0] if match[1] in SERIAL else "p" + match[0]


def translate(source: str, path: Path) -> str:
    """Return the generic source of the twin. Its line markers point to `path`."""
    scope: Scope = ChainMap()
    lines = []
    for number, statement in statements(source):
        text = re.sub(r"\bxrsvd_(\w+)", twin_name, statement)
        try:
            if CLOSES_SCOPE.match(text):
                scope = scope.parents
            elif OPENS_SCOPE.match(text):
                # A procedure that sends messages is not pure.
                scope, text = scope.new_child(), text.removeprefix("pure ")
            elif text.startswith("associate ("):
                text = expression(text, scope)
                pairs = (part.split(" => ") for part in split(text[len("associate (") : -1]))
                scope = scope.new_child({name: x.startswith("view_of(") for name, x in pairs})
            elif "" in bounds_of(text)[1:-1]:  # a `::` outside all parentheses
                text = declaration(text, scope)
            else:
                text = action(text, scope)
        except ValueError as error:
            raise ValueError(f"{path}:{number}: {error}") from None
        lines += [f'#line {number} "{path.as_posix()}"', text]
        if re.fullmatch(r"module \w+", text):
            lines.append(VIEW)
    return "\n".join(lines) + "\n"


def main() -> None:
    """Write the Fortran source of one precision."""
    args = parse_arguments(__doc__)
    twin = translate(args.source.read_text(encoding="utf-8"), args.source)
    write_source(twin, args, "#define DISTRIBUTED 1\n")


if __name__ == "__main__":
    main()
