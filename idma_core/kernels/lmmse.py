"""The LMMSE filter of a MIMO channel, for eight channel uses, each with its own variances.

It works on real dimensions: a transmit antenna is two columns g of the channel matrix, one for each
rail (I and Q). With σ² the noise variance in a real dimension, w the variance left on each column's
symbol, and r the received samples less the means of all symbols,

    R = σ²I + Σ w g gᵀ,    strength = gᵀR⁻¹g,    filtered = gᵀR⁻¹r.

Seen from one column, filtered/strength is its symbol less its mean, plus interference and noise of
the variance 1/strength − w. Cost: about C·d² + d³/6 multiplications a use, for C columns of d rows.
R is as ill-conditioned as the SNR is high, so float32 serves only at moderate SNRs.

Plain twin: the matrix inverse in tests/simulation/media/test_fixed_antennas.py.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ..theory.arrays import Floats
from .doubles import Reals, get, larger, like, put, real_vectors
from .jit import inlined


class Batch(NamedTuple):
    """The filter's inputs, outputs and working memory.

    Each entry is a SIMD vector with a lane for each channel use. `get` and `put` read and write
    one, and `like(array, x)` is a vector of x in the array's precision.

    R = LDLᵀ, where L is lower triangular with ones on its diagonal, and D is diagonal.
    """

    columns: Floats  # [column, row]: the input g, which the filter overwrites with L⁻¹g
    variance: Floats  # [column]: the input w
    residual: Floats  # [row]: the input r, which the filter overwrites with L⁻¹r
    strength: Floats  # [column]: the output gᵀR⁻¹g
    filtered: Floats  # [column]: the output gᵀR⁻¹r
    factor: Floats  # [row, row]: L below the diagonal, and 1/D on it
    weighted: Floats  # [column]: w·g in the row in hand
    scaled: Floats  # [row]: the row in hand of LD


def real_columns(columns: np.ndarray) -> Floats:
    """Turn complex gains [receive antenna, transmit antenna] into real ones [column, row].

    Transmit antenna t becomes columns 2t and 2t + 1, its I and Q rails. The rows are the real parts
    at all receive antennas, and then the imaginary parts.
    """
    rails = np.stack([columns.T, 1j * columns.T], axis=1).reshape(-1, len(columns))
    return np.ascontiguousarray(np.hstack([rails.real, rails.imag]))


def batch_for(column_count: int, row_count: int, dtype: DTypeLike = np.float64) -> Batch:
    """Return a batch of zeros for at most `column_count` columns."""
    return Batch(
        columns=real_vectors(column_count, row_count, dtype=dtype),
        variance=real_vectors(column_count, dtype=dtype),
        residual=real_vectors(row_count, dtype=dtype),
        strength=real_vectors(column_count, dtype=dtype),
        filtered=real_vectors(column_count, dtype=dtype),
        factor=real_vectors(row_count, row_count, dtype=dtype),
        weighted=real_vectors(column_count, dtype=dtype),
        scaled=real_vectors(row_count, dtype=dtype),
    )


@inlined
def set_column(batch: Batch, column: int, gains: Floats) -> None:
    """Give that column the same `gains[row]` in all uses."""
    for row in range(len(gains)):
        put(batch.columns, (column, row), like(batch.columns, gains[row]))


@inlined
def apply_filter(batch: Batch, column_count: int, row_count: int, noise: Reals) -> None:
    """Fill in `strength` and `filtered` for the batch's first columns. `noise` is each use's σ².

    strength = Σ (L⁻¹g)²/D and filtered = Σ (L⁻¹g)(L⁻¹r)/D, summed over the rows. A caller whose
    `row_count` is a constant gets the loops over the rows unrolled.
    """
    _factorise(batch, column_count, row_count, noise)
    residual, factor = batch.residual, batch.factor
    for i in range(row_count):
        _substitute(factor, i, residual)
    for column in range(column_count):
        gains, strength, filtered = batch.columns[column], like(factor, 0), like(factor, 0)
        for i in range(row_count):
            gain = _substitute(factor, i, gains)
            weight = gain * get(factor, (i, i))
            strength = strength + weight * gain
            filtered = filtered + weight * get(residual, i)
        put(batch.strength, column, strength)
        put(batch.filtered, column, filtered)


@inlined
def _substitute(factor: Floats, i: int, by_row: Floats) -> Reals:
    """Replace row i of x by that of L⁻¹x, and return it. The rows above it must be done."""
    value = get(by_row, i)
    for k in range(i):
        value = value - get(factor, (i, k)) * get(by_row, k)
    put(by_row, i, value)
    return value


@inlined
def _factorise(batch: Batch, column_count: int, row_count: int, noise: Reals) -> None:
    """Form R and write its `factor`, row by row. i, j and k are rows."""
    columns, factor, weighted, scaled = batch.columns, batch.factor, batch.weighted, batch.scaled
    for i in range(row_count):
        pivot = noise
        for column in range(column_count):
            gain = get(columns, (column, i))
            weighted_gain = get(batch.variance, column) * gain
            put(weighted, column, weighted_gain)
            pivot = pivot + weighted_gain * gain
        for j in range(i):
            element = like(factor, 0)
            for column in range(column_count):
                element = element + get(weighted, column) * get(columns, (column, j))
            for k in range(j):
                element = element - get(scaled, k) * get(factor, (j, k))
            put(scaled, j, element)
            below_diagonal = element * get(factor, (j, j))
            put(factor, (i, j), below_diagonal)
            pivot = pivot - element * below_diagonal
        # Only rounding can take a pivot of R below σ².
        put(factor, (i, i), 1 / larger(pivot, noise))
