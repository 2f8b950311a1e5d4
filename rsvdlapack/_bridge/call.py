"""Make the one Fortran call of a decomposition, and translate its outcome."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from scipy.linalg import LinAlgError

from .. import _flapack
from .._build_info import INTEGER_BITS
from . import info as codes
from .arrays import DTYPES, Array, in_place, precision_of, require_finite
from .capacity import LARGEST_INTEGER, require_integer, require_memory
from .options import flag
from .stacks import Stack, as_batch, from_batches, members_last, name_member, stack_shape
from .watch import Progress, check_progress, run, thread_count

if TYPE_CHECKING:
    from .._decompositions.results import SchurResult

# A bound on the numbers that a driver returns for each value, and for each member besides.
# Each row and column also has a flag for noise.
NUMBERS_PER_VALUE, NUMBERS_PER_MEMBER = 4, 32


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


class Outcome(NamedTuple):
    """What a driver returned, with the dimensions of the stack in front."""

    outputs: list[Any]
    stack: Stack
    # The caller raises this, after it has attached what it can.
    unconverged: ConvergenceError | None


@lru_cache  # for loops over small problems, in which a query costs a twentieth of a call
def workspace(routine: str, sizes: tuple[int, ...], *jobs: str, **named_jobs: str) -> int:
    """Return LWORK for `routine`, or raise an error if Fortran's integers are too short."""
    require_integer(max(sizes), "a dimension")
    work, info = getattr(_flapack, routine + "_lwork")(*sizes, *jobs, **named_jobs)
    if info == codes.WORKSPACE_OVERFLOW:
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
    workers: int,
    progress: Progress,
) -> Outcome:
    """Call an expert driver in the precision of its `inputs`, which may be stacks.

    `sizes`, `jobs` and `controls` (the tolerances and limits) are in Fortran's order.
    `results` holds the shapes of the large arrays that each member's result will need.
    """
    stack = stack_shape(inputs)
    count = math.prod(stack)
    arrays = [members_last(x, stack) for x in inputs.values()]
    prefix = precision_of([x.dtype for x in arrays])
    dtype = DTYPES[prefix]
    allowed = [flag("overwrite_" + name, x) for name, x in zip(inputs, overwrite, strict=True)]
    reused = in_place(arrays, allowed, dtype)
    threads = max(1, min(thread_count(workers), count))
    check_progress(progress)

    lwork = workspace(prefix + routine, (*sizes, count), *jobs)
    copied = sum([x.size for x, reuse in zip(arrays, reused, strict=True) if not reuse])
    numbers = NUMBERS_PER_VALUE * min(sizes[:2]) + sum(sizes) + NUMBERS_PER_MEMBER
    needed = copied + count * (sum(map(math.prod, results)) + numbers)
    if threads > 1:
        needed *= 2  # the threads' outputs are joined in a copy
    advice = _advice(jobs, stack)
    require_memory((needed + threads * lwork) * dtype.itemsize, advice, threads=threads)

    # Fortran always checks, but a thread does not wait for the others to have checked.
    if flag("check_finite", check_finite) and any(reused):
        require_finite(inputs)
    function = getattr(_flapack, prefix + routine)

    def driver(batches: Sequence[Array], monitor: Progress) -> tuple[Any, ...]:
        owned = [True] * len(batches)
        outputs: tuple[Any, ...] = function(*batches, *jobs, *controls, monitor, lwork, *owned)
        return outputs

    batches = [as_batch(x, dtype, reuse) for x, reuse in zip(arrays, reused, strict=True)]
    *outputs, failed, info = run(driver, batches, threads, progress)
    unconverged = None
    if info:
        where = f" for the member{name_member(failed - 1, stack)}" if stack and failed else ""
        if info != codes.NO_CONVERGENCE:
            raise _failure(prefix + routine, info, where, inputs)
        unconverged = ConvergenceError(f"the iteration did not converge{where}; raise max_cycles")
    return Outcome(from_batches(outputs, stack), stack, unconverged)


def _advice(jobs: Sequence[str], stack: Stack) -> str:
    """Return how the caller can do with less memory."""
    if stack:
        return "pass a part of the stack at a time"
    # The first job of a triplet is its form, which is 'V' for the values.
    return "pass full_matrices=False" if "U" in jobs or "V" in jobs[1:] else ""


def _failure(routine: str, info: int, where: str, inputs: Mapping[str, Array]) -> Exception:
    if info == codes.NOT_FINITE:
        require_finite(inputs)
        return ValueError(f"{', '.join(inputs)} must be finite in the working precision")
    if info == codes.INTEGER_MISMATCH:
        return RuntimeError(
            f"rsvdlapack was built for {INTEGER_BITS}-bit integers, but the LAPACK that it "
            "has loaded uses another width; see rsvdlapack.show_config()"
        )
    if info == codes.OUT_OF_RANGE:
        remedy = "scale the input" + ", or pass an rtol that drops it" * ("a" in inputs)
        return LinAlgError(f"a result is outside the floating-point range{where}; {remedy}")
    if info == codes.SVD_FAILED:
        return ConvergenceError(
            f"LAPACK's SVD did not converge{where}; pass preprocess='qr', which needs none"
        )
    if info > 0:
        return RuntimeError(f"internal error in {routine}: {codes.MESSAGES[info]}")
    return ValueError(f"illegal value in argument {-info} of internal {routine}")
