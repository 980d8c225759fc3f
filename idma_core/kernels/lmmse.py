"""The LMMSE filter of a MIMO channel, for a batch of channel uses, each with its own variances.

It works on real dimensions: a transmit antenna is two columns g of the channel matrix, one for each
rail (I and Q). With σ² the noise variance in a real dimension, w the variance left on each column's
symbol, and r the received samples less the means of all symbols,

    R = σ²I + Σ w g gᵀ,    strength = gᵀR⁻¹g,    filtered = gᵀR⁻¹r.

Seen from one column, filtered/strength is its symbol less its mean, plus interference and noise of
the variance 1/strength − w. Cost: about C·d² + d³/6 multiplications a use, for C columns of d rows,
in float64, since R is as ill-conditioned as the SNR is high.

Plain twin: the matrix inverse in tests/simulation/media/test_fixed_antennas.py.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from ..theory.arrays import Floats
from .jit import entry


class Batch(NamedTuple):
    """The filter's inputs, outputs and working memory, where R = LLᵀ is Cholesky's factorisation.

    The channel use is the last axis of each array, so that the loops over it are vectorised.
    """

    variance: Floats  # [column, use]: the input w
    residual: Floats  # [row, use]: the input r, which the filter overwrites with L⁻¹r
    strength: Floats  # [column, use]: the output gᵀR⁻¹g
    filtered: Floats  # [column, use]: the output gᵀR⁻¹r
    factor: Floats  # [row, row, use]: L below the diagonal, and 1/Lᵢᵢ on it
    solved: Floats  # [row, use]: L⁻¹g for the column in hand


def real_columns(columns: np.ndarray) -> Floats:
    """Turn complex gains [receive antenna, transmit antenna] into real ones [column, row].

    Transmit antenna t becomes columns 2t and 2t + 1, its I and Q rails. The rows are the real parts
    at all receive antennas, and then the imaginary parts.
    """
    rails = np.stack([columns.T, 1j * columns.T], axis=1).reshape(-1, len(columns))
    return np.ascontiguousarray(np.hstack([rails.real, rails.imag]))


def batch_for(columns: Floats, size: int) -> Batch:
    """Return a batch of zeros for `size` channel uses of real gains [..., column, row]."""
    column_count, row_count = columns.shape[-2:]
    return Batch(
        variance=np.zeros((column_count, size)),
        residual=np.zeros((row_count, size)),
        strength=np.zeros((column_count, size)),
        filtered=np.zeros((column_count, size)),
        factor=np.zeros((row_count, row_count, size)),
        solved=np.zeros((row_count, size)),
    )


@entry(fastmath=True)
def apply_filter(columns: Floats, noise: float, batch: Batch, uses: int) -> None:
    """Fill in the batch's `strength` and `filtered` for its first `uses`; `residual` is lost.

    `noise` is σ². `columns` holds the gains as [column, row], or as [column, row, use] if they
    change from use to use. With R = LLᵀ, strength = |L⁻¹g|² and filtered = (L⁻¹g)ᵀ(L⁻¹r).
    Below, i, j and k are rows.
    """
    variance, residual, strength, filtered, factor, solved = batch
    column_count, row_count = columns.shape[:2]

    # Form R and factorise it, row by row, and solve for L⁻¹r on the way.
    for i in range(row_count):
        for j in range(i + 1):
            element = factor[i, j]
            element[:uses] = noise if i == j else 0.0
            for column in range(column_count):
                symbol_variance = variance[column]
                if columns.ndim == 2:
                    gain_product = columns[column, i] * columns[column, j]
                    for use in range(uses):
                        element[use] += gain_product * symbol_variance[use]
                else:
                    for use in range(uses):
                        element[use] += (
                            columns[column, i, use] * columns[column, j, use] * symbol_variance[use]
                        )
            for k in range(j):
                _subtract_product(element, factor[i, k], factor[j, k], uses)
            if j < i:
                _scale(element, factor[j, j], uses)
                _subtract_product(residual[i], element, residual[j], uses)
            else:
                for use in range(uses):
                    # Only rounding can take a pivot of R below σ².
                    element[use] = 1 / math.sqrt(max(element[use], noise))
                _scale(residual[i], element, uses)

    # Solve for each column's L⁻¹g by forward substitution, and sum up the two inner products.
    for column in range(column_count):
        column_strength = strength[column]
        column_filtered = filtered[column]
        column_strength[:uses] = 0.0
        column_filtered[:uses] = 0.0
        for i in range(row_count):
            whitened_gain = solved[i]
            whitened_sample = residual[i]
            if columns.ndim == 2:
                whitened_gain[:uses] = columns[column, i]
            else:
                for use in range(uses):
                    whitened_gain[use] = columns[column, i, use]
            for k in range(i):
                _subtract_product(whitened_gain, factor[i, k], solved[k], uses)
            _scale(whitened_gain, factor[i, i], uses)
            for use in range(uses):
                column_strength[use] += whitened_gain[use] * whitened_gain[use]
                column_filtered[use] += whitened_gain[use] * whitened_sample[use]


# numba itself inlines these two, so they are compiled with the options of `apply_filter`.


@njit(inline="always")
def _subtract_product(target: Floats, left: Floats, right: Floats, uses: int) -> None:
    for use in range(uses):
        target[use] -= left[use] * right[use]


@njit(inline="always")
def _scale(target: Floats, factors: Floats, uses: int) -> None:
    for use in range(uses):
        target[use] *= factors[use]
