"""Find the BLAS and the LAPACK that the extension module calls.

They need not be the files that it was linked to: ``LD_PRELOAD`` can put others before them.
"""

import ctypes
import os
from functools import cache
from typing import Any, Literal

from .. import _flapack

Library = Literal["blas", "lapack"]


class _SymbolInfo(ctypes.Structure):
    """The ``Dl_info`` that ``dladdr`` fills in."""

    _fields_ = (
        ("file", ctypes.c_char_p),
        ("base", ctypes.c_void_p),
        ("symbol", ctypes.c_char_p),
        ("address", ctypes.c_void_p),
    )


def file_at(address: Any) -> str | None:  # noqa: ANN401
    """Return the file that holds the code at `address`, if this system tells."""
    info = _SymbolInfo()
    if os.name != "posix" or not ctypes.CDLL(None).dladdr(address, ctypes.byref(info)):
        return None
    return os.path.realpath(os.fsdecode(info.file))


@cache
def file_of(library: Library) -> str | None:
    """Return the file that supplies `library`, if this system tells."""
    return file_at(ctypes.c_void_p(_flapack.routine_addresses()[library]))


def function_of(library: Library, name: str) -> Any:  # noqa: ANN401
    """Return the function `name` of `library` or of one that it loads, or else None."""
    file = file_of(library)
    try:
        return getattr(ctypes.CDLL(file), name, None) if file else None
    except OSError:  # The file is a program, or has been replaced.
        return None
