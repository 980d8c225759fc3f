"""The LMMSE filter of a MIMO channel, for eight channel uses, each with its own variances.

It works on real dimensions: a transmit antenna is two columns g of the channel matrix, one for each
rail (I and Q). With σ² the noise variance in a real dimension, w the variance left on each column's
symbol, and r the received samples less the means of all symbols,

    R = σ²I + Σ w g gᵀ,    strength = gᵀR⁻¹g,    filtered = gᵀR⁻¹r.

Seen from one column, filtered/strength is its symbol less its mean, plus interference and noise of
the variance 1/strength − w. Cost: about C·d² + d³/6 multiplications a use, for C columns of d rows,
in float64, since R is as ill-conditioned as the SNR is high.

Plain twin: the matrix inverse in tests/simulation/media/test_fixed_antennas.py.
"""

from typing import NamedTuple

import numpy as np

from ..theory.arrays import Floats
from .doubles import Reals, get, larger, put, real_vectors, spread
from .jit import inlined, kernel


class Batch(NamedTuple):
    """The filter's inputs, outputs and working memory, as arrays of the vectors of `doubles`.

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


def batch_for(column_count: int, row_count: int) -> Batch:
    """Return a batch of zeros for at most so many columns."""
    return Batch(
        columns=real_vectors(column_count, row_count),
        variance=real_vectors(column_count),
        residual=real_vectors(row_count),
        strength=real_vectors(column_count),
        filtered=real_vectors(column_count),
        factor=real_vectors(row_count, row_count),
        weighted=real_vectors(column_count),
        scaled=real_vectors(row_count),
    )


@inlined
def set_column(batch: Batch, column: int, gains: Floats) -> None:
    """Give that column the same `gains[row]` in all uses."""
    for row in range(len(gains)):
        put(batch.columns, (column, row), spread(gains[row]))


@kernel
def apply_filter(batch: Batch, column_count: int, noise: Reals) -> None:
    """Fill in `strength` and `filtered` for the batch's first columns. `noise` is each use's σ².

    strength = Σ (L⁻¹g)²/D and filtered = Σ (L⁻¹g)(L⁻¹r)/D, summed over the rows.
    """
    _factorise(batch, column_count, noise)
    columns, residual, factor = batch.columns, batch.residual, batch.factor
    for column in range(column_count):
        put(batch.strength, column, spread(0))
        put(batch.filtered, column, spread(0))
    # Forward substitution. The columns take turns, since their sums do not wait for one another.
    for i in range(len(residual)):
        sample = get(residual, i)
        for k in range(i):
            sample = sample - get(factor, (i, k)) * get(residual, k)
        put(residual, i, sample)
        inverse_pivot = get(factor, (i, i))
        for column in range(column_count):
            gain = get(columns, (column, i))
            for k in range(i):
                gain = gain - get(factor, (i, k)) * get(columns, (column, k))
            put(columns, (column, i), gain)
            weight = gain * inverse_pivot
            put(batch.strength, column, get(batch.strength, column) + weight * gain)
            put(batch.filtered, column, get(batch.filtered, column) + weight * sample)


@inlined
def _factorise(batch: Batch, column_count: int, noise: Reals) -> None:
    """Form R and write its `factor`, row by row. i, j and k are rows."""
    columns, factor, weighted, scaled = batch.columns, batch.factor, batch.weighted, batch.scaled
    for i in range(len(factor)):
        pivot = noise
        for column in range(column_count):
            gain = get(columns, (column, i))
            weighted_gain = get(batch.variance, column) * gain
            put(weighted, column, weighted_gain)
            pivot = pivot + weighted_gain * gain
        for j in range(i):
            element = spread(0)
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
