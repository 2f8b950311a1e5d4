"""Guard the f2py wrappers against input that f2py would pass on to Fortran.

Left to itself, f2py reshapes an array of the wrong rank, drops imaginary parts,
writes into read-only or aliased arrays, and lets a size wrap around.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from inspect import Parameter, Signature
from typing import Any, TypeVar

from .. import _flapack
from .._routines import ROUTINES
from .arrays import DTYPES, Array, as_array, in_place, shape_error
from .call import workspace
from .capacity import require_integer, require_memory
from .routine import Routine, Shape

Wrapper = Callable[..., tuple[Any, ...]]
Result = TypeVar("Result")

MEMORY_ADVICE = "set the jobs of factors to 'N' or 'S' where the routine allows it"


def guarded(prefix: str, stem: str, result: Callable[..., Result]) -> Callable[..., Result]:
    """Return the wrapper of the routine `stem` in the precision `prefix`."""
    name, dtype, routine = prefix + stem, DTYPES[prefix], ROUTINES[stem]
    function = getattr(_flapack, name)
    signature = _signature(routine.required, routine.defaults)

    def wrapper(*args: object, **kwargs: object) -> Result:
        given = _bind(signature, routine.required, args, kwargs)
        arrays = {
            key: _as_input(key, given.pop(key, None), shape)
            for key, shape in routine.inputs.items()
        }
        sizes = _sizes(arrays, routine.inputs)
        for key in routine.factors:
            arrays |= _factor(routine, key, given, sizes)
        for key, x in arrays.items():
            if x.dtype.kind == "c" and dtype.kind != "c":
                raise TypeError(f"{key} is complex, but {name} is real; use c{stem} or z{stem}")
        monitor = given.get("monitor", False)
        if not (isinstance(monitor, bool) or callable(monitor)):
            raise TypeError(f"monitor must be None, True or a function, got {monitor!r}")

        flags = [f"overwrite_{key}" for key in arrays]
        reused = in_place(list(arrays.values()), [given.get(f, False) for f in flags], dtype)
        given |= {f: reuse for f, reuse in zip(flags, reused, strict=True) if f in given}
        values = _values(routine, given, sizes)
        if values.get("lwork") == -1:
            letters = {key: given[key] for key in routine.letters if key in given}
            given["lwork"] = workspace(name, tuple(values[key] for key in routine.sizes), **letters)
        copied = sum(x.size for x, reuse in zip(arrays.values(), reused, strict=True) if not reuse)
        outputs = routine.outputs(**values)
        allocated = sum(math.prod(shape) for key, shape in outputs.items() if key not in arrays)
        lwork = given.get("lwork", 0)
        require_integer(lwork, "a workspace")
        require_memory((copied + allocated + lwork) * dtype.itemsize, advice=MEMORY_ADVICE)

        return result(*function(**arrays, **given))

    _publish(wrapper, name, routine.doc.replace(f"x{stem}(", f"{name}("), signature)
    return wrapper


def guarded_query(prefix: str, stem: str) -> Callable[..., tuple[int, int]]:
    """Return the workspace query of the routine `stem` in the precision `prefix`."""
    name, routine = f"{prefix}{stem}_lwork", ROUTINES[stem]
    function = getattr(_flapack, name)
    signature = _signature(routine.sizes, {key: routine.defaults[key] for key in routine.letters})

    def wrapper(*args: object, **kwargs: object) -> tuple[int, int]:
        given = signature.bind(*args, **kwargs).arguments
        require_integer(max(abs(given[key]) for key in routine.sizes), "a dimension")
        work, info = function(**given)
        return int(work.real), info

    doc = (
        f"Return the size of the workspace that `{prefix}{stem}` needs for these sizes and jobs."
        f"\n\n    lwork, info = {name}({', '.join(routine.sizes)}, ...)\n"
    )
    _publish(wrapper, name, doc, signature)
    return wrapper


def _bind(
    signature: Signature, required: Sequence[str], args: Sequence[Any], kwargs: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the arguments of a call by name, without those that are None."""
    given = dict(zip(signature.parameters, args, strict=False), **kwargs)
    each_once = len(given) == len(args) + len(kwargs)
    if not (each_once and signature.parameters.keys() >= given.keys() >= set(required)):
        signature.bind(*args, **kwargs)  # too slow for each call, but it words the error
    return {key: value for key, value in given.items() if value is not None}


def _as_input(key: str, value: Any, shape: Shape) -> Array:  # noqa: ANN401
    """Return `value` as an array. Where `shape` is that of a batch, it may be one member."""
    x = as_array(key, value)
    return x[..., None] if shape[-1] == "nbatch" and x.ndim == len(shape) - 1 else x


def _sizes(arrays: Mapping[str, Array], shapes: Mapping[str, Shape]) -> dict[str, int]:
    """Return the value of each size that `shapes` names, if `arrays` agree on it."""
    sizes: dict[str, int] = {}
    for key, x in arrays.items():
        expected = tuple(
            sizes.setdefault(size, extent) if isinstance(size, str) else size
            for size, extent in zip(shapes[key], x.shape, strict=False)
        )
        if x.ndim != len(shapes[key]) or x.shape != expected:
            rule = ", ".join(f"{k}{shape}".replace("'", "") for k, shape in shapes.items())
            raise shape_error(f"{key} does not fit the shapes {rule}", **arrays)
    require_integer(max(sizes.values(), default=0), "a dimension")
    return sizes


def _values(routine: Routine, given: Mapping[str, Any], sizes: Mapping[str, int]) -> dict[str, Any]:
    """Return the sizes and options of a call, with the letters as Fortran reads them."""
    values = {**routine.defaults, **given, **sizes}
    for key in routine.letters:
        if key in given:
            job = given[key]
            values[key] = (job.decode() if isinstance(job, bytes) else str(job))[:1].upper()
    return values


def _factor(
    routine: Routine, key: str, given: dict[str, Any], sizes: Mapping[str, int]
) -> dict[str, Array]:
    """Take the optional factor `key` out of `given`, and return it if Fortran reads it."""
    job_key, values = "job" + key, _values(routine, given, sizes)

    def shape_for(job: str) -> tuple[int, ...]:
        return routine.outputs(**values | {job_key: job})[key]

    job = values[job_key]
    factor = as_array(key, given.pop(key)) if key in given else None
    if factor is not None and job_key not in given:
        jobs = {shape_for(job): job for job in ("N", "S", key.upper())}
        job = given[job_key] = jobs.get(factor.shape, key.upper())

    if job not in ("S", key.upper()):
        given.pop("overwrite_" + key, None)
        return {}
    shape = shape_for(job)
    if factor is None or factor.shape != shape:
        found = "it is missing" if factor is None else f"it has shape {factor.shape}"
        raise ValueError(f"{job_key}={job!r} needs {key} of shape {shape}, but {found}")
    return {key: factor} if factor.size else {}


def _signature(required: Sequence[str], defaults: Mapping[str, object]) -> Signature:
    kind = Parameter.POSITIONAL_OR_KEYWORD
    return Signature(
        [Parameter(key, kind) for key in required]
        + [Parameter(key, kind, default=default) for key, default in defaults.items()]
    )


def _publish(wrapper: Callable[..., object], name: str, doc: str, signature: Signature) -> None:
    """Give `wrapper` the attributes that help, pickle and SciPy's conventions look for."""
    wrapper.__name__ = wrapper.__qualname__ = name
    wrapper.__module__ = "rsvdlapack.lapack"
    wrapper.__doc__ = doc
    vars(wrapper).update(__signature__=signature, typecode=name[0], dtype=DTYPES[name[0]])
