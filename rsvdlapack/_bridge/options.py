"""Translate the keywords that the decompositions share into Fortran's arguments."""

import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Literal

import numpy as np

from .capacity import LARGEST_INTEGER

Method = Literal["auto", "warm", "tiled", "pointwise"]
UnitaryPreprocess = Literal["qr", "svd"]
Preprocess = Literal["qr", "svd", "ldu"]

METHODS = {"auto": "A", "warm": "W", "tiled": "T", "pointwise": "P"}
UNITARY_PREPROCESSORS = {"qr": "Q", "svd": "S"}
PREPROCESSORS = UNITARY_PREPROCESSORS | {"ldu": "L"}
# The largest tolerance that stays below 1 when it is rounded to single precision.
LARGEST_TOLERANCE = 1 - 2.0**-24


def letter(keyword: str, choice: str, choices: Mapping[str, str]) -> str:
    """Return the Fortran letter for the caller's `choice`."""
    if isinstance(choice, str) and choice in choices:
        return choices[choice]
    raise ValueError(f"{keyword} must be one of {', '.join(map(repr, choices))}, got {choice!r}")


def flag(keyword: str, value: object) -> bool:
    """Return `value` as a bool. Plain truth will not do, as it takes "no" for True."""
    if value is True or value is False:
        return value
    if isinstance(value, np.bool_ | Integral) and value in (0, 1):
        return bool(value)
    raise ValueError(f"{keyword} must be True or False, got {value!r}")


def factor_job(job: str, full_matrices: bool = True, wanted: bool = True) -> str:
    """Return the job of a factor, where `job` is its letter, which asks for all of it."""
    economy = not flag("full_matrices", full_matrices)
    if wanted is not True and not flag("compute_" + job.lower(), wanted):
        return "N"
    return "S" if economy else job


def factor_shape(job: str, order: int, economy: int) -> tuple[int, int]:
    """Return the shape of the factor that `job` asks for."""
    if job == "N":
        return 0, 0
    return order, min(order, economy) if job == "S" else order


def tolerance(rtol: float | None) -> float:
    """Return TOLA, TOLB and TOLC."""
    if rtol is None:
        return -1.0
    if isinstance(rtol, Real) and 0 <= rtol < 1:
        return min(float(rtol), LARGEST_TOLERANCE)
    raise ValueError(f"rtol must be None or a number with 0 <= rtol < 1, got {rtol!r}")


def balancing(balance: bool | None, rtol: float | None, prep: str) -> str:
    """Return BALANC. The LDU factorization is for scaled input, so it implies balancing."""
    if balance is None:
        return "B" if prep == "L" else "A" if rtol is None else "N"
    if isinstance(balance, np.bool_ | Integral) and balance in (0, 1):
        return "B" if balance else "N"
    raise ValueError(f"balance must be None, True or False, got {balance!r}")


def iteration(tau_eta: float, max_cycles: int | None) -> tuple[float, int]:
    """Return TAU and MAXIT."""
    if tau_eta is math.inf:
        tau = 0.0
    elif isinstance(tau_eta, Real) and tau_eta >= 1:
        tau = float(tau_eta)
    else:
        raise ValueError(f"tau_eta must be a number of at least 1, or inf, got {tau_eta!r}")
    if max_cycles is None:
        return tau, 0
    if isinstance(max_cycles, Integral) and max_cycles >= 1:
        return tau, min(int(max_cycles), LARGEST_INTEGER)
    raise ValueError(f"max_cycles must be None or a positive integer, got {max_cycles!r}")
