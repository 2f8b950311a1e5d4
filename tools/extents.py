"""Read the extents of arrays, and write them in C, Python or Fortran.

An extent is a Fortran expression of sizes, option letters and integers, with ``+``, ``-``,
``*``, the comparisons ``<``, ``>`` and ``==``, ``.and.``, ``.or.``, and the functions below.
"""

import ast
import re
from dataclasses import dataclass
from functools import reduce

# Each function in C, Python and Fortran. The C macros are those of _flapack.pyf.in.
LANGUAGES = ("c", "python", "fortran")
FUNCTIONS = {
    "min": ("least({}, {})", "min({}, {})", "min({}, {})"),
    "max": ("most({}, {})", "max({}, {})", "max({}, {})"),
    "merge": ("({2} ? {0} : {1})", "({0} if {2} else {1})", "merge({}, {}, {})"),
    "is_": ('is_job({}, "{}")', '({} in "{}")', '(scan({}, "{}") > 0)'),
}
OPERATORS = {
    ast.Add: ("+", "+", "+"),
    ast.Sub: ("-", "-", "-"),
    ast.Mult: ("*", "*", "*"),
    ast.Lt: ("<", "<", "<"),
    ast.Gt: (">", ">", ">"),
    ast.Eq: ("==", "==", "=="),
    ast.And: ("&&", "and", ".and."),
    ast.Or: ("||", "or", ".or."),
}


@dataclass(frozen=True)
class Extent:
    """The number of entries along one dimension of an array."""

    text: str

    @property
    def is_plain(self) -> bool:
        """Whether it is one size or one number."""
        return re.fullmatch(r"\w+", self.text) is not None

    @property
    def names(self) -> list[str]:
        """The arguments that it depends on."""
        words = re.findall(r"\b[a-z]\w*\b(?! *[(.])", re.sub(r"\.\w+\.|\".*?\"", " ", self.text))
        return list(dict.fromkeys(words))

    def written_in(self, language: str) -> str:
        """Return it as an expression of one of LANGUAGES."""
        python = re.sub(r"\.(and|or)\.", r" \1 ", re.sub(r"\bis\(", "is_(", self.text))
        try:
            return translate(ast.parse(python, mode="eval").body, language)
        except (SyntaxError, KeyError, IndexError) as error:
            raise ValueError(f"cannot read the extent {self.text}; see tools/extents.py") from error


def translate(node: ast.expr, language: str) -> str:
    """Return the expression `node` in `language`."""
    column = LANGUAGES.index(language)

    def join(operator: ast.AST, *operands: ast.expr) -> str:
        sign = OPERATORS[type(operator)][column]
        return "(" + f" {sign} ".join(translate(x, language) for x in operands) + ")"

    match node:
        case ast.Name(name):
            return name
        case ast.Constant(int(number)):
            return f"{number}_rsvd_int" if language == "fortran" else str(number)
        case ast.Constant(str(letters)):
            return letters + letters.lower() if language == "fortran" else letters
        case ast.BinOp(left, operator, right) | ast.Compare(left, [operator], [right]):
            return join(operator, left, right)
        case ast.BoolOp(operator, operands):
            return join(operator, *operands)
        case ast.Call(ast.Name(name), operands):
            form, texts = FUNCTIONS[name][column], [translate(x, language) for x in operands]
            return reduce(form.format, texts) if name in ("min", "max") else form.format(*texts)
    raise SyntaxError(ast.unparse(node))


def split(text: str) -> list[str]:
    """Split `text` at the commas that are outside all parentheses and brackets."""
    items, depth = [""], 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if character == "," and depth == 0:
            items.append("")
        else:
            items[-1] += character
    return [item.strip() for item in items if item.strip()]


def read_shape(text: str) -> tuple[Extent, ...]:
    """Return the extents in the list `text`.

    ``factor(job, n)`` stands for the two of a square factor, which has none if the job is 'N'.
    ``factor(job, n, economy)`` has at most `economy` columns if the job is 'S'.
    """
    extents = []
    for item in split(text.replace("'", '"')):
        if factor := re.fullmatch(r"factor\((.*)\)", item):
            job, order, *economy = split(factor[1])
            rows = columns = f'merge(0, {order}, is({job}, "N"))'
            if economy:
                columns = f'merge(min({order}, {economy[0]}), {rows}, is({job}, "S"))'
            extents += [rows, columns]
        else:
            extents.append(item)
    return tuple(map(Extent, extents))
