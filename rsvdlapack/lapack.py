"""The Fortran routines, wrapped in the manner of `scipy.linalg.lapack`.

Each comes in four precisions, with the prefix ``s``, ``d``, ``c`` or ``z``. It takes
the matrices, then the options of the Fortran routine under the same names, and returns
a named tuple of the outputs in Fortran's order, with ``info`` last. Sizes and workspace
are hidden, and the GIL is released. ``help(dggrsvd)`` explains each argument and each ``info``.

* A bad option, a NaN or a failure to converge shows in ``info`` only. A wrong shape,
  complex data for a real routine, or a problem that is too large raises an exception.
* An input is copied unless its ``overwrite_`` flag is set and it is writeable, in
  Fortran order, of the routine's dtype, and apart from the other inputs.
* A factor that its job leaves out comes back with shape (0, 0).
* ``xkogrsvd`` updates those of `p`, `q`, `u`, `v` that it is given, and starts the
  others from the identity. ``xpostrsvd`` updates `u` and `v` if it is given them.
* A batch is in the last dimension, and matrices count as a batch of one.
* ``monitor=True`` lets Ctrl-C interrupt a routine that has a monitor. A function does so
  too, and is called with the fraction done. An exception cancels the call.
* ``<name>_lwork`` takes the sizes and the jobs, and returns ``lwork, info``. By default
  a routine asks it by itself.

Examples
--------
>>> import numpy as np
>>> from rsvdlapack.lapack import dggrsvd
>>> a, b, c = np.diag([6.0, 2.0]), np.diag([2.0, 1.0]), np.diag([3.0, 0.5])
>>> aa, bb, cc, blocks, sigma, *others, info = dggrsvd(a, b, c)
>>> sigma, info
(array([4., 1.]), 0)
>>> dggrsvd(a, b, c).sigma
array([4., 1.])
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _wrappers
from ._bridge.arrays import as_array, precision_of
from ._bridge.raw import Wrapper
from ._wrappers import *  # noqa: F403
from ._wrappers import __all__ as __all__  # type checkers follow this form only

__all__ = ["get_rsvd_funcs", *__all__]


@overload
def get_rsvd_funcs(  # type: ignore[overload-overlap]
    names: str, arrays: Iterable[ArrayLike] = (), dtype: DTypeLike | None = None
) -> Wrapper: ...
@overload
def get_rsvd_funcs(
    names: Sequence[str], arrays: Iterable[ArrayLike] = (), dtype: DTypeLike | None = None
) -> list[Wrapper]: ...
def get_rsvd_funcs(
    names: str | Sequence[str], arrays: Iterable[ArrayLike] = (), dtype: DTypeLike | None = None
) -> Wrapper | list[Wrapper]:
    """Return raw wrappers in the precision that suits some arrays.

    Parameters
    ----------
    names : str or sequence of str
        Names without the prefix, such as "ggrsvd" or "ggrsvd_lwork".
    arrays : sequence of array_like, optional
        The precision is single if each of these is float16, float32 or complex64, and
        otherwise double. It is complex if any of them is.
    dtype : dtype, optional
        Decides in the same way if there are no `arrays`. The default is float64.

    Returns
    -------
    callable or list of callable
        One wrapper for one name, or a list for a sequence. Each has the attributes
        ``typecode`` (its prefix) and ``dtype``.

    Examples
    --------
    >>> import numpy as np
    >>> from rsvdlapack.lapack import get_rsvd_funcs
    >>> get_rsvd_funcs("ggrsvd", [np.eye(2, dtype=np.float32), 1j * np.eye(2)]).typecode
    'z'
    """
    dtypes = [as_array("each of arrays", x).dtype for x in arrays]
    prefix = precision_of(dtypes or [np.dtype(float if dtype is None else dtype)])

    def find(name: str) -> Wrapper:
        if f"{prefix}{name}" not in __all__:
            known = ", ".join(key[1:] for key in __all__ if key.startswith("d"))
            raise ValueError(f"there is no routine {name!r}; pass one of {known}")
        wrapper: Wrapper = getattr(_wrappers, prefix + name)
        return wrapper

    return find(names) if isinstance(names, str) else [find(name) for name in names]
