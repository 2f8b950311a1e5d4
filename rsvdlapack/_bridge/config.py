"""Report how the package was built, and which LAPACK it has loaded."""

import ctypes
import os
from typing import Literal, overload

from .. import _build_info, _flapack


class _SymbolInfo(ctypes.Structure):
    """The ``Dl_info`` that ``dladdr`` fills in."""

    _fields_ = (
        ("file", ctypes.c_char_p),
        ("base", ctypes.c_void_p),
        ("symbol", ctypes.c_char_p),
        ("address", ctypes.c_void_p),
    )


def _file_of(library: ctypes.CDLL, symbol: str) -> str:
    """Return the file from which `library` or its dependencies supply `symbol`."""
    info = _SymbolInfo()
    if os.name != "posix" or not hasattr(library, symbol):
        return "unknown"
    if not ctypes.CDLL(None).dladdr(library[symbol], ctypes.byref(info)):
        return "unknown"
    return os.path.realpath(os.fsdecode(info.file))


def _lapack_version(library: ctypes.CDLL) -> str:
    """Return what ILAVER reports, followed by the vendor's own description."""
    if not hasattr(library, "ilaver_"):
        return "unknown"
    # Wide enough for either integer width, also if it is not that of this build.
    numbers = [(ctypes.c_int32 * 2)() for _ in range(3)]
    library.ilaver_(*numbers)
    version = ".".join(str(max(halves)) for halves in numbers)
    if hasattr(library, "openblas_get_config"):
        library.openblas_get_config.restype = ctypes.c_char_p
        return f"{version} ({library.openblas_get_config().decode().strip()})"
    if hasattr(library, "MKL_Get_Version_String"):
        text = ctypes.create_string_buffer(256)
        library.MKL_Get_Version_String(text, len(text) - 1)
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
    extension = ctypes.CDLL(_flapack.__file__)
    config: dict[str, str | int | bool] = {
        "version": _build_info.VERSION,
        "compiler": _build_info.COMPILER,
        "integer_bits": _build_info.INTEGER_BITS,
        "openmp": _build_info.OPENMP,
        "native": _build_info.NATIVE,
        "lapack_linked": _build_info.LAPACK,
        "lapack_version": _lapack_version(extension),
        "lapack_file": _file_of(extension, "dgesdd_"),
        "blas_file": _file_of(extension, "dgemm_"),
    }
    if mode == "dicts":
        return config
    for key, value in config.items():
        print(f"{key:<16}{value}")
    return None
