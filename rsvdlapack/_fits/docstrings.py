"""The paragraphs that the docstrings of the fits share."""

import inspect
from string import Template

from .._decompositions.docstrings import Function, with_shared_paragraphs

PARAGRAPHS = {
    "absolute_sigma": """\
absolute_sigma : bool, optional
    If True, the standard errors take the stated noise as it is. By default only its
    proportions count, and its level is estimated from the residual.""",
    "fit_rtol": """\
rtol : float, optional
    Rank tolerance, with ``0 <= rtol < 1``. It is relative to a matrix whose units have
    been taken out. The default is the level of the rounding errors.""",
    "unused": """\
bool, optional
    These have no effect: the input is always checked, and never changed.""",
    "fit_raises": """\
ValueError
    If the shapes do not fit, an entry is not finite, or an option is invalid.
MemoryError
    If the problem is too large for the memory that the process may use.""",
    "fit_precision": """\
The work is in double precision, and complex if any input is. If every input is float16,
float32 or complex64, the results are rounded to single precision.""",
}


def with_fit_paragraphs(function: Function) -> Function:
    """Replace each ``$name`` in the docstring by a paragraph of the fits or the decompositions."""
    if function.__doc__:  # python -OO strips it
        function.__doc__ = Template(inspect.cleandoc(function.__doc__)).safe_substitute(PARAGRAPHS)
    return with_shared_paragraphs(function)
