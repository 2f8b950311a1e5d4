"""The paragraphs that the docstrings of the decompositions share."""

import inspect
from collections.abc import Callable
from string import Template
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

PARAGRAPHS = {
    "triplet": """\
a : (..., p, q) array_like
    The matrix to decompose. Leading dimensions index a stack, and are broadcast
    against those of `b` and `c`. Every array and number in the result gains them.
b : (..., p, m) array_like
    The matrix that shares the rows of `a`.
c : (..., n, q) array_like
    The matrix that shares the columns of `a`.""",
    "pair": """\
a : (..., m, n) array_like
    The matrix in the numerator of the values. Leading dimensions index a stack, and
    are broadcast against those of `b`. The results of a stack have the shapes for
    ``r = min(m + p, n)``; a member of lower rank ends in zero columns and NaN values.
b : (..., p, n) array_like
    The matrix in their denominator.""",
    "product": """\
c : (..., m, k) array_like
    The left factor. Leading dimensions index a stack, and are broadcast against
    those of `b`. Every array and number in the result gains them.
b : (..., k, n) array_like
    The right factor.""",
    "balance": """\
balance : bool, optional
    True takes every row and column as data, however small, and judges ranks after
    scaling, so that no result depends on the units. False judges ranks on the matrices
    as given. The default is False if `rtol` is given, and otherwise True with one
    exception: a row or column that lies below the rank tolerance in every matrix that
    has it counts as rounding noise, with a warning.""",
    "rtol": """\
rtol : float, optional
    Rank tolerance, relative to each matrix's own norm, with ``0 <= rtol < 1``.
    The default is ``eps`` times the order of the problem, and at least ``8 * eps``.""",
    "preprocess": """\
preprocess : {"qr", "svd", "ldu"}, optional
    How ranks are decided: by pivoted QR (default), by the slower and more reliable
    SVD, or by pivoted QR with `a` then factored by elimination, as in Zwaan (2020).
    With "ldu" the default of `balance` is True.""",
    "unitary_preprocess": """\
preprocess : {"qr", "svd"}, optional
    How ranks are decided: by pivoted QR (default), or by the slower and more
    reliable SVD.""",
    "iteration": """\
method : {"auto", "warm", "tiled", "pointwise"}, optional
    The Kogbetliantz iteration runs in tiles from a warm start, in tiles from a cold
    start, or one rotation at a time. The default chooses by size.
tau_eta : float, optional
    Swap tolerance of the 2 x 2 kernel, at least 1. A smaller one bounds the kernel's
    error more tightly, and can take more cycles. The default is infinity.
max_cycles : int, optional
    Limit on the cycles of the iteration. The default is 100.""",
    "running": """\
workers : int, optional
    The number of threads over which a stack is spread, or -1 for one for each CPU.
progress : bool or callable, optional
    True shows a bar, which needs tqdm. A function is called now and then with the
    fraction of the work that is done, last with 1. If it raises an exception, the
    call ends with that exception.""",
    "overwrite": """\
bool, optional
    Allow the matrix to be destroyed. That saves a copy if it is writeable, in Fortran
    order and of the working dtype, and shares no memory with another argument.
check_finite : bool, optional
    Whether to scan for infs and NaNs before anything is overwritten. They raise
    an error either way, since the Fortran routine checks too.""",
    "raises": """\
ValueError
    If the shapes do not fit, an entry is not finite, an option is invalid, or the
    problem is too large for the integer type of the build.
MemoryError
    If the problem is too large for the memory that the process may use.
ConvergenceError
    If the iteration does not converge. This is a `scipy.linalg.LinAlgError`.
LinAlgError
    If a result is outside the floating-point range.""",
    "warns": """\
LinAlgWarning
    If a row or column was taken for rounding noise; see `balance`.""",
    "warns_of_residual": """\
LinAlgWarning
    If a row or column was taken for rounding noise; see `balance`. Or if the residual
    exceeds about ``eps**0.6``, and `rtol` does not account for it.""",
    "precision": """\
The work is in single precision if every input is float16, float32 or complex64, and
otherwise in double. It is complex if any input is.""",
}


def with_shared_paragraphs(function: Function) -> Function:
    """Replace each ``$name`` in the docstring of `function` by that paragraph."""
    if function.__doc__:  # python -OO strips it
        function.__doc__ = Template(inspect.cleandoc(function.__doc__)).substitute(PARAGRAPHS)
    return function
