"""The generalized SVD and canonical correlations of Dask arrays with many rows.

One pass over the data reduces it to a triangular factor, on which the in-memory function then
works. So the rows need not fit in memory, but a few square matrices of the columns must.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.fft import dct

from ._bridge.arrays import Array, as_array, require_finite, shape_error
from ._decompositions import gsvd as in_memory
from ._decompositions.results import GSVDResult
from ._fits.cca import CCAResult, check_arguments, correlate
from ._fits.problems import precisions

try:
    import dask
    import dask.array as da
except ImportError as error:
    raise ImportError("rsvdlapack.dask needs Dask: pip install 'dask[array]'") from error

__all__ = ["cca", "gsvd", "gsvdvals"]

Lazy = Any  # a Dask array, or on input anything that Dask turns into one

# So many triangular factors are merged at once. More take more memory, and fewer more tasks.
FAN_IN = 8


def gsvd(a: Lazy, b: Lazy, **options: Any) -> GSVDResult:  # noqa: ANN401
    """Compute the generalized SVD of a tall pair, in economy size.

    Parameters
    ----------
    a, b : (m, n) and (p, n) Dask arrays or array_like
        The pair, in any chunks.
    **options
        The keywords of `rsvdlapack.gsvd`, such as `balance`, `rtol` and `compute_u`.

    Returns
    -------
    GSVDResult
        As from ``rsvdlapack.gsvd(a, b, full_matrices=False)``. Its `u` and `v` are Dask arrays,
        which read the data again when they are computed. Its `residual` is that of the
        triangular factors.
    """
    if options.pop("full_matrices", False):
        raise ValueError("only the economy size is computed; leave out full_matrices")
    blocks, dtype = _pair(a, b)
    stages, triangles = zip(*map(_merge, blocks), strict=True)
    # With these kept, a block of u or v needs only its own block of the data.
    stages, triangles = dask.persist(stages, triangles)
    small = [_mix(r).astype(dtype) for r in dask.compute(*triangles)]
    result = in_memory.gsvd(small[0], small[1], full_matrices=False, **options)
    u, v = (
        None if factor is None else _lengthen(x, stage, _mix(factor))
        for x, stage, factor in zip(blocks, stages, (result.u, result.v), strict=True)
    )
    return replace(result, u=u, v=v)


def gsvdvals(a: Lazy, b: Lazy, **options: Any) -> Array:  # noqa: ANN401
    """Compute the generalized singular values of a tall pair.

    Parameters
    ----------
    a, b : (m, n) and (p, n) Dask arrays or array_like
        The pair, in any chunks.
    **options
        The keywords of `rsvdlapack.gsvdvals`, such as `balance` and `rtol`.

    Returns
    -------
    ndarray
        The values, descending.
    """
    blocks, dtype = _pair(a, b)
    small = [_mix(r).astype(dtype) for r in dask.compute(*(_merge(x)[1] for x in blocks))]
    return in_memory.gsvdvals(small[0], small[1], **options)


def cca(
    x: Lazy, y: Lazy, *, center: bool = True, ridge: float | tuple[float, float] = 0.0
) -> CCAResult:
    """Find the canonical correlations of two sets of variables with many rows.

    Parameters
    ----------
    x, y : (m, p) and (m, q) Dask arrays or array_like
        A row for each observation, in any chunks. A vector is one column.
    center, ridge
        As in `rsvdlapack.cca`.

    Returns
    -------
    CCAResult
        As from `rsvdlapack.cca`. Its `transform` turns Dask arrays into lazy scores.
    """
    x, y = _as_lazy("x", x, vector=True), _as_lazy("y", y, vector=True)
    center, ridges = check_arguments(x, y, center, ridge)
    double = precisions(x, y)[1]
    data = _in_row_blocks(da.hstack([_finite("x", x, double), _finite("y", y, double)]))
    mean = np.zeros(data.shape[1], double)
    if center and len(data):
        # The first block's mean takes out large offsets, and a column of ones all that is left.
        mean += data.blocks[0].mean(axis=0).compute()
        ones = da.ones((len(data), 1), chunks=(data.chunks[0], 1))
        r = _merge(da.hstack([ones, data - mean]).rechunk({1: -1}))[1].compute()
        mean, r = mean + r[0, 1:] / r[0, 0], r[1:, 1:]
    else:
        r = _merge(data)[1].compute()
    return correlate(x, y, r, mean, center, ridges)


def _as_lazy(name: str, value: Lazy, *, vector: bool = False) -> Lazy:
    """Return a numeric Dask matrix of known shape."""
    x = da.asarray(value if dask.is_dask_collection(value) else as_array(name, value))
    as_array(name, np.empty(0, x.dtype))
    if np.isnan(x.shape).any():
        x = x.copy().compute_chunk_sizes()
    if x.ndim != 2 and not (vector and x.ndim == 1):
        raise ValueError(f"{name} must be a 2-D array, but has shape {x.shape}")
    return x if x.ndim == 2 else x[:, None]


def _pair(a: Lazy, b: Lazy) -> tuple[list[Lazy], np.dtype[Any]]:
    """Return both matrices in blocks of whole rows, and the dtype of the results."""
    a, b = _as_lazy("a", a), _as_lazy("b", b)
    if b.shape[1] != a.shape[1]:
        raise shape_error("b must have as many columns as a", a=a, b=b)
    dtype, double = precisions(a, b)
    return [_in_row_blocks(_finite(name, x, double)) for name, x in (("a", a), ("b", b))], dtype


def _finite(name: str, x: Lazy, dtype: np.dtype[Any]) -> Lazy:
    """Return `x` as `dtype`, in blocks that raise an error unless they are finite."""
    return x.map_blocks(_finite_block, name, dtype, meta=np.empty((0, 0), dtype))


def _finite_block(block: Array, name: str, dtype: np.dtype[Any]) -> Array:
    block = np.asarray(as_array(name, block), dtype)
    require_finite({name: block})
    return block


def _in_row_blocks(x: Lazy) -> Lazy:
    """Return `x` in blocks of whole rows that are tall, and not much larger than its chunks."""
    heights, n = x.chunks[0], max(x.shape[1], 1)
    fitting = max(max(heights) * max(x.chunks[1]) // n, 2 * n)
    keep = min(heights[:-1], default=n) >= n and heights[-1] > 0 and max(heights) <= 4 * fitting
    return x.rechunk((heights if keep else fitting, -1))


def _merge(x: Lazy) -> tuple[Lazy, Lazy]:
    """Return the lazy QR factorization of the triangular factors of all blocks, stacked."""
    n = x.shape[1]
    heights = tuple(min(height, n) for height in x.chunks[0])
    if not x.size:
        return da.zeros((0, 0), dtype=x.dtype), da.zeros((0, n), dtype=x.dtype)
    stack = x.map_blocks(np.linalg.qr, "r", chunks=(heights, n), meta=np.empty((0, 0), x.dtype))
    if len(heights) == 1:
        return da.eye(heights[0], chunks=heights[0], dtype=x.dtype), stack
    q, r = da.linalg.tsqr(stack.rechunk((FAN_IN * n, n)))
    return q.rechunk((heights, -1)), r


def _mix(r: Array) -> Array:
    """Apply an orthogonal transform that is its own inverse, and spreads each row over all.

    The last rows of a triangular factor may hold only rounding errors, which balancing would
    take for data in small units.
    """
    return np.asarray(dct(r, 4, axis=0, norm="ortho")) if r.size else r


def _lengthen(x: Lazy, stage: Lazy, factor: Array) -> Lazy:
    """Return ``Q @ factor``, for the Q of `x` whose second `stage` merges the blocks.

    Factoring each block again is cheaper than keeping a Q of the size of the data.
    """
    if not x.size:
        return da.zeros((len(x), factor.shape[1]), dtype=factor.dtype)
    meta, chunks = np.empty((0, 0), factor.dtype), (x.chunks[0], factor.shape[1])
    return da.map_blocks(_lengthen_block, x, stage, dask.delayed(factor), chunks=chunks, meta=meta)


def _lengthen_block(block: Array, stage: Array, factor: Array) -> Array:
    return np.asarray(np.linalg.qr(block).Q @ (stage @ factor), factor.dtype)
