"""Report how the package was built, and which LAPACK it has loaded."""

import ctypes
import os
from typing import Any, Literal, overload

from .. import _build_info
from .loaded import file_at, file_of, function_of


def _vendor_function(name: str) -> Any:  # noqa: ANN401
    """Return the function `name` if it comes with the LAPACK, and not with another's BLAS."""
    function = function_of("lapack", name)
    files = function and file_at(function), file_of("lapack")
    return function if len({file and os.path.dirname(file) for file in files}) == 1 else None


def _lapack_version() -> str:
    """Return what ILAVER reports, followed by the vendor's own description."""
    ilaver = function_of("lapack", "ilaver_")
    if ilaver is None:
        return "unknown"
    # Wide enough for either integer width, also if it is not that of this build.
    numbers = [(ctypes.c_int32 * 2)() for _ in range(3)]
    ilaver(*numbers)
    version = ".".join(str(max(halves)) for halves in numbers)
    if describe := _vendor_function("openblas_get_config"):
        describe.restype = ctypes.c_char_p
        return f"{version} ({describe().decode().strip()})"
    if describe := _vendor_function("MKL_Get_Version_String"):
        text = ctypes.create_string_buffer(256)
        describe(text, len(text) - 1)
        return f"{version} ({text.value.decode().strip()})"
    return version


@overload
def show_config(mode: Literal["stdout"] = ...) -> None: ...
@overload
def show_config(mode: Literal["dicts"]) -> dict[str, str | int | bool]: ...
def show_config(mode: str = "stdout") -> dict[str, str | int | bool] | None:
    """Show how rsvdlapack was built, and which LAPACK is in use.

    Parameters
    ----------
    mode : {"stdout", "dicts"}, optional
        Print the configuration (the default), or return it.

    Returns
    -------
    dict or None
        With ``mode="dicts"``: ``version``, ``compiler``, ``integer_bits``, ``openmp``,
        ``native`` and ``lapack_linked`` as they were at build time, and
        ``lapack_version``, ``lapack_file`` and ``blas_file`` of the libraries that are
        loaded now. These need not be the ones that NumPy and SciPy use.

    Examples
    --------
    >>> import rsvdlapack
    >>> rsvdlapack.show_config("dicts")["integer_bits"] in (32, 64)
    True
    """
    if mode not in ("stdout", "dicts"):
        raise ValueError(f"mode must be 'stdout' or 'dicts', not {mode!r}")
    config: dict[str, str | int | bool] = {
        "version": _build_info.VERSION,
        "compiler": _build_info.COMPILER,
        "integer_bits": _build_info.INTEGER_BITS,
        "openmp": _build_info.OPENMP,
        "native": _build_info.NATIVE,
        "lapack_linked": _build_info.LAPACK,
        "lapack_version": _lapack_version(),
        "lapack_file": file_of("lapack") or "unknown",
        "blas_file": file_of("blas") or "unknown",
    }
    if mode == "dicts":
        return config
    for key, value in config.items():
        print(f"{key:<16}{value}")
    return None
