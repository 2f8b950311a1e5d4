"""Make the one Fortran call of a decomposition, and translate its outcome."""

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.linalg import LinAlgError, LinAlgWarning

from .. import _flapack
from .._build_info import INTEGER_BITS
from .arrays import DTYPES, Array, in_place, precision_of, require_finite
from .capacity import LARGEST_INTEGER, require_integer, require_memory
from .info import INTEGER_MISMATCH, NO_CONVERGENCE, NOT_FINITE, OUT_OF_RANGE, WORKSPACE_OVERFLOW
from .options import flag

if TYPE_CHECKING:
    from .._decompositions.results import SchurResult


class ConvergenceError(LinAlgError):
    """The iteration did not converge within the limit on its cycles.

    Attributes
    ----------
    partial : SchurResult or None
        From `rsvd_schur`, the result so far. Its factors are unitary and rebuild the
        input, but its core is not yet diagonalized, so that its values are estimates.
        None from the other functions.
    """

    partial: "SchurResult | None" = None


def workspace(routine: str, sizes: Sequence[int], *jobs: str, **named_jobs: str) -> int:
    """Return LWORK for `routine`, or raise an error if Fortran's integers are too short."""
    require_integer(max(sizes), "a dimension")
    work, info = getattr(_flapack, routine + "_lwork")(*sizes, *jobs, **named_jobs)
    if info == WORKSPACE_OVERFLOW:
        require_integer(max(work.real, LARGEST_INTEGER + 1), "a workspace")
    # After any other failure, the call itself gives the same INFO.
    return int(work.real) if info == 0 else 1


def call(
    routine: str,
    inputs: Mapping[str, Array],
    overwrite: Sequence[bool],
    check_finite: bool,
    *,
    sizes: Sequence[int],
    jobs: Sequence[str],
    controls: Sequence[float],
    results: Sequence[tuple[int, ...]],
    advice: str = "",
) -> tuple[Any, ...]:
    """Call a driver in the precision of its `inputs`, and return its outputs.

    `sizes`, `jobs` and `controls` (the tolerances and limits) are in Fortran's order.
    `results` holds the shapes of the large arrays that the call will allocate.
    `advice` says how the caller can do with less memory, if not by economy-size factors.
    """
    arrays = list(inputs.values())
    prefix = precision_of([x.dtype for x in arrays])
    dtype = DTYPES[prefix]
    allowed = [flag("overwrite_" + name, x) for name, x in zip(inputs, overwrite, strict=True)]
    reused = in_place(arrays, allowed, dtype)

    lwork = workspace(prefix + routine, sizes, *jobs)
    copied = sum([x.size for x, reuse in zip(arrays, reused, strict=True) if not reuse])
    if not advice and ("U" in jobs or "V" in jobs):
        advice = "pass full_matrices=False"
    require_memory((copied + sum(map(math.prod, results)) + lwork) * dtype.itemsize, advice)

    # Fortran always checks, but in a stack only after it has destroyed the earlier members.
    if flag("check_finite", check_finite) and any(reused):
        require_finite(inputs)
    if arrays[0].ndim > 3:
        arrays = [_merge_stacks(x, dtype, reuse) for x, reuse in zip(arrays, reused, strict=True)]
        reused = [True] * len(arrays)

    function = getattr(_flapack, prefix + routine)
    outputs: tuple[Any, ...] = function(*arrays, *jobs, *controls, lwork, *reused)
    if outputs[-1] not in (0, NO_CONVERGENCE):
        raise _failure(prefix + routine, outputs[-1], inputs)
    return outputs


def _merge_stacks(x: Array, dtype: np.dtype[Any], reuse: bool) -> Array:
    """Return `x` in Fortran order, with its dimensions past the second merged."""
    packed = x if reuse else np.array(x, dtype, order="F")
    return packed.reshape((*x.shape[:2], math.prod(x.shape[2:])), order="F")


def _failure(routine: str, info: int, inputs: Mapping[str, Array]) -> Exception:
    if info == NOT_FINITE:
        require_finite(inputs)
        return ValueError(f"{', '.join(inputs)} must be finite in the working precision")
    if info == INTEGER_MISMATCH:
        return RuntimeError(
            f"rsvdlapack was built for {INTEGER_BITS}-bit integers, but the LAPACK that it "
            "has loaded uses another width; see rsvdlapack.show_config()"
        )
    if info == OUT_OF_RANGE:
        return LinAlgError("a result is outside the floating-point range; scale the input")
    return ValueError(f"illegal value in argument {-info} of internal {routine}")


def no_convergence(where: str = "", partial: "SchurResult | None" = None) -> ConvergenceError:
    """Return the error for INFO = 1."""
    error = ConvergenceError(f"the iteration did not converge{where}; raise max_cycles")
    error.partial = partial
    return error


def warn_if_poor(residual: float, dtype: np.dtype[Any], order: int, rtol: float | None) -> None:
    """Warn the caller's caller if neither rounding nor `rtol` accounts for `residual`."""
    eps = float(np.finfo(dtype).eps)
    # Dropping columns of relative norm rtol changes a matrix by up to sqrt(order) rtol.
    if not residual <= eps**0.6 + 20 * order * eps + 10 * math.sqrt(order) * (rtol or 0):
        warnings.warn(
            f"the factors rebuild the input only to a relative residual of {residual:.1e}; "
            "they are ill-conditioned, and rsvd_schur gives unitary ones",
            LinAlgWarning,
            stacklevel=3,
        )
