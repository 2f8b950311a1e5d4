"""The positive values of INFO, under the upper-case names of fortran/internal/linalg/info.F90."""

from typing import TYPE_CHECKING

from .._routines import INFO_CODES

MESSAGES: dict[int, str] = dict(INFO_CODES.values())

globals().update({name: value for name, (value, _) in INFO_CODES.items()})

if TYPE_CHECKING:

    def __getattr__(name: str) -> int: ...
