"""Guard the f2py wrappers against input that f2py would pass on to Fortran.

Left to itself, f2py reshapes an array of the wrong rank, drops imaginary parts,
writes into read-only or aliased arrays, and lets a size wrap around.
"""

import math
import re
from collections.abc import Callable, Mapping
from inspect import Parameter, Signature
from typing import Any

import numpy as np

from .. import _flapack
from .arrays import DTYPES, Array, as_array, in_place, shape_error
from .call import workspace
from .capacity import require_integer, require_memory
from .options import factor_shape

Wrapper = Callable[..., tuple[Any, ...]]
Shape = tuple[str | int, ...]

# The shape of each input, in the names that the Fortran routine gives the sizes.
TRIPLET: dict[str, Shape] = {"a": ("ma", "na"), "b": ("ma", "nb"), "c": ("mc", "na")}
SHAPES: dict[str, Mapping[str, Shape]] = {
    "rsvd22": dict.fromkeys("abc", (2, 2)),
    "extrsvd": dict.fromkeys("abc", ("k",)),
    "preprsvd": TRIPLET,
    "kogrsvd": dict.fromkeys("abc", ("k", "k")),
    "postrsvd": {"blocks": (18,), **TRIPLET, "x": ("ma", "ma"), "y": ("na", "na")},
    "ggrsvd": TRIPLET,
    "ggrsvdv": {name: (*shape, "nbatch") for name, shape in TRIPLET.items()},
    "ggrsvdf": TRIPLET,
    "ggqsvd": {"a": ("m", "n"), "b": ("p", "n")},
    "ggpsvd": {"a": ("m", "k"), "b": ("k", "n")},
}
# The order of each factor, and its economy size.
U_AND_V = {"u": ("nb", "ma"), "v": ("mc", "na")}
# The factors that a routine updates if it is given them.
FACTORS = {
    "kogrsvd": dict.fromkeys("pquv", ("k", "k")),
    "postrsvd": U_AND_V,
}
# The factors that a routine allocates, unless their jobs leave them out.
NEW_FACTORS = {
    "preprsvd": {"p": ("ma", "ma"), "q": ("na", "na"), **U_AND_V},
    "ggrsvd": {"p": ("ma", "ma"), "q": ("na", "na"), **U_AND_V},
    "ggrsvdf": {"x": ("ma", "ma"), "y": ("na", "na"), **U_AND_V},
    "kogrsvd": FACTORS["kogrsvd"],
    "ggqsvd": {"u": ("m", "n"), "v": ("p", "n"), "x": ("n", "n")},
    "ggpsvd": {"u": ("m", "n"), "v": ("n", "m")},
}


def guarded(prefix: str, routine: str, summary: str) -> Wrapper:
    """Return the wrapper of `routine` in the precision `prefix`."""
    name, dtype = prefix + routine, DTYPES[prefix]
    function = getattr(_flapack, name)
    signature = _signature(function.__doc__)
    size_names = _query_sizes(name) if "lwork" in signature.parameters else []

    def wrapper(*args: object, **kwargs: object) -> tuple[Any, ...]:
        given = {
            k: v for k, v in signature.bind(*args, **kwargs).arguments.items() if v is not None
        }
        arrays = {key: as_array(key, given.pop(key, None)) for key in SHAPES[routine]}
        if routine == "ggrsvdv":
            arrays = {key: x[:, :, None] if x.ndim == 2 else x for key, x in arrays.items()}
        sizes = _sizes(arrays, SHAPES[routine])
        for key, (order, economy) in FACTORS.get(routine, {}).items():
            arrays |= _factor(key, given, sizes[order], sizes[economy])
        for key, x in arrays.items():
            if x.dtype.kind == "c" and dtype.kind != "c":
                raise TypeError(
                    f"{key} is complex, but {name} is real; use c{routine} or z{routine}"
                )

        flags = [f"overwrite_{key}" for key in arrays]
        reused = in_place(list(arrays.values()), [given.get(f, False) for f in flags], dtype)
        given |= {f: reuse for f, reuse in zip(flags, reused, strict=True) if f in given}
        if size_names and given.get("lwork", -1) == -1:
            jobs = {key: job for key, job in given.items() if _is_job(signature, key)}
            given["lwork"] = workspace(name, [sizes[key] for key in size_names], **jobs)
        copied = sum(x.size for x, reuse in zip(arrays.values(), reused, strict=True) if not reuse)
        results = sum(
            math.prod(factor_shape(_job(given, key, key), sizes[order], sizes[economy]))
            for key, (order, economy) in NEW_FACTORS.get(routine, {}).items()
            if key not in arrays
        )
        lwork = given.get("lwork", 0)
        require_integer(lwork, "a workspace")
        require_memory((copied + results + lwork) * dtype.itemsize)

        outputs: tuple[Any, ...] = function(**arrays, **given)
        return outputs

    return _publish(wrapper, name, summary, signature, dtype)


