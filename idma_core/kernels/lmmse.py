"""The LMMSE filter of a MIMO channel, for a batch of channel uses that each have own variances.

It works on real dimensions: an antenna is two columns g, one for each rail. With w the variance
left on each column and r the samples less all means,

    R = σ²I + Σ w g gᵀ,    strength = gᵀR⁻¹g,    match = gᵀR⁻¹r.

Seen from one column, that is the scalar channel with the sample match/strength and the total
variance 1/strength. Cost: about C·d² + d³/6 multiplications a use, for C columns of d rows, in
float64, since R is as ill-conditioned as the SNR is high.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from ..theory.arrays import Floats
from .jit import entry


class Batch(NamedTuple):
    """The use is the last axis of each, so that the loops over it are vectorised."""

    variance: Floats
    residual: Floats
    strength: Floats
    match: Floats
    factor: Floats
    solved: Floats


def real_columns(columns: np.ndarray) -> Floats:
    """Shaped [rail of an antenna, real dimension], from complex [receive, transmit]."""
    rails = np.stack([columns.T, 1j * columns.T], axis=1).reshape(-1, len(columns))
    return np.ascontiguousarray(np.hstack([rails.real, rails.imag]))


def batch_for(columns: Floats, size: int) -> Batch:
    count, rows = columns.shape[-2:]
    shapes = [(count,), (rows,), (count,), (count,), (rows, rows), (rows,)]
    return Batch(*(np.zeros((*shape, size)) for shape in shapes))


@entry(fastmath=True)
def apply_filter(columns: Floats, noise: float, batch: Batch, uses: int) -> None:
    """Fill in `strength` and `match` for the first `uses`. It overwrites `residual`.

    `columns` may have a last axis for the use.
    """
    variance, residual, strength, match, factor, solved = batch
    count, rows = columns.shape[:2]
    # Cholesky's R = LLᵀ, row by row, with 1/L on the diagonal; and L⁻¹r on the way.
    for i in range(rows):
        for j in range(i + 1):
            entry = factor[i, j]
            entry[:uses] = noise if i == j else 0.0
            for c in range(count):
                row = variance[c]
                if columns.ndim == 2:
                    weight = columns[c, i] * columns[c, j]
                    for s in range(uses):
                        entry[s] += weight * row[s]
                else:
                    for s in range(uses):
                        entry[s] += columns[c, i, s] * columns[c, j, s] * row[s]
            for k in range(j):
                _subtract_product(entry, factor[i, k], factor[j, k], uses)
            if j < i:
                _scale(entry, factor[j, j], uses)
                _subtract_product(residual[i], entry, residual[j], uses)
            else:
                for s in range(uses):
                    entry[s] = 1 / math.sqrt(max(entry[s], noise))
                _scale(residual[i], entry, uses)
    for c in range(count):
        energy, overlap = strength[c], match[c]
        energy[:uses] = overlap[:uses] = 0.0
        for i in range(rows):
            entry, white = solved[i], residual[i]
            if columns.ndim == 2:
                entry[:uses] = columns[c, i]
            else:
                for s in range(uses):
                    entry[s] = columns[c, i, s]
            for k in range(i):
                _subtract_product(entry, factor[i, k], solved[k], uses)
            _scale(entry, factor[i, i], uses)
            for s in range(uses):
                energy[s] += entry[s] * entry[s]
                overlap[s] += entry[s] * white[s]


@njit(inline="always")
def _subtract_product(target: Floats, a: Floats, b: Floats, uses: int) -> None:
    for s in range(uses):
        target[s] -= a[s] * b[s]


@njit(inline="always")
def _scale(target: Floats, by: Floats, uses: int) -> None:
    for s in range(uses):
        target[s] *= by[s]
