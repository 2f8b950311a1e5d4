"""Have OpenBLAS map its buffers while a lack of room can still be reported.

Each thread that is inside OpenBLAS takes a buffer from a pool, which grows on demand and never
shrinks. If a limit such as ``ulimit -v`` leaves no room for it to grow, OpenBLAS tries again
forever, however small the problem.
"""

import ctypes
import mmap
import sys
import threading
from functools import cache
from weakref import WeakSet

from .loaded import function_of

# The largest buffer among the usual builds of OpenBLAS, with room for its alignment.
BUFFER_BYTES = 2**27 + 2**16


class _Pool:
    """The threads that have called the BLAS, and the buffers that are known to be mapped."""

    def __init__(self) -> None:
        self.callers: WeakSet[threading.Thread] = WeakSet()
        self.buffers = 0
        self.served = threading.local()


_pool = _Pool()


def claim_buffers(threads: int) -> bool:
    """Provide buffers for a call on `threads` threads, and tell whether there was room."""
    if getattr(_pool.served, "threads", 0) >= threads:
        return True
    _pool.callers.add(threading.current_thread())
    others = sum(caller.is_alive() for caller in _pool.callers.copy()) - 1
    # Without a limit the pool can grow by itself. The first buffer is in case one is set later.
    wanted = others + threads if _is_limited() else 1
    if wanted > _pool.buffers:
        if not _grow_pool(wanted):
            return False
        _pool.buffers = wanted
    _pool.served.threads = threads
    return True


@cache
def unclaimed_bytes() -> int:
    """Return the room to keep for a buffer that cannot be claimed, as FlexiBLAS hides its BLAS."""
    return BUFFER_BYTES if function_of("blas", "flexiblas_current_backend") else 0


def _is_limited() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    limits = resource.RLIMIT_AS, resource.RLIMIT_DATA
    return any(resource.getrlimit(limit)[0] != resource.RLIM_INFINITY for limit in limits)


def _grow_pool(count: int) -> bool:
    """Hold `count` buffers at once, and tell whether there was room for each."""
    take, give_back = (function_of("blas", f"blas_memory_{verb}") for verb in ("alloc", "free"))
    if not (take and give_back):
        return True  # Another BLAS is in use.
    take.restype = ctypes.c_void_p
    held: list[int] = []
    try:
        while len(held) < count and _can_map(BUFFER_BYTES):
            held.append(take(0))
    finally:
        for buffer in held:
            give_back(ctypes.c_void_p(buffer))
    return len(held) == count


def _can_map(size: int) -> bool:
    try:
        mmap.mmap(-1, size, access=mmap.ACCESS_COPY).close()
    except OSError:
        return False
    return True