def guarded_query(prefix: str, routine: str) -> Wrapper:
    """Return the workspace query of `routine` in the precision `prefix`."""
    name = f"{prefix}{routine}_lwork"
    function = getattr(_flapack, name)
    signature = _signature(function.__doc__)
    size_names = _query_sizes(prefix + routine)

    def wrapper(*args: object, **kwargs: object) -> tuple[int, int]:
        given = signature.bind(*args, **kwargs).arguments
        require_integer(max(abs(given[key]) for key in size_names), "a dimension")
        work, info = function(**given)
        return int(work.real), info

    summary = f"Return the size of the workspace that `{prefix}{routine}` needs, and ``info``."
    return _publish(wrapper, name, summary, signature, DTYPES[prefix])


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


def _factor(key: str, given: dict[str, Any], order: int, economy: int) -> dict[str, Array]:
    """Take the optional factor `key` out of `given`, and return it if Fortran reads it."""
    job_key = "job" + key
    factor = as_array(key, given.pop(key)) if key in given else None
    if factor is not None and job_key not in given:
        jobs = {factor_shape(job, order, economy): job for job in ("N", "S", key.upper())}
        given[job_key] = jobs.get(factor.shape, key.upper())

    job = _job(given, key, "N")
    if job not in ("S", key.upper()):
        given.pop("overwrite_" + key, None)
        return {}
    shape = factor_shape(job, order, economy)
    if factor is None or factor.shape != shape:
        found = "it is missing" if factor is None else f"it has shape {factor.shape}"
        raise ValueError(f"{job_key}={job!r} needs {key} of shape {shape}, but {found}")
    return {key: factor} if factor.size else {}


def _job(given: Mapping[str, Any], key: str, default: str) -> str:
    """Return the job of the factor `key` as Fortran reads it."""
    job = given.get("job" + key, default)
    return (job.decode() if isinstance(job, bytes) else str(job))[:1].upper()


def _signature(doc: str) -> Signature:
    """Return the signature that f2py's docstring `doc` describes."""
    required, _, optional = doc[doc.index("(") + 1 : doc.index(")")].partition("[")
    defaults = dict(re.findall(r"^(\w+) : .*\n +Default: (.*)", doc, re.MULTILINE))
    kind = Parameter.POSITIONAL_OR_KEYWORD
    return Signature(
        [Parameter(key, kind) for key in re.findall(r"\w+", required)]
        + [
            Parameter(key, kind, default=_literal(defaults.get(key)))
            for key in re.findall(r"\w+", optional)
        ]
    )


def _literal(text: str | None) -> str | int | None:
    if text is None:
        return None
    return text[1] if text.startswith("'") else int(text)


def _is_job(signature: Signature, key: str) -> bool:
    return isinstance(signature.parameters[key].default, str)


def _query_sizes(name: str) -> list[str]:
    """Return the names of the sizes that the workspace query of `name` takes."""
    doc = getattr(_flapack, name + "_lwork").__doc__
    return re.findall(r"^(\w+) : input (?:int|long)$", doc, re.MULTILINE)


def _publish(
    wrapper: Wrapper, name: str, summary: str, signature: Signature, dtype: np.dtype[Any]
) -> Wrapper:
    """Give `wrapper` the attributes that help, pickle and SciPy's conventions look for."""
    usage = getattr(_flapack, name).__doc__.replace(f"Wrapper for ``{name}``.\n\n", "")
    wrapper.__name__ = wrapper.__qualname__ = name
    wrapper.__module__ = "rsvdlapack.lapack"
    wrapper.__doc__ = f"{summary}\n\n{usage}"
    vars(wrapper).update(__signature__=signature, typecode=name[0], dtype=dtype)
    return wrapper
