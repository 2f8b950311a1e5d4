"""The restricted, generalized and product singular value decompositions.

`rsvd`, `rsvd_schur` and `rsvdvals` decompose a triplet of matrices, `gsvd` and
`gsvdvals` a pair, and `psvd` and `psvdvals` a product. `gauss_markov`, `restricted_tls`,
`tikhonov`, `cca`, `reduce_rank` and `lowrank` fit data in one call. `rsvdlapack.lapack` has
the Fortran routines, and `rsvdlapack.gallery` has test matrices.
"""

from . import _checkout  # noqa: F401

# isort: split
from . import _build_info, _pickles, gallery, lapack  # noqa: F401
from ._bridge.call import ConvergenceError
from ._bridge.config import show_config
from ._decompositions.gsvd import gsvd, gsvdvals
from ._decompositions.psvd import psvd, psvdvals
from ._decompositions.results import GSVDResult, PSVDResult, RSVDResult, SchurResult
from ._decompositions.rsvd import rsvd
from ._decompositions.rsvdvals import rsvdvals
from ._decompositions.schur import rsvd_schur
from ._decompositions.structure import Blocks, Ranks, Spans
from ._fits.cca import CCAResult, cca
from ._fits.gauss_markov import GaussMarkovResult, gauss_markov
from ._fits.lowrank import lowrank, reduce_rank
from ._fits.rules import Curves
from ._fits.tikhonov import TikhonovResult, tikhonov
from ._fits.tls import TLSResult, restricted_tls
from .lapack import *  # noqa: F403

__version__ = _build_info.VERSION

__all__ = [
    "Blocks",
    "CCAResult",
    "ConvergenceError",
    "Curves",
    "GSVDResult",
    "GaussMarkovResult",
    "PSVDResult",
    "RSVDResult",
    "Ranks",
    "SchurResult",
    "Spans",
    "TLSResult",
    "TikhonovResult",
    "cca",
    "gallery",
    "gauss_markov",
    "gsvd",
    "gsvdvals",
    "lapack",
    "lowrank",
    "psvd",
    "psvdvals",
    "reduce_rank",
    "restricted_tls",
    "rsvd",
    "rsvd_schur",
    "rsvdvals",
    "show_config",
    "tikhonov",
]
__all__ += lapack.__all__
