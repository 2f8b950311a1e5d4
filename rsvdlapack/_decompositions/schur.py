"""The restricted SVD in generalized Schur form."""

from __future__ import annotations

import math

from numpy.typing import ArrayLike

from .._bridge.options import UNITARY_PREPROCESSORS, Method, UnitaryPreprocess, factor_job, letter
from .._bridge.watch import Progress
from .docstrings import with_shared_paragraphs
from .drivers import Ranking, Settings, solve_triplet
from .results import SchurResult
from .structure import Blocks, listed


@with_shared_paragraphs
def rsvd_schur(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    *,
    full_matrices: bool = True,
    compute_p: bool = True,
    compute_q: bool = True,
    compute_u: bool = True,
    compute_v: bool = True,
    balance: bool | None = None,
    rtol: float | None = None,
    preprocess: UnitaryPreprocess = "qr",
    method: Method = "auto",
    tau_eta: float = math.inf,
    max_cycles: int | None = None,
    workers: int = 1,
    progress: Progress = None,
    overwrite_a: bool = False,
    overwrite_b: bool = False,
    overwrite_c: bool = False,
    check_finite: bool = True,
) -> SchurResult:
    """Compute the restricted SVD in Schur form, by unitary transformations only.

    The triplet is factored as::

        a = p @ aa @ q^H,    b = p @ bb @ u^H,    c = v @ cc @ q^H

    with unitary `p`, `q`, `u`, `v` and block triangular `aa`, `bb`, `cc`.

    Parameters
    ----------
    $triplet
    full_matrices : bool, optional
        If False, `u` keeps only its last ``min(p, m)`` columns and `v` its first
        ``min(n, q)``. The columns of `bb` and rows of `cc` that go with the others
        are zero, and are dropped too.
    compute_p, compute_q, compute_u, compute_v : bool, optional
        If False, that factor is None, which saves time.
    $balance
    $rtol
    $unitary_preprocess
    $iteration
    $running
    overwrite_a, overwrite_b, overwrite_c : $overwrite

    Returns
    -------
    SchurResult
        It unpacks as ``aa, bb, cc, p, q, u, v``, of shapes (p, q), (p, m), (n, q),
        (p, p), (q, q), (m, m) and (n, n), and carries `sigma`, `sigma_error` and the
        block sizes.

    Raises
    ------
    $raises

    Warns
    -----
    $warns

    See Also
    --------
    rsvdvals : The values alone.
    rsvd : The diagonal form.

    Notes
    -----
    With the block sizes in ``blocks``, the form is::

                    aa                      bb                    cc
        [0  0  A13  A14  A15]     [0  B12  B13  B14]     [0  C12  C13  C14  C15]
        [0  0   0   A24  A25]     [0   0   B23  B24]     [0   0    0   C24  C25]
        [0  0   0    0   A35]     [0   0    0   B34]     [0   0    0    0   C35]
        [0  0   0    0    0 ]     [0   0    0   B44]     [0   0    0    0    0 ]
        [0  0   0    0    0 ]     [0   0    0    0 ]

    A13, A24, A35, B44 and C12 are upper triangular and nonsingular, B23 and C24 upper
    triangular, and B12 and C35 upper trapezoidal. The product ``C24 @ inv(A24) @ B23``
    of the core is diagonal. It holds the reciprocals of the values that follow the
    infinite ones of A13 and A35. `Blocks` has a slice for each block by name.

    $precision

    Examples
    --------
    >>> import numpy as np
    >>> from rsvdlapack import rsvd_schur
    >>> rng = np.random.default_rng(0)
    >>> a, b, c = rng.random((4, 3)), rng.random((4, 5)), rng.random((2, 3))
    >>> aa, bb, cc, p, q, u, v = result = rsvd_schur(a, b, c)
    >>> np.allclose(p @ aa @ q.T, a), np.allclose(p @ bb @ u.T, b), np.allclose(v @ cc @ q.T, c)
    (True, True, True)
    >>> result.blocks.p
    (1, 2, 0, 1, 0)
    >>> np.isinf(result.sigma)
    array([ True, False, False])
    """
    if isinstance(preprocess, str) and preprocess.lower() == "ldu":
        raise ValueError(
            "preprocess='ldu' gives no unitary factors; pass 'qr' or 'svd', or use rsvd or rsvdvals"
        )
    prep = letter("preprocess", preprocess, UNITARY_PREPROCESSORS)
    settings = Settings(method, tau_eta, max_cycles, workers, progress, check_finite)
    ranking = Ranking(prep, balance, rtol)
    jobs = "S" + factor_job("P", wanted=compute_p) + factor_job("Q", wanted=compute_q)
    jobs += factor_job("U", full_matrices, compute_u) + factor_job("V", full_matrices, compute_v)
    r = solve_triplet(a, b, c, jobs, ranking, settings, (overwrite_a, overwrite_b, overwrite_c))

    bb, cc, blocks = r.b, r.c, Blocks.from_sizes(listed(r.blocks))
    if not full_matrices:
        # Copies, so that the result does not keep the large zero blocks alive.
        if (extra := bb.shape[-1] - bb.shape[-2]) > 0:
            bb = bb[..., extra:].copy(order="K")
            null, *others = blocks.m
            blocks = blocks._replace(m=(null - extra, *others))
        if (extra := cc.shape[-2] - cc.shape[-1]) > 0:
            cc = cc[..., :-extra, :].copy(order="K")
            *others, null = blocks.n
            blocks = blocks._replace(n=(*others, null - extra))
    result = SchurResult(
        sigma=r.sigma,
        alpha=r.alpha,
        beta=r.beta,
        gamma=r.gamma,
        aa=r.a,
        bb=bb,
        cc=cc,
        p=r.p if compute_p else None,
        q=r.q if compute_q else None,
        u=r.u if compute_u else None,
        v=r.v if compute_v else None,
        blocks=blocks,
        cycles=r.cycles,
        eta_max=r.eta_max,
        sigma_error=r.sigma_error,
    )
    if r.unconverged:
        r.unconverged.partial = result
        raise r.unconverged
    return result
