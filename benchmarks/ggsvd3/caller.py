"""Call xGGSVD3 in a shared library, as a C program would, and judge what it returns."""

import ctypes
import os
import shutil
import subprocess
import sysconfig
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import rsvdlapack

Array = NDArray[Any]
ROOT = Path(__file__).resolve().parents[2]
LETTERS = {"float32": "s", "float64": "d", "complex64": "c", "complex128": "z"}
CONFIG = rsvdlapack.show_config("dicts")
INTEGER = np.dtype(f"int{CONFIG['integer_bits']}")
#: The LAPACK that rsvdlapack is linked with.
SYSTEM = Path(CONFIG["lapack_file"])


@cache
def replacement() -> Path:
    """Build the replacement beside the Python package, or in RSVDLAPACK_BUILD, and return it."""
    build = Path(os.environ.get("RSVDLAPACK_BUILD", ROOT / "build-python"))
    ninja = shutil.which("ninja", path=sysconfig.get_path("scripts")) or "ninja"
    subprocess.run([ninja, "--quiet", "-C", build, "ggsvd3"], check=True)
    return build.resolve() / "fortran" / "ggsvd3" / "librsvdlapack_ggsvd3.so"


@cache
def routine(library: Path, dtype: np.dtype[Any]) -> Any:  # noqa: ANN401
    """Return the xGGSVD3 of `library` for matrices of this type."""
    return ctypes.CDLL(str(library))[f"{LETTERS[dtype.name]}ggsvd3_"]


@dataclass
class Call:
    """The arguments of one call, for copies of `a` and `b`. After `run` they hold the results."""

    a: Array
    b: Array
    jobs: str = "UVQ"
    work: Array = field(init=False)

    def __post_init__(self) -> None:
        (m, n), p, dtype = self.a.shape, len(self.b), self.a.dtype
        self.given = self.a, self.b
        self.a, self.b = (np.array(x, dtype, order="F") for x in self.given)
        orders = [0 if job == "N" else size for job, size in zip(self.jobs, (m, p, n), strict=True)]
        self.u, self.v, self.q = (np.zeros((size, size), dtype, order="F") for size in orders)
        self.alpha, self.beta = np.zeros((2, n), self.a.real.dtype)
        self.rwork = [np.zeros(2 * n, self.alpha.dtype)] if dtype.kind == "c" else []
        self.iwork = np.zeros(n, INTEGER)
        self.work = np.zeros(1, dtype)
        self.outputs = np.zeros((3, 1), INTEGER)

    def arguments(self, lwork: int) -> list[Array]:
        """Return the arguments in their order, without the lengths of the three letters."""

        def integer(value: int) -> Array:
            return np.array([value], INTEGER)

        def matrices(*xs: Array) -> list[Array]:
            return [item for x in xs for item in (x, integer(max(1, len(x))))]

        k, rank_b, info = self.outputs
        return [
            *(np.array(job, "S1") for job in self.jobs),
            *map(integer, (*self.a.shape, len(self.b))),
            *(k, rank_b, *matrices(self.a, self.b), self.alpha, self.beta),
            *matrices(self.u, self.v, self.q),
            *(self.work, integer(lwork), *self.rwork, self.iwork, info),
        ]

    def query(self, library: Path) -> None:
        """Make WORK as large as `library` advises."""
        self._call(library, -1)
        self.work = np.zeros(int(self.work[0].real), self.a.dtype)

    def run(self, library: Path) -> "Call":
        """Decompose the pair."""
        self.query(library)
        self._call(library, len(self.work))
        return self

    def _call(self, library: Path, lwork: int) -> None:
        arrays = self.arguments(lwork)
        pointers = [ctypes.c_void_p(x.ctypes.data) for x in arrays]
        routine(library, self.a.dtype)(*pointers, *[ctypes.c_size_t(1)] * 3)

    @property
    def ranks(self) -> tuple[int, int]:
        """K and L."""
        return self.outputs[0].item(), self.outputs[1].item()

    @property
    def info(self) -> int:
        """INFO."""
        return self.outputs[2].item()

    @property
    def sigma(self) -> Array:
        """The K + L values, descending, in double precision."""
        rank = sum(self.ranks)
        with np.errstate(divide="ignore"):
            return np.sort(self.alpha[:rank].astype(float) / self.beta[:rank])[::-1]

    def error(self) -> float:
        """Return the worst residual or loss of orthogonality, over the size and the epsilon."""
        (m, n), p, (k, rank_b) = self.a.shape, len(self.b), self.ranks
        rank = k + rank_b
        r = np.vstack([self.a[:rank], self.b[m - k : rank_b]]).astype(complex)
        u, v, q = (x.astype(complex) for x in (self.u, self.v, self.q))
        c, s = np.eye(m, rank) * self.alpha[:rank], np.eye(p, rank, k) * self.beta[:rank]
        errors = [_largest(x.conj().T @ x - np.eye(len(x))) for x in (u, v, q)]
        for given, left, diagonal in (self.given[0], u, c), (self.given[1], v, s):
            residual = left @ (diagonal @ r) @ q.conj().T - given
            errors.append(_largest(residual) / (_largest(given) or 1))
        return float(np.max(errors) / (max(m, n, p, 1) * np.finfo(self.a.dtype).eps))


def _largest(x: Array) -> float:
    return float(np.abs(x).max(initial=0))
