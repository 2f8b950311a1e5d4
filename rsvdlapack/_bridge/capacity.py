"""Refuse a problem that the integer type or the memory cannot hold.

Waiting for an allocation to fail is not enough: a system that overcommits grants it,
and kills the process once the pages are written.
"""

import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from .._build_info import INTEGER_BITS
from .blas_buffer import BUFFER_BYTES, claim_buffers, unclaimed_bytes

LARGEST_INTEGER: int = 2 ** (INTEGER_BITS - 1) - 1

# Below this many bytes, reading the limits would show in the time of a call.
UNCHECKED_BYTES = 2**24

PROCESS = Path("/proc/self")
CGROUPS = Path("/sys/fs/cgroup")


def require_integer(count: float, what: str) -> None:
    """Raise an error unless `count` fits Fortran's integer type."""
    if count > LARGEST_INTEGER:
        advice = "; rebuild rsvdlapack with -Dilp64=true" if INTEGER_BITS == 32 else ""
        raise ValueError(
            f"the problem is too large for {INTEGER_BITS}-bit integers: it needs {what} of "
            f"{count:,.0f} entries, and the limit is {LARGEST_INTEGER:,}{advice}"
        )


def require_memory(needed: int, advice: str = "", *, threads: int = 1) -> None:
    """Raise an error unless this process can take `needed` more bytes.

    `advice` completes "to need less, ...", and must be possible in the caller's function.
    `threads` is the number of threads on which the caller will enter the BLAS.
    """
    if not claim_buffers(threads):
        raise MemoryError(
            f"OpenBLAS needs {format_bytes(BUFFER_BYTES)} of address space for each thread that "
            "calls it, and this process has less left; raise its limit (ulimit -v or -d), or set "
            "OPENBLAS_NUM_THREADS lower before it starts"
        )
    if needed < UNCHECKED_BYTES:
        return
    room, limit = min(_room(), default=(math.inf, ""))
    if needed > room:
        raise MemoryError(
            f"the problem needs {format_bytes(needed)} of memory for its copies, results and "
            f"workspace, but {limit} leaves {format_bytes(max(room, 0))}"
            + (f"; to need less, {advice}" if advice else "")
        )


def format_bytes(count: float) -> str:
    """Return `count` in the largest binary unit that it fills, from MiB up."""
    count /= 2**20
    for unit in ("MiB", "GiB", "TiB"):
        if count < 1024:
            return f"{count:.1f} {unit}"
        count /= 1024
    return f"{count:.1f} PiB"


def _room() -> Iterator[tuple[float, str]]:
    """Yield the bytes that each limit leaves this process, and the name of the limit.

    What other processes hold is not subtracted, as it may be freed or paged out. Without
    /proc, neither is what this one holds.
    """
    if sys.platform == "win32":
        return  # Windows does not overcommit.
    import resource

    page = resource.getpagesize()
    pages = _words(PROCESS / "statm") or ["0"] * 6
    mapped, resident, file_backed, _, _, data = (int(count) * page for count in pages[:6])
    held = resident - file_backed

    yield os.sysconf("SC_PHYS_PAGES") * page - held, "this machine"
    for cap in _cgroup_caps():
        yield cap - held, "the cgroup's memory limit"
    for name, used in (("RLIMIT_AS", mapped), ("RLIMIT_DATA", data)):
        cap = resource.getrlimit(getattr(resource, name))[0]
        if cap != resource.RLIM_INFINITY:
            yield cap - used - unclaimed_bytes(), f"the limit {name}"


def _cgroup_caps() -> Iterator[int]:
    """Yield the memory limits of this process's control groups and of their ancestors."""
    for line in _read(PROCESS / "cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers:
            root, file = CGROUPS, "memory.max"
        elif "memory" in controllers.split(","):
            root, file = CGROUPS / "memory", "memory.limit_in_bytes"
        else:
            continue
        group = PurePosixPath(path.lstrip("/"))
        for folder in (group, *group.parents):
            yield from (int(word) for word in _words(root / folder / file) if word.isdigit())


def _words(path: Path) -> list[str]:
    return _read(path).split()


def _read(path: Path) -> str:
    """Return the text of a system file, or nothing where this system lacks it."""
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""
