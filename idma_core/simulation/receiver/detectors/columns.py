"""Reads the samples and the real columns of a `Geometry`, for eight channel uses at a time.

In y = Σ g·x + noise, a *column* g carries one rail (I or Q) of one *port*, the sum of the layers on
a transmit antenna. A *row* is a real receive dimension, and fixed columns hold for a *segment* of
the uses. `get` and `put` index arrays of SIMD vectors, and `like` converts to an array's precision.
"""

from typing import NamedTuple

from ....kernels.doubles import Reals, get, like, put
from ....kernels.jit import inlined
from ....kernels.lanes import load
from ....theory.arrays import Floats
from ...media.medium import Geometry
from ..signal import Floats32


class Uses(NamedTuple):
    """The uses from `first` on. Lanes past the end of their `segment` get meaningless values."""

    segment: int
    first: int


@inlined
def load_samples(geometry: Geometry, samples: Floats32, uses: Uses, by_row: Floats) -> None:
    """Write the vectors `by_row[row]`."""
    for row in range(geometry.rows):
        put(by_row, row, like(by_row, load(samples, row * geometry.uses + uses.first)))


@inlined
def add_column(geometry: Geometry, by_row: Floats, column: Floats, symbols: Reals) -> None:
    """Add what these `symbols` contribute through the `column` to the vectors `by_row[row]`."""
    for row in range(geometry.rows):
        put(by_row, row, get(by_row, row) + get(column, row) * symbols)


@inlined
def load_column(
    geometry: Geometry,
    gains: Floats32,
    uses: Uses,
    port: int,
    rail: int,
    column: Floats,
) -> None:
    """Write the vectors `column[row]` of one rail of a port.

    Drawn `gains` h give the in-phase rail (Re h, Im h) at each antenna, and the quadrature rail
    (−Im h, Re h).
    """
    rows = geometry.rows
    if len(geometry.fixed_columns) > 0:
        for row in range(rows):
            gain = geometry.fixed_columns[uses.segment, port * geometry.rails + rail, row]
            put(column, row, like(column, gain))
        return
    for row in range(0, rows, 2):
        start = (port * rows + row) * geometry.uses + uses.first
        real, imaginary = (
            like(column, load(gains, start)),
            like(column, load(gains, start + geometry.uses)),
        )
        if rail == 0:
            put(column, row, real)
            put(column, row + 1, imaginary)
        else:
            put(column, row, 0 - imaginary)
            put(column, row + 1, real)
