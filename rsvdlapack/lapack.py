"""The Fortran routines, wrapped in the manner of `scipy.linalg.lapack`.

Each comes in four precisions, with the prefix ``s``, ``d``, ``c`` or ``z``. It takes
the matrices, then the options of the Fortran routine under the same names, and returns
the outputs in Fortran's order with ``info`` last. Sizes and workspace are hidden, and
the GIL is released. The Fortran reference explains each argument and each ``info``.

* A bad option, a NaN or a failure to converge shows in ``info`` only. A wrong shape,
  complex data for a real routine, or a problem that is too large raises an exception.
* An input is copied unless its ``overwrite_`` flag is set and it is writeable, in
  Fortran order, of the routine's dtype, and apart from the other inputs.
* A factor that its job leaves out comes back with shape (0, 0).
* ``xkogrsvd`` updates those of `p`, `q`, `u`, `v` that it is given, and starts the
  others from the identity. ``xpostrsvd`` updates `u` and `v` if it is given them.
* ``xggrsvdv`` has the stack in the last dimension, and takes matrices as a stack of one.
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
"""

from collections.abc import Iterable, Sequence
from typing import overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._bridge.arrays import DTYPES, as_array, precision_of
from ._bridge.raw import Wrapper, guarded, guarded_query

__all__ = [  # noqa: RUF022
    "get_rsvd_funcs",
    "srsvd22", "drsvd22", "crsvd22", "zrsvd22",
    "sextrsvd", "dextrsvd", "cextrsvd", "zextrsvd",
    "spreprsvd", "dpreprsvd", "cpreprsvd", "zpreprsvd",
    "skogrsvd", "dkogrsvd", "ckogrsvd", "zkogrsvd",
    "spostrsvd", "dpostrsvd", "cpostrsvd", "zpostrsvd",
    "sggrsvd", "dggrsvd", "cggrsvd", "zggrsvd",
    "sggrsvdv", "dggrsvdv", "cggrsvdv", "zggrsvdv",
    "sggrsvdf", "dggrsvdf", "cggrsvdf", "zggrsvdf",
    "sggqsvd", "dggqsvd", "cggqsvd", "zggqsvd",
    "sggpsvd", "dggpsvd", "cggpsvd", "zggpsvd",
    "spreprsvd_lwork", "dpreprsvd_lwork", "cpreprsvd_lwork", "zpreprsvd_lwork",
    "skogrsvd_lwork", "dkogrsvd_lwork", "ckogrsvd_lwork", "zkogrsvd_lwork",
    "spostrsvd_lwork", "dpostrsvd_lwork", "cpostrsvd_lwork", "zpostrsvd_lwork",
    "sggrsvd_lwork", "dggrsvd_lwork", "cggrsvd_lwork", "zggrsvd_lwork",
    "sggrsvdv_lwork", "dggrsvdv_lwork", "cggrsvdv_lwork", "zggrsvdv_lwork",
    "sggrsvdf_lwork", "dggrsvdf_lwork", "cggrsvdf_lwork", "zggrsvdf_lwork",
    "sggqsvd_lwork", "dggqsvd_lwork", "cggqsvd_lwork", "zggqsvd_lwork",
    "sggpsvd_lwork", "dggpsvd_lwork", "cggpsvd_lwork", "zggpsvd_lwork",
]  # fmt: skip


def _routines(name: str, summary: str) -> list[Wrapper]:
    return [guarded(prefix, name, summary) for prefix in DTYPES]


def _queries(name: str) -> list[Wrapper]:
    return [guarded_query(prefix, name) for prefix in DTYPES]


srsvd22, drsvd22, crsvd22, zrsvd22 = _routines(
    "rsvd22", "Compute the restricted SVD of three 2 x 2 upper triangular matrices."
)
sextrsvd, dextrsvd, cextrsvd, zextrsvd = _routines(
    "extrsvd", "Turn diagonal entries into restricted singular values and triplets."
)
spreprsvd, dpreprsvd, cpreprsvd, zpreprsvd = _routines(
    "preprsvd", "Decide the ranks of a triplet, and reduce it to a triangular core."
)
skogrsvd, dkogrsvd, ckogrsvd, zkogrsvd = _routines(
    "kogrsvd", "Run the implicit Kogbetliantz iteration on a triangular triplet."
)
spostrsvd, dpostrsvd, cpostrsvd, zpostrsvd = _routines(
    "postrsvd", "Turn the Schur form into the diagonal or the triangular form."
)
sggrsvd, dggrsvd, cggrsvd, zggrsvd = _routines(
    "ggrsvd", "Compute the restricted SVD in Schur form."
)
sggrsvdv, dggrsvdv, cggrsvdv, zggrsvdv = _routines(
    "ggrsvdv", "Compute the restricted singular values of a stack of triplets."
)
sggrsvdf, dggrsvdf, cggrsvdf, zggrsvdf = _routines(
    "ggrsvdf", "Compute the restricted SVD in diagonal or triangular form."
)
sggqsvd, dggqsvd, cggqsvd, zggqsvd = _routines("ggqsvd", "Compute the generalized SVD of a pair.")
sggpsvd, dggpsvd, cggpsvd, zggpsvd = _routines(
    "ggpsvd", "Compute the SVD of a product from its two factors."
)

spreprsvd_lwork, dpreprsvd_lwork, cpreprsvd_lwork, zpreprsvd_lwork = _queries("preprsvd")
skogrsvd_lwork, dkogrsvd_lwork, ckogrsvd_lwork, zkogrsvd_lwork = _queries("kogrsvd")
spostrsvd_lwork, dpostrsvd_lwork, cpostrsvd_lwork, zpostrsvd_lwork = _queries("postrsvd")
sggrsvd_lwork, dggrsvd_lwork, cggrsvd_lwork, zggrsvd_lwork = _queries("ggrsvd")
sggrsvdv_lwork, dggrsvdv_lwork, cggrsvdv_lwork, zggrsvdv_lwork = _queries("ggrsvdv")
sggrsvdf_lwork, dggrsvdf_lwork, cggrsvdf_lwork, zggrsvdf_lwork = _queries("ggrsvdf")
sggqsvd_lwork, dggqsvd_lwork, cggqsvd_lwork, zggqsvd_lwork = _queries("ggqsvd")
sggpsvd_lwork, dggpsvd_lwork, cggpsvd_lwork, zggpsvd_lwork = _queries("ggpsvd")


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
        wrapper: Wrapper = globals()[prefix + name]
        return wrapper

    return find(names) if isinstance(names, str) else [find(name) for name in names]
