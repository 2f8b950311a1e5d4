"""The restricted SVD in generalized Schur form."""

import math

from numpy.typing import ArrayLike

from .._bridge.arrays import as_triplet
from .._bridge.call import call, no_convergence
from .._bridge.options import (
    METHODS,
    UNITARY_PREPROCESSORS,
    Method,
    UnitaryPreprocess,
    factor_job,
    factor_shape,
    iteration,
    letter,
    tolerance,
)
from .docstrings import with_shared_paragraphs
from .results import Blocks, SchurResult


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
    rtol: float | None = None,
    preprocess: UnitaryPreprocess = "qr",
    method: Method = "auto",
    tau_eta: float = math.inf,
    max_cycles: int | None = None,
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
    $rtol
    $unitary_preprocess
    $iteration
    overwrite_a, overwrite_b, overwrite_c : $overwrite

    Returns
    -------
    SchurResult
        It unpacks as ``aa, bb, cc, p, q, u, v``, of shapes (p, q), (p, m), (n, q),
        (p, p), (q, q), (m, m) and (n, n), and carries `sigma` and the block sizes.

    Raises
    ------
    $raises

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
    first ``blocks.p[0] + blocks.p[2]``, which are infinite.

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
    a, b, c = as_triplet(a, b, c)
    (ma, na), nb, mc = a.shape, b.shape[1], c.shape[0]
    if isinstance(preprocess, str) and preprocess.lower() == "ldu":
        raise ValueError(
            "preprocess='ldu' gives no unitary factors; pass 'qr' or 'svd', or use rsvd or rsvdvals"
        )
    prep = letter("preprocess", preprocess, UNITARY_PREPROCESSORS)
    jobp, jobq = factor_job("P", wanted=compute_p), factor_job("Q", wanted=compute_q)
    jobu, jobv = (
        factor_job("U", full_matrices, compute_u),
        factor_job("V", full_matrices, compute_v),
    )
    tol = tolerance(rtol)

    aa, bb, cc, blocks, *values, p, q, u, v, cycles, eta_max, info = call(
        "ggrsvd",
        {"a": a, "b": b, "c": c},
        (overwrite_a, overwrite_b, overwrite_c),
        check_finite,
        sizes=(ma, na, nb, mc),
        jobs=(jobp, jobq, jobu, jobv, "S", prep, letter("method", method, METHODS)),
        controls=(tol, tol, tol, *iteration(tau_eta, max_cycles)),
        results=[
            factor_shape(jobp, ma, ma),
            factor_shape(jobq, na, na),
            factor_shape(jobu, nb, ma),
            factor_shape(jobv, mc, na),
        ],
    )

    sizes = blocks.tolist()
    if not full_matrices:
        # Copies, so that the result does not keep the large zero blocks alive.
        if nb > ma:
            bb = bb[:, nb - ma :].copy(order="F")
            sizes[10] -= nb - ma
        if mc > na:
            cc = cc[:na].copy(order="F")
            sizes[17] -= mc - na
    sigma, alpha, beta, gamma = values
    result = SchurResult(
        sigma=sigma,
        alpha=alpha,
        beta=beta,
        gamma=gamma,
        aa=aa,
        bb=bb,
        cc=cc,
        p=p if compute_p else None,
        q=q if compute_q else None,
        u=u if compute_u else None,
        v=v if compute_v else None,
        blocks=Blocks(tuple(sizes[:5]), tuple(sizes[5:10]), tuple(sizes[10:14]), tuple(sizes[14:])),
        cycles=cycles,
        eta_max=eta_max,
    )
    if info:
        raise no_convergence(partial=result)
    return result
